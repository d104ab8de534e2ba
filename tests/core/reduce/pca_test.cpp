#include "core/space/linear_algebra.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "core/space/random.h"

namespace nearwalk {
namespace {

std::vector<Point> rows_in(const Matrix& vectors) {
  std::vector<Point> rows(vectors.size());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = vectors[i];
  return rows;
}

Matrix normal_matrix(std::size_t rows, std::size_t dim) {
  Matrix vectors(rows, dim);
  Random random(1, Purpose::sample, rows * dim);
  for (std::size_t at = 0; at < rows * dim; ++at) vectors.data()[at] = static_cast<float>(random.normal());
  return vectors;
}

void expect_orthonormal(const Matrix& axes) {
  for (std::size_t i = 0; i < axes.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      EXPECT_NEAR(std::inner_product(axes[i].begin(), axes[i].end(), axes[j].begin(), 0.0), i == j ? 1 : 0, 1e-4);
    }
  }
}

TEST(Product, AgreesWithThreeLoopsAtAwkwardSizes) {
  const Matrix a = normal_matrix(300, 67);
  const Matrix b = normal_matrix(19, 300);
  const Matrix result = product(matrix_of(a).transposed(), matrix_of(b).transposed(), {});
  for (std::size_t i = 0; i < 67; ++i) {
    for (std::size_t j = 0; j < 19; ++j) {
      double sum = 0;
      for (std::size_t k = 0; k < 300; ++k) sum += double{a[k][i]} * b[j][k];
      ASSERT_NEAR(result[i][j], sum, 1e-4);
    }
  }
}

// Two points at ±r on each coordinate axis have the variance r² / dim along it.
TEST(PrincipalComponents, FindTheAxesOfACrossAtAnyScaleAndDimension) {
  for (const std::size_t dim : {5, 100, 400}) {
    for (const double scale : {1e-25, 1.0, 1e25}) {
      Matrix cross = zero_matrix(2 * dim, dim);
      for (std::size_t j = 0; j < dim; ++j) {
        cross[2 * j][dim - 1 - j] = static_cast<float>(scale / static_cast<double>(j + 1));
        cross[2 * j + 1][dim - 1 - j] = -cross[2 * j][dim - 1 - j];
      }
      const Components found = principal_components(rows_in(cross), 3);
      for (std::size_t j = 0; j < 3; ++j) {
        EXPECT_NEAR(found.axes[j][dim - 1 - j], 1, 1e-4);
        EXPECT_NEAR(found.variances[j] / (scale * scale) * static_cast<double>(dim * (j + 1) * (j + 1)), 1, 1e-3);
      }
    }
  }
}

TEST(PrincipalComponents, AreOrthonormalWhenTheRowsSpanTooLittle) {
  for (const std::size_t dim : {2, 90, 65536}) {
    for (const std::size_t rows : {1, 2}) {
      const Components found = principal_components(rows_in(normal_matrix(rows, dim)), 3);
      ASSERT_EQ(found.axes.size(), std::min<std::size_t>(3, dim));
      expect_orthonormal(found.axes);
      EXPECT_NEAR(found.variances[0], found.total_variance, 1e-3 * found.total_variance);
    }
  }
}

TEST(PrincipalComponents, DoNotDependOnTheThreads) {
  const Matrix rows = normal_matrix(600, 200);
  const Components one = principal_components(rows_in(rows), 20, {.threads = 1});
  const Components three = principal_components(rows_in(rows), 20, {.threads = 3});
  EXPECT_TRUE(std::equal(one.axes.data(), one.axes.data() + 20 * 200, three.axes.data()));
}

TEST(PrincipalComponents, AreRefusedWhenTheyWouldNotFitInMemory) {
  const std::vector<float> row(1'000'000);
  EXPECT_THROW((void)principal_components(std::vector<Point>{row}, row.size()), InputError);
}

}  // namespace
}  // namespace nearwalk
