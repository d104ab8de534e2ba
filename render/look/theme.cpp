#include "render/look/theme.h"

#include <array>
#include <cstdint>

namespace nearwalk {
namespace {

constexpr Colour rgb(std::uint32_t hex, float alpha = 1) {
  const auto channel = [hex](int shift) { return static_cast<float>((hex >> shift) & 0xff) / 255; };
  return {channel(16), channel(8), channel(0), alpha};
}

// The palette of Okabe and Ito, "Color Universal Design" (2008).
constexpr std::uint32_t orange = 0xE69F00;
constexpr std::uint32_t sky_blue = 0x56B4E9;
constexpr std::uint32_t green = 0x009E73;
constexpr std::uint32_t yellow = 0xF0E442;
constexpr std::uint32_t blue = 0x0072B2;
constexpr std::uint32_t vermilion = 0xD55E00;
constexpr std::uint32_t purple = 0xCC79A7;
constexpr std::uint32_t chalk = 0xF2F4F8;
constexpr std::uint32_t ink = 0x14171C;

struct RoleRow {
  std::string_view name;
  Colour on_dark;
  Colour on_white;
  Shape shape;
  float size;
  float width;
  bool dashed = false;
};

/// In the order of Role.
constexpr std::array<RoleRow, 24> role_rows = {{
    {"Point", rgb(0x8492AB, 0.8F), rgb(0x7C8798, 0.8F), Shape::disc, 3, 1},
    {"Local edge", rgb(0x6F80A0, 0.3F), rgb(0x7C8798, 0.32F), Shape::disc, 0, 0.8F},
    {"Long link", rgb(purple), rgb(0xB8568F), Shape::disc, 6, 1.2F},
    {"Path", rgb(orange), rgb(orange), Shape::disc, 0, 2.6F},
    {"Being examined", rgb(0xC9D6EA), rgb(0x4A5568), Shape::ring, 8, 1.1F},
    {"Rejected", rgb(0xA9B4C8, 0.85F), rgb(0x5A6475, 0.85F), Shape::cross, 6, 1},
    {"Evicted from the beam", rgb(sky_blue, 0.75F), rgb(blue, 0.75F), Shape::ring, 6, 1},
    {"Expanded", rgb(orange), rgb(orange), Shape::disc, 7.5F, 1},
    {"In the beam", rgb(sky_blue), rgb(blue), Shape::square, 10, 1},
    {"Current node", rgb(chalk), rgb(ink), Shape::ring, 19, 1},
    {"Start", rgb(chalk), rgb(ink), Shape::triangle, 14, 1},
    {"Local optimum", rgb(0xF0701A), rgb(vermilion), Shape::inverted_triangle, 17, 1},
    {"True nearest", rgb(0x10C492), rgb(green), Shape::diamond, 15, 1.2F},
    {"Query", rgb(yellow), rgb(ink), Shape::star, 20, 1},
    {"Nearer than the best so far", rgb(yellow, 0.75F), rgb(0x9A8A00, 0.85F), Shape::disc, 0, 1.2F},
    {"Reach of local edges", rgb(sky_blue, 0.9F), rgb(blue, 0.9F), Shape::disc, 0, 1.2F, true},
    {"Where a step can land", rgb(0x10C492), rgb(green), Shape::disc, 0, 1.2F},
    {"Path it needed", rgb(0x10C492), rgb(green), Shape::disc, 6, 2.2F, true},
    {"Pruned edge", rgb(0xF0701A), rgb(vermilion), Shape::cross, 8, 1.2F, true},
    {"Search fails", rgb(0xF0701A, 0.85F), rgb(vermilion, 0.85F), Shape::plus, 6, 1},
    {"Guide", rgb(0x8492AB, 0.4F), rgb(0x5A6475, 0.4F), Shape::disc, 0, 1},
    {"Edge kept", rgb(0x10C492), rgb(green), Shape::disc, 8, 2.4F},
    {"Shorter way to it", rgb(chalk), rgb(ink), Shape::ring, 13, 1.8F},
    {"Edge back", rgb(sky_blue), rgb(blue), Shape::ring, 13, 2.2F},
}};

Colour in_theme(ThemeKind kind, Colour on_dark, Colour on_white) {
  if (kind == ThemeKind::dark) return on_dark;
  if (kind != ThemeKind::grey) return on_white;
  const float lightness = 0.75F * (0.3F * on_white.red + 0.59F * on_white.green + 0.11F * on_white.blue);
  return {lightness, lightness, lightness, on_white.alpha};
}

}  // namespace

RoleLook Theme::look(Role role) const {
  const RoleRow& row = role_rows.at(static_cast<std::size_t>(role));
  return {in_theme(kind, row.on_dark, row.on_white), row.shape, row.size, row.width, row.dashed};
}

Colour Theme::category(std::size_t index) const {
  constexpr std::array<std::uint32_t, 10> on_dark = {sky_blue, orange, 0x10C492, 0xF0701A, purple,
                                                     yellow,   chalk,  0x4C7DF0, 0xA6761D, 0x9A8CFF};
  constexpr std::array<std::uint32_t, 10> on_white = {blue,     orange, green,    vermilion, purple,
                                                      sky_blue, ink,    0xB5A800, 0x8C510A,  0x6A51C8};
  return in_theme(kind, rgb(on_dark[index % on_dark.size()]), rgb(on_white[index % on_white.size()]));
}

Shape Theme::category_shape(std::size_t index) {
  constexpr std::array shapes = {Shape::disc, Shape::square, Shape::triangle, Shape::diamond, Shape::inverted_triangle,
                                 Shape::star, Shape::plus};
  return shapes[index % shapes.size()];
}

Theme theme_of(ThemeKind kind) {
  switch (kind) {
    case ThemeKind::dark:
      return {kind, rgb(0x0E1218), rgb(0x19212E), rgb(0xE6EAF0), rgb(0x9AA5B5), rgb(0x2A3342)};
    case ThemeKind::grey:
      return {kind, rgb(0xFFFFFF), rgb(0xF6F6F6), rgb(0x000000), rgb(0x555555), rgb(0xE2E2E2)};
    case ThemeKind::white:
    case ThemeKind::transparent:
      break;
  }
  return {kind, rgb(0xFFFFFF, kind == ThemeKind::white ? 1 : 0), rgb(0xF4F6FA), rgb(ink), rgb(0x555F6E), rgb(0xE1E5EB)};
}

std::string_view role_name(Role role) { return role_rows.at(static_cast<std::size_t>(role)).name; }

}  // namespace nearwalk
