#include "render/drawing/wording.h"

#include <fmt/core.h>

#include <cmath>

namespace nearwalk {

std::string with_commas(std::size_t count) {
  return count < 1000 ? std::to_string(count) : fmt::format("{},{:03}", with_commas(count / 1000), count % 1000);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

std::string distance_in_words(Metric metric, double distance) {
  if (distance >= 1000 && distance < 1e9) return with_commas(static_cast<std::size_t>(std::llround(distance)));
  return metric == Metric::angular ? fmt::format("{:.3g} rad", distance) : fmt::format("{:.4g}", distance);
}

std::string shortened(std::string_view text, std::size_t characters) {
  std::string line;
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    const bool begins_character = (code & 0xC0) != 0x80;
    if (begins_character && characters-- == 0) return line + "…";
    line += code < 0x20 ? ' ' : byte;
  }
  return line;
}

std::string label_in_words(std::string_view label, std::size_t characters) {
  const bool number =
      !label.empty() && label.size() <= 2 && label.find_first_not_of("0123456789") == std::string_view::npos;
  return number ? fmt::format("class {}", label) : shortened(label, characters);
}

std::string node_in_words(const Dataset& points, NodeId node) {
  const std::string_view label = points.label(node);
  return fmt::format("node {}{}", shortened(points.id_text(node), 40),
                     label.empty() ? "" : fmt::format(" ({})", label_in_words(label)));
}

}  // namespace nearwalk
