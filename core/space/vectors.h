#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "core/runtime/memory.h"

namespace nearwalk {

/// A point's position among the points in use. Users see its id: see Dataset::id.
using NodeId = std::uint32_t;

using Point = std::span<const float>;

/// Rows of floats of one length, stored one after another.
class Vectors {
 public:
  Vectors() = default;
  /// The values are left uninitialised.
  Vectors(std::size_t rows, std::size_t dim) : dim_(dim), values_(rows * dim) {}
  Vectors(BulkVector<float> values, std::size_t dim) : dim_(dim), values_(std::move(values)) {}

  [[nodiscard]] std::size_t size() const { return dim_ == 0 ? 0 : values_.size() / dim_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] Point operator[](std::size_t row) const { return {values_.data() + row * dim_, dim_}; }
  [[nodiscard]] std::span<float> operator[](std::size_t row) { return {values_.data() + row * dim_, dim_}; }
  [[nodiscard]] const float* data() const { return values_.data(); }
  [[nodiscard]] float* data() { return values_.data(); }
  void resize(std::size_t rows) { values_.resize(rows * dim_); }

 private:
  std::size_t dim_ = 0;
  BulkVector<float> values_;
};

}  // namespace nearwalk
