// faiss writes an index as a four-letter code, a header and its parts, which may be indexes themselves.

#include <algorithm>
#include <array>

#include "core/graph/hnsw_layers.h"
#include "core/index/index_readers.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

std::string read_faiss_code(ByteInput& input) {
  const auto letters = input.read<std::array<char, 4>>("the type of an index");
  return {letters.begin(), letters.end()};
}

std::string faiss_type_name(std::string_view code) {
  // The first beginning that fits counts.
  static constexpr std::pair<std::string_view, std::string_view> names[] = {
      {"IxF", "IndexFlat"},
      {"IHNp", "IndexHNSWPQ"},
      {"IHNs", "IndexHNSWSQ"},
      {"IHN2", "IndexHNSW2Level"},
      {"IHNc", "IndexHNSWCagra"},
      {"IwFl", "IndexIVFFlat"},
      {"IwPQ", "IndexIVFPQ"},
      {"IwQR", "IndexIVFPQR"},
      {"IwPf", "IndexIVFPQFastScan"},
      {"IwSq", "IndexIVFScalarQuantizer"},
      {"Iw", "IndexIVF"},
      {"Iv", "IndexIVF"},
      {"IxPq", "IndexPQ"},
      {"Ixrq", "IndexRaBitQ"},
      {"INNf", "IndexNNDescentFlat"},
      {"Imiq", "MultiIndexQuantizer"},
      {"Ix2L", "Index2Layer"},
      {"IxLa", "IndexLattice"},
      {"IPfs", "IndexPQFastScan"},
      {"IxSQ", "IndexScalarQuantizer"},
      {"IxHe", "IndexLSH"},
      {"IxPT", "IndexPreTransform"},
      {"IxRF", "IndexRefine"},
      {"IxRq", "IndexResidualQuantizer"},
      {"IxLS", "IndexLocalSearchQuantizer"},
      {"INS", "IndexNSG"},
      {"IxM", "IndexIDMap"},
      {"IBHf", "IndexBinaryHNSW"},
      {"IBxF", "IndexBinaryFlat"},
      {"IB", "IndexBinary"},
  };
  for (const auto& [beginning, name] : names) {
    if (code.starts_with(beginning)) return std::string(name);
  }
  return "index of the type " + excerpt(code);
}

struct FaissHeader {
  std::size_t dim = 0;
  std::size_t count = 0;
  Metric metric = Metric::l2;
  bool operator==(const FaissHeader&) const = default;
};

FaissHeader read_faiss_header(ByteInput& input) {
  const auto dim = input.read<std::int32_t>("a header");
  const auto count = input.read<std::int64_t>("a header");
  input.skip(17, "a header");  // Two unused numbers, and whether it is trained.
  const auto metric = input.read<std::uint32_t>("a header");
  require_index_shape(input, static_cast<double>(count), dim);
  if (metric > 1) {
    constexpr std::array names{"METRIC_L1", "METRIC_Linf", "METRIC_Lp"};
    input.fail("its metric is {}; only METRIC_L2 and METRIC_INNER_PRODUCT can be replayed.",
               metric - 2 < names.size() ? names[metric - 2] : fmt::format("number {}", metric));
  }
  return {static_cast<std::size_t>(dim), static_cast<std::size_t>(count),
          metric == 0 ? Metric::inner_product : Metric::l2};
}

/// The length of an array, which must be `expected` if that is given.
std::uint64_t read_faiss_length(ByteInput& input, std::string_view what, std::optional<std::uint64_t> expected) {
  const auto count = input.read<std::uint64_t>(what);
  if (expected && count != *expected) {
    input.fail("{} has {} entries, where the rest of the index calls for {}. It is damaged.", what, count, *expected);
  }
  return count;
}

template <class T>
BulkVector<T> read_faiss_array(ByteInput& input, std::string_view what, std::optional<std::uint64_t> expected = {}) {
  return input.read_array<T>(read_faiss_length(input, what, expected), what);
}

/// faiss keeps all of an element's lists together, each padded with −1.
struct FaissLists {
  BulkVector<std::uint32_t> layer_offsets;  ///< Within an element's lists.
  BulkVector<std::uint32_t> layer_counts;
  BulkVector<std::uint64_t> offsets;
  BulkVector<NodeId> ends;
};

