#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/space/dataset.h"
#include "render/drawing/view.h"
#include "render/look/palette.h"

namespace nearwalk {

/// The colour of every point, by a class or a number, with what a legend says of them.
struct PointColours {
  /// The entry of a point that has no value, or is of a class too rare to have a colour.
  static constexpr std::uint8_t plain = 255;

  enum class Palette {
    roles,  ///< That of scenes of edition 1.
    classes,
    ramp,
    uncoloured,
  };

  struct Tick {
    float share = 0;  ///< Of the way along the scale.
    std::string text;
  };

  std::vector<std::uint8_t> of_node;  ///< Entries of palette().
  Palette kind = Palette::classes;
  Ramp ramp = Ramp::viridis;

  std::string title;                 ///< The column's name; empty for the labels.
  std::vector<std::string> classes;  ///< What a legend calls the first entries; empty for a number.
  std::vector<Tick> ticks;           ///< For a number, whose scale is the entries before `plain`.
  std::string plain_name;            ///< Empty if no point is plain.
  bool plain_is_faded = false;       ///< The plain points are those that may be no answers.
  std::string note;                  ///< What the colours leave out.

  /// All are opaque.
  [[nodiscard]] std::array<Colour, 256> palette(const Theme& theme) const;
};

/// The names by which these points can be coloured: "label" if they have labels, and their attributes.
[[nodiscard]] std::vector<std::string> colour_names(const Dataset& points);

/// The same colours, if there are any, with the points that are out faded. A legend gives the two kinds these names.
[[nodiscard]] std::shared_ptr<const PointColours> with_faded(const PointColours* colours, const std::vector<bool>& out,
                                                             const std::string& in_name, const std::string& out_name);

/// The colours that a view asks for. Without a name they are those of the labels, or null if the labels are not
/// classes. A name that the points do not have is an InputError.
[[nodiscard]] std::shared_ptr<const PointColours> colour_points(const Dataset& points, const View& view);

}  // namespace nearwalk
