#include "core/io/format.h"

#include <algorithm>

#include "core/io/binary/readers.h"
#include "core/io/file_kind.h"
#include "core/io/parts.h"
#include "core/io/text/readers.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

template <NumberType type>
Format vecs_format(std::string_view name) {
  return {name,
          {name},
          [](const FileHead& head) { return fit_vecs(head, type); },
          [](ByteInput& input, const ReadOptions& options) { return read_vecs(input, options, type); }};
}

template <NumberType type>
Format bin_format(std::string_view name) {
  return {name,
          {name},
          [](const FileHead& head) { return fit_bin(head, type); },
          [](ByteInput& input, const ReadOptions& options) { return read_bin(input, options, type); }};
}

std::string format_names() {
  std::string names;
  for (const Format& format : format_table()) names += fmt::format("{}{}", names.empty() ? "" : ", ", format.name);
  return names;
}

bool has_extension(const Format& format, std::string_view extension) {
  return std::find(format.extensions.begin(), format.extensions.end(), extension) != format.extensions.end();
}

const Format* format_with_extension(std::string_view extension) {
  for (const Format& format : format_table()) {
    if (has_extension(format, extension)) return &format;
  }
  return nullptr;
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
  // Of formats that fit equally well, the first is taken unless the extension names another.
  static const std::vector<Format> table = {
      {"npy", {"npy"}, fit_npy, read_npy},
      {"hdf5", {"hdf5", "h5", "hdf"}, fit_hdf5, read_hdf5},
      {"npz", {"npz"}, fit_zip, read_archive},
      {"zip", {"zip"}, fit_zip, read_archive},
      {"tar", {"tar", "tgz"}, fit_tar, read_archive},
      {"idx", {"idx", "idx1-ubyte", "idx3-ubyte"}, fit_idx, read_idx},
      vecs_format<float32>("fvecs"),
      vecs_format<int32>("ivecs"),
      vecs_format<uint8>("bvecs"),
      bin_format<float32>("fbin"),
      bin_format<int32>("ibin"),
      bin_format<uint8>("u8bin"),
      bin_format<int8>("i8bin"),
      {"csv", {"csv"}, fit_table, read_table},
      {"tsv", {"tsv", "tab"}, fit_table, read_table},
      {"text", {"txt", "dat"}, fit_table, read_table},
      {"jsonl", {"jsonl", "ndjson", "json"}, fit_json_lines, read_json_lines},
      {"word2vec", {"vec", "txt", "emb"}, fit_word2vec, read_word2vec},
      {"word2vec-binary", {}, fit_word2vec_binary, read_word2vec_binary},
      {"glove", {"txt", "vec"}, fit_glove, read_glove},
  };
  return table;
}

FileHead head_of(ByteInput& input, const ReadOptions& options) {
  const std::string_view bytes = input.peek(std::size_t{1} << 20);
  return {bytes, input.remaining(), options};
}

const Format& choose_format(ByteInput& input, const ReadOptions& options, std::vector<std::string>& warnings) {
  if (!options.format.empty()) return format_named(options.format);
  const FileHead head = head_of(input, options);
  const std::string extension = extension_of(input.name());
  const Format* named = format_with_extension(extension);
  const Fit named_fit = named != nullptr ? named->fit(head) : Fit::no;
  const auto [best, best_fit] = best_fitting(head, named, named_fit);
  if (best_fit < Fit::good || best->read == read_glove) {
    if (const auto advice = foreign_file_advice(head.bytes)) input.fail("{}", *advice);
  }
  if (named != nullptr) {
    // Where the content says little, the file is taken to be a damaged one of the format that it is named for.
    const Fit convincing = named->read == read_json_lines ? Fit::good
                           : named_fit == Fit::no         ? Fit::one_row
                                                          : Fit::any_text;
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
  if (named != nullptr && !has_extension(*best, extension) && best->read != read_table) {
    warnings.push_back(
        fmt::format("{}: named .{}, but read as {}, which its content is.", input.name(), extension, best->name));
  }
  return *best;
}

}  // namespace nearwalk
