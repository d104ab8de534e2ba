// faiss's graphs, and the indexes that it puts around them: maps of ids, transforms and refinement.

#include <algorithm>
#include <array>

#include "core/graph/hnsw_layers.h"
#include "core/index/faiss_parts.h"
#include "core/index/index_readers.h"
#include "core/reduce/quantisers.h"

namespace nearwalk {
namespace {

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

Graph read_nsg_graph(ByteInput& input, std::size_t count, IndexFacts& facts) {
  constexpr std::string_view what = "the graph's parameters";
  input.skip(21, what);  // How it was built.
  const auto [nodes, degree, build_beam, candidates, beam, entry] = input.read<std::array<std::uint32_t, 6>>(what);
  if (input.read<std::uint8_t>(what) == 0) input.fail("its graph has not been built.");
  if (nodes != count || degree > 65535)
    input.fail("the graph's parameters do not fit its {} vectors. It is damaged.", count);
  facts.ef_search = beam;
  input.require(4.0 * static_cast<double>(count), "the table of edges");
  require_memory(4.0 * static_cast<double>(count) * (degree + 1), input.name() + ": its graph");
  HnswLayers layers(input.name(), count, degree, 0);
  std::vector<NodeId> ends;
  for (NodeId node = 0; node < count; ++node) {
    if (node % 16384 == 0) input.job().check();
    ends.clear();
    for (NodeId end = 0; (end = input.read<NodeId>("the table of edges")) != ~NodeId{0}; ends.push_back(end)) {
      if (ends.size() == degree) input.fail("element {} has more than {} edges. It is damaged.", node, degree);
    }
    layers.add(node, 0, ends);
  }
  Graph graph = std::move(layers).finish(entry, "faiss NSG index");
  if (graph.local->of(entry, {}).empty() && count > 1) input.fail("its entry has no edges. It is damaged.");
  return graph;
}

/// Reads the indexes that lie within each other, from the outermost in.
class FaissReader {
 public:
  FaissReader(ByteInput& input, const IndexOptions& options) : input_(input), options_(options) {}

  IndexFile read() && {
    read_nested("index", "", std::nullopt);
    Dataset& stored = storage_.rows;
    stored.ids = std::move(ids_);
    if (!input_.at_end()) require_sound_index(input_, stored);
    index_.facts.storage = storage_.codes;
    if (transform_.map) {
      index_.reduction =
          std::make_shared<Reduction>(Reduction{.metric = transform_.unit_after ? Metric::angular : stored.metric,
                                                .centre = std::vector<float>(transform_.map->weights.dim()),
                                                .layers = {*transform_.map},
                                                .title = transform_.title});
      index_.facts.storage =
          fmt::format("{} after {}", storage_.codes.empty() ? "vectors" : storage_.codes, index_.reduction->name());
    }
    fill_index(index_, points(), std::move(graph_), options_, input_.job());
    const auto walked = std::make_shared<const Dataset>(std::move(stored));
    if (transform_.map) index_.mapped = walked;
    if (!storage_.codes.empty()) index_.codes = walked;
    if (transform_.map && index_.codes && !index_.facts.points_decoded)
      index_.mapped = std::make_shared<Dataset>(index_.reduction->map_all(*index_.points, input_.job()));
    if (!refinement_) index_.reranking.of = Reranking::Of::nothing;
    return std::move(index_);
  }

 private:
  /// The best that the file has of the original vectors.
  Dataset points() {
    const FaissStorage& finest = refinement_ ? *refinement_ : storage_;
    const bool mapped = transform_.map && (!refinement_ || index_.reranking.after_reduction);
    Dataset points = finest.rows;
    points.ids = storage_.rows.ids;
    index_.facts.points_decoded = mapped || !finest.codes.empty();
    if (refinement_) index_.reranking.vectors = std::make_shared<Dataset>(finest.rows);
    if (refinement_ && !mapped) index_.facts.storage = finest.codes;
    if (mapped) points.vectors = unmapped(*transform_.map, points.vectors, input_.job());
    // A refinement around the normalising compares the vectors as they were given.
    if (transform_.unit_before && refined_within_) {
      points.metric = Metric::angular;
    } else if (transform_.unit_before) {
      if (transform_.map)
        input_.fail("it refines outside a normalising and a linear transform, which cannot be replayed.");
      index_.round_query = [](std::span<float> query) { scale_to_length(1, query); };
      if (storage_.codes.empty()) storage_.codes = "unit vectors";
    }
    points.metric = metric_as_stored(points, options_.metric, index_.facts);
    if (points.metric == Metric::angular && (index_.facts.points_decoded || transform_.unit_before))
      points.vectors = unit_rows(points.vectors);
    if (index_.facts.points_decoded || transform_.unit_before) points.vectors = points.vectors.quick_to_read();
    return points;
  }

