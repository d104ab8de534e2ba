#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

#include "core/runtime/error.h"
#include "render/drawing/point_colours.h"
#include "tests/support/brute_force.h"

namespace nearwalk::test {
namespace {

/// Ottosson's Oklab, in which a distance of 0.02 is just noticeable.
glm::dvec3 oklab(Colour colour) {
  const auto linear = [](double value) {
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
  };
  const glm::dvec3 rgb(linear(colour.red), linear(colour.green), linear(colour.blue));
  const glm::dvec3 cones(std::cbrt(glm::dot(rgb, {0.4122214708, 0.5363325363, 0.0514459929})),
                         std::cbrt(glm::dot(rgb, {0.2119034982, 0.6806995451, 0.1073969566})),
                         std::cbrt(glm::dot(rgb, {0.0883024619, 0.2817188376, 0.6299787005})));
  return {glm::dot(cones, {0.2104542553, 0.7936177850, -0.0040720468}),
          glm::dot(cones, {1.9779984951, -2.4285922050, 0.4505937099}),
          glm::dot(cones, {0.0259040371, 0.7827717662, -0.8086757660})};
}

TEST(ClassColours, AreQuietAndApartFromEachOtherAndFromTheRoles) {
  for (const ThemeKind kind : {ThemeKind::dark, ThemeKind::white}) {
    const Theme theme = theme_of(kind);
    for (std::size_t i = 0; i < class_colour_count; ++i) {
      const glm::dvec3 own = oklab(class_colour(i, theme));
      EXPECT_LT(std::hypot(own.y, own.z), 0.11);
      EXPECT_GT(glm::distance(own, oklab(theme.background)), 0.15);
      for (std::size_t j = 0; j < i; ++j)
        EXPECT_GT(glm::distance(own, oklab(class_colour(j, theme))), i < 10 ? 0.1 : 0.055);
      for (const Role role : {Role::point, Role::long_link, Role::path, Role::examined, Role::beam, Role::local_optimum,
                              Role::nearest, Role::query, Role::start}) {
        EXPECT_GT(glm::distance(own, oklab(theme.look(role).colour)), 0.07) << i << " " << role_name(role);
      }
    }
  }
}

TEST(Ramps, HaveThePublishedEndsAndGrowLighterAllTheWay) {
  EXPECT_EQ(published_colour(Ramp::viridis, 0), (Colour{0x44 / 255.0F, 0x01 / 255.0F, 0x54 / 255.0F}));
  EXPECT_EQ(published_colour(Ramp::viridis, 1), (Colour{0xfd / 255.0F, 0xe7 / 255.0F, 0x25 / 255.0F}));
  EXPECT_EQ(published_colour(Ramp::cividis, 0), (Colour{0x00 / 255.0F, 0x22 / 255.0F, 0x4e / 255.0F}));
  for (const Ramp ramp : {Ramp::viridis, Ramp::cividis}) {
    for (const ThemeKind kind : {ThemeKind::dark, ThemeKind::white, ThemeKind::grey}) {
      const auto palette = PointColours{.kind = PointColours::Palette::ramp, .ramp = ramp}.palette(theme_of(kind));
      for (std::size_t i = 8; i < PointColours::plain; ++i) EXPECT_GT(oklab(palette[i]).x, oklab(palette[i - 8]).x);
    }
  }
}

Dataset described_points() {
  Dataset points = *points_by_rule(300, 1, Metric::l2, [](std::size_t row, std::size_t /*j*/) { return row; });
  std::vector<double> price;
  std::vector<double> stars;
  TextList shop;
  for (int row = 0; row < 300; ++row) {
    points.labels.push_back(std::to_string(row % 12));
    price.push_back(row == 0 ? NAN : row == 299 ? 1e9 : row + 0.5);
    stars.push_back(row % 5 + 1);
    shop.push_back(row < 200 ? "large " + std::to_string(row % 20 + 10) : "small " + std::to_string(row));
  }
  for (const Attribute& column : {Attribute("price", price), Attribute("stars", stars), Attribute("shop", shop)})
    points.attributes.add(column);
  return points;
}

TEST(PointColours, GiveEachClassItsEntryInTheOrderOfNumbers) {
  const Dataset points = described_points();
  const auto by_label = colour_points(points, {});
  ASSERT_EQ(by_label->classes.size(), 12U);
  EXPECT_EQ(by_label->classes[10], "10");
  for (NodeId node = 0; node < 300; ++node) EXPECT_EQ(by_label->of_node[node], node % 12);
  EXPECT_THAT(colour_points(points, {.colour = "stars"})->classes, testing::ElementsAre("1", "2", "3", "4", "5"));

  const auto by_shop = colour_points(points, {.colour = "shop"});
  for (NodeId node = 0; node < 300; ++node)
    EXPECT_EQ(by_shop->of_node[node], node < 200 ? node % 20 : PointColours::plain);
  EXPECT_EQ(by_shop->note, "The 20 most common of 120 values have colours.");
}

TEST(PointColours, SpendTheScaleOnTheBulkAndSaySo) {
  const auto colours = colour_points(described_points(), {.colour = "price"});
  EXPECT_EQ(colours->of_node[0], PointColours::plain);
  EXPECT_EQ(colours->plain_name, "no value");
  EXPECT_NEAR(colours->of_node[150], 127, 1);
  EXPECT_EQ(colours->of_node[299], 254);
  EXPECT_EQ(colours->ticks.back().text, "≥ 298");
}

TEST(PointColours, KeepTheFirstEditionsAndRefuseAnUnknownColumn) {
  const Dataset points = described_points();
  const auto old = colour_points(points, {.edition = 1});
  EXPECT_EQ(old->classes.size(), 10U);
  EXPECT_EQ(old->palette(theme_of(ThemeKind::white))[1], theme_of(ThemeKind::white).category(1));
  EXPECT_THAT([&] { return colour_points(points, {.colour = "size"}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("They have label, price, stars, shop.")));
}

}  // namespace
}  // namespace nearwalk::test
