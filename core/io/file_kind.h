#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace nearwalk {

class ByteInput;

enum class FileKind {
  vectors,  ///< Also whatever is not recognised: the readers then say what is wrong with it.
  index,    ///< Of any library, or of nearwalk build.
  scene,
  figure,  ///< A PNG, SVG, PDF or page, which may embed a scene.
};

/// Looks only at the first bytes, and not into a pipe, which would lose them. A file that cannot be opened is an
/// InputError.
[[nodiscard]] FileKind kind_of_file(const std::string& path);

enum class IndexKind { none, hnswlib, voyager, faiss, usearch, pgvector, saved };

/// The reader that is to have an index, or to say what is wrong with it. The input stays at its first byte.
[[nodiscard]] IndexKind kind_of_index(ByteInput& input);

/// USearch writes its vectors first, after their count and size in 32 or 64 bits, or leaves them out.
[[nodiscard]] std::optional<std::uint64_t> usearch_header_at(ByteInput& input);

/// The folder of the Chroma store that `path` is, or is a part of.
[[nodiscard]] std::optional<std::string> chroma_folder_of(const std::string& path);

/// False also for a file that cannot be looked into.
[[nodiscard]] bool is_faiss_index(const std::string& path);

/// Whether it is an index that stores a beam, or whose library has a default that is taken.
[[nodiscard]] bool index_supplies_beam(const std::string& path);

/// The files that are distributed beside a file of vectors. Each is empty if there is none.
struct Companions {
  std::string labels;
  std::string queries;
  std::string query_labels;
  std::string truth;
};

/// Goes by names alone: t10k-images beside train-images, sift_query beside sift_base, metadata.tsv beside vectors.tsv.
[[nodiscard]] Companions companions_of(const std::string& path);

/// What to tell someone who gave as vectors a file that begins so, if it is a well-known file of another kind.
[[nodiscard]] std::optional<std::string> foreign_file_advice(std::string_view head);

}  // namespace nearwalk
