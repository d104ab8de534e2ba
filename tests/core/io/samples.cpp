#include "tests/core/io/samples.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace nearwalk::test {
namespace {

/// Exact for the numbers that a half holds with a normal exponent, and for zero.
std::string half_of(float value) {
  int exponent = 0;
  const float fraction = std::frexp(std::abs(value), &exponent);
  const int magnitude = value == 0 ? 0 : (exponent + 13) * 1024 + static_cast<int>(fraction * 2048);
  return bytes_of(static_cast<std::uint16_t>(magnitude | (value < 0 ? 0x8000 : 0)));
}

std::string number_as(std::string_view descr, float value) {
  if (descr == "<f2") return half_of(value);
  std::string bytes = descr[1] != 'f'   ? bytes_of(static_cast<std::int64_t>(value)).substr(0, descr[2] - '0')
                      : descr[2] == '4' ? bytes_of(value)
                                        : bytes_of(double{value});
  if (descr[0] == '>') std::reverse(bytes.begin(), bytes.end());
  return bytes;
}

std::string count_of(std::size_t count) { return bytes_of(static_cast<std::uint32_t>(count)); }

std::string idx_of(const Rows& rows, char type, std::string_view descr) {
  const Rows shape = {{static_cast<float>(rows.size()), static_cast<float>(rows[0].size())}};
  return std::string{0, 0, type, 2} + numbers_as(">u4", shape) + numbers_as(descr, rows);
}

std::string counts_line(const Rows& rows) { return fmt::format("{} {}\n", rows.size(), rows[0].size()); }

std::string word2vec_binary_of(const Rows& rows) {
  std::string file = counts_line(rows);
  for (std::size_t i = 0; i < rows.size(); ++i) file += fmt::format("w{} {}\n", i, numbers_as("<f4", {rows[i]}));
  return file;
}

std::string with_header(const Rows& rows, std::string_view between) {
  std::string header;
  for (std::size_t i = 0; i < rows[0].size(); ++i) header += fmt::format("{}x{}", between, i);
  return header + "\r\n";
}

std::string european_csv_of(const Rows& rows) {
  std::string text = "\ufeffA title\r\n\r\nname" + with_header(rows, ";") + text_of(rows, "\"w;@\";", ";", "\r\n");
  std::replace(text.begin(), text.end(), '.', ',');
  return text;
}

std::string utf16_of(std::string_view ascii) {
  std::string wide = "\xff\xfe";
  for (const char c : ascii) wide += {c, 0};
  return wide;
}

std::string archive_of(const Members& members, int format, const char* options) {
  std::string file;
  archive* writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_set_options(writer, options);
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive*, void* into, const void* bytes, std::size_t count) {
    static_cast<std::string*>(into)->append(static_cast<const char*>(bytes), count);
    return static_cast<la_ssize_t>(count);
  };
  archive_write_open(writer, &file, nullptr, append, nullptr);
  for (const auto& [name, bytes] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, static_cast<la_int64_t>(bytes.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, bytes.data(), bytes.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return file;
}

}  // namespace

std::string numbers_as(std::string_view descr, const Rows& rows) {
  std::string bytes;
  for (const std::vector<float>& row : rows) {
    for (const float value : row) bytes += number_as(descr, value);
  }
  return bytes;
}

std::string npy_header(std::string_view descr, std::string_view shape, bool fortran_order, int version) {
  const std::string dictionary = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': ({}), }}\n", descr,
                                             fortran_order ? "True" : "False", shape);
  return "\x93NUMPY" + std::string{static_cast<char>(version), 0} +
         count_of(dictionary.size()).substr(0, version == 1 ? 2 : 4) + dictionary;
}

std::string npy_of(const Rows& rows, std::string_view descr, bool fortran_order, int version) {
  Rows columns(fortran_order ? rows[0].size() : 0);
  for (std::size_t column = 0; column < columns.size(); ++column) {
    for (const std::vector<float>& row : rows) columns[column].push_back(row[column]);
  }
  return npy_header(descr, fmt::format("{}, {}", rows.size(), rows[0].size()), fortran_order, version) +
         numbers_as(descr, fortran_order ? columns : rows);
}

std::string vecs_of(const Rows& rows, std::string_view descr) {
  std::string file;
  for (const std::vector<float>& row : rows) file += count_of(row.size()) + numbers_as(descr, {row});
  return file;
}

std::string bin_of(const Rows& rows, std::string_view descr) {
  return count_of(rows.size()) + count_of(rows[0].size()) + numbers_as(descr, rows);
}

