// fbin, f16bin, ibin, u8bin and i8bin, of big-ann-benchmarks: the counts of rows and columns as uint32, and then the
// numbers.

#include "core/io/binary/array.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// A file named base.fbin.crop_nb_N is the first N rows of a download, under the header of the whole.
std::uint64_t rows_of_bin(const FileHead& head, NumberType type) {
  const std::uint64_t announced = head.word_at(0);
  const bool whole = head.size == 8 + announced * head.word_at(4) * type.bytes;
  return whole ? announced : std::min(announced, rows_of_crop(head.name).value_or(announced));
}

Fit fit_bin(const FileHead& head, NumberType type) {
  const std::uint64_t rows = rows_of_bin(head, type);
  const std::uint64_t dim = head.word_at(4);
  if (rows == 0 || dim == 0 || dim > max_file_dim) return Fit::no;
  const std::uint64_t bytes = rows * dim * type.bytes;
  const bool is_truth = head.options.role == FileRole::truth;
  if (type == int32 && is_truth && head.size == 8 + 2 * bytes) return Fit::good;
  if (head.size != 8 + bytes) return Fit::weak;
  return type == float32 && (is_truth || words_are_integers(head.bytes.substr(8, 4096))) ? Fit::weak : Fit::good;
}

VectorFile read_bin(ByteInput& input, const ReadOptions& options, NumberType type) {
  const std::uint64_t rows = rows_of_bin({input.peek(8), input.remaining(), options, input.name()}, type);
  input.skip(sizeof(std::uint32_t), "the header");
  const auto dim = input.read<std::uint32_t>("the header");
  VectorFile file = read_array(input, {type, {rows, dim}}, options);
  // The ground truth of big-ann-benchmarks has the distances after the ids.
  if (type == int32 && options.role == FileRole::truth && !input.at_end()) {
    input.skip(rows * dim * sizeof(float), "the distances after the ids");
  }
  require_end(input, file);
  return file;
}

template <NumberType type>
Format bin_format(std::vector<std::string_view> extensions) {
  return {extensions[0], extensions, [](const FileHead& head) { return fit_bin(head, type); },
          [](ByteInput& input, const ReadOptions& options) { return read_bin(input, options, type); }};
}

}  // namespace

std::vector<Format> bin_formats() {
  return {bin_format<float32>({"fbin"}), bin_format<float16>({"f16bin", "fp16bin", "hbin"}),
          bin_format<int32>({"ibin"}), bin_format<uint8>({"u8bin"}), bin_format<int8>({"i8bin"})};
}

}  // namespace nearwalk
