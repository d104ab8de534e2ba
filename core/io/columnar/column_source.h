#pragma once

#include <functional>

#include "core/io/vector_file.h"
#include "core/space/numbers.h"

namespace nearwalk {

/// What the bytes of a single value mean.
struct ScalarType {
  enum class Kind { number, boolean, text, decimal, days, ticks, julian, uuid, unread };

  Kind kind = Kind::unread;
  NumberType number;  ///< Its `bytes` is the width of every kind, and 0 where that varies.
  int scale = 0;      ///< A decimal's digits after the point; or those of a second that ticks count.
};

/// A column of Parquet or Arrow. The fields of a struct are columns of their own, with dots in their names.
struct ColumnInfo {
  enum class Shape { scalar, list, nested };

  std::string name;
  Shape shape = Shape::scalar;
  ScalarType type;  ///< Of the column's values, or of those in its lists.
};

/// Rows of a scalar column that follow each other and are not null.
struct ColumnRun {
  std::size_t first_row = 0;  ///< Within the group.
  std::size_t count = 0;
  const char* bytes = nullptr;              ///< Values of one width, side by side;
  const std::string_view* texts = nullptr;  ///< or else each by itself.

  [[nodiscard]] std::string_view value(std::size_t at, std::size_t width) const {
    return texts != nullptr ? texts[at] : std::string_view(bytes + at * width, width);
  }
};

/// One row of a column of lists. A null list has the length 0.
struct ListRow {
  std::size_t length = 0;
  const char* numbers = nullptr;          ///< Not to be read if one is null.
  std::optional<std::size_t> first_null;  ///< Among the numbers.
};

/// A table that is stored in groups of rows, and in each group column by column.
class ColumnSource {
 public:
  using TakeRun = std::function<void(const ColumnRun&)>;
  using TakeList = std::function<void(const ListRow&)>;

  virtual ~ColumnSource() = default;

  /// Both give a column's first `rows` rows in a group, in order. Groups are asked for in order too.
  virtual void read_scalars(std::size_t group, std::size_t column, std::size_t rows, const TakeRun& take) = 0;
  virtual void read_lists(std::size_t group, std::size_t column, std::size_t rows, const TakeList& take) = 0;

  std::vector<ColumnInfo> columns;
  std::vector<std::uint64_t> group_rows;
  std::vector<std::string> warnings;
};

[[nodiscard]] std::unique_ptr<ColumnSource> open_parquet(ByteInput& input);
[[nodiscard]] std::unique_ptr<ColumnSource> open_arrow(ByteInput& input);

/// Picks the vectors, reads them, and keeps the other columns as attributes.
[[nodiscard]] VectorFile vectors_in_columns(ColumnSource& source, const ByteInput& input, const ReadOptions& options);

/// All of the columns that can be attributes, in up to `limit` rows; 0 is no limit.
[[nodiscard]] Attributes attributes_in_columns(ColumnSource& source, const ByteInput& input, std::size_t limit,
                                               std::vector<std::string>& warnings);

}  // namespace nearwalk
