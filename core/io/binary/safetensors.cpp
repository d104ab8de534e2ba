// safetensors: the length of a JSON header, which gives each tensor's type, shape and place, and then their numbers.

#include <algorithm>
#include <cstring>

#include "core/io/attribute_collector.h"
#include "core/io/binary/array.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/parts.h"
#include "core/io/tree/json_parser.h"
#include "core/io/tree/python_values.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

struct StoredTensor {
  std::string name;
  std::string type_name;
  std::optional<NumberType> type;
  std::vector<std::uint64_t> shape;
  std::uint64_t begin = 0;  ///< After the header.
  std::uint64_t end = 0;
};

std::optional<NumberType> tensor_type(std::string_view name) {
  if (name == "BF16") return bfloat16;
  if (name == "BOOL") return uint8;
  using enum NumberType::Kind;
  for (const std::size_t bytes : {1, 2, 4, 8}) {
    if (name == fmt::format("F{}", 8 * bytes) && bytes > 1) return NumberType{real, bytes};
    if (name == fmt::format("I{}", 8 * bytes)) return NumberType{signed_integer, bytes};
    if (name == fmt::format("U{}", 8 * bytes)) return NumberType{unsigned_integer, bytes};
  }
  return std::nullopt;
}

StoredTensor stored_tensor(const ByteInput& input, std::string_view name, const Value& entry) {
  const auto shape = extents_in(entry.find("shape"));
  const auto place = extents_in(entry.find("data_offsets"));
  if (!shape || !place || place->size() != 2 || place->front() > place->back()) {
    input.fail("its header gives {} no shape or place. Is the file damaged?", excerpt(name));
  }
  const std::string_view type = entry.find("dtype").text();
  StoredTensor tensor{valid_utf8(name), std::string(type), tensor_type(type), *shape, place->front(), place->back()};
  auto bytes = static_cast<double>(tensor.type.value_or(uint8).bytes);
  for (const std::uint64_t extent : *shape) bytes *= static_cast<double>(extent);
  if (tensor.type && bytes != static_cast<double>(tensor.end - tensor.begin)) {
    input.fail("its header gives {} a place of {} bytes, where its shape needs {:.0f}. Is the file damaged?",
               excerpt(name), tensor.end - tensor.begin, bytes);
  }
  return tensor;
}

/// In the order of their places.
std::vector<StoredTensor> read_tensor_header(ByteInput& input) {
  const auto length = input.read<std::uint64_t>("the length of its header");
  if (length > max_metadata_bytes) {
    input.fail("its header claims {}, and may have {}. Is it a safetensors file?",
               bytes_in_words(static_cast<double>(length)), bytes_in_words(max_metadata_bytes));
  }
  const BulkVector<char> bytes = input.read_array<char>(length, "its header");
  ByteInput text(input.name() + ", header", memory_stream({bytes.begin(), bytes.end()}));
  ValueStore store(text.name());
  const Value header = JsonRecords(text, store).next().value_or(Value());
  if (header.size() > max_table_columns) input.fail("it has more than {} tensors.", max_table_columns);
  std::vector<StoredTensor> tensors;
  for (const auto& [name, entry] : header.entries()) {
    if (name.text() != "__metadata__") tensors.push_back(stored_tensor(input, name.text(), entry));
  }
  std::ranges::sort(tensors, {}, [](const StoredTensor& tensor) { return std::pair(tensor.begin, tensor.end); });
  for (std::size_t at = 0; at < tensors.size(); ++at) {
    if (tensors[at].begin == (at == 0 ? 0 : tensors[at - 1].end)) continue;
    input.fail("its header puts {} elsewhere than after the tensor before it. Is the file damaged?",
               excerpt(tensors[at].name));
  }
  return tensors;
}

VectorFile read_safetensors(ByteInput& input, const ReadOptions& options) {
  const std::vector<StoredTensor> tensors = read_tensor_header(input);
  const std::uint64_t start = input.position();
  std::vector<std::string> names;
  for (const StoredTensor& tensor : tensors) {
    if (tensor.shape.size() > 1 || options.role == FileRole::labels || tensors.size() == 1)
      names.push_back(tensor.name);
  }
  const StoredTensor& chosen = *std::ranges::find(tensors, choose_part(input, names, options), &StoredTensor::name);
  if (!chosen.type)
    input.fail("{} is of the type {}, which is not read. Save it as float16 or float32.", excerpt(chosen.name),
               excerpt(chosen.type_name));

  // Beside a model's many tables, a list that is as long as one of them is a bias and no attribute.
  const std::uint64_t rows =
      names.size() == 1 && chosen.shape.size() > 1 && !options.wants_integers() ? chosen.shape[0] : 0;
  AttributeCollector attributes(input.name());
  VectorFile file;
  for (const StoredTensor& tensor : tensors) {
    const bool beside = rows > 0 && tensor.type && tensor.shape == std::vector{rows};
    if (&tensor != &chosen && !beside) continue;
    input.skip(start + tensor.begin - input.position(), excerpt(tensor.name));
    if (&tensor == &chosen) {
      file = read_array(input, {*chosen.type, chosen.shape}, options);
      continue;
    }
    const BulkVector<char> bytes = input.read_array<char>(tensor.end - tensor.begin, excerpt(tensor.name));
    const std::size_t column = attributes.add_column(tensor.name);
    const NumberType type = tensor.type.value_or(uint8);
    for (std::size_t row = 0; row < rows && (options.limit == 0 || row < options.limit); ++row) {
      attributes.set(column, row, stored_number(type, bytes.data() + row * type.bytes));
    }
  }
  if (!file.limited) input.skip(start + tensors.back().end - input.position(), "its last tensors");
  require_end(input, file);
  file.field = chosen.name;
  file.attributes = attributes.finish(file.rows, file.warnings);
  label_by_attribute(file, file.data.size(), input);
  return file;
}

Fit fit_safetensors(const FileHead& head) {
  const bool sized = head.bytes.size() > 10 && head.word_at(4) == 0 && head.word_at(0) <= max_metadata_bytes;
  return sized && head.bytes[8] == '{' && trimmed(head.bytes.substr(9, 64)).starts_with('"') ? Fit::marked : Fit::no;
}

}  // namespace

std::vector<Format> safetensors_formats() {
  return {{"safetensors", {"safetensors"}, fit_safetensors, read_safetensors}};
}

}  // namespace nearwalk
