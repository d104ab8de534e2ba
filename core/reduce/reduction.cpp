#include "core/reduce/reduction.h"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <numeric>

#include "core/io/sealed_file.h"
#include "core/runtime/job.h"
#include "core/space/linear_algebra.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

Reduction saved_map_for(const Dataset& points, const ReductionOptions& options, const Job& job) {
  Reduction saved = read_map(options.map_file, job);
  if (saved.centre.size() != points.dim()) {
    throw InputError("{} maps vectors of {} coordinates, and these have {}. Give --map another name to train anew.",
                     options.map_file, saved.centre.size(), points.dim());
  }
  if (saved.dim() != std::min<std::size_t>(options.dim, points.dim())) {
    throw InputError("{0} maps to {1} dimensions, not {2}. Give --reduce-dim {1}, or --map another name to train anew.",
                     options.map_file, saved.dim(), options.dim);
  }
  return saved;
}

}  // namespace

std::string Reduction::name() const {
  const std::string to = fmt::format("to {} dimension{}", dim(), dim() == 1 ? "" : "s");
  if (!title.empty()) return title + " " + to;
  if (kind == Reduce::learned) return "learned map " + to;
  return fmt::format("PCA {} ({:.0f}% of the variance)", to, 100 * kept_variance);
}

Matrix Reduction::map_all(const Vectors& rows, const Job& job) const {
  require_memory(4.0 * static_cast<double>(rows.size()) * static_cast<double>(dim()),
                 fmt::format("Mapping {} points to --reduce-dim {}", rows.size(), dim()));
  Matrix mapped(rows.size(), dim());
  std::atomic<std::size_t> done = 0;
  parallel_for(rows.size(), 256, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    Matrix centred(end - begin, centre.size());
    for (std::size_t row = begin; row < end; ++row) subtract(rows.peek(row), centre, centred[row - begin].data());
    const std::vector<Matrix> activations = forward(layers, std::move(centred), job);
    for (std::size_t row = begin; row < end; ++row) {
      std::ranges::copy(activations.back()[row - begin], mapped[row].begin());
      if (metric == Metric::angular) normalise_output(mapped[row]);
    }
    job.progress("Mapping the points", done += end - begin, rows.size());
  });
  rows.require_intact();
  return mapped;
}

Dataset Reduction::as_points(const Dataset& points, Vectors mapped) const {
  return {.vectors = std::move(mapped),
          .metric = metric,
          .ids = points.ids,
          .labels = points.labels,
          .deleted = points.deleted,
          .name = points.name,
          .unsigned_ids = points.unsigned_ids,
          .attributes = points.attributes,
          .text_ids = points.text_ids};
}

Point QueryMap::operator()(Point query) {
  values_.resize(query.size());
  subtract(query, reduction_.centre, values_.data());
  for (const MapLayer& layer : reduction_.layers) {
    next_ = layer.bias;
    add_row_products(layer.weights, values_, next_.data());
    values_.swap(next_);
    if (&layer == &reduction_.layers.back()) break;
    for (float& value : values_) value = std::max(value, 0.0F);
  }
  if (reduction_.metric == Metric::angular) normalise_output(values_);
  return values_;
}

std::vector<NodeId> sample_nodes(const Dataset& points, std::size_t most, std::int64_t seed) {
  // Selection sampling keeps the order of the rows, in which memory is read fastest.
  Random random(seed, Purpose::sample, most);
  const std::size_t count = std::min(most, points.size());
  std::vector<NodeId> rows;
  rows.reserve(count);
  for (std::size_t row = 0; row < points.size() && rows.size() < most; ++row) {
    if (random.below(points.size() - row) < most - rows.size()) rows.push_back(static_cast<NodeId>(row));
  }
  return rows;
}

Rows sample_rows(const Dataset& points, std::size_t most, std::int64_t seed) {
  return points.vectors.rows(sample_nodes(points, most, seed));
}

