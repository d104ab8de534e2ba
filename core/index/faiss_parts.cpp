#include "core/index/faiss_parts.h"

#include <algorithm>
#include <array>

#include "core/index/index_readers.h"
#include "core/io/words.h"
#include "core/reduce/quantisers.h"
#include "core/space/linear_algebra.h"

namespace nearwalk {
namespace {

RowLayout read_scalar_quantiser(ByteInput& input, std::size_t dim, std::string& name) {
  constexpr std::string_view what = "the scalar quantiser";
  const auto type = input.read<std::uint32_t>(what);
  input.skip(24, what);  // How it was trained, and sizes that follow from its type.
  const BulkVector<float> trained = read_faiss_array<float>(input, what);
  if (type == 4 || type == 7) {
    name = "16-bit floats";
    return {dim, type == 4 ? float16 : bfloat16};
  }
  if (type == 5) return {dim, uint8};
  if (type > 7) input.fail("its scalar quantiser is of type {}; those from QT_8bit to QT_bf16 are known.", type);
  const bool uniform = type == 2 || type == 3;
  if (trained.size() != (uniform ? 2 : 2 * dim)) input.fail("its scalar quantiser is not trained, or is damaged.");
  const auto codec = std::make_shared<ScalarQuantiser>();
  codec->bits = type == 6 ? 6 : type % 2 == 0 ? 8 : 4;
  for (std::size_t i = 0; i < dim; ++i) {
    codec->least.push_back(trained[uniform ? 0 : i]);
    codec->range.push_back(trained[uniform ? 1 : dim + i]);
  }
  name = fmt::format("{}-bit codes", codec->bits);
  return {.dim = dim, .stride = (dim * codec->bits + 7) / 8, .codec = codec};
}

RowLayout read_product_quantiser(ByteInput& input, std::size_t dim, std::string& name) {
  constexpr std::string_view what = "the product quantiser";
  const auto [own_dim, parts, bits] = input.read<std::array<std::uint64_t, 3>>(what);
  if (own_dim != dim || parts == 0 || dim % parts != 0 || bits == 0 || bits > 16) {
    input.fail("its product quantiser has {} parts of {} bits for {} dimensions, where up to 16 bits can be read.",
               parts, bits, own_dim);
  }
  const auto codec = std::make_shared<ProductQuantiser>();
  codec->parts = parts;
  codec->bits = bits;
  codec->centroids = read_faiss_array<float>(input, what, dim << bits);
  name = fmt::format("product codes of {} × {} bits", parts, bits);
  return {.dim = dim, .stride = (parts * bits + 7) / 8, .codec = codec};
}

/// What a transform's file says of x ↦ Ax + b, before the dimensions that follow it.
struct AffineParts {
  BulkVector<float> weights;
  BulkVector<float> bias;
};

AffineParts read_linear_transform(ByteInput& input, std::string_view code) {
  constexpr std::string_view what = "a transform";
  if (code.starts_with('P')) {
    input.skip(code == "Pcam" ? 13 : code == "PcAm" ? 9 : 5, what);  // How it was trained, and what came of that.
    for (int array = 0; array < 3; ++array) std::ignore = read_faiss_array<float>(input, what);
  }
  if (code == "Viqm") input.skip(8, what);
  const bool has_bias = input.read<std::uint8_t>(what) != 0;
  AffineParts parts{read_faiss_array<float>(input, what), read_faiss_array<float>(input, what)};
  if (!has_bias) parts.bias.clear();
  return parts;
}

/// The map that takes coordinate `from[i]`, or 0 where that is negative, to coordinate i.
AffineParts picking(const ByteInput& input, std::span<const std::int32_t> from, std::size_t dim) {
  require_memory(4.0 * static_cast<double>(from.size()) * static_cast<double>(dim), input.name() + ": a transform");
  AffineParts parts{BulkVector<float>(from.size() * dim, 0.0F), {}};
  for (std::size_t i = 0; i < from.size(); ++i) {
    if (from[i] >= 0 && static_cast<std::size_t>(from[i]) < dim) parts.weights[i * dim + from[i]] = 1;
  }
  return parts;
}

AffineParts read_affine_parts(ByteInput& input, const std::string& code, std::size_t dim) {
  if (code == "RmDT") return picking(input, read_faiss_array<std::int32_t>(input, "a transform"), dim);
  if (code == "VCnt") {
    const std::vector<NodeId> all = first_nodes(dim);
    AffineParts parts = picking(input, std::vector<std::int32_t>(all.begin(), all.end()), dim);
    for (const float mean : read_faiss_array<float>(input, "a transform", dim)) parts.bias.push_back(-mean);
    return parts;
  }
  if (std::ranges::count(std::array<std::string_view, 6>{"LTra", "rrot", "Pcam", "PcAm", "PCAm", "Viqm"}, code) == 0)
    input.fail("it has a transform of the type {}, which cannot be replayed.", excerpt(code));
  return read_linear_transform(input, code);
}

}  // namespace

std::string read_faiss_code(ByteInput& input) {
  const auto letters = input.read<std::array<char, 4>>("the type of an index");
  return {letters.begin(), letters.end()};
}

std::string faiss_type_name(std::string_view code) {
  // The first beginning that fits counts.
  static constexpr std::pair<std::string_view, std::string_view> names[] = {
      {"IxF", "IndexFlat"},
      {"IHNf", "IndexHNSWFlat"},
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

FaissHeader read_faiss_header(ByteInput& input, bool may_be_empty) {
  const auto dim = input.read<std::int32_t>("a header");
  const auto count = input.read<std::int64_t>("a header");
  input.skip(17, "a header");  // Two unused numbers, and whether it is trained.
  const auto metric = input.read<std::uint32_t>("a header");
  require_index_shape(input, count == 0 && may_be_empty ? 1 : static_cast<double>(count), dim);
  if (metric > 1) {
    constexpr std::array names{"METRIC_L1", "METRIC_Linf", "METRIC_Lp"};
    input.fail("its metric is {}; only METRIC_L2 and METRIC_INNER_PRODUCT can be replayed.",
               metric - 2 < names.size() ? names[metric - 2] : fmt::format("number {}", metric));
  }
  return {static_cast<std::size_t>(dim), static_cast<std::size_t>(count),
          metric == 0 ? Metric::inner_product : Metric::l2};
}

std::uint64_t read_faiss_length(ByteInput& input, std::string_view what, std::optional<std::uint64_t> expected) {
  const auto count = input.read<std::uint64_t>(what);
  if (expected && count != *expected) {
    input.fail("{} has {} entries, where the rest of the index calls for {}. It is damaged.", what, count, *expected);
  }
  return count;
}

FaissStorage read_faiss_storage(ByteInput& input, const FaissHeader& outer) {
  const std::string code = read_faiss_code(input);
  if (code == "null") input.fail("it was saved without its vectors (IO_FLAG_SKIP_STORAGE).");
  if (!code.starts_with("IxF") && code != "IxSQ" && code != "IxPq") {
    input.fail("its vectors are in an {}, not an IndexFlat, IndexScalarQuantizer or IndexPQ.", faiss_type_name(code));
  }
  const FaissHeader header = read_faiss_header(input);
  if (header.count != outer.count || header.dim != outer.dim) {
    input.fail("its graph is for {} vectors of dimension {}, but it stores {} of dimension {}. It is damaged.",
               outer.count, outer.dim, header.count, header.dim);
  }
  FaissStorage storage;
  const RowLayout layout = code == "IxSQ"   ? read_scalar_quantiser(input, header.dim, storage.codes)
                           : code == "IxPq" ? read_product_quantiser(input, header.dim, storage.codes)
                                            : RowLayout{header.dim};
  constexpr std::string_view what = "the table of vectors";
  const std::uint64_t bytes = header.count * layout.stride;
  read_faiss_length(input, what, code.starts_with("IxF") ? bytes / sizeof(float) : bytes);
  storage.rows = {
      .vectors = {input.share(bytes, what), header.count, layout}, .metric = header.metric, .name = input.name()};
  if (code == "IxPq") input.skip(9, "the product quantiser");  // How it would search without a graph.
  require_sound_vectors(storage.rows, input.job());
  return storage;
}

std::size_t read_faiss_transform(ByteInput& input, std::size_t dim, FaissTransform& chain) {
  constexpr std::string_view what = "a transform";
  const std::string code = read_faiss_code(input);
  const bool normalises = code == "VNrm";
  if (normalises && input.read<float>(what) != 2) input.fail("it normalises by another norm than L2.");
  AffineParts parts = normalises ? AffineParts() : read_affine_parts(input, code, dim);
  const auto [from, to] = input.read<std::array<std::uint32_t, 2>>(what);
  input.skip(1, what);
  require_index_shape(input, 1, to);
  if (parts.bias.empty()) parts.bias.resize(to, 0);
  const bool fits = normalises ? to == from : parts.weights.size() == std::size_t{from} * to && parts.bias.size() == to;
  if (from != dim || !fits || !all_finite(parts.weights) || !all_finite(parts.bias))
    input.fail("its transform from {} to {} dimensions is not trained, or is damaged.", from, to);
  if (normalises) {
    (chain.map ? chain.unit_after : chain.unit_before) = true;
    return to;
  }
  if (chain.unit_after) input.fail("it normalises between two linear transforms, which cannot be replayed.");
  MapLayer next{{std::move(parts.weights), from}, {parts.bias.begin(), parts.bias.end()}};
  chain.map = chain.map ? composed(*chain.map, next, input.job()) : std::move(next);
  const char* title = code.starts_with('P') ? "PCA" : code == "LTra" ? "OPQ" : "linear map";
  chain.title = chain.title.empty() ? title : "linear maps";
  return to;
}

}  // namespace nearwalk
