#include "core/io/file_kind.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <filesystem>

#include "core/io/byte_input.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// hnswlib's files have no signature, but the sizes and offsets in their header agree with each other.
bool begins_as_hnswlib(std::string_view head) {
  std::array<std::uint64_t, 6> words{};
  if (head.size() < sizeof words) return false;
  std::memcpy(words.data(), head.data(), sizeof words);
  const auto [level_0_offset, capacity, count, node_bytes, label_offset, vector_offset] = words;
  return level_0_offset == 0 && count <= capacity && node_bytes == label_offset + 8 && vector_offset < label_offset;
}

/// A four-letter code that begins with I, and then a dimension, whose high byte is zero.
bool begins_as_faiss(std::string_view head) {
  const auto is_letter = [](char c) { return c >= '0' && c <= 'z'; };
  return head.size() > 32 && head[0] == 'I' && std::all_of(head.begin(), head.begin() + 4, is_letter) && head[7] == 0 &&
         head[15] == 0;
}

/// The first page of its HNSW index, or of its IVFFlat.
bool begins_as_pgvector(std::string_view head) {
  return head.size() >= 32 && (head.substr(24, 4) == "\x53\xa9\x53\xa9" || head.substr(24, 4) == "\xa7\xf1\x4f\x01");
}

FileKind kind_of_head(std::string_view head) {
  const bool binary = head.substr(0, 32).find('\0') != std::string_view::npos;
  if (begins_as_hnswlib(head) || begins_as_faiss(head) || begins_as_pgvector(head) ||
      (binary && (is_one_of(head.substr(0, 8), {"nearwalk"}) || head.starts_with("VOYA")))) {
    return FileKind::index;
  }
  const std::string_view text = trimmed(head.substr(0, 4096));
  const auto mentions = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  if (head.starts_with("\x89PNG") || head.starts_with("%PDF-") ||
      (text.starts_with('<') && (mentions("<svg") || mentions(R"(name="generator" content="Nearwalk")")))) {
    return FileKind::figure;
  }
  const bool scene = text.starts_with('{') && (mentions("\"settings\"") || mentions("\"nearwalk"));
  return scene ? FileKind::scene : FileKind::vectors;
}

/// In each of these a file's name has `points` in it, and its companions have the other words in that place.
struct NamingCustom {
  std::string_view points;
  std::string_view labels;
  std::string_view queries;
  std::string_view query_labels;
  std::string_view truth;
};

constexpr std::array<NamingCustom, 10> naming_customs = {{
    {"train-images-idx3", "train-labels-idx1", "t10k-images-idx3", "t10k-labels-idx1", ""},
    {"train-images.idx3", "train-labels.idx1", "t10k-images.idx3", "t10k-labels.idx1", ""},
    {"train-images-idx3", "train-labels-idx1", "test-images-idx3", "test-labels-idx1", ""},
    {"images-idx3", "labels-idx1", "", "", ""},
    {"base.fvecs", "", "query.fvecs", "", "groundtruth.ivecs"},
    {"base.bvecs", "", "query.bvecs", "", "groundtruth.ivecs"},
    {"base.fbin", "", "query.fbin", "", "groundtruth.ibin"},
    {"vectors.tsv", "metadata.tsv", "", "", ""},
    {"tensors.tsv", "metadata.tsv", "", "", ""},
    {"vecs.tsv", "meta.tsv", "", "", ""},
}};

/// The file of that name, whether or not it has been unpacked.
std::string packed_or_not(std::string path) {
  if (path.ends_with(".gz")) path.resize(path.size() - 3);
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) return path;
  return std::filesystem::is_regular_file(path + ".gz", ignored) ? path + ".gz" : std::string();
}

}  // namespace

Companions companions_of(const std::string& path) {
  Companions found;
  for (const NamingCustom& custom : naming_customs) {
    const std::size_t at = path.find(custom.points, path.rfind('/') + 1);
    if (at == std::string::npos) continue;
    const auto look = [&](std::string& companion, std::string_view word) {
      if (!companion.empty() || word.empty()) return;
      companion = packed_or_not(std::string(path).replace(at, custom.points.size(), word));
    };
    look(found.labels, custom.labels);
    look(found.queries, custom.queries);
    if (found.queries.empty()) continue;
    look(found.query_labels, custom.query_labels);
    look(found.truth, custom.truth);
  }
  return found;
}

