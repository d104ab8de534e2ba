#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Writers of every format, made from the formats' descriptions and sharing nothing with the readers. The tests, the
// fuzzer's seeds and the benchmark all use them.

namespace nearwalk::test {

using Rows = std::vector<std::vector<float>>;
using Members = std::vector<std::pair<std::string, std::string>>;

template <class T>
std::string bytes_of(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// Row after row, as NumPy's type `descr`: "<f4", ">i2", "|u1" …
std::string numbers_as(std::string_view descr, const Rows& rows);

std::string npy_header(std::string_view descr, std::string_view shape, bool fortran_order = false, int version = 1);
std::string npy_of(const Rows& rows, std::string_view descr = "<f4", bool fortran_order = false, int version = 1);
std::string vecs_of(const Rows& rows, std::string_view descr = "<f4");
std::string bin_of(const Rows& rows, std::string_view descr = "<f4");
/// Each row is `before`, with its number in place of @, its numbers with `between` them, and `after`.
std::string text_of(const Rows& rows, std::string_view before, std::string_view between, std::string_view after);

std::string gzipped(std::string_view bytes);
std::string zip_of(const Members& members, bool deflate = false);
std::string tar_of(const Members& members);

struct SampleFormat {
  std::string name;  ///< Of a file.
  std::string format;
  std::string (*write)(const Rows&);
  bool bytes_only = false;  ///< It holds whole numbers from 0 to 127 and no others.
  bool counted = false;     ///< It says how much it holds, so no part of it is a whole file.
};

const std::vector<SampleFormat>& sample_formats();

}  // namespace nearwalk::test