  /// `path` leads to this index in Python, and `outer` names those around it.
  void read_nested(const std::string& path, const std::string& outer, std::optional<FaissHeader> expected) {
    const std::string code = read_faiss_code(input_);
    const bool wraps = code == "IxMp" || code == "IxM2" || code == "IxPT" || code == "IxRF";
    const bool hnsw = code == "IHNf" || code == "IHNs" || code == "IHNp";
    const std::string name = faiss_type_name(code);
    if ((!wraps && !hnsw && code != "INSf" && code != "INSs" && code != "INSp") || outer.size() > 200) {
      input_.fail("this is a faiss {}{}, which has no graph that can be replayed. IndexHNSW and IndexNSG have.", name,
                  outer);
    }
    const FaissHeader header = read_faiss_header(input_, wraps);
    if (expected && (header.count != expected->count || header.dim != expected->dim)) {
      input_.fail("its {} has {} vectors of dimension {}, where {} of {} are called for. It is damaged.", name,
                  header.count, header.dim, expected->count, expected->dim);
    }
    const auto read_inner = [&](std::string_view member, FaissHeader shape) {
      read_nested(fmt::format("faiss.downcast_index({}.{})", path, member), " inside an " + name + outer, shape);
    };
    if (code == "IxPT") {
      FaissHeader inner = header;
      for (auto count = input_.read<std::uint32_t>("the transforms"); count > 0; --count, ++transforms_)
        inner.dim = read_faiss_transform(input_, inner.dim, transform_);
      read_inner("index", inner);
    } else if (code == "IxRF") {
      const std::size_t transforms_outside = transforms_;
      read_inner("base_index", header);
      read_refinement(header, path, transforms_outside);
    } else if (wraps) {
      read_inner("index", header);
      if (!ids_.empty()) input_.fail("it has two maps of ids, which cannot be replayed.");
      const auto ids = read_faiss_array<std::int64_t>(input_, "the table of ids", header.count);
      ids_.assign(ids.begin(), ids.end());
    } else {
      read_graph(hnsw, header, path);
    }
  }

  void read_refinement(const FaissHeader& header, const std::string& path, std::size_t transforms_outside) {
    if (refinement_ || !ids_.empty() || (transforms_outside != 0 && transforms_outside != transforms_))
      input_.fail("it refines twice, around a map of ids, or between two transforms, which cannot be replayed.");
    refinement_ = read_faiss_storage(input_, header);
    const auto factor = input_.read<float>("the refinement's factor");
    if (!(factor >= 1 && factor <= 1e4F)) input_.fail("its k_factor is {}, where 1 to 10,000 can be replayed.", factor);
    refined_within_ = transforms_outside == transforms_;
    index_.reranking = {.of = Reranking::Of::best, .factor = factor, .after_reduction = transforms_outside > 0};
    index_.facts.factor_line = path + ".k_factor = {}";
  }

  void read_graph(bool hnsw, const FaissHeader& header, const std::string& path) {
    IndexFacts& facts = index_.facts;
    graph_ = hnsw ? read_faiss_graph(input_, header.count, facts) : read_nsg_graph(input_, header.count, facts);
    storage_ = read_faiss_storage(input_, header);
    facts.beam_name = hnsw ? "efSearch" : "search_L";
    facts.beam_line = fmt::format("{}.{}.{} = {{}}", path, hnsw ? "hnsw" : "nsg", facts.beam_name);
    index_.rules = hnsw ? options_.faiss_rules.value_or(faiss_rules) : nsg_rules;
    if (!hnsw || options_.faiss_rules) return;
    index_.warnings.push_back(fmt::format(
        "{} does not say which faiss searches it. This replays 1.7.4 and later; --faiss-version 1.7.3 overrides it.",
        input_.name()));
  }

  ByteInput& input_;
  const IndexOptions& options_;
  IndexFile index_{.facts = {"faiss"}};
  Graph graph_;
  FaissStorage storage_;
  std::optional<FaissStorage> refinement_;
  bool refined_within_ = true;  ///< Whether every transform comes before the refinement, if there is one.
  FaissTransform transform_;
  std::size_t transforms_ = 0;
  std::vector<std::int64_t> ids_;
};

}  // namespace

IndexFile read_faiss_index(ByteInput& input, const IndexOptions& options) { return FaissReader(input, options).read(); }

}  // namespace nearwalk
