#pragma once

#include <cstring>
#include <vector>

#include "core/reduce/code_kernels.h"
#include "core/reduce/reduction.h"
#include "core/runtime/job.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// Rows of bytes that each end in a float, so that one fetch from memory brings both. A query has zeros there.
class CodeRows {
 public:
  static constexpr std::size_t stride_for(std::size_t dim) { return (dim + sizeof(float) + 31) / 32 * 32; }

  CodeRows(std::size_t rows, std::size_t dim) : stride_(stride_for(dim)), bytes_(rows * stride_, 0) {}

  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] BulkVector<std::int8_t> release() && { return std::move(bytes_); }
  [[nodiscard]] ByteMatrix matrix() const { return {bytes_.data(), stride_}; }
  [[nodiscard]] const std::int8_t* operator[](std::size_t row) const { return bytes_.data() + row * stride_; }
  [[nodiscard]] std::int8_t* operator[](std::size_t row) { return bytes_.data() + row * stride_; }

  [[nodiscard]] float tail(std::size_t row) const { return matrix().tail(row); }
  void set_tail(std::size_t row, float value) { std::memcpy((*this)[row + 1] - sizeof value, &value, sizeof value); }

 private:
  std::size_t stride_ = 0;
  BulkVector<std::int8_t> bytes_;
};

/// The grid that points are rounded to. It has one step on all axes, so the product of two codes is that of the points.
struct CodeGrid final : Codec {
  std::vector<float> centre;
  float step = 1;

  /// Spans the points, but for outliers so far off that they would coarsen it for all the others.
  [[nodiscard]] static CodeGrid fitting(const Dataset& points);
  void encode(Point point, std::int8_t* code) const;
  void decode(const std::byte* code, std::span<float> row) const override;
  /// Gives the keys between the rounded query and the rounded points.
  [[nodiscard]] std::unique_ptr<DistanceComputer> computer(const Dataset& codes) const override;
};

/// An InputError if the points have too many coordinates for codes, or these would not fit in memory.
void require_room_for_codes(const Dataset& points, std::size_t stride);

/// The points at 8 bits a coordinate, as CodeRows on a CodeGrid. A row's tail is the part of its key that does not
/// depend on the query.
[[nodiscard]] Dataset encode_points(const Dataset& points, const Job& job);
[[nodiscard]] Dataset codes_on(CodeGrid grid, BulkVector<std::int8_t> rows, Metric metric);

/// The weights of each layer at 8 bits, with a row's step as its tail. They take a quarter of the cache, which is what
/// bounds the mapping of one query.
[[nodiscard]] std::vector<CodeRows> encode_layers(const Reduction& reduction);

/// QueryMap on coded weights. The reduction and its layers must outlive it.
class CodedMap {
 public:
  CodedMap(const Reduction& reduction, const std::vector<CodeRows>& layers);
  /// The result is valid until the next call.
  Point operator()(Point query);

 private:
  const Reduction& reduction_;
  const std::vector<CodeRows>& layers_;
  CodeKernels kernels_ = code_kernels();
  std::vector<CodeRows> inputs_;  ///< One row for each layer.
  std::vector<NodeId> every_row_;
  std::vector<std::int32_t> products_;
  std::vector<float> values_;
};

}  // namespace nearwalk
