#include "core/io/columnar/column_source.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>

#include "core/io/attribute_collector.h"
#include "core/io/column_names.h"
#include "core/io/limits.h"
#include "core/io/parts.h"
#include "core/io/row_collector.h"
#include "core/io/text/list_cell.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// As ISO 8601 writes it, in UTC, so that texts order as times do. Empty outside the years 0 to 9999.
std::string date_and_time(std::int64_t day, std::optional<std::int64_t> nanoseconds) {
  if (day < -719'528 || day > 2'932'896) return "";
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  std::string text = fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
  if (!nanoseconds) return text;
  const std::int64_t seconds = *nanoseconds / 1'000'000'000;
  text += fmt::format(" {:02}:{:02}:{:02}.{:09}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                      *nanoseconds % 1'000'000'000);
  text.resize(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string time_of_ticks(std::int64_t ticks, int digits) {
  const std::int64_t in_a_second = std::llround(std::pow(10, digits));
  const std::int64_t in_a_day = 86'400 * in_a_second;
  const std::int64_t within = (ticks % in_a_day + in_a_day) % in_a_day;
  return date_and_time(ticks / in_a_day - (ticks % in_a_day < 0 ? 1 : 0), within * (1'000'000'000 / in_a_second));
}

/// Two's complement of any width.
double decimal_number(std::string_view bytes, const ScalarType& type) {
  long double number = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const char digit = bytes[type.number.big_endian ? at : bytes.size() - 1 - at];
    number = 256 * number + (at == 0 ? static_cast<signed char>(digit) : +static_cast<unsigned char>(digit));
  }
  return static_cast<double>(number) / std::pow(10.0, type.scale);
}

/// A text that had to be made lies in `made`.
Value scalar_of(const ScalarType& type, std::string_view bytes, std::string& made) {
  const auto whole = [&](std::size_t at, std::size_t width) {
    return stored_number({NumberType::Kind::signed_integer, width}, bytes.data() + at).integer().value_or(0);
  };
  using enum ScalarType::Kind;
  if (type.kind == text) return Value(bytes);
  if (type.kind == boolean) return Value(bytes[0] != 0);
  if (type.kind == decimal) return Value(decimal_number(bytes, type));
  if (type.kind == number) {
    const bool beyond = type.number.kind == NumberType::Kind::unsigned_integer && bytes.size() == 8 && whole(0, 8) < 0;
    if (!beyond) return stored_number(type.number, bytes.data());
    made = std::to_string(static_cast<std::uint64_t>(whole(0, 8)));
  }
  constexpr std::int64_t julian_day_of_1970 = 2'440'588;
  if (type.kind == days) made = date_and_time(whole(0, bytes.size()), std::nullopt);
  if (type.kind == ticks) made = time_of_ticks(whole(0, bytes.size()), type.scale);
  if (type.kind == julian) made = date_and_time(whole(8, 4) - julian_day_of_1970, whole(0, 8));
  if (type.kind == uuid) {
    made.clear();
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      made +=
          fmt::format("{}{:02x}", at >= 4 && at <= 10 && at % 2 == 0 ? "-" : "", static_cast<unsigned char>(bytes[at]));
    }
  }
  return Value(made);
}

bool is_scalar_column(const ColumnInfo& column) {
  return column.shape == ColumnInfo::Shape::scalar && column.type.kind != ScalarType::Kind::unread;
}

bool is_of_numbers(const ColumnInfo& column) {
  return column.type.kind == ScalarType::Kind::number || column.type.kind == ScalarType::Kind::boolean;
}

std::uint64_t rows_of_source(const ColumnSource& source) {
  std::uint64_t rows = 0;
  for (const std::uint64_t count : source.group_rows)
    rows = std::min(rows + std::min(count, UINT64_MAX / 4), UINT64_MAX / 4);
  return rows;
}

/// The scalar columns that are not coordinates, group after group.
class OtherColumns {
 public:
  OtherColumns(ColumnSource& source, const std::vector<std::size_t>& coordinates, const std::string& file)
      : source_(source), collector_(file) {
    std::vector<bool> taken(source.columns.size());
    for (const std::size_t column : coordinates) taken[column] = true;
    for (std::size_t column = 0; column < taken.size(); ++column) {
      if (taken[column] || !is_scalar_column(source.columns[column])) continue;
      if (collector_.add_column(name_of_column(source.columns[column].name, column)) < max_attributes)
        kept_.push_back(column);
    }
  }

  void read(std::size_t group, std::size_t rows) {
    std::string text;
    for (std::size_t place = 0; place < kept_.size(); ++place) {
      const ScalarType& type = source_.columns[kept_[place]].type;
      source_.read_scalars(group, kept_[place], rows, [&](const ColumnRun& run) {
        for (std::size_t at = 0; at < run.count; ++at) {
          collector_.set(place, rows_ + run.first_row + at, scalar_of(type, run.value(at, type.number.bytes), text));
        }
      });
    }
    rows_ += rows;
  }

  Attributes finish(std::vector<std::string>& warnings) { return collector_.finish(rows_, warnings); }

 private:
  ColumnSource& source_;
  AttributeCollector collector_;
  std::vector<std::size_t> kept_;
  std::size_t rows_ = 0;
};

/// How fit a column is to hold whole vectors; 0 if it is not. One that is named for them counts though it cannot be
/// read, so that no other column takes its place.
int merit_as_vectors(const ColumnInfo& column, FileRole role) {
  const bool list = column.shape != ColumnInfo::Shape::scalar && is_of_numbers(column);
  if (list && role != FileRole::points && part_named(column.name) == part_for(role)) return 5;
  if (names_vectors(column.name) && (list || !is_of_numbers(column))) return 4;
  if (!list) return 0;
  if (lower_case(column.name).find("sparse") != std::string::npos) return 1;
  if (part_named(column.name) == Part::points && !column.name.ends_with("indices")) return 3;
  return column.type.number.kind == NumberType::Kind::real ? 2 : 1;
}

/// One column of whole vectors, or a column for each coordinate.
std::vector<std::size_t> choose_coordinates(const ColumnSource& source, const ColumnUse& use, const ByteInput& input,
                                            const ReadOptions& options, std::vector<std::string>& warnings) {
  if (!options.columns.empty()) return columns_asked_for(options.columns, use, input.name());
  std::vector<std::size_t> best;
  std::vector<std::string> numeric(use.count);
  int best_merit = 0;
  for (std::size_t column = 0; column < use.count; ++column) {
    const ColumnInfo& info = source.columns[column];
    const int by_field = info.name == options.field ? 2 : info.name.ends_with("." + options.field) ? 1 : 0;
    const int merit = options.field.empty() ? merit_as_vectors(info, options.role) : by_field;
    if (merit > best_merit) best.clear();
    if (merit > 0 && merit >= best_merit) best.push_back(column);
    best_merit = std::max(best_merit, merit);
    if (is_scalar_column(info) && is_of_numbers(info)) numeric[column] = info.name;
  }
  std::vector<std::size_t> loose = numbered_columns(numeric);
  if (options.field.empty() && best_merit <= 1 && !loose.empty()) return loose;
  if (best.size() == 1) return best;
  if (!options.field.empty())
    input.fail("--field {} does not pick one of its columns, {}.", options.field, listed(use.names));
  if (best.size() > 1) {
    input.fail("{} and {} both hold vectors. --field picks one.", excerpt(use.names[best[0]]),
               excerpt(use.names[best[1]]));
  }
  std::vector<std::string> names;
  for (std::size_t column = 0; column < use.count; ++column) {
    if (names_an_index(numeric[column]) || merit_as_label(numeric[column]) > 0) continue;
    loose.push_back(column);
    names.push_back(numeric[column]);
  }
  if (loose.empty()) input.fail("none of its columns holds vectors or coordinates: {}.", listed(use.names));
  warnings.push_back(
      fmt::format("{}: no column holds whole vectors, so {} were taken as the coordinates. --columns names others.",
                  input.name(), listed(names)));
  return loose;
}

class ColumnVectors {
 public:
  ColumnVectors(ColumnSource& source, std::vector<std::size_t> chosen, const ByteInput& input,
                const ReadOptions& options)
      : source_(source),
        chosen_(std::move(chosen)),
        first_(source.columns[chosen_[0]]),
        input_(input),
        rows_(input, options) {
    for (const std::size_t column : chosen_) {
      const ColumnInfo& info = source.columns[column];
      const bool list = info.shape == ColumnInfo::Shape::list && is_of_numbers(info);
      const bool text = is_scalar_column(info) && info.type.kind == ScalarType::Kind::text;
      if ((chosen_.size() == 1 && (list || text)) || (is_scalar_column(info) && is_of_numbers(info))) continue;
      input.fail("column {} holds {}. Save one list of numbers a row; --field or --columns picks other columns.",
                 excerpt(info.name),
                 info.shape == ColumnInfo::Shape::nested ? "lists of lists or of records"
                 : list                                  ? "whole vectors"
                                                         : "something other than numbers");
    }
    if (rows_.wanted(rows_of_source(source)) > max_file_rows || !in_one_column())
      rows_.set_dim(chosen_.size(), rows_of_source(source));
  }

  [[nodiscard]] bool in_one_column() const { return first_.shape == ColumnInfo::Shape::list || !is_of_numbers(first_); }
  [[nodiscard]] RowCollector& rows() { return rows_; }

  void read(std::size_t group, std::size_t count) {
    if (!in_one_column())
      return rows_.wants_integers() ? read_loose(group, rows_.integer_room(count))
                                    : read_loose(group, rows_.room(count));
    if (first_.shape == ColumnInfo::Shape::scalar) return read_texts(group, count);
    refuse_sparse(group, count);
    source_.read_lists(group, chosen_[0], count, [this](const ListRow& row) { take_list(row); });
  }

 private:
  [[noreturn]] void fail(std::string_view fault) const {
    throw InputError("{}, row {} (counted from 0): column {} {}", input_.name(), rows_.rows(), excerpt(first_.name),
                     fault);
  }

  void expect_length(std::size_t length) {
    if (rows_.dim() == 0) rows_.set_dim(length, rows_of_source(source_));
    if (length != rows_.dim()) fail(fmt::format("has {} numbers where earlier rows have {}.", length, rows_.dim()));
  }

  void take_list(const ListRow& row) {
    if (row.length == 0) return rows_.skip_vacant();
    expect_length(row.length);
    if (rows_.wants_integers()) {
      if (row.first_null || !decode_numbers(first_.type.number, row.numbers, rows_.integer_room(1)))
        fail("holds a null or a fraction, where ids are whole numbers.");
    } else if (row.first_null) {
      std::ranges::fill(rows_.room(1), 0.0F);
      rows_.room(1)[*row.first_null] = NAN;
    } else {
      decode_numbers(first_.type.number, row.numbers, rows_.room(1));
    }
    rows_.accept(1);
  }

  /// Spark keeps a vector as `values`, which are only those at `indices` if it has any.
  void refuse_sparse(std::size_t group, std::size_t count) {
    if (!first_.name.ends_with(".values")) return;
    const std::string name = first_.name.substr(0, first_.name.rfind('.')) + ".indices";
    const auto indices = std::ranges::find(source_.columns, name, &ColumnInfo::name);
    if (indices == source_.columns.end() || indices->shape != ColumnInfo::Shape::list || !is_of_numbers(*indices))
      return;
    source_.read_lists(
        group, static_cast<std::size_t>(indices - source_.columns.begin()), count, [this](const ListRow& row) {
          if (row.length > 0)
            input_.fail("column {} holds sparse vectors. Save them as dense lists.", excerpt(first_.name));
        });
  }

  void read_texts(std::size_t group, std::size_t count) {
    const std::size_t before = rows_.rows();
    std::vector<std::string_view> cells;
    source_.read_scalars(group, chosen_[0], count, [&](const ColumnRun& run) {
      while (rows_.rows() < before + run.first_row) rows_.skip_vacant();
      for (std::size_t at = 0; at < run.count; ++at) take_text(trimmed(run.value(at, first_.type.number.bytes)), cells);
    });
    while (rows_.rows() < before + count) rows_.skip_vacant();
  }

  void take_text(std::string_view text, std::vector<std::string_view>& cells) {
    if (means_no_vector(text)) return rows_.skip_vacant();
    split_list(text, cells);
    if (const auto fault = fault_of_list(text, cells)) fail(*fault);
    expect_length(cells.size());
    if (const auto bad = rows_.parse(cells, {}))
      fail(fmt::format("has {}, which is not a number. --field picks another column.", excerpt(cells[*bad])));
    rows_.accept(1);
  }

  /// Several columns at a time, so that a row's cache line is not fetched again for each of its numbers.
  template <class Number>
  void read_loose(std::size_t group, std::span<Number> room) {
    const std::size_t dim = chosen_.size();
    const std::size_t count = room.size() / dim;
    const std::size_t most = std::min<std::size_t>(dim, 16);
    require_memory(static_cast<double>(most * count * sizeof(Number)), input_.name() + ": a group of its rows");
    BulkVector<Number> block(most * count);
    for (std::size_t first = 0; first < dim; first += most) {
      const std::size_t width = std::min(most, dim - first);
      for (std::size_t at = 0; at < width; ++at)
        read_coordinate(group, chosen_[first + at], std::span(block).subspan(at * count, count));
      for (std::size_t row = 0; row < count; ++row) {
        for (std::size_t at = 0; at < width; ++at) room[row * dim + first + at] = block[at * count + row];
      }
    }
    rows_.accept(count);
  }

  template <class Number>
  void read_coordinate(std::size_t group, std::size_t column, std::span<Number> numbers) {
    const ColumnInfo& info = source_.columns[column];
    std::size_t filled = 0;
    const auto refuse = [&] {
      input_.fail("column {} holds a null or a fraction, where ids are whole numbers.", excerpt(info.name));
    };
    const auto nulls_up_to = [&](std::size_t row) {
      if (filled < row && rows_.wants_integers()) refuse();
      for (; filled < row; ++filled) numbers[filled] = std::numeric_limits<Number>::quiet_NaN();
    };
    source_.read_scalars(group, column, numbers.size(), [&](const ColumnRun& run) {
      nulls_up_to(run.first_row);
      if (!decode_numbers(info.type.number, run.bytes, numbers.subspan(filled, run.count))) refuse();
      filled += run.count;
    });
    nulls_up_to(numbers.size());
  }

  ColumnSource& source_;
  std::vector<std::size_t> chosen_;
  const ColumnInfo& first_;
  const ByteInput& input_;
  RowCollector rows_;
};

}  // namespace

VectorFile vectors_in_columns(ColumnSource& source, const ByteInput& input, const ReadOptions& options) {
  std::vector<std::string> warnings = source.warnings;
  if (options.role == FileRole::labels) {
    VectorFile file;
    file.attributes = attributes_in_columns(source, input, 0, file.warnings);
    file.rows = file.attributes.rows();
    if (!label_by_attribute(file, file.rows, input)) input.fail("none of its columns is plainly a label.");
    return file;
  }
  ColumnUse use{.header = true, .count = source.columns.size()};
  for (const ColumnInfo& column : source.columns) use.names.push_back(column.name);
  if (use.count == 0) input.fail("it has no columns.");
  use.coordinates = choose_coordinates(source, use, input, options, warnings);
  ColumnVectors vectors(source, use.coordinates, input, options);
  OtherColumns others(source, use.coordinates, input.name());
  for (std::size_t group = 0; group < source.group_rows.size(); ++group) {
    const std::size_t count = vectors.rows().wanted(source.group_rows[group]);
    if (count == 0) continue;
    vectors.read(group, count);
    if (!options.wants_integers()) others.read(group, count);
  }
  VectorFile file = vectors.rows().finish(vectors.rows().rows() < rows_of_source(source));
  file.warnings.insert(file.warnings.begin(), warnings.begin(), warnings.end());
  file.attributes = others.finish(file.warnings);
  if (const auto label = label_by_attribute(file, file.data.size(), input)) {
    const auto place = static_cast<std::size_t>(std::ranges::find(use.names, *label) - use.names.begin());
    if (place < use.count) use.label = place;
  }
  if (vectors.in_one_column()) file.field = use.names[use.coordinates[0]];
  file.columns = std::move(use);
  return file;
}

Attributes attributes_in_columns(ColumnSource& source, const ByteInput& input, std::size_t limit,
                                 std::vector<std::string>& warnings) {
  std::uint64_t left = limit == 0 ? rows_of_source(source) : std::min<std::uint64_t>(limit, rows_of_source(source));
  if (left > max_file_rows) input.fail("it has more than the {} rows that can be read.", max_file_rows);
  OtherColumns others(source, {}, input.name());
  for (std::size_t group = 0; group < source.group_rows.size(); ++group) {
    const std::uint64_t count = std::min(left, source.group_rows[group]);
    if (count > 0) others.read(group, count);
    left -= count;
  }
  warnings.insert(warnings.end(), source.warnings.begin(), source.warnings.end());
  return others.finish(warnings);
}

}  // namespace nearwalk
