#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace nearwalk {

/// Many texts in one block of memory, of less than 4 GiB.
class TextList {
 public:
  void push_back(std::string_view text) { ends_.push_back(static_cast<std::uint32_t>(letters_.append(text).size())); }
  /// Adds empty texts until there are `count`, or drops the last ones.
  void resize(std::size_t count) { ends_.resize(count, static_cast<std::uint32_t>(letters_.size())); }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] std::size_t bytes() const { return letters_.size(); }
  [[nodiscard]] std::string_view operator[](std::size_t at) const {
    const std::size_t begin = at == 0 ? 0 : ends_[at - 1];
    return {letters_.data() + begin, ends_[at] - begin};
  }

 private:
  std::string letters_;
  std::vector<std::uint32_t> ends_;
};

/// The distinct values of an attribute, and which of them each row has.
struct Categories {
  static constexpr std::uint32_t none = UINT32_MAX;

  std::vector<std::string> names;     ///< Numbers in rising order, texts in that of their bytes.
  std::vector<std::size_t> counts;    ///< By category.
  std::vector<std::uint32_t> of_row;  ///< A place in `names`, or `none` for a null.
};

/// A named column with a number or a text for each row. Copies share the values, which never change.
class Attribute {
 public:
  /// A nan is a null.
  Attribute(std::string name, std::vector<double> numbers);
  /// In UTF-8. An empty text is a null.
  Attribute(std::string name, TextList texts);

  [[nodiscard]] const std::string& name() const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] bool is_numeric() const;
  [[nodiscard]] bool is_null(std::size_t row) const;

  /// nan for a null, and in a column of texts.
  [[nodiscard]] double number(std::size_t row) const;
  /// Empty for a null, and in a column of numbers.
  [[nodiscard]] std::string_view text(std::size_t row) const;
  /// Either kind of value as a label or a legend shows it; empty for a null.
  [[nodiscard]] std::string shown(std::size_t row) const;

  /// Worked out on each call, in time proportional to the size.
  [[nodiscard]] Categories categories() const;

 private:
  friend class Attributes;
  struct Values;

  [[nodiscard]] std::size_t stored_row(std::size_t row) const { return rows_ ? (*rows_)[row] : row; }

  std::shared_ptr<const Values> values_;
  std::shared_ptr<const std::vector<std::uint32_t>> rows_;  ///< Null unless rows were selected.
};

/// What is known about rows beside their vectors: columns of one length, each with a name of its own.
class Attributes {
 public:
  /// Given to select(), it stands for a row of nulls.
  static constexpr std::uint32_t no_row = UINT32_MAX;

  /// Takes the place of a column of the same name. One of another length than the rest is a logic_error.
  void add(Attribute column);

  [[nodiscard]] bool empty() const { return columns_.empty(); }
  [[nodiscard]] std::size_t rows() const { return empty() ? 0 : columns_[0].size(); }
  [[nodiscard]] const std::vector<Attribute>& columns() const { return columns_; }
  [[nodiscard]] std::vector<std::string> names() const;
  /// Null if no column has that name.
  [[nodiscard]] const Attribute* find(std::string_view name) const;

  /// These rows, in this order. No value is copied.
  [[nodiscard]] Attributes select(std::span<const std::uint32_t> rows) const;

 private:
  std::vector<Attribute> columns_;
};

/// A number with the fewest digits that give it back, and a whole one without an exponent.
[[nodiscard]] std::string shown_number(double number);

}  // namespace nearwalk
