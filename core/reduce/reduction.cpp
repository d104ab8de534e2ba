#include "core/reduce/reduction.h"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <numeric>

#include "core/reduce/learned_map.h"
#include "core/reduce/map_file.h"
#include "core/reduce/pca.h"
#include "core/reduce/product.h"
#include "core/runtime/parallel.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

Reduction saved_map_for(const Dataset& points, const Settings& settings, const Job& job) {
  Reduction saved = read_map(settings.map, job);
  if (saved.centre.size() != points.dim()) {
    throw InputError("{} maps vectors of {} coordinates, and these have {}. Give --map another name to train anew.",
                     settings.map, saved.centre.size(), points.dim());
  }
  if (saved.dim() != std::min<std::size_t>(settings.reduce_dim, points.dim())) {
    throw InputError("{0} maps to {1} dimensions, not {2}. Give --reduce-dim {1}, or --map another name to train anew.",
                     settings.map, saved.dim(), settings.reduce_dim);
  }
  return saved;
}

}  // namespace

std::string Reduction::name() const {
  const std::string to = fmt::format("to {} dimension{}", dim(), dim() == 1 ? "" : "s");
  if (kind == Reduce::learned) return "learned map " + to;
  return fmt::format("PCA {} ({:.0f}% of the variance)", to, 100 * kept_variance);
}

Vectors Reduction::map_all(std::span<const Point> rows, const Job& job) const {
  require_memory(4.0 * static_cast<double>(rows.size()) * static_cast<double>(dim()),
                 fmt::format("Mapping {} points to --reduce-dim {}", rows.size(), dim()));
  Vectors mapped(rows.size(), dim());
  std::atomic<std::size_t> done = 0;
  parallel_for(rows.size(), 256, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    Vectors centred(end - begin, centre.size());
    for (std::size_t row = begin; row < end; ++row) subtract(rows[row], centre, centred[row - begin].data());
    const std::vector<Vectors> activations = forward(layers, std::move(centred), job);
    for (std::size_t row = begin; row < end; ++row) {
      std::ranges::copy(activations.back()[row - begin], mapped[row].begin());
      if (metric == Metric::angular) normalise_output(mapped[row]);
    }
    job.progress("Mapping the points", done += end - begin, rows.size());
  });
  return mapped;
}

Dataset Reduction::map_all(const Dataset& points, const Job& job) const {
  return {.vectors = map_all(sample_rows(points, points.size(), 0), job),
          .metric = metric,
          .ids = points.ids,
          .labels = points.labels,
          .deleted = points.deleted,
          .name = points.name};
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

std::vector<Point> sample_rows(const Dataset& points, std::size_t most, std::int64_t seed) {
  // Selection sampling keeps the order of the rows, in which memory is read fastest.
  Random random(seed, Purpose::sample, most);
  const std::size_t count = std::min(most, points.size());
  require_memory(static_cast<double>(count * sizeof(Point)), fmt::format("A list of {} points", count));
  std::vector<Point> rows;
  rows.reserve(count);
  for (std::size_t row = 0; row < points.size() && rows.size() < most; ++row) {
    if (random.below(points.size() - row) < most - rows.size()) rows.push_back(points[row]);
  }
  return rows;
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

Reduction make_reduction(const Dataset& points, const Settings& settings, const Job& job) {
  if (settings.reduce == Reduce::pca) return pca_reduction(points, settings.reduce_dim, settings.seed, job);
  if (points.metric == Metric::inner_product) {
    throw InputError("--reduce learned keeps distances, and the inner product is not one. Use --reduce pca.");
  }
  if (settings.map.empty()) return learn_map(points, settings, job);
  if (std::error_code ignored; std::filesystem::exists(settings.map, ignored)) {
    return saved_map_for(points, settings, job);
  }
  AtomicFile file(settings.map);  // A place that cannot be written is refused before the training, not after it.
  Reduction learned = learn_map(points, settings, job);
  write_map(learned, file);
  return learned;
}

}  // namespace nearwalk
