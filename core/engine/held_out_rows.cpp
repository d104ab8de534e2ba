#include "core/engine/held_out_rows.h"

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

/// At most half of the nodes are wanted, so a draw is new at least half of the time.
std::vector<NodeId> draw_distinct_rows(std::size_t count, std::size_t among, std::int64_t seed) {
  Random random(seed, Purpose::hold_out, 0);
  std::vector<bool> drawn(among);
  std::vector<NodeId> nodes;
  while (nodes.size() < count) {
    const auto node = static_cast<NodeId>(random.below(among));
    if (!drawn[node]) nodes.push_back(node);
    drawn[node] = true;
  }
  return nodes;
}

}  // namespace

Dataset chosen_rows(const Dataset& from, std::span<const NodeId> nodes) {
  require_memory(static_cast<double>(nodes.size() * from.dim() * sizeof(float)),
                 fmt::format("--query-count {}", nodes.size()));
  Dataset rows{
      .vectors = Vectors(nodes.size(), from.dim()), .metric = from.metric, .image = from.image, .name = from.name};
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    std::ranges::copy(from[nodes[i]], rows.vectors[i].begin());
    rows.ids.push_back(from.id(nodes[i]));
    if (!from.labels.empty()) rows.labels.push_back(from.labels[nodes[i]]);
  }
  return rows;
}

void remove_nodes(Dataset& data, std::span<const NodeId> nodes) {
  std::vector<std::int64_t> ids;
  ids.reserve(data.size() - nodes.size());
  for (NodeId node = 0; node < data.size(); ++node) {
    if (!nodes.empty() && nodes.front() == node) {
      nodes = nodes.subspan(1);
      continue;
    }
    if (const std::size_t place = ids.size(); place != node) {
      std::ranges::copy(data[node], data.vectors[place].begin());
      if (!data.labels.empty()) data.labels[place] = std::move(data.labels[node]);
    }
    ids.push_back(data.id(node));
  }
  data.vectors.resize(ids.size());
  if (!data.labels.empty()) data.labels.resize(ids.size());
  data.ids = std::move(ids);
}

Dataset hold_out_queries(Dataset& points, const Settings& settings, std::vector<std::string>& warnings) {
  const std::size_t count = rows_to_hold_out(points, static_cast<std::size_t>(settings.query_count), warnings);
  std::vector<NodeId> nodes = draw_distinct_rows(count, points.size(), settings.seed);
  Dataset queries = chosen_rows(points, nodes);
  std::ranges::sort(nodes);
  if (points.size() > 1) remove_nodes(points, nodes);
  return queries;
}

Settings keeping_every_row(Settings settings) {
  settings.queries = settings.truth = settings.query_labels = "";
  settings.planted = 1;
  settings.query_count = 1;
  return settings;
}

}  // namespace nearwalk
