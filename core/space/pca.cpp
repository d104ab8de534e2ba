#include "core/space/linear_algebra.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "core/space/random.h"

namespace nearwalk {
namespace {

/// The covariance matrix of the rows, scaled so that floats can hold it whatever the data's scale.
/// It is written out only if that is cheaper than going through the rows in every sweep.
class Covariance {
 public:
  Covariance(std::span<const Point> rows, std::size_t block, const Job& job)
      : rows_(rows), dim_(rows.front().size()), mean_(dim_) {
    std::vector<double> sum(dim_);
    for (const Point row : rows) {
      for (std::size_t j = 0; j < dim_; ++j) sum[j] += row[j];
    }
    for (std::size_t j = 0; j < dim_; ++j) mean_[j] = static_cast<float>(sum[j] / static_cast<double>(rows.size()));
    std::ranges::fill(sum, 0);
    for (const Point row : rows) {
      for (std::size_t j = 0; j < dim_; ++j) sum[j] += (double{row[j]} - mean_[j]) * (double{row[j]} - mean_[j]);
    }
    for (const double squares : sum) trace_ += squares / static_cast<double>(rows.size());
    if (!is_written_out(dim_, block)) return;
    matrix_ = zero_matrix(dim_, dim_);
    for_each_batch(job, [&](const MatrixView& batch) { add_product(batch.transposed(), batch, matrix_->data(), job); });
  }

  [[nodiscard]] static bool is_written_out(std::size_t dim, std::size_t block) { return dim <= 16 * block; }

  [[nodiscard]] const std::vector<float>& mean() const { return mean_; }
  [[nodiscard]] double trace() const { return trace_; }
  /// What a value of times() is worth as a variance.
  [[nodiscard]] double unit_variance() const { return trace_ / static_cast<double>(rows_.size()); }

  /// The matrix times each of the directions.
  [[nodiscard]] Matrix times(const Matrix& directions, const Job& job) const {
    if (matrix_) return product(matrix_of(directions), matrix_of(*matrix_), job);
    Matrix images = zero_matrix(directions.size(), dim_);
    for_each_batch(job, [&](const MatrixView& batch) {
      const Matrix along = product(batch, matrix_of(directions).transposed(), job);
      add_product(matrix_of(along).transposed(), batch, images.data(), job);
    });
    return images;
  }

 private:
  template <class Use>
  void for_each_batch(const Job& job, Use use) const {
    const std::size_t batch_rows = std::min<std::size_t>(rows_.size(), dim_ > 8192 ? 64 : 256);
    const auto scale = static_cast<float>(trace_ > 0 ? std::min(1 / std::sqrt(trace_), 1e37) : 0);
    const auto length = static_cast<Eigen::Index>(dim_);
    const Eigen::Map<const Eigen::ArrayXf> mean(mean_.data(), length);
    Matrix batch(batch_rows, dim_);
    for (std::size_t first = 0; first < rows_.size(); first += batch_rows) {
      job.check();
      const std::size_t count = std::min(batch_rows, rows_.size() - first);
      for (std::size_t i = 0; i < count; ++i) {
        Eigen::Map<Eigen::ArrayXf>(batch[i].data(), length) =
            (Eigen::Map<const Eigen::ArrayXf>(rows_[first + i].data(), length) - mean) * scale;
      }
      use(MatrixView{batch.data(), count, dim_, dim_});
    }
  }