std::string text_of(const Rows& rows, std::string_view before, std::string_view between, std::string_view after) {
  std::string text;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::string opening(before);
    if (const std::size_t at = opening.find('@'); at != std::string::npos) opening.replace(at, 1, std::to_string(i));
    std::string_view gap = opening;
    for (const float value : rows[i]) {
      // As Python does, give every float a point or an exponent.
      const std::string digits = fmt::format("{}", value);
      text.append(std::exchange(gap, between)).append(digits);
      if (digits.find_first_of(".en") == std::string::npos) text += ".0";
    }
    text += after;
  }
  return text;
}

std::string gzipped(std::string_view bytes) {
  z_stream state{};
  deflateInit2(&state, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&state, bytes.size()), '\0');
  state.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  state.avail_in = static_cast<uInt>(bytes.size());
  state.next_out = reinterpret_cast<Bytef*>(packed.data());
  state.avail_out = static_cast<uInt>(packed.size());
  deflate(&state, Z_FINISH);
  packed.resize(state.total_out);
  deflateEnd(&state);
  return packed;
}

std::string zip_of(const Members& members, bool deflate) {
  return archive_of(members, ARCHIVE_FORMAT_ZIP, deflate ? "compression=deflate" : "compression=store");
}

std::string tar_of(const Members& members) { return archive_of(members, ARCHIVE_FORMAT_TAR_USTAR, ""); }

const std::vector<SampleFormat>& sample_formats() {
  using R = const Rows&;
  // clang-format off
  static const std::vector<SampleFormat> formats = {
    {"a.fvecs", "fvecs", [](R r) { return vecs_of(r); }},
    {"a.ivecs", "ivecs", [](R r) { return vecs_of(r, "<i4"); }, true},
    {"a.bvecs", "bvecs", [](R r) { return vecs_of(r, "|u1"); }, true},
    {"a.fbin", "fbin", [](R r) { return bin_of(r); }, false, true},
    {"a.f16bin", "f16bin", [](R r) { return bin_of(r, "<f2"); }, true, true},
    {"a.ibin", "ibin", [](R r) { return bin_of(r, "<i4"); }, true, true},
    {"a.u8bin", "u8bin", [](R r) { return bin_of(r, "|u1"); }, true, true},
    {"a.i8bin", "i8bin", [](R r) { return bin_of(r, "|i1"); }, true, true},
    {"a.npy", "npy", [](R r) { return npy_of(r); }, false, true},
    {"double.npy", "npy", [](R r) { return npy_of(r, ">f8", false, 2); }, false, true},
    {"fortran.npy", "npy", [](R r) { return npy_of(r, "<f4", true, 3); }, false, true},
    {"long.npy", "npy", [](R r) { return npy_of(r, ">i8", true); }, true, true},
    {"a.npz", "npz", [](R r) { return zip_of({{"arr_0.npy", npy_of(r)}}); }, false, true},
    {"packed.npz", "npz", [](R r) { return zip_of({{"x.npy", npy_of(r)}}, true); }, false, true},
    {"a.tar.gz", "fvecs", [](R r) { return gzipped(tar_of({{"a/b.fvecs", vecs_of(r)}})); }, false, true},
    {"a.fvecs.gz", "fvecs", [](R r) { return gzipped(vecs_of(r)); }, false, true},
    {"a-idx2-ubyte", "idx", [](R r) { return idx_of(r, 0x08, "|u1"); }, true, true},
    {"float.idx", "idx", [](R r) { return idx_of(r, 0x0d, ">f4"); }, false, true},
    {"a.bin", "word2vec-binary", word2vec_binary_of, false, true},
    {"a.vec", "word2vec", [](R r) { return counts_line(r) + text_of(r, "w@ ", " ", " \n"); }},
    {"glove.txt", "glove", [](R r) { return text_of(r, "w@ ", " ", "\n"); }},
    {"a.txt", "text", [](R r) { return text_of(r, "", " ", "\n"); }},
    {"a.csv", "csv", [](R r) { return text_of(r, "", ",", "\n"); }},
    {"pandas.csv", "csv", [](R r) { return with_header(r, ",") + text_of(r, "@,", ",", "\n"); }},
    {"lists.csv", "csv", [](R r) { return "text,embedding\n" + text_of(r, "\"a\nb\",\"[", ", ", "]\"\n"); }},
    {"european.csv", "csv", european_csv_of},
    {"a.tsv", "tsv", [](R r) { return text_of(r, "", "\t", "\tleft\n"); }},
    {"wide.tsv", "tsv", [](R r) { return utf16_of(text_of(r, "", "\t", "\r\n")); }},
    {"a.jsonl", "jsonl", [](R r) { return text_of(r, R"({"id": "\u00e9@", "m": {"t": [true]}, "v": [)", ", ", "]}\n"); }},
    {"a.json", "jsonl", [](R r) { auto t = "[" + text_of(r, "[", ",", "],"); t.back() = ']'; return t; }, false, true},
  };
  // clang-format on
  return formats;
}

}  // namespace nearwalk::test
