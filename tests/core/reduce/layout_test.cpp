#include <gtest/gtest.h>
#include <cmath>

#include "core/reduce/layout.h"
#include "core/reduce/repulsion.h"
#include "core/space/random.h"

namespace nearwalk::test {
namespace {

TEST(Repulsion, IsCloseToTheSumOverAllPairs) {
  Random random(1, Purpose::sample, 0);
  std::vector<Place> places(701);
  for (Place& at : places) at = Place{static_cast<float>(random.normal()), static_cast<float>(random.normal())} * 6;
  Repulsion repulsion(places.size());
  repulsion.sort(places, {});
  const double total = repulsion.measure(places, {});

  double exact_total = 0;
  double error = 0;
  double size = 0;
  for (NodeId node = 0; node < places.size(); ++node) {
    Place push;
    for (const Place other : places) {
      const float w = 1 / (1 + (places[node] - other).squared());
      push = push + (places[node] - other) * (w * w);
      exact_total += w;
    }
    exact_total -= 1;
    error += (push - repulsion.push(node)).squared();
    size += push.squared();
  }
  EXPECT_NEAR(total / exact_total, 1, 0.04);
  EXPECT_LT(std::sqrt(error / size), 0.08);
}

TEST(Layout, FitsThePlaneWithoutChangingShape) {
  const Matrix places = fit_to_surface({{10, 5, 14, 5, 12, 6}, 2});
  EXPECT_EQ(std::vector(places.data(), places.data() + 9), (std::vector<float>{-1, -0.25, 0, 1, -0.25, 0, 0, 0.25, 0}));
}

TEST(Layout, PutsAQueryWithMostOfItsNeighboursAndNotBetweenIslands) {
  const Layout layout{.places = {{0.80F, 0, 0, 0.82F, 0.02F, 0, 0.78F, 0.02F, 0, -0.9F, 0, 0}, 3}};
  const auto at = place_among(layout, std::vector<Neighbour>{{1, 0}, {2, 3}, {3, 1}, {4, 2}});
  EXPECT_NEAR(at[0], 0.8, 0.03);
  EXPECT_NEAR(at[1], 0.01, 0.011);
  // A stored vector is drawn on its own dot, wherever its neighbours are.
  EXPECT_EQ(place_among(layout, std::vector<Neighbour>{{0, 3}, {2, 0}, {3, 1}, {4, 2}})[0], -0.9F);
}

}  // namespace
}  // namespace nearwalk::test
