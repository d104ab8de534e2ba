#include "core/runtime/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>

#include "core/runtime/error.h"
#include "core/runtime/memory.h"

namespace nearwalk {
namespace {

std::string last_system_error() { return std::generic_category().message(errno); }

/// The file need not exist yet. A loop of links is left for access() to report.
std::filesystem::path past_links(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code not_a_link;
  for (int links = 0; links < most_links; ++links) {
    const std::filesystem::path next = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / next;
  }
  return path;
}

}  // namespace

bool is_stream(const std::string& path) {
  std::error_code absent;
  return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         path.starts_with("/proc/self/fd/") || std::filesystem::is_other(path, absent);
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)), target_(path_) {
  if (access(path_.c_str(), W_OK) != 0 && errno != ENOENT) refuse();
  struct stat old {};
  const bool exists = stat(path_.c_str(), &old) == 0;
  // Merely trying whether a named pipe can be written would end it for its reader, so it is opened when bytes come.
  if (exists && S_ISFIFO(old.st_mode)) return;
  if (is_stream(path_) || (exists && S_ISDIR(old.st_mode))) {
    open_stream();
    return;
  }
  target_ = past_links(path_).string();
  const std::filesystem::path folder = std::filesystem::path(target_).parent_path();
  for (int attempt = 0; file_ == nullptr && (attempt == 0 || errno == EEXIST); ++attempt) {
    draft_ = (folder / fmt::format(".nearwalk-{}-{}.part", getpid(), attempt)).string();
    file_ = std::fopen(draft_.c_str(), "wbxe");
  }
  if (file_ == nullptr) refuse();
  if (exists) fchmod(fileno(file_), old.st_mode & 0777);
}

void AtomicFile::open_stream() {
  file_ = std::fopen(path_.c_str(), "abe");
  if (file_ == nullptr) refuse();
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) std::fclose(file_);
  if (!draft_.empty()) unlink(draft_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
  if (file_ == nullptr) open_stream();
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail();
}

void AtomicFile::commit() {
  if (file_ == nullptr) open_stream();
  if (std::fflush(file_) != 0) fail();
  if (draft_.empty()) return;
  if ((syncs_ && fsync(fileno(file_)) != 0) || std::rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_.clear();
}

void AtomicFile::refuse() const { throw InputError("{}: cannot write here: {}.", path_, last_system_error()); }

void AtomicFile::fail() const {
  throw std::runtime_error(
      fmt::format("{}: writing failed: {}. Any earlier file is as it was.", path_, last_system_error()));
}

void write_atomically(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

std::string read_whole_file(const std::string& path, std::size_t limit) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) throw InputError("{}: cannot open it: {}.", path, last_system_error());
  std::string bytes;
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > limit) {
      throw InputError("{}: larger than the {} that such a file may be.", path,
                       bytes_in_words(static_cast<double>(limit)));
    }
  }
  if (std::ferror(file.get()) != 0) throw InputError("{}: cannot read it: {}.", path, last_system_error());
  return bytes;
}

}  // namespace nearwalk
