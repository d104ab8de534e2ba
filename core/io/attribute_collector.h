#pragma once

#include <unordered_set>

#include "core/io/text/cell.h"
#include "core/io/tree/value.h"
#include "core/space/attributes.h"

namespace nearwalk {

/// Where a reader puts the columns that are not coordinates. A column's rows come in rising order, and those passed
/// over are nulls. It holds numbers if all of its values are numbers that a double keeps exactly, and else texts.
class AttributeCollector {
 public:
  explicit AttributeCollector(std::string file) : file_(std::move(file)) {}

  /// Gives the column's place. A name that is taken gets a number after it. Columns past the limit keep nothing.
  std::size_t add_column(std::string_view name);

  void set(std::size_t column, std::size_t row, const Value& scalar);
  /// A cell of a text table, which may be a number.
  void set_cell(std::size_t column, std::size_t row, std::string_view cell);

  /// The columns that have any value, with `rows` rows each.
  [[nodiscard]] Attributes finish(std::size_t rows, std::vector<std::string>& warnings, Notation notation = {});

 private:
  enum class Holds { numbers, cells, texts, too_much };
  struct Column {
    std::string name;
    Holds holds = Holds::numbers;
    std::vector<double> numbers;
    TextList texts;
  };

  void set_text(Column& column, std::size_t row, std::string_view text, Holds holds);
  void count(std::size_t bytes);

  std::string file_;
  std::vector<Column> columns_;
  std::unordered_set<std::string> names_;
  std::size_t columns_left_out_ = 0;
  std::size_t unchecked_bytes_ = 0;
};

}  // namespace nearwalk
