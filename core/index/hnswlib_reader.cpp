#include <algorithm>
#include <cstring>

#include "core/graph/hnsw_layers.h"
#include "core/index/hnswlib_format.h"
#include "core/index/index_readers.h"
#include "core/reduce/quantisers.h"

namespace nearwalk {
namespace {

static_assert(sizeof(HnswlibHeader) == 96);

// A list is a word that holds these two, and then room for the most edges of its layer.
constexpr std::uint32_t degree_bits = 0xffff;
constexpr std::uint32_t deleted_bit = 0x10000;

std::span<const NodeId> ends_in_list(const ByteInput& input, const std::vector<NodeId>& list, NodeId node) {
  const std::size_t degree = list[0] & degree_bits;
  if (degree >= list.size()) {
    input.fail("element {} claims {} edges, where there is room for {}. It is damaged.", node, degree, list.size() - 1);
  }
  return std::span(list).subspan(1, degree);
}

Dataset read_hnswlib_records(ByteInput& input, const HnswlibHeader& header, RowLayout layout, HnswLayers& layers) {
  const SharedBytes records = input.share(header.count * header.record_bytes, "the elements");
  layout.stride = header.record_bytes;
  Dataset points{.vectors = {records.from(header.vector_offset), header.count, std::move(layout)},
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

/// What Voyager puts before hnswlib's file.
struct VoyagerHeader {
  enum Space : std::uint8_t { l2, inner_product, cosine };
  enum Type : std::uint8_t { float8 = 16, floats = 32, e4m3 = 48 };

  std::size_t dim = 0;
  Space space = l2;
  Type type = floats;
  /// A further coordinate gives all vectors one length while the graph is built. A query has 0 there.
  bool padded = false;
};

VoyagerHeader read_voyager_header(ByteInput& input) {
  constexpr std::string_view what = "the header";
  input.skip(4, what);
  if (const auto version = input.read<std::int32_t>(what); version != 1)
    input.fail("this is version {} of Voyager's format, and only version 1 is known.", version);
  VoyagerHeader header{input.read<std::uint32_t>(what), input.read<VoyagerHeader::Space>(what),
                       input.read<VoyagerHeader::Type>(what)};
  input.skip(4, what);  // The greatest length of a vector.
  header.padded = input.read<std::uint8_t>(what) != 0;
  if (header.space > VoyagerHeader::cosine)
    input.fail("its space is number {}, which is none of Voyager's three.", static_cast<int>(header.space));
  if (header.type != VoyagerHeader::float8 && header.type != VoyagerHeader::floats &&
      header.type != VoyagerHeader::e4m3)
    input.fail("its storage type is number {}, which is none of Voyager's three.", static_cast<int>(header.type));
  return header;
}

}  // namespace

HnswlibHeader read_hnswlib_header(ByteInput& input) {
  const auto header = input.read<HnswlibHeader>("the header");
  const bool consistent = header.lowest_degree <= degree_bits && header.upper_degree <= degree_bits &&
                          header.vector_offset == 4 * (header.lowest_degree + 1) &&
                          header.label_offset > header.vector_offset && header.record_bytes > header.label_offset &&
                          header.record_bytes == header.label_offset + 8;
  if (!consistent) input.fail("the sizes in its header disagree. It is damaged, or not from hnswlib 0.6 to 0.8.");
  return header;
}

HnswlibParts read_hnswlib_parts(const HnswlibHeader& header, RowLayout layout, ByteInput& records,
                                ByteInput& upper_lists, std::string graph_name) {
  const auto count = static_cast<double>(header.count);
  require_index_shape(records, count, static_cast<double>(layout.dim));
  const std::string what = fmt::format("the {} elements that its header claims", header.count);
  records.require(count * static_cast<double>(header.record_bytes), what);
  require_memory(count * static_cast<double>(header.vector_offset + 8), fmt::format("{}: {}", records.name(), what));
  HnswLayers layers(records.name(), header.count, header.lowest_degree, header.top_layer);
  Dataset stored = read_hnswlib_records(records, header, std::move(layout), layers);
  read_hnswlib_upper_lists(upper_lists, header, layers);
  return {std::move(stored), std::move(layers).finish(header.entry, std::move(graph_name))};
}

IndexFile read_hnswlib_index(ByteInput& input, const IndexOptions& options) {
  const HnswlibHeader header = read_hnswlib_header(input);
  if (header.vector_bytes() % sizeof(float) != 0) {
    input.fail("its vectors take {} bytes, so they are not 32-bit floats, which are all that can be read.",
               header.vector_bytes());
  }
  IndexFile index{.facts = {.format = "hnswlib",
                            .m = header.m,
                            .ef_construction = header.ef_construction,
                            .beam_name = "ef",
                            .beam_line = "index.set_ef({})"}};
  index.rules = hnswlib_rules;
  auto [points, graph] =
      read_hnswlib_parts(header, {header.vector_bytes() / sizeof(float)}, input, input, "hnswlib index");
  require_sound_index(input, points);
  if (std::ranges::min(points.ids) < 0) {
    index.warnings.push_back(fmt::format("{}: labels from 2^63 up are shown as negative ids.", input.name()));
  }
  points.metric = metric_shown_by_graph(points, *graph.local, options.metric, index);
  fill_index(index, std::move(points), std::move(graph), options, input.job());
  return index;
}

IndexFile read_voyager_index(ByteInput& input, const IndexOptions& options) {
  const VoyagerHeader own = read_voyager_header(input);
  const HnswlibHeader header = read_hnswlib_header(input);
  IndexFile index{.facts = {.format = "voyager",
                            .m = header.m,
                            .ef_construction = header.ef_construction,
                            .usual_beam = 10,
                            .beam_name = "ef",
                            .beam_line = "index.ef = {}"}};
  index.rules = hnswlib_rules;
  RowLayout layout{own.dim};
  if (own.type == VoyagerHeader::float8) {
    layout.codec = std::make_shared<Fractions>();
    index.facts.storage = "Float8 codes";
  } else if (own.type == VoyagerHeader::e4m3) {
    layout.codec = std::make_shared<VoyagerE4M3>();
    index.facts.storage = "E4M3 codes";
  }
  if (header.vector_bytes() != (own.dim + (own.padded ? 1 : 0)) * (layout.codec ? 1 : sizeof(float)))
    input.fail("its vectors take {} bytes, which does not fit {} dimensions. It is damaged.", header.vector_bytes(),
               own.dim);
  layout.code_bytes = own.dim;
  auto [stored, graph] = read_hnswlib_parts(header, layout, input, input, "Voyager index");
  require_sound_index(input, stored);

  const bool cosine = own.space == VoyagerHeader::cosine;
  stored.metric = own.space == VoyagerHeader::l2 ? Metric::l2 : cosine ? Metric::angular : Metric::inner_product;
  if (cosine && !layout.codec) stored.metric = metric_of_cosine(stored, index.warnings);
  const Metric metric = metric_as_stored(stored, options.metric, index.facts);
  if (!layout.codec) {
    stored.metric = metric;
    fill_index(index, std::move(stored), std::move(graph), options, input.job());
    return index;
  }
  index.round_query = [cosine, round = own.type == VoyagerHeader::float8 ? Fractions::round
                                                                         : VoyagerE4M3::round](std::span<float> query) {
    if (cosine) scale_to_length(1, query);
    round(query);
  };
  if (cosine) stored.metric = Metric::inner_product;  // The codes are not scaled to length 1 again.
  fill_coded_index(index, std::move(stored), metric, std::move(graph), options, input.job());
  return index;
}

}  // namespace nearwalk
