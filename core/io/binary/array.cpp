#include "core/io/binary/array.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "core/io/limits.h"

namespace nearwalk {
namespace {

/// Enough to be read without a buffer, and not a power of two, whose columns would compete for the same cache lines.
constexpr std::size_t band_rows = 16'400;

std::optional<ImageShape> image_shape(std::span<const std::uint64_t> extents) {
  if (extents.size() == 3 && extents[0] == 1) extents = extents.subspan(1);
  const bool coloured = extents.size() == 3 && (extents[2] == 1 || extents[2] == 3 || extents[2] == 4);
  if ((extents.size() != 2 && !coloured) || extents[0] < 2 || extents[1] < 2) return std::nullopt;
  return ImageShape{static_cast<int>(extents[1]), static_cast<int>(extents[0]),
                    coloured ? static_cast<int>(extents[2]) : 1};
}

template <class Number>
void decode_or_refuse(const ByteInput& input, NumberType type, const char* bytes, std::span<Number> numbers) {
  if (!decode_numbers(type, bytes, numbers)) input.fail("it holds fractions, where ids or labels are whole numbers.");
}

[[noreturn]] void fail_in_row(const ByteInput& input, std::size_t row, std::size_t count) {
  input.fail("it ends in row {} of {}. Is the file cut short?", row, count);
}

void read_integer_rows(ByteInput& input, NumberType type, std::size_t count, RowCollector& rows) {
  const std::size_t row_bytes = rows.dim() * type.bytes;
  while (rows.rows() < count) {
    const std::size_t batch = std::min(rows_in_a_batch(row_bytes), count - rows.rows());
    const std::string_view bytes = input.peek(batch * row_bytes);
    if (bytes.size() < batch * row_bytes) fail_in_row(input, rows.rows() + bytes.size() / row_bytes, count);
    collect_rows(rows, input, type, bytes.data(), batch, row_bytes);
    input.consume(bytes.size());
  }
}

Vectors rows_in_place(ByteInput& input, const RowLayout& layout, std::size_t count) {
  const std::string what = fmt::format("{} rows of {} numbers (--limit N takes the first N)", count, layout.dim);
  const SharedBytes bytes = input.share_up_to(count * layout.stride, what);
  if (bytes.size() < count * layout.stride) fail_in_row(input, bytes.size() / layout.stride, count);
  return {bytes, count, layout};
}

/// Where the file's column lies in a flattened row, whose last index varies fastest.
std::size_t place_of_column(std::size_t column, std::span<const std::uint64_t> extents) {
  std::size_t place = 0;
  for (const std::uint64_t extent : extents) {
    place = place * extent + column % extent;
    column /= extent;
  }
  return place;
}

template <class Number>
void read_column(ByteInput& input, NumberType type, std::span<Number> column) {
  if (std::is_same_v<Number, float> && type == float32)
    return input.read(column.data(), column.size_bytes(), "a column");
  while (!column.empty()) {
    const std::size_t batch = std::min(rows_in_a_batch(type.bytes), column.size());
    const std::string_view bytes = input.peek(batch * type.bytes);
    if (bytes.size() < batch * type.bytes) input.fail("it ends within a column. Is the file cut short?");
    decode_or_refuse(input, type, bytes.data(), column.first(batch));
    input.consume(bytes.size());
    column = column.subspan(batch);
  }
}

/// Copies columns of `count` numbers each to their places in rows of `dim`.
template <class Number>
void scatter_columns(const Number* columns, std::size_t count, std::span<const std::size_t> places, Number* rows,
                     std::size_t dim) {
  const std::size_t fours = places.size() / 4 * 4;
  const bool adjacent =
      std::ranges::adjacent_find(places, [](std::size_t a, std::size_t b) { return b != a + 1; }) == places.end();
  for (std::size_t row = 0; row < count; ++row, ++columns, rows += dim) {
    std::size_t i = 0;
    for (; adjacent && i < fours; i += 4) {
      const std::array four = {columns[i * count], columns[(i + 1) * count], columns[(i + 2) * count],
                               columns[(i + 3) * count]};
      std::memcpy(rows + places[0] + i, four.data(), sizeof four);
    }
    for (; i < places.size(); ++i) rows[places[i]] = columns[i * count];
  }
}

/// Fills `values` with the rows whose first column begins at the byte `start`. It takes several columns at a time, so
/// that a row's cache line is not fetched again for each of its numbers.
template <class Number>
void transpose_band(ByteInput& input, const ArrayLayout& layout, std::uint64_t start, std::size_t dim,
                    std::span<Number> values, BulkVector<Number>& columns) {
  const std::size_t count = values.size() / dim;
  const std::size_t width = count <= band_rows ? 16 : std::clamp<std::size_t>(dim / 6, 1, 16);
  require_memory(static_cast<double>((dim + width) * count * sizeof(Number)), input.name() + ": transposing it");
  columns.resize(width * count);
  for (std::size_t first = 0; first < dim; first += width) {
    const std::size_t taken = std::min(width, dim - first);
    std::array<std::size_t, 16> places{};
    for (std::size_t i = 0; i < taken; ++i) {
      places[i] = place_of_column(first + i, std::span(layout.shape).subspan(1));
      const std::uint64_t offset = start + (first + i) * layout.shape[0] * layout.type.bytes;
      if (offset != input.position() && !input.seek(offset)) input.skip(offset - input.position(), "a column");
      read_column(input, layout.type, std::span(columns).subspan(i * count, count));
    }
    scatter_columns(columns.data(), count, std::span(places).first(taken), values.data(), dim);
  }
}

/// A file that can seek is read in bands of rows, which stay in the cache; any other in one band.
void read_column_major(ByteInput& input, const ArrayLayout& layout, std::size_t count, RowCollector& rows) {
  const std::uint64_t start = input.position();
  const std::size_t band = input.seek(start) ? band_rows : count;
  BulkVector<float> floats;
  BulkVector<std::int64_t> integers;
  while (rows.rows() < count) {
    const std::size_t batch = std::min(band, count - rows.rows());
    const std::uint64_t offset = start + rows.rows() * layout.type.bytes;
    if (rows.wants_integers()) {
      transpose_band(input, layout, offset, rows.dim(), rows.integer_room(batch), integers);
    } else {
      transpose_band(input, layout, offset, rows.dim(), rows.room(batch), floats);
    }
    rows.accept(batch);
  }
}

/// Refuses a header that claims more than the file holds. The first part of a large download will do for --limit.
void check_claim(const ByteInput& input, const ArrayRows& array, const ArrayLayout& layout, std::size_t limit) {
  const auto row_bytes = static_cast<double>(array.dim * layout.type.bytes);
  const bool partial = limit != 0 && limit < array.rows && !layout.fortran_order;
  const double needed = static_cast<double>(partial ? limit : array.rows) * row_bytes;
  const std::string claim = fmt::format("the header's {} rows of {} numbers", array.rows, array.dim);
  const auto left = static_cast<double>(input.remaining().value_or(0));
  if (needed > left && left >= row_bytes && !layout.fortran_order) {
    input.fail("{} would take {}, but only {} follow. Is the file cut short? --limit {} takes the rows that are whole.",
               claim, bytes_in_words(static_cast<double>(array.rows) * row_bytes), bytes_in_words(left),
               static_cast<std::uint64_t>(left / row_bytes));
  }
  input.require(needed, claim);
}

}  // namespace

std::size_t rows_in_a_batch(std::size_t row_bytes) {
  return std::max<std::size_t>(1, (std::size_t{256} << 10) / row_bytes);
}

ArrayRows as_rows(const std::vector<std::uint64_t>& shape, const ByteInput& input, const ReadOptions& options) {
  if (shape.empty()) input.fail("it holds a single number, not rows of them.");
  const bool one_vector = shape.size() == 1 && !options.wants_integers();
  const auto extents = std::span(shape).subspan(one_vector ? 0 : 1);
  double dim = 1;
  for (const std::uint64_t extent : extents) dim *= static_cast<double>(extent);
  if (shape[0] == 0) input.fail("it holds no rows.");
  if (!(dim >= 1 && dim <= max_file_dim)) {
    input.fail("its rows have {:.0f} coordinates, where 1 to {} are accepted.", dim, max_file_dim);
  }
  return {one_vector ? 1 : shape[0], static_cast<std::uint64_t>(dim), image_shape(extents)};
}

void collect_rows(RowCollector& rows, const ByteInput& input, NumberType type, const char* bytes, std::size_t count,
                  std::size_t stride) {
  const auto decode = [&](auto room) {
    const std::size_t run = stride == rows.dim() * type.bytes ? room.size() : rows.dim();
    for (std::size_t i = 0; i * run < room.size(); ++i) {
      decode_or_refuse(input, type, bytes + i * stride, room.subspan(i * run, run));
    }
  };
  if (rows.wants_integers()) {
    decode(rows.integer_room(count));
  } else {
    decode(rows.room(count));
  }
  rows.accept(count);
}

VectorFile read_array(ByteInput& input, const ArrayLayout& layout, const ReadOptions& options) {
  const ArrayRows array = as_rows(layout.shape, input, options);
  check_claim(input, array, layout, options.limit);
  const bool by_rows = !layout.fortran_order || layout.shape.size() == 1;
  const bool in_place = by_rows && !options.wants_integers();
  RowCollector rows(input, options, array.dim, in_place ? std::nullopt : std::optional(array.rows));
  const std::size_t count = rows.wanted(array.rows);
  rows.require_within_limit(count);
  if (!by_rows) {
    read_column_major(input, layout, count, rows);
  } else if (!in_place) {
    read_integer_rows(input, layout.type, count, rows);
  }
  VectorFile file = in_place ? rows.adopt(rows_in_place(input, {array.dim, layout.type}, count), count < array.rows)
                             : rows.finish(count < array.rows);
  file.data.image = array.image;
  return file;
}

bool words_are_integers(std::string_view words) {
  constexpr std::int32_t smallest_normal_float = 1 << 23;
  bool any = false;
  for (std::size_t at = 0; at + 4 <= words.size(); at += 4) {
    std::int32_t word = 0;
    std::memcpy(&word, words.data() + at, sizeof word);
    if (word >= smallest_normal_float || word <= -(1 << 16)) return false;
    any = any || word > 0;
  }
  return any;
}

void require_end(ByteInput& input, const VectorFile& file) {
  if (file.limited || input.at_end()) return;
  input.fail(
      "more follows the {} rows of {} numbers that its header announces. Is the header wrong, or were two "
      "files joined?",
      file.rows, file.dim);
}

}  // namespace nearwalk
