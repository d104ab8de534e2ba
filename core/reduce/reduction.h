#pragma once

#include <string>
#include <vector>

#include "core/reduce/perceptron.h"
#include "core/space/dataset.h"

namespace nearwalk {

enum class Reduce { none, pca, learned };

/// A map to fewer dimensions, in which the graph is built and walked.
class Reduction {
 public:
  Reduce kind = Reduce::pca;
  Metric metric = Metric::l2;  ///< Of the mapped space. Under `angular` the output is scaled to length 1.
  std::vector<float> centre;   ///< Taken from a point before the first layer.
  Perceptron layers;
  double kept_variance = 0;    ///< PCA's share of the whole.
  std::vector<double> losses;  ///< The learned map's mean loss in each epoch.
  std::string title;           ///< What another library calls it: "PCA", "OPQ".

  [[nodiscard]] std::size_t dim() const { return layers.back().bias.size(); }
  /// "PCA to 32 dimensions (83% of the variance)"
  [[nodiscard]] std::string name() const;

  [[nodiscard]] Matrix map_all(const Vectors& rows, const Job& job) const;
  /// The mapped points keep their ids, labels and name.
  [[nodiscard]] Dataset map_all(const Dataset& points, const Job& job) const {
    return as_points(points, map_all(points.vectors, job));
  }
  [[nodiscard]] Dataset as_points(const Dataset& points, Vectors mapped) const;
};

/// Maps one query at a time without allocating. The reduction must outlive it.
class QueryMap {
 public:
  explicit QueryMap(const Reduction& reduction) : reduction_(reduction) {}
  /// The result is valid until the next call.
  Point operator()(Point query);

 private:
  const Reduction& reduction_;
  std::vector<float> values_;
  std::vector<float> next_;
};

/// All the points, or `most` of them drawn by the seed without replacement, in their order.
[[nodiscard]] std::vector<NodeId> sample_nodes(const Dataset& points, std::size_t most, std::int64_t seed);
[[nodiscard]] Rows sample_rows(const Dataset& points, std::size_t most, std::int64_t seed);

/// The projection on the first `dim` principal axes of a sample of the points, or on all if there are fewer.
[[nodiscard]] Reduction pca_reduction(const Dataset& points, std::size_t dim, std::int64_t seed, const Job& job);

/// The one affine map that does what `first` and then `second` do.
[[nodiscard]] MapLayer composed(const MapLayer& first, const MapLayer& second, const Job& job);

/// For each row, the shortest vector that an affine map takes to it, or as near to it as can be.
[[nodiscard]] Matrix unmapped(const MapLayer& map, const Vectors& rows, const Job& job);

/// Of the learned map's training and the preset's choices. Scenes of the first release keep the first.
enum class Edition { first, second };

struct ReductionOptions {
  Reduce kind = Reduce::pca;
  std::size_t dim = 32;
  int epochs = 20;
  std::int64_t seed = 1;
  std::string map_file;  ///< Where a learned map is read from, or else saved.
  Edition edition = Edition::second;
};

/// The name under which Job::plotter hears the mean loss of each epoch, with the epoch counted from 1.
inline constexpr std::string_view loss_curve = "loss";

/// Trains the paper's uniformising map, a perceptron of three layers with outputs on the sphere.
[[nodiscard]] Reduction learn_map(const Dataset& points, const ReductionOptions& options, const Job& job);
/// The first edition of it, trained on a sample.
[[nodiscard]] Reduction learn_small_map(const Dataset& points, const ReductionOptions& options, const Job& job);

/// The kind must not be none.
[[nodiscard]] Reduction make_reduction(const Dataset& points, const ReductionOptions& options, const Job& job);

class AtomicFile;
class SealedReader;
class SealedWriter;

/// A reduction as a part of a larger file.
void put_reduction(const Reduction& reduction, SealedWriter& writer);
[[nodiscard]] Reduction get_reduction(SealedReader& reader);

/// The file of --map.
void write_map(const Reduction& reduction, AtomicFile& file);
[[nodiscard]] Reduction read_map(const std::string& path, const Job& job);

}  // namespace nearwalk
