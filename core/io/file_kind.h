#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nearwalk {

enum class FileKind {
  vectors,  ///< Also whatever is not recognised: the readers then say what is wrong with it.
  index,    ///< Of hnswlib, faiss or nearwalk build.
  scene,
  figure,  ///< A PNG, SVG or PDF, which may embed a scene.
};

/// Looks only at the first bytes, and not into a pipe, which would lose them. A file that cannot be opened is an
/// InputError.
[[nodiscard]] FileKind kind_of_file(const std::string& path);

/// "a USearch index", if this is a well-known kind of index that cannot be read yet.
[[nodiscard]] std::optional<std::string_view> unread_index_kind(const std::string& path);

/// False also for a file that cannot be looked into.
[[nodiscard]] bool is_faiss_index(const std::string& path);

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