  std::span<const Point> rows_;
  std::size_t dim_;
  std::vector<float> mean_;
  double trace_ = 0;
  std::optional<Matrix> matrix_;
};

/// Gram–Schmidt, twice over for precision. A row that the earlier ones already span gives way to a random one.
void orthonormalise(Matrix& rows, const Job& job) {
  const auto dim = static_cast<Eigen::Index>(rows.dim());
  Eigen::Map<Eigen::MatrixXf> basis(rows.data(), dim, static_cast<Eigen::Index>(rows.size()));
  for (Eigen::Index i = 0; i < basis.cols(); ++i) {
    job.check();
    Random random(0, Purpose::sample, static_cast<std::uint64_t>(i));
    const auto dot_with = [&](Eigen::Index j) { return dot_in_fixed_order(rows[j], rows[i]); };
    for (;;) {
      const float before = std::sqrt(dot_with(i));
      for (int pass = 0; pass < 2; ++pass) {
        for (Eigen::Index j = 0; j < i; ++j) basis.col(i) -= dot_with(j) * basis.col(j);
      }
      const float after = std::sqrt(dot_with(i));
      if (after > 1e-5F * before && after > 1e-15F) {
        basis.col(i) /= after;
        break;
      }
      for (Eigen::Index j = 0; j < dim; ++j) basis(j, i) = static_cast<float>(random.uniform() - 0.5);
    }
  }
}

/// The eigenvectors of the covariance within a subspace, as combinations of its basis, and their eigenvalues.
struct RitzPairs {
  Matrix combinations;
  std::vector<double> values;
};

RitzPairs ritz_pairs(const Matrix& basis, const Matrix& images, const Job& job) {
  const Matrix within = product(matrix_of(basis), matrix_of(images).transposed(), job);
  const auto size = static_cast<Eigen::Index>(basis.size());
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      Eigen::MatrixXd(Eigen::Map<const Eigen::MatrixXf>(within.data(), size, size).cast<double>()));
  RitzPairs pairs{Matrix(basis.size(), basis.size()), {}};
  for (Eigen::Index i = 0; i < size; ++i) {
    const Eigen::Index rising = size - 1 - i;
    pairs.values.push_back(std::max(solver.eigenvalues()[rising], 0.0));
    for (Eigen::Index j = 0; j < size; ++j) {
      pairs.combinations[i][j] = static_cast<float>(solver.eigenvectors()(j, rising));
    }
  }
  return pairs;
}

double variance_within(const Matrix& basis, const Matrix& images, std::size_t count) {
  double sum = 0;
  for (std::size_t at = 0; at < count * basis.dim(); ++at) sum += double{basis.data()[at]} * images.data()[at];
  return sum;
}

void fix_sign(std::span<float> axis) {
  if (*std::ranges::max_element(axis, {}, [](float x) { return std::abs(x); }) > 0) return;
  for (float& x : axis) x = -x;
}

}  // namespace

Components principal_components(std::span<const Point> rows, std::size_t count, const Job& job,
                                std::size_t most_sweeps) {
  if (rows.empty() || rows.front().empty()) return {};
  const std::size_t dim = rows.front().size();
  count = std::min(count, dim);
  // Subspace iteration: spare directions widen the gap that decides how fast the wanted ones settle.
  const std::size_t block = dim <= 64 ? dim : std::min(dim, (count + count / 8 + 23) / 16 * 16);
  // The covariance matrix if it is written out, three blocks of directions, and the small problem's solver in doubles.
  const std::size_t floats =
      (Covariance::is_written_out(dim, block) ? dim * dim : 0) + 3 * block * dim + 6 * block * block;
  require_memory(4 * static_cast<double>(floats), fmt::format("PCA of {} coordinates to --reduce-dim {}", dim, count));
  const Covariance covariance(rows, block, job);
  if (!std::isfinite(covariance.trace())) throw InputError("The vectors hold values that are not finite numbers.");

  Matrix basis = zero_matrix(block, dim);
  orthonormalise(basis, job);
  Matrix images = covariance.times(basis, job);
  double captured = 0;
  for (std::size_t sweep = 0; sweep < most_sweeps && block < dim; ++sweep) {
    job.progress("Finding the principal axes", sweep, most_sweeps);
    basis = std::move(images);
    orthonormalise(basis, job);
    images = covariance.times(basis, job);
    const double before = std::exchange(captured, variance_within(basis, images, count));
    if (captured - before <= 1e-4 * captured) break;
  }

  const RitzPairs pairs = ritz_pairs(basis, images, job);
  Components components{
      covariance.mean(), product(matrix_of(pairs.combinations), matrix_of(basis), job), {}, covariance.trace()};
  components.axes.resize(count);
  for (std::size_t i = 0; i < count; ++i) {
    fix_sign(components.axes[i]);
    components.variances.push_back(pairs.values[i] * covariance.unit_variance());
  }
  return components;
}

}  // namespace nearwalk
