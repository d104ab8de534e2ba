#include "core/io/tree/value.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

namespace nearwalk {

std::optional<std::int64_t> Value::integer() const {
  if (is(Kind::integer) || is(Kind::boolean)) return integer_;
  if (!is(Kind::real) || !(std::abs(real_) < 0x1p63) || real_ != std::floor(real_)) return std::nullopt;
  return static_cast<std::int64_t>(real_);
}

std::optional<double> Value::number() const {
  if (!is_number()) return std::nullopt;
  return is(Kind::real) ? real_ : static_cast<double>(integer_);
}

std::string_view Value::text() const {
  if (!is(Kind::text) && !is(Kind::bytes)) return {};
  return {static_cast<const char*>(address_), size_};
}

std::string Value::shown() const {
  if (is(Kind::boolean)) return integer_ != 0 ? "true" : "false";
  if (is(Kind::integer)) return std::to_string(integer_);
  if (is(Kind::real)) return integer() ? fmt::format("{:.1f}", real_) : fmt::format("{}", real_);
  return std::string(text());
}

std::size_t Value::size() const {
  if (is(Kind::list)) return static_cast<const ValueList*>(address_)->size();
  return is(Kind::array) ? array().extents[axis_].size : entries().size();
}

Value Value::operator[](std::size_t at) const {
  if (at >= size()) return {};
  if (is(Kind::list)) return (*static_cast<const ValueList*>(address_))[at];
  if (is(Kind::dict)) return entries()[at].second;
  Value part = *this;
  part.size_ += at * array().extents[part.axis_++].stride;
  if (rank() > 1) return part;
  const Value number = stored_number(array().type, array().bytes + part.size_);
  // JSON's arrays of numbers, which alone have a line, are kept as doubles however they were written.
  const auto whole = line_ > 0 ? number.integer() : std::nullopt;
  return (whole ? Value(*whole) : number).on_line(line_);
}

std::span<const std::pair<Value, Value>> Value::entries() const {
  if (!is(Kind::dict)) return {};
  return *static_cast<const ValueDict*>(address_);
}

Value Value::find(std::string_view key) const {
  for (const auto& [name, value] : (is(Kind::object) ? object()->state : *this).entries()) {
    if (name.is_scalar() && (name.is(Kind::text) ? name.text() == key : name.shown() == key)) return value;
  }
  return {};
}

const PythonObject* Value::object() const {
  return is(Kind::object) ? static_cast<const PythonObject*>(address_) : nullptr;
}

std::size_t Value::rank() const { return is(Kind::array) ? array().extents.size() - axis_ : 0; }

std::size_t Value::count() const {
  if (!is(Kind::array)) return 0;
  std::size_t numbers = 1;
  for (const NumberArray::Extent& extent : std::span(array().extents).subspan(axis_)) numbers *= extent.size;
  return numbers;
}

template <class Number>
bool Value::flatten_as(std::span<Number> numbers) const {
  const auto [size, stride] = array().extents[axis_];
  const char* first = array().bytes + size_;
  if (rank() == 1 && stride == array().type.bytes) return decode_numbers(array().type, first, numbers);
  const std::size_t each = numbers.size() / size;
  for (std::size_t at = 0; at < size; ++at) {
    const std::span<Number> part = numbers.subspan(at * each, each);
    if (!(rank() == 1 ? decode_numbers(array().type, first + at * stride, part) : (*this)[at].flatten_as(part))) {
      return false;
    }
  }
  return true;
}

bool Value::flatten(std::span<float> numbers) const { return flatten_as(numbers); }
bool Value::flatten(std::span<std::int64_t> numbers) const { return flatten_as(numbers); }

Value Value::on_line(std::size_t line) const {
  Value placed = *this;
  placed.line_ = static_cast<std::uint32_t>(std::min<std::size_t>(line, UINT32_MAX));
  return placed;
}

std::span<char> ValueStore::new_bytes(std::size_t count) {
  constexpr std::size_t block_bytes = std::size_t{64} << 10;
  this->count(count);
  if (count > block_bytes / 4) return blocks_.emplace_back(count);
  if (count > room_.size()) room_ = blocks_.emplace_back(block_bytes);
  return std::exchange(room_, room_.subspan(count)).first(count);
}

std::string_view ValueStore::keep(std::string_view bytes) {
  const std::span<char> room = new_bytes(bytes.size());
  std::ranges::copy(bytes, room.begin());
  return {room.data(), room.size()};
}

void ValueStore::count(std::size_t bytes) {
  constexpr std::size_t bytes_between_looks = std::size_t{64} << 20;
  if (unchecked_bytes_ += bytes; unchecked_bytes_ < bytes_between_looks) return;
  require_memory(static_cast<double>(std::exchange(unchecked_bytes_, 0)) + bytes_between_looks,
                 file_ + ": its further values");
}

void ValueStore::clear() {
  lists_.clear();
  dicts_.clear();
  arrays_.clear();
  objects_.clear();
  blocks_.resize(std::min<std::size_t>(blocks_.size(), 1));
  room_ = blocks_.empty() ? std::span<char>() : blocks_[0];
  unchecked_bytes_ = 0;
}

std::optional<Value> dense_array(ValueStore& store, NumberType type, std::span<const std::uint64_t> shape,
                                 bool fortran_order, std::string_view bytes) {
  auto needed = static_cast<double>(type.bytes);
  for (const std::uint64_t extent : shape) needed *= static_cast<double>(extent);
  if (needed != static_cast<double>(bytes.size()) || shape.size() > UINT8_MAX) return std::nullopt;
  if (bytes.empty()) return Value(store.new_list());
  if (shape.empty()) return stored_number(type, bytes.data());
  NumberArray& array = store.new_array();
  array = {type, std::vector<NumberArray::Extent>(shape.size()), bytes.data()};
  std::uint64_t stride = type.bytes;
  for (std::size_t step = 0; step < shape.size(); ++step) {
    const std::size_t axis = fortran_order ? step : shape.size() - 1 - step;
    array.extents[axis] = {shape[axis], stride};
    stride *= shape[axis];
  }
  return Value(array);
}

Value stored_number(NumberType type, const char* bytes) {
  if (type.kind == NumberType::Kind::signed_integer || type.kind == NumberType::Kind::unsigned_integer) {
    std::int64_t whole = 0;
    decode_numbers(type, bytes, std::span(&whole, 1));
    const bool wrapped = whole < 0 && type.kind == NumberType::Kind::unsigned_integer;
    return wrapped ? Value(static_cast<double>(static_cast<std::uint64_t>(whole))) : Value(whole);
  }
  if (type.bytes == sizeof(double)) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, bytes, sizeof bits);
    return Value(std::bit_cast<double>(type.big_endian ? __builtin_bswap64(bits) : bits));
  }
  float narrow = 0;
  decode_numbers(type, bytes, std::span(&narrow, 1));
  double wide = narrow;
  if (narrow != std::floor(narrow)) {
    std::array<char, 32> digits{};
    fast_float::from_chars(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), narrow).ptr,
                           wide);
  }
  return Value(wide);
}

}  // namespace nearwalk
