#pragma once

#include <cstdio>
#include <string>
#include <string_view>

namespace nearwalk {

/// Whether the path names a pipe, a device or a descriptor such as /dev/stdout, which can be added to but not replaced.
[[nodiscard]] bool is_stream(const std::string& path);

/// A file that appears whole or not at all: bytes go to a draft beside it, which commit() renames over it.
/// A place that cannot be written is an InputError; a write that fails, as on a full disk, is a runtime_error.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  void write(std::string_view bytes);
  /// For a library or program that can only write to a path of its own opening.
  [[nodiscard]] const std::string& draft_path() const { return draft_.empty() ? target_ : draft_; }
  void commit();
  /// For a file whose reader checks it: commit() then does not wait for the disk.
  void skip_sync() { syncs_ = false; }

 private:
  void open_stream();
  [[noreturn]] void refuse() const;
  [[noreturn]] void fail() const;

  std::string path_;
  std::string target_;  ///< The path with its symbolic links followed.
  std::string draft_;   ///< Empty when the target is a stream, which is written directly.
  std::FILE* file_ = nullptr;
  bool syncs_ = true;
};

void write_atomically(const std::string& path, std::string_view bytes);

/// All of a small file, such as a scene. One that is missing, unreadable or over `limit` bytes is an InputError.
[[nodiscard]] std::string read_whole_file(const std::string& path, std::size_t limit = std::size_t{256} << 20);

}  // namespace nearwalk
