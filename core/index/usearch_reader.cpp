// USearch 2 writes its vectors, a header of 64 bytes, and then its graph: every node's level, and every node's lists.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/graph/hnsw_layers.h"
#include "core/index/index_readers.h"
#include "core/io/file_kind.h"
#include "core/io/words.h"
#include "core/reduce/quantisers.h"

namespace nearwalk {
namespace {

struct UsearchHeader {
  Metric metric = Metric::l2;
  NumberType type;
  std::size_t dim = 0;
};

NumberType usearch_number_type(const ByteInput& input, int code) {
  switch (code) {
    case 4:
      return bfloat16;
    case 10:
      return {NumberType::Kind::real, 8};
    case 11:
      return float32;
    case 12:
      return float16;
    case 23:
      return int8;
    default:
      input.fail("its vectors are of USearch's {}; f64, f32, f16, bf16 and i8 can be read.",
                 code == 1 ? "type b1" : fmt::format("type number {}", code));
  }
}

UsearchHeader read_usearch_header(ByteInput& input) {
  constexpr std::string_view what = "the header";
  input.skip(7, what);
  const auto version = input.read<std::array<std::uint16_t, 3>>(what);
  if (version[0] != 2) {
    input.fail("it was saved by USearch {}.{}.{}, and only the format of USearch 2 is known.", version[0], version[1],
               version[2]);
  }
  const auto [metric, scalar, key, slot] = input.read<std::array<char, 4>>(what);
  if (metric != 'c' && metric != 'e' && metric != 'i')
    input.fail("its metric is USearch's {}; cos, l2sq and ip can be replayed.", excerpt(std::string(1, metric)));
  // Before 2.10 the types had other numbers.
  if (key != 14 || slot != 15) {
    input.fail(
        "it was saved by USearch {}.{}.{} with keys of type {} and slots of type {}. Only 64-bit keys and 32-bit "
        "slots of USearch 2.10 or later can be read.",
        version[0], version[1], version[2], int{key}, int{slot});
  }
  const auto counts = input.read<std::array<std::uint64_t, 3>>(what);
  input.skip(23, what);
  return {metric == 'c'   ? Metric::angular
          : metric == 'e' ? Metric::l2
                          : Metric::inner_product,
          usearch_number_type(input, scalar), counts[2]};
}

Graph read_usearch_graph(ByteInput& input, Dataset& stored, IndexFacts& facts) {
  const auto [count, upper_degree, lowest_degree, top_layer, entry] =
      input.read<std::array<std::uint64_t, 5>>("the graph's header");
  if (count != stored.size() || std::max(upper_degree, lowest_degree) > 65535 || top_layer > 65535 || entry >= count)
    input.fail("the graph's header does not fit its {} vectors. It is damaged.", stored.size());
  facts.m = upper_degree;
  const double bytes = static_cast<double>(count) * static_cast<double>(4 * lowest_degree + 16);
  input.require(bytes, "the graph");
  require_memory(bytes, input.name() + ": its graph");
  input.skip(2 * count, "the table of levels");

  HnswLayers layers(input.name(), count, lowest_degree, static_cast<int>(top_layer));
  std::vector<NodeId> list(1 + std::max(upper_degree, lowest_degree));
  for (NodeId node = 0; node < count; ++node) {
    if (node % 16384 == 0) input.job().progress("Reading the edges", node, count);
    // The key of a removed element is all ones. Its place waits for a new one, and searches pass through it.
    if (stored.ids.emplace_back(input.read<std::int64_t>("the graph")) == -1) {
      stored.deleted.resize(count);
      stored.deleted[node] = true;
    }
    const int level = input.read<std::uint16_t>("the graph");
    for (int layer = 0; layer <= level; ++layer) {
      const std::size_t room = layer == 0 ? lowest_degree : upper_degree;
      input.read(list.data(), (1 + room) * sizeof(NodeId), "the graph");
      if (list[0] > room)
        input.fail("element {} claims {} edges, where there is room for {}. It is damaged.", node, list[0], room);
      layers.add(node, layer, std::span(list).subspan(1, list[0]));
    }
  }
  return std::move(layers).finish(static_cast<NodeId>(entry), "USearch index");
}

/// USearch makes bytes of floats by scaling each vector to length 127, and takes bytes that it is given as they are.
bool were_scaled_to_bytes(const Dataset& stored) {
  const std::vector<float> origin(stored.dim());
  const double least = 127 - std::sqrt(stored.dim());
  for (NodeId node = 0; node < stored.size(); ++node) {
    const double length = std::sqrt(key_between(Metric::l2, origin, stored.vectors.peek(node)));
    if (length > 127.01 || (length > 0 && length < least)) return false;
  }
  return true;
}

}  // namespace

IndexFile read_usearch_index(ByteInput& input, const IndexOptions& options) {
  const std::uint64_t header_at = usearch_header_at(input).value_or(0);
  if (header_at == 0) input.fail("this USearch index was saved without its vectors (exclude_vectors).");
  std::uint64_t rows = input.read<std::uint32_t>("the vectors");
  std::uint64_t row_bytes = input.read<std::uint32_t>("the vectors");
  if (header_at != 8 + rows * row_bytes) {
    rows += row_bytes << 32;
    row_bytes = input.read<std::uint64_t>("the vectors");
  }
  require_index_shape(input, static_cast<double>(rows), 1);
  if (row_bytes > header_at) input.fail("its vectors claim {} bytes each. It is damaged.", row_bytes);
  const SharedBytes matrix = input.share(rows * row_bytes, "the vectors");
  const UsearchHeader header = read_usearch_header(input);
  require_index_shape(input, static_cast<double>(rows), static_cast<double>(header.dim));
  if (header.dim * header.type.bytes != row_bytes)
    input.fail("its vectors take {} bytes, which does not fit {} dimensions. It is damaged.", row_bytes, header.dim);

  IndexFile index{.facts = {.format = "usearch",
                            .usual_beam = 64,
                            .beam_name = "expansion_search",
                            .beam_line = "index.expansion_search = {}"}};
  index.rules = usearch_rules;
  Dataset stored{.vectors = {matrix, rows, {header.dim, header.type}},
                 .metric = header.metric,
                 .name = input.name(),
                 .unsigned_ids = true};
  Graph graph = read_usearch_graph(input, stored, index.facts);
  require_sound_index(input, stored);

  const bool scaled = header.type == int8 && were_scaled_to_bytes(stored);
  const bool cosine = header.metric == Metric::angular;
  if (cosine) {
    stored.vectors = unit_rows(stored.vectors).quick_to_read();
    stored.metric = metric_of_cosine(stored, index.warnings);
  }
  if (!scaled && header.type != float16 && header.type != bfloat16) {
    stored.metric = metric_as_stored(stored, options.metric, index.facts);
    fill_index(index, std::move(stored), std::move(graph), options, input.job());
    return index;
  }
  index.facts.storage = scaled ? "8-bit codes" : "16-bit floats";
  index.round_query = [type = header.type, cosine](std::span<float> query) {
    if (type == int8) {
      scale_to_length(127, query);
      for (float& value : query) value = std::trunc(value);
    } else {
      round_to(type, query);
    }
    if (cosine) scale_to_length(1, query);
  };
  index.facts.original_metric = metric_as_stored(stored, options.metric, index.facts);
  // Scaled bytes keep only a vector's direction.
  const Metric metric = scaled && !cosine ? Metric::angular : *index.facts.original_metric;
  fill_coded_index(index, std::move(stored), metric, std::move(graph), options, input.job());
  return index;
}

}  // namespace nearwalk
