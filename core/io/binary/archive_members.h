#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "core/io/byte_input.h"

struct archive;

namespace nearwalk {

/// The regular files of a zip or tar archive, in order, through libarchive. Nothing is written to disk.
class ArchiveMembers {
 public:
  explicit ArchiveMembers(ByteInput& input);
  ArchiveMembers(const ArchiveMembers&) = delete;
  ArchiveMembers& operator=(const ArchiveMembers&) = delete;

  /// Moves to the next member and gives its name.
  [[nodiscard]] std::optional<std::string> next();
  /// That member's bytes, which last until next().
  [[nodiscard]] ByteInput open() { return ByteInput::unpacked(open_as_stored()); }
  /// The same for a member of bare numbers, which may begin as gzip does.
  [[nodiscard]] ByteInput open_as_stored();

 private:
  class Member;

  /// Runs a callback's work. An exception must not unwind through the library, so it is kept for fail().
  template <class Work>
  static std::int64_t guarded(void* self, const Work& work);
  [[noreturn]] void fail() const;

  ByteInput& input_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
  std::exception_ptr failure_;
  std::string name_;
  StreamLength length_;
  std::size_t count_ = 0;
};

}  // namespace nearwalk
