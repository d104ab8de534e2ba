// The file of hnswlib 0.6 to 0.8: a header, a record for each element in layer 0, then each element's upper lists.

#include <algorithm>
#include <cstring>

#include "core/graph/hnsw_layers.h"
#include "core/index/index_readers.h"

namespace nearwalk {
namespace {

struct HnswlibHeader {
  std::uint64_t list_offset;
  std::uint64_t capacity;
  std::uint64_t count;
  std::uint64_t record_bytes;
  std::uint64_t label_offset;
  std::uint64_t vector_offset;
  std::int32_t top_layer;
  std::uint32_t entry;
  std::uint64_t upper_degree;
  std::uint64_t lowest_degree;
  std::uint64_t m;
  double level_factor;
  std::uint64_t ef_construction;

  [[nodiscard]] std::uint64_t dim() const { return (label_offset - vector_offset) / sizeof(float); }
};
static_assert(sizeof(HnswlibHeader) == 96);

// A list is a word that holds these two, and then room for the most edges of its layer.
constexpr std::uint32_t degree_bits = 0xffff;
constexpr std::uint32_t deleted_bit = 0x10000;

HnswlibHeader read_hnswlib_header(ByteInput& input) {
  const auto header = input.read<HnswlibHeader>("the header");
  const bool consistent = header.lowest_degree <= degree_bits && header.upper_degree <= degree_bits &&
                          header.vector_offset == 4 * (header.lowest_degree + 1) &&
                          header.label_offset > header.vector_offset && header.record_bytes == header.label_offset + 8;
  if (!consistent) input.fail("the sizes in its header disagree. It is damaged, or not from hnswlib 0.6 to 0.8.");
  if (const std::uint64_t bytes = header.label_offset - header.vector_offset; bytes % sizeof(float) != 0) {
    input.fail("its vectors take {} bytes, so they are not 32-bit floats, which are all that can be read.", bytes);
  }
  const auto count = static_cast<double>(header.count);
  require_index_shape(input, count, static_cast<double>(header.dim()));

  const std::string what = fmt::format("the {} elements that its header claims", header.count);
  input.require(count * static_cast<double>(header.record_bytes + 4), what);
  require_memory(count * static_cast<double>(header.vector_offset + 8), fmt::format("{}: {}", input.name(), what));
  return header;
}

std::span<const NodeId> ends_in_list(const ByteInput& input, const std::vector<NodeId>& list, NodeId node) {
  const std::size_t degree = list[0] & degree_bits;
  if (degree >= list.size()) {
    input.fail("element {} claims {} edges, where there is room for {}. It is damaged.", node, degree, list.size() - 1);
  }
  return std::span(list).subspan(1, degree);
}

Dataset read_hnswlib_records(ByteInput& input, const HnswlibHeader& header, HnswLayers& layers) {
  const SharedBytes records = input.share(header.count * header.record_bytes, "the elements");
  Dataset points{
      .vectors = {records.from(header.vector_offset), header.count, {header.dim(), float32, header.record_bytes}},
      .name = input.name(),
      .unsigned_ids = true};
  points.ids.reserve(header.count);
  std::vector<NodeId> list(header.lowest_degree + 1);
  for (NodeId node = 0; node < header.count; ++node) {
    if (node % 16384 == 0) input.job().progress("Reading the edges", node, header.count);
    const std::byte* record = records.data() + node * header.record_bytes;
    std::memcpy(list.data(), record, list.size() * sizeof(NodeId));
    std::memcpy(&points.ids.emplace_back(), record + header.label_offset, sizeof(std::int64_t));
    layers.add(node, 0, ends_in_list(input, list, node));
    if ((list[0] & deleted_bit) == 0) continue;
    points.deleted.resize(header.count);
    points.deleted[node] = true;
  }
  return points;
}

void read_hnswlib_upper_lists(ByteInput& input, const HnswlibHeader& header, HnswLayers& layers) {
  std::vector<NodeId> list(header.upper_degree + 1);
  const std::size_t list_bytes = list.size() * sizeof(NodeId);
  for (NodeId node = 0; node < header.count; ++node) {
    const auto bytes = input.read<std::uint32_t>("the upper layers");
    if (bytes % list_bytes != 0) {
      input.fail("the upper layers of element {} take {} bytes, where each takes {}. It is damaged.", node, bytes,
                 list_bytes);
    }
    for (int layer = 1; layer * list_bytes <= bytes; ++layer) {
      input.read(list.data(), list_bytes, "the upper layers");
      layers.add(node, layer, ends_in_list(input, list, node));
    }
  }
}

}  // namespace

IndexFile read_hnswlib_index(ByteInput& input, const IndexOptions& options) {
  const HnswlibHeader header = read_hnswlib_header(input);
  HnswLayers layers(input.name(), header.count, header.lowest_degree, header.top_layer);
  IndexFile index{.facts = {"hnswlib", header.m, header.ef_construction}};
  index.rules = hnswlib_rules;
  Dataset points = read_hnswlib_records(input, header, layers);
  read_hnswlib_upper_lists(input, header, layers);
  require_sound_index(input, points);
  Graph graph = std::move(layers).finish(header.entry, "hnswlib index");

  if (static_cast<std::size_t>(std::ranges::count(points.deleted, true)) == header.count) {
    input.fail("every element is marked as deleted, so there is nothing to find.");
  }
  if (std::ranges::min(points.ids) < 0) {
    index.warnings.push_back(fmt::format("{}: labels from 2^63 up are shown as negative ids.", input.name()));
  }
  points.metric = metric_of_hnswlib_index(points, *graph.local, options.metric, index.warnings);
  fill_index(index, std::move(points), std::move(graph), options, input.job());
  return index;
}

}  // namespace nearwalk
