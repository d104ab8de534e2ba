#include "core/io/format.h"

#include <algorithm>
#include <array>

#include "core/io/file_kind.h"
#include "core/io/words.h"

namespace nearwalk {

// Each reader's file defines one of these.
std::vector<Format> npy_formats();
std::vector<Format> hdf5_formats();
std::vector<Format> parquet_formats();
std::vector<Format> arrow_formats();
std::vector<Format> safetensors_formats();
std::vector<Format> torch_formats();
std::vector<Format> archive_formats();
std::vector<Format> idx_formats();
std::vector<Format> vecs_formats();
std::vector<Format> bin_formats();
std::vector<Format> table_formats();
std::vector<Format> json_formats();
std::vector<Format> word_vector_formats();
std::vector<Format> pickle_formats();

namespace {

/// Of formats that fit equally well, the first is taken unless the extension names another.
constexpr std::array format_families = {npy_formats,         hdf5_formats,  parquet_formats, arrow_formats,
                                        safetensors_formats, torch_formats, archive_formats, idx_formats,
                                        vecs_formats,        bin_formats,   table_formats,   json_formats,
                                        word_vector_formats, pickle_formats};

bool is_text_table(const Format& format) { return is_one_of(format.name, {"csv", "tsv", "text"}); }

FileHead head_of(ByteInput& input, const ReadOptions& options) {
  const std::string_view bytes = input.peek(std::size_t{1} << 20);
  return {bytes, input.remaining(), options, input.name()};
}

std::string format_names() {
  std::string names;
  for (const Format& format : format_table()) names += fmt::format("{}{}", names.empty() ? "" : ", ", format.name);
  return names;
}

bool has_extension(const Format& format, std::string_view extension) {
  return std::find(format.extensions.begin(), format.extensions.end(), extension) != format.extensions.end();
}

const Format& format_named(const std::string& name) {
  for (const Format& format : format_table()) {
    if (format.name == lower_case(name)) return format;
  }
  if (const Format* format = format_with_extension(lower_case(name))) return *format;
  throw InputError("--format {} is not accepted: give one of {}.", name, format_names());
}

std::pair<const Format*, Fit> best_fitting(const FileHead& head, const Format* best, Fit best_fit) {
  for (const Format& format : format_table()) {
    if (best_fit == Fit::marked) break;
    if (const Fit fit = format.fit(head); fit > best_fit) {
      best = &format;
      best_fit = fit;
    }
  }
  return {best, best_fit};
}

}  // namespace

std::span<const Format> format_table() {
  static const std::vector<Format> table = [] {
    std::vector<Format> all;
    for (const auto family : format_families) std::ranges::move(family(), std::back_inserter(all));
    return all;
  }();
  return table;
}

const Format* format_with_extension(std::string_view extension) {
  for (const Format& format : format_table()) {
    if (has_extension(format, extension)) return &format;
  }
  return nullptr;
}

const Format& choose_format(ByteInput& input, const ReadOptions& options, std::vector<std::string>& warnings) {
  if (!options.format.empty()) return format_named(options.format);
  const FileHead head = head_of(input, options);
  const std::string extension = extension_of(input.name());
  const Format* named = format_with_extension(extension);
  const Fit named_fit = named != nullptr ? named->fit(head) : Fit::no;
  const auto [best, best_fit] = best_fitting(head, named, named_fit);
  if (best_fit < Fit::good || best->name == "glove") {
    if (const auto advice = foreign_file_advice(head.bytes)) input.fail("{}", *advice);
  }
  if (named != nullptr) {
    // Where the content says little, the file is taken to be a damaged one of the format that it is named for.
    const Fit convincing = named->name == "jsonl" ? Fit::good : named_fit == Fit::no ? Fit::one_row : Fit::any_text;
    if (best_fit < convincing) return *named;
  }
  if (best_fit <= Fit::weak) {
    input.fail(
        "neither its content nor its extension is that of a known format. Is it cut short? --format names one: {}.",
        format_names());
  }
  if (best != named && best->name == "u8bin") {
    input.fail("it is laid out as rows of bytes, which may be signed or not. Give --format u8bin or --format i8bin.");
  }
  if (best != named && best->name == "f16bin") {
    input.fail("it has two bytes for each number. Is it cut short? If they are half floats, give --format f16bin.");
  }
  if (named != nullptr && !has_extension(*best, extension) && !is_text_table(*best)) {
    warnings.push_back(
        fmt::format("{}: named .{}, but read as {}, which its content is.", input.name(), extension, best->name));
  }
  return *best;
}

}  // namespace nearwalk