std::optional<std::uint64_t> usearch_header_at(ByteInput& input) {
  std::array<std::uint32_t, 4> narrow{};
  if (input.peek(32).size() < 32) return std::nullopt;
  std::memcpy(narrow.data(), input.peek(32).data(), sizeof narrow);
  const auto wide = std::bit_cast<std::array<std::uint64_t, 2>>(narrow);
  for (const std::uint64_t at : {std::uint64_t{0}, 8 + std::uint64_t{narrow[0]} * narrow[1], 16 + wide[0] * wide[1]}) {
    // What cannot seek, such as gzip, is looked into only as far as memory allows.
    const auto ahead = static_cast<double>(at);
    if (ahead + 9 > input.length().at_most) continue;
    std::string mark;
    if (input.seek(at)) {
      mark = input.peek(9);
      std::ignore = input.seek(0);
    } else if (ahead < 1e6 && input.peek(at + 9).size() == at + 9) {
      mark = input.peek(at + 9).substr(at);
    }
    if (mark.starts_with("usearch") && mark.ends_with('\0')) return at;
  }
  return std::nullopt;
}

IndexKind kind_of_index(ByteInput& input) {
  const std::string head(input.peek(64));
  // Text may begin with any of these, but every header has a zero byte.
  if (head.find('\0') == std::string::npos) return IndexKind::none;
  if (head.starts_with("NEARWALK")) return IndexKind::saved;
  if (head.starts_with("VOYA")) return IndexKind::voyager;
  if (begins_as_pgvector(head)) return IndexKind::pgvector;
  if (usearch_header_at(input)) return IndexKind::usearch;
  if (head.starts_with(std::string(8, '\0'))) return IndexKind::hnswlib;
  return head.starts_with('I') ? IndexKind::faiss : IndexKind::none;
}

std::optional<std::string> chroma_folder_of(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code absent;
  fs::path place(path);
  const bool part = is_one_of(place.filename().string(), {"chroma.sqlite3", "data_level0.bin", "header.bin",
                                                          "link_lists.bin", "length.bin", "index_metadata.pickle"});
  if (part && fs::exists(place, absent)) place = place.has_parent_path() ? place.parent_path() : ".";
  if (fs::exists(place / "chroma.sqlite3", absent)) return place.string();
  if (!fs::exists(place / "data_level0.bin", absent)) return std::nullopt;
  return (place / "..").lexically_normal().string();
}

FileKind kind_of_file(const std::string& path) {
  if (chroma_folder_of(path)) return FileKind::index;
  if (std::error_code absent; std::filesystem::is_fifo(path, absent) || std::filesystem::is_directory(path, absent))
    return FileKind::vectors;
  ByteInput input = ByteInput::open(path);
  if (usearch_header_at(input)) return FileKind::index;
  const FileKind kind = kind_of_head(input.peek(4096));
  return kind == FileKind::scene && is_one_of(extension_of(path), {"jsonl", "ndjson"}) ? FileKind::vectors : kind;
}

bool is_faiss_index(const std::string& path) {
  std::error_code absent;
  return std::filesystem::is_regular_file(path, absent) && begins_as_faiss(ByteInput::open(path).peek(64));
}

bool index_supplies_beam(const std::string& path) {
  std::error_code absent;
  if (path.empty()) return false;
  if (!std::filesystem::is_regular_file(path, absent) || chroma_folder_of(path)) return true;
  ByteInput input = ByteInput::open(path);
  const IndexKind kind = kind_of_index(input);
  return kind != IndexKind::hnswlib && kind != IndexKind::saved;
}

std::optional<std::string> foreign_file_advice(std::string_view head) {
  const FileKind kind = kind_of_head(head);
  if (kind == FileKind::index) return "this is an index, not a file of vectors. Open it with --index.";
  if (kind == FileKind::scene) return "this is a scene, not a file of vectors. Open it with --scene.";
  if (kind == FileKind::figure) return "this is a picture, not a file of vectors.";
  const std::array<std::pair<std::string_view, std::string_view>, 6> advice = {{
      {"BZh9", "packed with bzip2. Unpack it first"},
      {"\xfd\x37zXZ", "packed with xz. Unpack it first"},
      {"\x28\xb5\x2f\xfd", "packed with zstd. Unpack it first"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook. Save it as CSV"},
      {"version https://git-lfs", "a Git LFS pointer. Fetch the file itself with git lfs pull"},
      {"<!DOCTYPE html", "a web page. Did the download fail? Fetch the file again"},
  }};
  for (const auto& [signature, words] : advice) {
    if (head.starts_with(signature)) return fmt::format("this is {}.", words);
  }
  return std::nullopt;
}

}  // namespace nearwalk