FaissLists read_faiss_lists(ByteInput& input, std::size_t count) {
  std::ignore = read_faiss_array<double>(input, "the table of layer probabilities");
  FaissLists lists;
  lists.layer_offsets = read_faiss_array<std::uint32_t>(input, "the table of degrees");
  lists.layer_counts = read_faiss_array<std::uint32_t>(input, "the table of levels", count);
  lists.offsets = read_faiss_array<std::uint64_t>(input, "the table of offsets", count + 1);
  const auto& within = lists.layer_offsets;
  if (within.size() < 2 || within[0] != 0 || !std::ranges::is_sorted(within) || lists.offsets[0] != 0) {
    input.fail("its tables of degrees and offsets make no sense. It is damaged.");
  }
  for (std::size_t node = 0; node < count; ++node) {
    const std::size_t layers = lists.layer_counts[node];
    if (layers > 0 && layers < within.size() && lists.offsets[node + 1] == lists.offsets[node] + within[layers])
      continue;
    input.fail("the level and the offsets of element {} disagree. It is damaged.", node);
  }
  lists.ends = read_faiss_array<NodeId>(input, "the table of edges", lists.offsets.back());
  return lists;
}

Graph read_faiss_graph(ByteInput& input, std::size_t count, IndexFacts& facts) {
  const FaissLists lists = read_faiss_lists(input, count);
  const auto entry = input.read<NodeId>("the graph's parameters");
  const auto top_layer = input.read<std::int32_t>("the graph's parameters");
  facts.ef_construction = input.read<std::uint32_t>("the graph's parameters");
  facts.ef_search = input.read<std::uint32_t>("the graph's parameters");
  if (const auto upper_beam = input.read<std::int32_t>("the graph's parameters"); upper_beam != 1) {
    input.fail("its upper_beam is {}; only the usual greedy descent, upper_beam = 1, can be replayed.", upper_beam);
  }
  const auto& within = lists.layer_offsets;
  facts.m = within[1] / 2;

  require_memory(4.0 * static_cast<double>(lists.ends.size() + count), input.name() + ": its graph");
  HnswLayers layers(input.name(), count, within[1], top_layer);
  for (NodeId node = 0; node < count; ++node) {
    if (node % 16384 == 0) input.job().check();
    for (std::size_t layer = 0; layer < lists.layer_counts[node]; ++layer) {
      const auto room =
          std::span(lists.ends).subspan(lists.offsets[node] + within[layer], within[layer + 1] - within[layer]);
      layers.add(node, static_cast<int>(layer), {room.begin(), std::ranges::find(room, ~NodeId{0})});
    }
  }
  return std::move(layers).finish(entry, "faiss index");
}

/// Its metric is the one that searches use, whatever the indexes around it say.
Dataset read_faiss_storage(ByteInput& input, const FaissHeader& outer) {
  const std::string code = read_faiss_code(input);
  if (code == "null") input.fail("it was saved without its vectors (IO_FLAG_SKIP_STORAGE).");
  if (!code.starts_with("IxF")) input.fail("its vectors are in an {}, not an IndexFlat.", faiss_type_name(code));
  const FaissHeader header = read_faiss_header(input);
  if (header.count != outer.count || header.dim != outer.dim) {
    input.fail("its graph is for {} vectors of dimension {}, but it stores {} of dimension {}. It is damaged.",
               outer.count, outer.dim, header.count, header.dim);
  }
  constexpr std::string_view what = "the table of vectors";
  const std::uint64_t values = read_faiss_length(input, what, header.count * header.dim);
  return {.vectors = {input.share(values * sizeof(float), what), header.count, {header.dim}},
          .metric = header.metric,
          .name = input.name()};
}

}  // namespace

IndexFile read_faiss_index(ByteInput& input, const IndexOptions& options) {
  std::string code = read_faiss_code(input);
  const bool has_ids = code == "IxMp" || code == "IxM2";
  if (has_ids) {
    input.skip(29, "a header");
    if (input.read<std::uint32_t>("a header") > 1) input.skip(4, "a header");  // Other metrics have an argument.
    code = read_faiss_code(input);
  }
  if (code != "IHNf") {
    input.fail("this is a faiss {}{}. Of faiss's indexes only IndexHNSWFlat can be opened, also inside an IndexIDMap.",
               faiss_type_name(code), has_ids ? " inside an IndexIDMap" : "");
  }
  const FaissHeader header = read_faiss_header(input);
  IndexFile index{.facts = {"faiss"}};
  Graph graph = read_faiss_graph(input, header.count, index.facts);
  Dataset points = read_faiss_storage(input, header);
  if (has_ids) {
    const auto ids = read_faiss_array<std::int64_t>(input, "the table of ids", points.size());
    points.ids.assign(ids.begin(), ids.end());
  }
  require_sound_index(input, points);
  points.metric = metric_of_faiss_index(points, options.metric);
  fill_index(index, std::move(points), std::move(graph), options, input.job());
  index.rules = options.faiss_rules.value_or(faiss_rules);
  if (!options.faiss_rules) {
    index.warnings.push_back(fmt::format(
        "{} does not say which faiss searches it. This replays 1.7.4 and later; --faiss-version 1.7.3 overrides it.",
        input.name()));
  }
  return index;
}

}  // namespace nearwalk
