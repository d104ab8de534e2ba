#pragma once

#include <cstring>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/dataset.h"
#include "core/tuned/code_kernels.h"

namespace nearwalk {

/// Rows of bytes that each end in a float, so that one fetch from memory brings both. A query has zeros there.
class CodeRows {
 public:
  static constexpr std::size_t stride_for(std::size_t dim) { return (dim + sizeof(float) + 31) / 32 * 32; }

  CodeRows() = default;
  CodeRows(std::size_t rows, std::size_t dim) : stride_(stride_for(dim)), bytes_(rows * stride_, 0) {}
  CodeRows(BulkVector<std::int8_t> bytes, std::size_t dim) : stride_(stride_for(dim)), bytes_(std::move(bytes)) {}

  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::span<const std::int8_t> bytes() const { return bytes_; }
  [[nodiscard]] ByteMatrix matrix() const { return {bytes_.data(), stride_}; }
  [[nodiscard]] const std::int8_t* operator[](std::size_t row) const { return bytes_.data() + row * stride_; }
  [[nodiscard]] std::int8_t* operator[](std::size_t row) { return bytes_.data() + row * stride_; }

  [[nodiscard]] float tail(std::size_t row) const {
    float value = 0;
    std::memcpy(&value, (*this)[row + 1] - sizeof value, sizeof value);
    return value;
  }
  void set_tail(std::size_t row, float value) { std::memcpy((*this)[row + 1] - sizeof value, &value, sizeof value); }

 private:
  std::size_t stride_ = 0;
  BulkVector<std::int8_t> bytes_;
};

/// The grid that points are rounded to. It has one step on all axes, so the product of two codes is that of the points.
struct CodeGrid {
  std::vector<float> centre;
  float step = 1;

  /// Spans the points, but for outliers so far off that they would coarsen it for all the others.
  [[nodiscard]] static CodeGrid fitting(const Dataset& points);
  void encode(Point point, std::int8_t* code) const;
};

/// Points at 8 bits a coordinate.
struct Codes {
  Metric metric = Metric::l2;
  CodeGrid grid;
  CodeRows rows;  ///< Each row's tail is the part of its key that does not depend on the query.
};

[[nodiscard]] Codes encode_points(const Dataset& points, const Job& job);

/// One query at a time against the codes, which must outlive it.
class CodedQuery {
 public:
  CodedQuery(const Codes& codes, const CodeKernels& kernels);

  void set(Point query);
  /// The keys between the rounded query and the rounded points.
  void measure(std::span<const NodeId> nodes, float* keys);

 private:
  const Codes& codes_;
  CodeKernels kernels_;
  std::vector<float> centred_;
  CodeRows code_;
  float own_part_ = 0;
  float product_weight_ = 0;
  std::vector<std::int32_t> products_;
};

}  // namespace nearwalk
