#include "core/search/plain_beam.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/search/visited.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

TEST(PlainBeam, HoldsWhatAStableSortOfAllThatWasOfferedBeginsWith) {
  Random random(1, Purpose::sample, 0);
  PlainBeam beam;
  for (const std::size_t width : {1, 7, 8, 9, 16, 100, 3}) {
    beam.clear(width, 0);
    std::vector<Neighbour> sorted;
    std::vector<bool> expanded(400);
    for (NodeId node = 0; node < 400; ++node) {
      const Neighbour offered{node % 50 == 1 ? INFINITY : static_cast<float>(random.below(60)) - 9, node};
      sorted.insert(std::ranges::upper_bound(sorted, offered), offered);
      std::optional<NodeId> evicted;
      if (beam.admits(offered.key)) beam.insert(offered, true, [&](NodeId out) { evicted = out; });
      if (sorted.size() > width) {
        ASSERT_EQ(evicted.value_or(node), sorted.back().node);
        sorted.pop_back();
      }
      std::vector<Neighbour> held;
      beam.append_to(held);
      ASSERT_EQ(held, sorted);
      std::erase_if(held, [&](Neighbour one) { return expanded[one.node]; });
      ASSERT_EQ(beam.peek_further().value_or(999), held.size() > 1 ? held[1].node : 999);
      ASSERT_EQ(beam.peek().value_or(999), held.empty() ? 999 : held[0].node);
      if (held.empty() || random.below(4) > 0) continue;
      ASSERT_EQ(beam.pop(), held[0].node);
      expanded[held[0].node] = true;
    }
  }
}

TEST(VisitedBits, TellWhatASetTellsAcrossShortAndLongWalks) {
  Random random(2, Purpose::sample, 0);
  VisitedBits bits(3000);
  VisitedSet set;
  for (const int steps : {1, 200, 2, 30, 1}) {
    bits.clear();
    set.clear();
    for (int step = 0; step < steps; ++step) {
      std::vector<NodeId> nodes(20);
      for (NodeId& node : nodes) node = static_cast<NodeId>(random.below(3000));
      ASSERT_TRUE(std::ranges::equal(bits.insert_all(nodes), set.insert_all(nodes)));
    }
  }
}

}  // namespace
}  // namespace nearwalk
