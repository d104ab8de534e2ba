#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/runtime/input_file.h"
#include "core/space/numbers.h"

namespace nearwalk {

/// A point's position among the points in use. Users see its id: see Dataset::id.
using NodeId = std::uint32_t;
using Point = std::span<const float>;

/// Rows of floats to compute with, one after another.
class Matrix {
 public:
  Matrix() = default;
  /// The values are left uninitialised.
  Matrix(std::size_t rows, std::size_t dim) : dim_(dim), values_(rows * dim) {}
  Matrix(BulkVector<float> values, std::size_t dim) : dim_(dim), values_(std::move(values)) {}

  [[nodiscard]] std::size_t size() const { return dim_ == 0 ? 0 : values_.size() / dim_; }
  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] std::size_t dim() const { return dim_; }
  [[nodiscard]] Point operator[](std::size_t row) const { return {values_.data() + row * dim_, dim_}; }
  [[nodiscard]] std::span<float> operator[](std::size_t row) { return {values_.data() + row * dim_, dim_}; }
  [[nodiscard]] const float* data() const { return values_.data(); }
  [[nodiscard]] float* data() { return values_.data(); }
  [[nodiscard]] std::span<float> values() { return values_; }
  void resize(std::size_t rows) { values_.resize(rows * dim_); }

  [[nodiscard]] BulkVector<float> release() && { return std::move(values_); }

 private:
  std::size_t dim_ = 0;
  BulkVector<float> values_;
};

/// One stored row as floats. If it had to be decoded, a Point made from this lasts only as long as this does.
struct Row : Point {
  std::unique_ptr<float[]> decoded;
};

/// The same for many rows.
struct Rows : std::vector<Point> {
  std::unique_ptr<float[]> decoded;
};

class Vectors;

/// Measures batches of stored rows against one query at a time. Each thread needs its own.
class DistanceComputer {
 public:
  virtual ~DistanceComputer() = default;
  virtual void set_query(Point query) = 0;
  /// Makes one of the stored rows the query.
  virtual void set_query_to_row(const Vectors& rows, NodeId node);
  virtual void measure(std::span<const NodeId> nodes, float* keys) = 0;
  /// The same, where it is likely that `later` will be measured next.
  virtual void measure_expecting(std::span<const NodeId> nodes, float* keys, std::span<const NodeId> /*later*/) {
    measure(nodes, keys);
  }
};

struct Dataset;

/// What a quantiser's codes stand for.
class Codec {
 public:
  virtual ~Codec() = default;
  virtual void decode(const std::byte* code, std::span<float> row) const = 0;
  /// For a codec that measures its codes in a way of its own. Null means that they are decoded.
  [[nodiscard]] virtual std::unique_ptr<DistanceComputer> computer(const Dataset& /*codes*/) const { return nullptr; }
};

/// How rows lie in memory.
struct RowLayout {
  std::size_t dim = 0;
  NumberType type = float32;
  std::size_t stride = dim * type.bytes;
  std::shared_ptr<const Codec> codec;  ///< Takes the place of `type`.
  std::size_t code_bytes = 0;          ///< Of a row under a codec, if that is less than the stride.
};

/// The one store: rows of floats, halves, bytes or codes, owned or mapped from a file. It never changes, and its copies
/// and selections share the rows.
class Vectors {
 public:
  Vectors() = default;
  Vectors(SharedBytes bytes, std::size_t rows, RowLayout layout);
  Vectors(BulkVector<float> values, std::size_t dim);
  Vectors(Matrix rows);  // NOLINT(google-explicit-constructor)

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] std::size_t dim() const { return layout_.dim; }
  [[nodiscard]] const RowLayout& layout() const { return layout_; }
  [[nodiscard]] bool mapped() const { return bytes_.file != nullptr; }
  /// Whether a row is read where it lies, without decoding.
  [[nodiscard]] bool plain() const { return plain_; }

  [[nodiscard]] std::span<const std::byte> stored(std::size_t row) const {
    return {bytes_.data() + place_of(row) * layout_.stride, row_bytes_};
  }
  /// The row where it lies, or else decoded into `room`, which holds dim() floats.
  [[nodiscard]] Point read(std::size_t row, float* room) const {
    if (!plain_) decode(row, room);
    return {plain_ ? reinterpret_cast<const float*>(stored(row).data()) : room, dim()};
  }
  /// Quicker than [], but valid only until this thread's next peek().
  [[nodiscard]] Point peek(std::size_t row) const { return read(row, plain_ ? nullptr : room_to_peek()); }
  [[nodiscard]] Row operator[](std::size_t row) const;
  [[nodiscard]] Rows rows(std::span<const NodeId> rows) const;
  /// A copy of all the rows.
  [[nodiscard]] Matrix floats() const;
  /// Rows that must be decoded at every reading are slow, so this is a copy as floats where memory is plentiful.
  [[nodiscard]] Vectors quick_to_read() const;
  /// All values in one run; empty unless they are stored so.
  [[nodiscard]] std::span<const float> contiguous() const;

  /// Some of the rows, which stay where they are.
  [[nodiscard]] Vectors select(std::span<const NodeId> rows) const;
  /// Each row times its factor, applied as it is read.
  [[nodiscard]] Vectors scaled(std::vector<double> factors) const;

  /// See FileMapping.
  void require_intact() const {
    if (mapped()) bytes_.file->require_intact();
  }

 private:
  [[nodiscard]] std::size_t place_of(std::size_t row) const { return places_ ? places_[row] : row; }
  void decode(std::size_t row, float* into) const;
  [[nodiscard]] float* room_to_peek() const;

  SharedBytes bytes_;
  std::size_t size_ = 0;
  RowLayout layout_;
  std::size_t row_bytes_ = 0;
  bool plain_ = true;
  std::shared_ptr<const NodeId[]> places_;              ///< Of a selection's rows among those stored.
  std::shared_ptr<const std::vector<double>> factors_;  ///< By row.
};

inline void DistanceComputer::set_query_to_row(const Vectors& rows, NodeId node) { set_query(rows.peek(node)); }

}  // namespace nearwalk
