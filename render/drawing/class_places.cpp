#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <map>
#include <unordered_map>
#include <utility>

#include "render/drawing/projection.h"

namespace nearwalk {

void Projection::find_class_places(const PointColours& colours) {
  constexpr std::size_t most_samples = 20000;
  constexpr std::size_t places_a_class = 8;
  constexpr float cells_a_unit = 6;
  const std::size_t count = std::min(most_samples, colours.of_node.size());
  if (colours.classes.empty() || count < 200) return;

  struct Tally {
    glm::vec3 sum{0};
    int own = 0;
  };
  std::map<std::pair<std::uint8_t, int>, Tally> tallies;  // By class and cell.
  std::unordered_map<int, int> in_cell;
  for (std::size_t i = 0; i < count; ++i) {
    const auto node = static_cast<NodeId>(i * colours.of_node.size() / count);
    const glm::vec3 at = place(node);
    const glm::ivec3 whole((at + 1.0F) * cells_a_unit);
    const int cell = whole.x << 16 | whole.y << 8 | whole.z;
    Tally& tally = tallies[{colours.of_node[node], cell}];
    tally = {tally.sum + at, tally.own + 1};
    ++in_cell[cell];
  }

  std::vector<std::pair<int, ClassPlace>> ranked;
  for (const auto& [key, tally] : tallies) {
    const int lead = 2 * tally.own - in_cell[key.second];
    if (key.first >= colours.classes.size() || lead < 5) continue;
    const glm::vec3 mean = tally.sum / static_cast<float>(tally.own);
    ranked.push_back({lead, {spherical() ? glm::normalize(mean) : mean, key.first}});
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) { return entry.first; });

  for (const auto& [lead, found] : ranked) {
    if (std::cmp_less(std::ranges::count(class_places_, found.entry, &ClassPlace::entry), places_a_class))
      class_places_.push_back(found);
  }
}

}  // namespace nearwalk