Reduction pca_reduction(const Dataset& points, std::size_t dim, std::int64_t seed, const Job& job) {
  Components found = principal_components(sample_rows(points, 8192, seed), dim, job);
  const double kept = std::accumulate(found.variances.begin(), found.variances.end(), 0.0);
  Reduction reduction{.centre = std::move(found.mean),
                      .kept_variance = found.total_variance > 0 ? std::min(1.0, kept / found.total_variance) : 1};
  reduction.layers.push_back({std::move(found.axes), std::vector<float>(found.variances.size())});
  if (points.metric == Metric::inner_product) {
    // Moving the origin keeps distances, but not the order of inner products.
    reduction.metric = Metric::inner_product;
    std::ranges::fill(reduction.centre, 0);
  }
  return reduction;
}

Reduction make_reduction(const Dataset& points, const ReductionOptions& options, const Job& job) {
  if (options.kind == Reduce::pca) return pca_reduction(points, options.dim, options.seed, job);
  if (points.metric == Metric::inner_product) {
    throw InputError("--reduce learned keeps distances, and the inner product is not one. Use --reduce pca.");
  }
  const auto learn = [&] {
    if (points.size() < 4 || std::min(options.dim, points.dim()) < 2) {
      throw InputError(
          "--reduce learned needs at least 4 points and 2 dimensions to spread them in. Use --reduce pca.");
    }
    return options.edition == Edition::first ? learn_small_map(points, options, job) : learn_map(points, options, job);
  };
  if (options.map_file.empty()) return learn();
  if (std::error_code ignored; std::filesystem::exists(options.map_file, ignored)) {
    return saved_map_for(points, options, job);
  }
  AtomicFile file(options.map_file);  // A place that cannot be written is refused before the training, not after it.
  Reduction learned = learn();
  points.vectors.require_intact();
  write_map(learned, file);
  return learned;
}

namespace {

constexpr SealedFormat map_format{.magic = "NWALKMAP", .version = 1, .noun = "saved map"};

}  // namespace

void put_reduction(const Reduction& reduction, SealedWriter& writer) {
  writer.put(static_cast<std::uint8_t>(reduction.kind));
  writer.put(static_cast<std::uint8_t>(reduction.metric));
  writer.put(reduction.kept_variance);
  writer.put_array(reduction.losses);
  writer.put_array(reduction.centre);
  writer.put(static_cast<std::uint8_t>(reduction.layers.size()));
  for (const MapLayer& layer : reduction.layers) {
    writer.put_vectors(layer.weights);
    writer.put_array(layer.bias);
  }
}

Reduction get_reduction(SealedReader& reader) {
  constexpr std::string_view what = "the map";
  Reduction reduction;
  reduction.kind = static_cast<Reduce>(reader.get<std::uint8_t>(what));
  reduction.metric = static_cast<Metric>(reader.get<std::uint8_t>(what));
  reduction.kept_variance = reader.get<double>(what);
  reduction.losses = reader.get_vector<double>(what);
  reduction.centre = reader.get_vector<float>(what);
  reduction.layers.resize(reader.get<std::uint8_t>(what));
  reader.expect(reduction.kind == Reduce::pca || reduction.kind == Reduce::learned, what);
  reader.expect(reduction.metric <= Metric::inner_product && !reduction.layers.empty(), what);
  reader.expect(all_finite(reduction.centre), what);
  std::size_t width = reduction.centre.size();
  for (MapLayer& layer : reduction.layers) {
    layer.weights = reader.get_vectors(what).floats();
    layer.bias = reader.get_vector<float>(what);
    reader.expect(layer.weights.dim() == width && layer.weights.size() == layer.bias.size(), what);
    reader.expect(all_finite(layer.bias), what);
    width = layer.bias.size();
  }
  return reduction;
}

void write_map(const Reduction& reduction, AtomicFile& file) {
  SealedWriter writer(file, map_format);
  put_reduction(reduction, writer);
  writer.seal();
}

Reduction read_map(const std::string& path, const Job& job) {
  ByteInput input = ByteInput::open(path, job);
  SealedReader reader(input, map_format);
  Reduction reduction = get_reduction(reader);
  reader.finish();
  return reduction;
}

}  // namespace nearwalk
