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
  RowCollector rows(input, options, dim, head.size ? std::optional(*head.size / stride) : std::nullopt);
  while (!rows.full() && !input.at_end()) {
    const FileHead batch{input.peek(rows.wanted(rows_in_a_batch(stride)) * stride), std::nullopt, options};
    for (std::size_t at = 0; at + 4 <= batch.bytes.size(); at += stride) {
      if (batch.word_at(at) == dim) continue;
      input.fail("row {} claims {} numbers where earlier rows have {}. Is it damaged, or of another --format?",
                 rows.rows() + at / stride, batch.word_at(at), dim);
    }
    const std::size_t count = batch.bytes.size() / stride;
    if (count == 0) {
      input.fail("it ends in row {}, after {} of its {} bytes. Is the file cut short?", rows.rows(), batch.bytes.size(),
                 stride);
    }
    collect_rows(rows, input, type, batch.bytes.data() + 4, count, stride);
    input.consume(count * stride);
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
