#include "core/io/attribute_collector.h"

#include <algorithm>
#include <cmath>

#include "core/io/limits.h"
#include "core/io/words.h"
#include "core/runtime/error.h"

namespace nearwalk {
namespace {

/// Nothing if a cell is no number, or is a code that a number would spoil: 007, or an id of 64 bits.
std::optional<std::vector<double>> numbers_in(const TextList& cells, Notation notation) {
  std::vector<double> numbers;
  for (std::size_t row = 0; row < cells.size(); ++row) {
    const std::string_view cell = cells[row];
    double number = 0;
    if (!parse_cell(cell, notation, number)) return std::nullopt;
    const bool padded = cell.size() > 1 && cell[0] == '0';
    if ((padded || std::abs(number) >= 0x1p53) && is_whole_number(cell)) return std::nullopt;
    if (row == 0) numbers.reserve(cells.size());
    numbers.push_back(number);
  }
  return numbers;
}

}  // namespace

std::size_t AttributeCollector::add_column(std::string_view name) {
  if (columns_.size() == max_attributes) return max_attributes + columns_left_out_++;
  const std::string wanted = valid_utf8(name);
  std::string unique = wanted;
  for (int copy = 2; !names_.insert(unique).second; ++copy) unique = fmt::format("{}_{}", wanted, copy);
  columns_.push_back({.name = std::move(unique)});
  return columns_.size() - 1;
}

void AttributeCollector::set(std::size_t column, std::size_t row, const Value& scalar) {
  const double number = scalar.number().value_or(0);
  if (column >= columns_.size() || scalar.is(Value::Kind::null) || std::isnan(number)) return;
  Column& into = columns_[column];
  if (scalar.is(Value::Kind::text)) return set_text(into, row, scalar.text(), Holds::texts);
  const bool exact = scalar.is(Value::Kind::real) || (scalar.is_number() && std::abs(number) < 0x1p53);
  if (!exact || into.holds != Holds::numbers) return set_text(into, row, scalar.shown(), Holds::texts);
  if (row < into.numbers.size()) return;
  count((row + 1 - into.numbers.size()) * sizeof number);
  into.numbers.resize(row, NAN);
  into.numbers.push_back(number);
}

void AttributeCollector::set_cell(std::size_t column, std::size_t row, std::string_view cell) {
  if (column < columns_.size() && cell != "\\N") set_text(columns_[column], row, cell, Holds::cells);
}

void AttributeCollector::set_text(Column& column, std::size_t row, std::string_view text, Holds holds) {
  if (text.empty() || column.holds == Holds::too_much) return;
  if (column.holds == Holds::numbers) {
    for (const double number : std::exchange(column.numbers, {})) {
      column.texts.push_back(std::isnan(number) ? "" : shown_number(number));
    }
  }
  column.holds = std::max(column.holds, holds);
  if (row < column.texts.size()) return;
  if (column.texts.bytes() + text.size() > max_attribute_bytes) {
    column = {.name = column.name, .holds = Holds::too_much};
    return;
  }
  count(text.size() + (row + 1 - column.texts.size()) * sizeof(std::uint32_t));
  column.texts.resize(row);
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return column.texts.push_back(text);
  column.texts.push_back(valid_utf8(text));
}

void AttributeCollector::count(std::size_t bytes) {
  constexpr std::size_t bytes_between_looks = std::size_t{64} << 20;
  if (unchecked_bytes_ += bytes; unchecked_bytes_ < bytes_between_looks) return;
  require_memory(static_cast<double>(2 * std::exchange(unchecked_bytes_, 0)), file_ + ": its other columns");
}

Attributes AttributeCollector::finish(std::size_t rows, std::vector<std::string>& warnings, Notation notation) {
  Attributes attributes;
  for (Column& column : columns_) {
    if (column.holds == Holds::too_much) {
      warnings.push_back(fmt::format("{}: column {} has more than {} MiB of text, and is not kept as an attribute.",
                                     file_, excerpt(column.name), max_attribute_bytes >> 20));
    }
    if (column.numbers.empty() && column.texts.size() == 0) continue;
    count((rows - std::min(rows, column.numbers.size())) * sizeof(double));
    if (auto numbers = column.holds == Holds::cells ? numbers_in(column.texts, notation) : std::nullopt) {
      column = {.name = column.name, .numbers = std::move(*numbers)};
    }
    if (column.holds == Holds::numbers) {
      column.numbers.resize(rows, NAN);
      attributes.add({column.name, std::move(column.numbers)});
    } else {
      column.texts.resize(rows);
      attributes.add({column.name, std::move(column.texts)});
    }
  }
  if (columns_left_out_ > 0) {
    warnings.push_back(fmt::format("{}: the first {} of its other columns are kept as attributes, and {} are not.",
                                   file_, max_attributes, columns_left_out_));
  }
  return attributes;
}

}  // namespace nearwalk
