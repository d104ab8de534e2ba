#include "core/io/vector_file.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/file_kind.h"
#include "core/io/format.h"
#include "core/io/shards.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// Flattened pictures, as MNIST's 784 columns are, no longer say what they were.
std::optional<ImageShape> square_of_bytes(const Vectors& vectors) {
  constexpr std::size_t smallest_side = 16;
  constexpr std::size_t rows_looked_at = 64;
  const auto side = static_cast<std::size_t>(std::lround(std::sqrt(vectors.dim())));
  if (side < smallest_side || side * side != vectors.dim()) return std::nullopt;

  const auto is_byte = [](float value) { return value >= 0 && value <= 255 && value == std::floor(value); };
  for (std::size_t row = 0; row < std::min(vectors.size(), rows_looked_at); ++row) {
    if (!std::ranges::all_of(vectors[row], is_byte)) return std::nullopt;
  }
  return ImageShape{static_cast<int>(side), static_cast<int>(side)};
}

}  // namespace

ReadOptions ReadOptions::for_part(FileRole part) const {
  return {.role = part,
          .encoding = encoding,
          .skip_bad_rows = skip_bad_rows && part == FileRole::queries,
          .in_archive = in_archive};
}

std::optional<Metric> metric_named(std::string_view distance) {
  if (is_one_of(distance, {"euclidean", "l2"})) return Metric::l2;
  if (is_one_of(distance, {"angular", "cosine", "normalized"})) return Metric::angular;
  if (is_one_of(distance, {"dot", "ip", "inner_product"})) return Metric::inner_product;
  return std::nullopt;
}

VectorFile read_vector_file(const std::string& path, const ReadOptions& options, const Job& job) {
  if (std::error_code absent; std::filesystem::is_directory(path, absent)) {
    try {
      return read_shards(path, options, job);
    } catch (const InputError&) {
      if (!chroma_folder_of(path)) throw;
      throw InputError("{}: this is a Chroma store, not a folder of vectors. Open it with --index.", path);
    }
  }
  ByteInput input = ByteInput::open(path, job);
  return read_vector_file(input, options);
}

VectorFile read_vector_file(ByteInput& input, const ReadOptions& options) {
  if (input.at_end()) input.fail("the file is empty.");
  std::vector<std::string> warnings;
  const Format& format = choose_format(input, options, warnings);
  VectorFile file = format.read(input, options);
  if (file.format.empty()) file.format = format.name;
  if (!options.columns.empty() && !file.columns && options.role == FileRole::points) {
    warnings.push_back(
        fmt::format("{}: --columns is for text tables, and was not used for this {} file.", input.name(), file.format));
  }
  file.warnings.insert(file.warnings.begin(), warnings.begin(), warnings.end());
  file.data.name = valid_utf8(std::filesystem::path(input.name()).filename().string());
  if (!file.data.image && !file.data.vectors.empty()) file.data.image = square_of_bytes(file.data.vectors);
  return file;
}

}  // namespace nearwalk
