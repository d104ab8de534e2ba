// Queries that no file supplies: drawn from the seed, or held out of the points.

#include "core/engine/source.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/space/random.h"

namespace nearwalk {
namespace {

std::size_t rows_to_hold_out(const Dataset& points, std::size_t asked, std::vector<std::string>& warnings) {
  if (points.size() == 1) {
    warnings.push_back(fmt::format("{}: its single row is both the point and the query.", points.name));
    return 1;
  }
  if (asked == 0) return std::clamp<std::size_t>(points.size() / 10, 1, 1000);
  const std::size_t half = points.size() / 2;
  if (asked > half) {
    warnings.push_back(
        fmt::format("{}: --query-count {} is more than half of its {} rows, so {} are held out as "
                    "queries. --queries names a file of them.",
                    points.name, asked, points.size(), half));
  }
  return std::min(asked, half);
}

}  // namespace

bool queries_are_drawn(const Settings& settings) {
  return settings.generated() || (settings.planted > 0 && settings.queries.empty());
}

Dataset generate_queries(const Settings& settings, const Dataset& points, std::size_t first, std::size_t count,
                         const Job& job) {
  require_room_for_queries(count, points.dim());
  const PlantingOptions planting{settings.planted, settings.distance, settings.seed};
  return {.vectors = settings.planted > 0 ? plant_queries(points, planting, first, count, job)
                                          : draw_queries(sphere_options(settings), first, count, job),
          .metric = points.metric,
          .image = points.image};
}

Dataset rows_as_queries(const Dataset& from, std::span<const NodeId> nodes) {
  require_memory(static_cast<double>(nodes.size() * from.dim() * sizeof(float)),
                 fmt::format("--query-count {}", nodes.size()));
  Dataset rows = from.select(nodes);
  rows.vectors = rows.vectors.floats();
  rows.deleted.clear();
  return rows;
}

Dataset hold_out_queries(Dataset& points, const Settings& settings, std::vector<std::string>& warnings) {
  const std::size_t count = rows_to_hold_out(points, static_cast<std::size_t>(settings.query_count), warnings);
  std::vector<bool> drawn(points.size());
  Random random(settings.seed, Purpose::hold_out, 0);
  std::vector<NodeId> nodes;
  // At most half of the nodes are wanted, so a draw is new at least half of the time.
  while (nodes.size() < count) {
    const auto node = static_cast<NodeId>(random.below(points.size()));
    if (!drawn[node]) nodes.push_back(node);
    drawn[node] = true;
  }
  Dataset queries = rows_as_queries(points, nodes);
  nodes = first_nodes(points.size());
  std::erase_if(nodes, [&](NodeId node) { return drawn[node]; });
  if (!nodes.empty()) points = points.select(nodes);
  return queries;
}

}  // namespace nearwalk
