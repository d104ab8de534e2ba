#pragma once

#include <filesystem>
#include <functional>

#include "core/io/sealed_file.h"
#include "core/io/vector_file.h"

namespace nearwalk {

/// Results that are dear to compute, kept between runs under $XDG_CACHE_HOME/nearwalk. An entry is a sealed file that
/// appears whole, and serves only the build that wrote it. Nothing that happens to the folder can make a call fail, or
/// give other values than were stored. Threads and processes may share it.
class DiskCache {
 public:
  /// Beyond `most_bytes`, the entries that were used longest ago are removed.
  explicit DiskCache(double most_bytes);

  /// A key begins with a word for what it is, and holds all that the value depends on.
  /// False if the entry is absent or damaged; whatever `read` got must then be thrown away.
  [[nodiscard]] bool load(const std::string& key, const std::function<void(SealedReader&)>& read) const;
  void store(const std::string& key, const std::function<void(SealedWriter&)>& write) const;

  struct Entry {
    std::filesystem::path path;
    std::string kind;  ///< The first word of its key.
    std::uintmax_t bytes = 0;
    std::filesystem::file_time_type used;
  };

  /// The last used first.
  [[nodiscard]] std::vector<Entry> entries() const;
  /// Removes entries until they take at most so much.
  void shrink_to(double bytes) const;

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] double most_bytes() const { return most_bytes_; }

 private:
  [[nodiscard]] std::filesystem::path path_of(const std::string& key) const;

  std::filesystem::path folder_;
  double most_bytes_;
  std::string build_;
};

/// 128 bits that stand for all that a search of these rows depends on: their values, their metric and their deletions.
[[nodiscard]] std::string content_digest(const Dataset& rows, const Job& job);

/// read_vector_file(), but a file that is slow to unpack or parse is kept in the cache, if there is one, as it was
/// read.
[[nodiscard]] VectorFile read_through_cache(const DiskCache* cache, const std::string& path, const ReadOptions& options,
                                            const Job& job);

}  // namespace nearwalk
