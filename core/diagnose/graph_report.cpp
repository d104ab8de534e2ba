#include "core/diagnose/graph_report.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/diagnose/components.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

constexpr std::size_t hubs_listed = 10;

/// For each node, how often it occurs.
std::vector<NodeId> occurrences(std::span<const NodeId> nodes, std::size_t size) {
  std::vector<NodeId> counts(size);
  for (const NodeId node : nodes) ++counts[node];
  return counts;
}

std::vector<std::size_t> sizes_largest_first(const std::vector<NodeId>& counts) {
  std::vector<std::size_t> sizes;
  std::ranges::copy_if(counts, std::back_inserter(sizes), [](NodeId count) { return count > 0; });
  std::ranges::sort(sizes, std::greater());
  return sizes;
}

std::uint64_t fingerprint(Point point) {
  std::uint64_t hash = 0;
  // Adding 0 turns −0 into 0.
  for (const float value : point)
    hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint32_t>(value + 0.0F)) * 0x9e3779b97f4a7c15;
  return hash;
}

std::vector<std::vector<NodeId>> groups_of_equal_points(const Dataset& points, const Job& job) {
  std::vector<std::pair<std::uint64_t, NodeId>> order(points.size());
  parallel_for(points.size(), 4096, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    for (std::size_t node = begin; node < end; ++node)
      order[node] = {fingerprint(points[node]), static_cast<NodeId>(node)};
  });
  std::erase_if(order, [&](const auto& entry) { return points.is_deleted(entry.second); });
  const auto before = [&](const auto& a, const auto& b) {
    if (a.first != b.first) return a.first < b.first;
    return std::ranges::lexicographical_compare(points[a.second], points[b.second]);
  };
  std::ranges::stable_sort(order, before);

  std::vector<std::vector<NodeId>> groups;
  for (auto first = order.begin(), last = first; first != order.end(); first = last) {
    last = std::find_if(first + 1, order.end(), [&](const auto& entry) { return before(*first, entry); });
    if (last - first == 1) continue;
    std::transform(first, last, std::back_inserter(groups.emplace_back()),
                   [](const auto& entry) { return entry.second; });
  }
  std::ranges::sort(groups,
                    [](const auto& a, const auto& b) { return a.size() != b.size() ? a.size() > b.size() : a < b; });
  return groups;
}

void describe_in_degrees(const std::vector<NodeId>& in_degree, GraphReport& report) {
  const auto size = static_cast<double>(in_degree.size());
  const double mean = static_cast<double>(report.edges) / size;
  double squares = 0;
  double cubes = 0;
  report.in_degrees.resize(std::ranges::max(in_degree) + 1);
  for (const NodeId degree : in_degree) {
    ++report.in_degrees[degree];
    const double excess = degree - mean;
    squares += excess * excess;
    cubes += excess * excess * excess;
  }
  report.in_degree_skewness = squares == 0 ? 0 : cubes / size / std::pow(squares / size, 1.5);

  std::vector<NodeId> nodes = first_nodes(in_degree.size());
  const auto listed = std::span(nodes).first(std::min(hubs_listed, nodes.size()));
  std::ranges::partial_sort(nodes, nodes.begin() + std::ssize(listed), [&](NodeId a, NodeId b) {
    return in_degree[a] != in_degree[b] ? in_degree[a] > in_degree[b] : a < b;
  });
  for (const NodeId node : listed) report.hubs.push_back({node, in_degree[node]});
}

std::string nodes_counted(std::size_t count, std::size_t of) {
  return fmt::format("{} node{} ({:.3g}%)", count, count == 1 ? "" : "s",
                     100.0 * static_cast<double>(count) / static_cast<double>(of));
}

std::string reach_in_words(const GraphReport& report, const Index& index) {
  const char* from = index.graph->entry ? "the entry" : "the main part of the graph";
  if (report.unreachable.empty()) return fmt::format("Every node can be reached from {}.", from);
  return fmt::format("{} cannot be reached from {}, whatever the beam.",
                     nodes_counted(report.unreachable.size(), report.nodes - report.deleted), from);
}

}  // namespace

