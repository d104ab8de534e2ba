#include "core/index/index_readers.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/graph/hnsw_layers.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view graph_part = "the graph";

template <class T>
void put_optional(const std::optional<T>& value, SealedWriter& writer) {
  writer.put<std::uint8_t>(value ? 1 : 0);
  writer.put(value.value_or(T{}));
}

template <class T>
std::optional<T> get_optional(SealedReader& reader) {
  const bool present = reader.get<std::uint8_t>(graph_part) != 0;
  const T value = reader.get<T>(graph_part);
  return present ? std::optional(value) : std::nullopt;
}

/// The lists of one layer's members, one after another.
struct LayerLists {
  BulkVector<std::uint32_t> degrees;
  BulkVector<NodeId> ends;
};

LayerLists lists_of(const Edges& edges, std::span<const NodeId> members, const Job& job) {
  const double degree = edges.lazy() ? edges.mean_degree(job) : 0;
  require_memory(8 * degree * static_cast<double>(members.size()),
                 fmt::format("Saving a graph of {} nodes with {:.0f} edges each", members.size(), degree));
  const auto at_once = static_cast<std::size_t>(std::clamp(1e6 / (degree + 1), 1.0, 2048.0));
  LayerLists lists;
  for (std::size_t first = 0; first < members.size(); first += at_once) {
    job.progress("Completing the graph", first, members.size());
    const auto some = members.subspan(first, std::min(at_once, members.size() - first));
    edges.prepare(some, job.quietly());
    for (const NodeId node : some) {
      const NodeList list = edges.of(node, job.quietly());
      lists.degrees.push_back(static_cast<std::uint32_t>(list.size()));
      lists.ends.insert(lists.ends.end(), list.begin(), list.end());
    }
  }
  return lists;
}

void put_lists(const LayerLists& lists, SealedWriter& writer) {
  writer.put_array(lists.degrees);
  writer.put_array(lists.ends);
}

LayerLists get_lists(SealedReader& reader, std::size_t members) {
  LayerLists lists{reader.get_array<std::uint32_t>(graph_part), reader.get_array<NodeId>(graph_part)};
  const std::size_t total = std::accumulate(lists.degrees.begin(), lists.degrees.end(), std::size_t{0});
  reader.expect(members > 0 && lists.degrees.size() == members && lists.ends.size() == total, graph_part);
  return lists;
}

void add_layer(HnswLayers& layers, int layer, std::span<const NodeId> members, const LayerLists& lists) {
  std::span<const NodeId> rest = lists.ends;
  for (std::size_t i = 0; i < members.size(); ++i) {
    layers.add(members[i], layer, rest.first(lists.degrees[i]));
    rest = rest.subspan(lists.degrees[i]);
  }
}

}  // namespace

void put_graph(const Index& index, SealedWriter& writer, const Job& job) {
  const Graph& graph = *index.graph;
  writer.put_array(graph.name);
  put_optional(graph.entry, writer);
  put_optional(graph.threshold, writer);
  put_optional(graph.accuracy, writer);
  writer.put(static_cast<std::uint8_t>(index.rules.top_widens ? 0 : index.rules.limits_steps ? 2 : 1));
  writer.put(static_cast<std::uint8_t>(graph.upper.size()));
  put_lists(lists_of(*graph.local, first_nodes(index.points->size()), job), writer);
  for (const UpperLayer& layer : graph.upper) {
    writer.put_array(layer.members);
    put_lists(lists_of(*layer.edges, layer.members, job), writer);
  }
  writer.put_array(graph.starts);
}

void get_starts(SealedReader& reader, std::size_t nodes, Graph& graph) {
  graph.starts = reader.get_vector<NodeId>(graph_part);
  reader.expect(graph.starts.empty() || (graph.upper.empty() && std::ranges::max(graph.starts) < nodes), graph_part);
}

Graph get_graph(SealedReader& reader, std::size_t nodes, const std::string& source, SearchRules& rules,
                std::size_t least_capacity) {
  std::string name = valid_utf8(reader.get_text(graph_part));
  const auto entry = get_optional<NodeId>(reader);
  const auto threshold = get_optional<double>(reader);
  const auto accuracy = get_optional<double>(reader);
  constexpr std::array known_rules{SearchRules{}, faiss_rules, faiss_1_7_3_rules};
  const auto rule = reader.get<std::uint8_t>(graph_part);
  reader.expect(rule < known_rules.size(), graph_part);
  rules = known_rules[rule];
  const int top_layer = reader.get<std::uint8_t>(graph_part);

  const LayerLists lowest = get_lists(reader, nodes);
  const std::size_t capacity = std::max<std::size_t>(least_capacity, std::ranges::max(lowest.degrees));
  require_memory(4.0 * static_cast<double>(nodes) * static_cast<double>(capacity + 1), source + ": the graph");
  HnswLayers layers(source, nodes, capacity, top_layer);
  std::vector<NodeId> below = first_nodes(nodes);
  add_layer(layers, 0, below, lowest);
  for (int layer = 1; layer <= top_layer; ++layer) {
    std::vector<NodeId> members = reader.get_vector<NodeId>(graph_part);
    reader.expect(std::ranges::is_sorted(members) && std::ranges::includes(below, members), graph_part);
    add_layer(layers, layer, members, get_lists(reader, members.size()));
    below = std::move(members);
  }

  Graph graph = std::move(layers).finish(entry.value_or(0), std::move(name));
  graph.entry = entry;
  graph.threshold = threshold;
  graph.accuracy = accuracy;

  return graph;
}

}  // namespace nearwalk
