#include "core/space/vectors.h"

#include <algorithm>

namespace nearwalk {

Vectors::Vectors(SharedBytes bytes, std::size_t rows, RowLayout layout)
    : bytes_(std::move(bytes)),
      size_(rows),
      layout_(std::move(layout)),
      row_bytes_(!layout_.codec           ? layout_.dim * layout_.type.bytes
                 : layout_.code_bytes > 0 ? layout_.code_bytes
                                          : layout_.stride),
      plain_(!layout_.codec && layout_.type == float32 &&
             (reinterpret_cast<std::uintptr_t>(bytes_.data()) | layout_.stride) % alignof(float) == 0) {}

Vectors::Vectors(BulkVector<float> values, std::size_t dim) {
  const std::size_t rows = dim == 0 ? 0 : values.size() / dim;
  *this = Vectors(SharedBytes::owning(std::move(values)), rows, {dim});
}

Vectors::Vectors(Matrix rows) {
  const std::size_t dim = rows.dim();
  *this = Vectors(std::move(rows).release(), dim);
}

void Vectors::decode(std::size_t row, float* into) const {
  const std::span values(into, dim());
  if (layout_.codec) {
    layout_.codec->decode(stored(row).data(), values);
  } else {
    decode_numbers(layout_.type, reinterpret_cast<const char*>(stored(row).data()), values);
  }
  if (!factors_) return;
  const double factor = (*factors_)[row];
  for (float& value : values) value = static_cast<float>(value * factor);
}

float* Vectors::room_to_peek() const {
  thread_local std::vector<float> room;
  if (room.size() < dim()) room.resize(dim());
  return room.data();
}

Row Vectors::operator[](std::size_t row) const {
  std::unique_ptr<float[]> room(plain_ ? nullptr : new float[dim()]);
  return {read(row, room.get()), std::move(room)};
}

Rows Vectors::rows(std::span<const NodeId> rows) const {
  const std::size_t each = plain_ ? 0 : dim();
  Rows found{std::vector<Point>(rows.size()), std::unique_ptr<float[]>(new float[rows.size() * each])};
  for (std::size_t i = 0; i < rows.size(); ++i) found[i] = read(rows[i], found.decoded.get() + i * each);
  return found;
}

Matrix Vectors::floats() const {
  Matrix all(size(), dim());
  for (std::size_t row = 0; row < size(); ++row) decode(row, all[row].data());
  return all;
}

Vectors Vectors::quick_to_read() const {
  if (plain_ || 4.0 * static_cast<double>(size() * dim()) >= available_memory() / 8) return *this;
  Vectors copy = floats();
  require_intact();
  return copy;
}

std::span<const float> Vectors::contiguous() const {
  if (!plain_ || places_ || layout_.stride != row_bytes_) return {};
  return {reinterpret_cast<const float*>(bytes_.data()), size() * dim()};
}

Vectors Vectors::select(std::span<const NodeId> rows) const {
  Vectors chosen = *this;
  const auto places = std::make_shared<BulkVector<NodeId>>(rows.size());
  std::ranges::transform(rows, places->begin(), [&](NodeId row) { return static_cast<NodeId>(place_of(row)); });
  chosen.places_ = {places, places->data()};
  chosen.size_ = rows.size();
  if (!factors_) return chosen;
  std::vector<double> factors(rows.size());
  std::ranges::transform(rows, factors.begin(), [&](NodeId row) { return (*factors_)[row]; });
  return chosen.scaled(std::move(factors));
}

Vectors Vectors::scaled(std::vector<double> factors) const {
  Vectors product = *this;
  product.factors_ = std::make_shared<const std::vector<double>>(std::move(factors));
  product.plain_ = false;
  return product;
}

}  // namespace nearwalk
