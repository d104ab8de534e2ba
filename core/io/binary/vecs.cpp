// fvecs, ivecs and bvecs, of the TEXMEX corpus: every row is its length, as an int32, and then its numbers.

#include <algorithm>

#include "core/io/binary/array.h"
#include "core/io/format.h"
#include "core/io/limits.h"

namespace nearwalk {
namespace {

Fit fit_vecs(const FileHead& head, NumberType type) {
  const std::size_t dim = head.word_at(0);
  if (dim == 0 || dim > max_file_dim) return Fit::no;
  const std::size_t stride = 4 + dim * type.bytes;
  constexpr std::size_t rows_looked_at = 16;
  std::size_t seen = 0;
  std::string values;
  for (; seen < rows_looked_at && seen * stride + 4 <= head.bytes.size(); ++seen) {
    if (head.word_at(seen * stride) != dim) return Fit::no;
    values += head.bytes.substr(seen * stride + 4, stride - 4);
  }
  const bool whole_rows = head.size && *head.size % stride == 0;
  if (type == float32 && words_are_integers(values)) return Fit::weak;
  if (seen < 2) return whole_rows ? Fit::one_row : Fit::weak;
  return whole_rows || seen > 2 ? Fit::good : Fit::weak;
}

VectorFile read_vecs(ByteInput& input, const ReadOptions& options, NumberType type) {
  const FileHead head{input.peek(4), input.remaining(), options};
  if (head.bytes.size() < 4) input.fail("it ends in the length of its first row. Is the file cut short?");
  const std::uint32_t dim = head.word_at(0);
  const std::size_t stride = 4 + dim * type.bytes;
  RowCollector rows(input, options, dim);
  const auto require_lengths = [&](std::string_view bytes, std::size_t first_row) {
    for (std::size_t at = 0; at + 4 <= bytes.size(); at += stride) {
      if (const std::uint32_t length = FileHead{bytes, std::nullopt, options}.word_at(at); length != dim) {
        input.fail("row {} claims {} numbers where earlier rows have {}. Is it damaged, or of another --format?",
                   first_row + at / stride, length, dim);
      }
    }
  };
  const auto whole_rows_ahead = [&](std::size_t row, std::size_t most) {
    const std::string_view bytes = input.peek(most * stride);
    require_lengths(bytes, row);
    if (bytes.size() >= stride) return bytes.substr(0, bytes.size() / stride * stride);
    input.fail("it ends in row {}, after {} of its {} bytes. Is the file cut short?", row, bytes.size(), stride);
  };
  if (head.size >= stride && !options.wants_integers()) {
    const std::size_t count = rows.wanted(*head.size / stride);
    rows.require_within_limit(count);
    const SharedBytes bytes = input.share(count * stride, "its rows");
    require_lengths({reinterpret_cast<const char*>(bytes.data()), bytes.size()}, 0);
    if (rows.wanted(count + 1) > count && !input.at_end()) std::ignore = whole_rows_ahead(count, 1);
    return rows.adopt({bytes.from(4), count, {dim, type, stride}}, !input.at_end());
  }
  while (!rows.full() && !input.at_end()) {
    const std::string_view bytes = whole_rows_ahead(rows.rows(), rows.wanted(rows_in_a_batch(stride)));
    collect_rows(rows, input, type, bytes.data() + 4, bytes.size() / stride, stride);
    input.consume(bytes.size());
  }
  return rows.finish(!input.at_end());
}

template <NumberType type>
Format vecs_format(std::string_view name) {
  return {name,
          {name},
          [](const FileHead& head) { return fit_vecs(head, type); },
          [](ByteInput& input, const ReadOptions& options) { return read_vecs(input, options, type); }};
}

}  // namespace

std::vector<Format> vecs_formats() {
  return {vecs_format<float32>("fvecs"), vecs_format<int32>("ivecs"), vecs_format<uint8>("bvecs")};
}

}  // namespace nearwalk