std::size_t GraphReport::duplicate_count() const {
  std::size_t count = 0;
  for (const auto& group : duplicates) count += group.size() - 1;
  return count;
}

GraphReport report_graph(const Index& index, const Job& job) {
  const Dataset& points = *index.points;
  const Graph& graph = *index.graph;
  const Adjacency edges(index, job);
  GraphReport report{.nodes = points.size(), .edges = edges.all_ends().size(), .layer_sizes = {points.size()}};
  for (const UpperLayer& layer : graph.upper) report.layer_sizes.push_back(layer.members.size());

  const std::vector<NodeId> in_degree = occurrences(edges.all_ends(), points.size());
  describe_in_degrees(in_degree, report);
  const auto sizes_of = [&](std::vector<NodeId> components) {
    for (NodeId node = 0; node < points.size(); ++node) components[node] = components[graph.holder_of(node)];
    std::erase_if(components, [&](NodeId component) { return graph.lacks(component); });
    return occurrences(components, points.size());
  };
  report.components = sizes_largest_first(sizes_of(weak_components(edges, job)));
  const std::vector<NodeId> strong = sizes_of(strong_components(edges, job));
  report.strong_components = sizes_largest_first(strong);

  const auto in_largest = static_cast<NodeId>(std::ranges::max_element(strong) - strong.begin());
  const std::vector<bool> reached = reached_from(graph.entry.value_or(in_largest), edges, graph.upper, job);
  for (NodeId node = 0; node < points.size(); ++node) {
    if (points.is_deleted(node)) {
      ++report.deleted;
      continue;
    }
    const NodeId holder = graph.holder_of(node);
    if (in_degree[holder] == 0) report.no_incoming.push_back(node);
    if (edges[holder].empty()) report.no_outgoing.push_back(node);
    if (!reached[holder]) report.unreachable.push_back(node);
  }
  report.duplicates = groups_of_equal_points(points, job);
  report.repeated_ids = points.repeated_ids();
  points.vectors.require_intact();
  return report;
}

std::vector<std::string> report_in_words(const GraphReport& report, const Index& index) {
  std::vector<std::string> sentences{reach_in_words(report, index)};
  if (const std::size_t count = report.no_incoming.size(); count > 0) {
    sentences.push_back(fmt::format("No edge{} leads to {}.", index.graph->upper.empty() ? "" : " of layer 0",
                                    nodes_counted(count, report.nodes - report.deleted)));
  }
  if (report.components.size() > 1) {
    sentences.push_back(fmt::format("The graph falls into {} components; the largest has {}.", report.components.size(),
                                    nodes_counted(report.components.front(), report.nodes)));
  }
  if (!report.duplicates.empty()) {
    sentences.push_back(fmt::format("Duplicates make up {}; one vector occurs {} times.",
                                    nodes_counted(report.duplicate_count(), report.nodes - report.deleted),
                                    report.duplicates.front().size()));
  }
  if (!report.repeated_ids.empty()) {
    sentences.push_back(
        fmt::format("An earlier node's id, such as {}, is repeated by {}, so an answer can name it twice.",
                    index.points->id_text(report.repeated_ids.front()),
                    nodes_counted(report.repeated_ids.size(), report.nodes - report.deleted)));
  }
  if (report.deleted > 0 && index.graph->absent.empty()) {
    sentences.push_back(
        fmt::format("Searches pass through {} marked as deleted.", nodes_counted(report.deleted, report.nodes)));
  }
  sentences.push_back(fmt::format("The mean in-degree is {:.1f}; the greatest hub, node {}, has {}.",
                                  static_cast<double>(report.edges) / static_cast<double>(report.nodes),
                                  index.points->id_text(report.hubs.front().node), report.hubs.front().in_degree));
  return sentences;
}

}  // namespace nearwalk
