#include "core/io/binary/array.h"

#include <algorithm>

#include "core/io/limits.h"

namespace nearwalk {
namespace {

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

void read_row_major(ByteInput& input, NumberType type, std::size_t count, RowCollector& rows) {
  const std::size_t row_bytes = rows.dim() * type.bytes;
  while (rows.rows() < count) {
    const std::size_t batch = std::min(rows_in_a_batch(row_bytes), count - rows.rows());
    const std::size_t bytes = batch * row_bytes;
    const bool as_stored = type == float32 && !rows.wants_integers();
    const std::size_t got = as_stored ? input.read_up_to(rows.room(batch).data(), bytes) : input.peek(bytes).size();
    if (got < bytes)
      input.fail("it ends in row {} of {}. Is the file cut short?", rows.rows() + got / row_bytes, count);
    if (as_stored) {
      rows.accept(batch);
    } else {
      collect_rows(rows, input, type, input.peek(bytes).data(), batch, row_bytes);
      input.consume(bytes);
    }
  }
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

/// Takes several columns at a time, so that a row's cache line is not fetched again for each of its numbers.
template <class Number>
void read_column_major(ByteInput& input, const ArrayLayout& layout, std::size_t dim, std::span<Number> values) {
  const std::size_t count = values.size() / dim;
  const std::size_t width = std::clamp<std::size_t>(dim / 6, 1, 16);
  require_memory(static_cast<double>((dim + width) * count * sizeof(Number)), input.name() + ": transposing it");
  BulkVector<Number> columns(width * count);
  std::vector<std::size_t> places;
  for (std::size_t first = 0; first < dim; first += width) {
    places.clear();
    for (std::size_t column = first; column < std::min(dim, first + width); ++column) {
      Number* const into = columns.data() + places.size() * count;
      for (std::size_t done = 0; done < count;) {
        const std::size_t batch = std::min(rows_in_a_batch(layout.type.bytes), count - done);
        const std::string_view bytes = input.peek(batch * layout.type.bytes);
        if (bytes.size() < batch * layout.type.bytes) input.fail("it ends in column {}. Is it cut short?", column + 1);
        decode_or_refuse(input, layout.type, bytes.data(), std::span(into + done, batch));
        input.consume(bytes.size());
        done += batch;
      }
      input.skip((layout.shape[0] - count) * layout.type.bytes, "a column");
      places.push_back(place_of_column(column, std::span(layout.shape).subspan(1)));
    }
    for (std::size_t row = 0; row < count; ++row) {
      for (std::size_t i = 0; i < places.size(); ++i) values[row * dim + places[i]] = columns[i * count + row];
    }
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
  RowCollector rows(input, options, array.dim, array.rows);
  const std::size_t count = rows.wanted(array.rows);
  if (!layout.fortran_order || layout.shape.size() == 1) {
    read_row_major(input, layout.type, count, rows);
  } else {
    if (rows.wants_integers()) {
      read_column_major(input, layout, array.dim, rows.integer_room(count));
    } else {
      read_column_major(input, layout, array.dim, rows.room(count));
    }
    rows.accept(count);
  }
  VectorFile file = rows.finish(count < array.rows);
  file.data.image = array.image;
  return file;
}

}  // namespace nearwalk
