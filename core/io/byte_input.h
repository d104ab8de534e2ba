#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "core/io/byte_stream.h"
#include "core/runtime/memory.h"

namespace nearwalk {

/// A file's bytes, in order. Reading past the end is an InputError that names the file and `what` was wanted, such as
/// "the header". Long reads show progress and can be cancelled.
class ByteInput {
 public:
  ByteInput(std::string name, std::unique_ptr<ByteStream> stream, Job job = {});

  /// Both unpack gzip, whatever the name.
  [[nodiscard]] static ByteInput open(const std::string& path, const Job& job = {});
  [[nodiscard]] static ByteInput unpacked(ByteInput input);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Job& job() const { return job_; }
  /// For a library that opens files itself. Empty if the bytes are unpacked, piped or in memory.
  [[nodiscard]] std::string plain_path() const { return stream_->path(); }
  [[nodiscard]] std::uint64_t position() const { return fetched_ - (end_ - begin_); }
  [[nodiscard]] StreamLength length() const { return drained_ ? StreamLength::of(fetched_) : stream_->length(); }
  /// Unknown for a pipe or a compressed file whose end has not been seen.
  [[nodiscard]] std::optional<std::uint64_t> remaining() const;
  [[nodiscard]] bool at_end() { return buffered().empty(); }

  /// The next `count` bytes, or all that are left, without taking them. Views last until more is fetched.
  [[nodiscard]] std::string_view peek(std::size_t count);
  /// Whatever is at hand: at least one byte, unless this is the end.
  [[nodiscard]] std::string_view buffered();
  /// Takes bytes that peek() or buffered() has shown.
  void consume(std::size_t count) { begin_ += count; }

  /// Refuses a header's claim that this many bytes follow, if they cannot. A double, so that products do not wrap.
  void require(double bytes, std::string_view what) const;
  /// Gives fewer than `count` only at the end.
  std::size_t read_up_to(void* into, std::size_t count);
  void read(void* into, std::size_t count, std::string_view what);
  void skip(std::uint64_t count, std::string_view what);
  /// False if this kind of input cannot move there.
  [[nodiscard]] bool seek(std::uint64_t offset);

  /// Takes bytes for keeping: a large part of a regular file is mapped and not copied. Fewer only at the end.
  [[nodiscard]] SharedBytes share_up_to(std::uint64_t count, std::string_view what);
  [[nodiscard]] SharedBytes share(std::uint64_t count, std::string_view what);
  void forbid_mapping() { may_map_ = false; }

  /// One value, little-endian as it lies in memory.
  template <class T>
  [[nodiscard]] T read(std::string_view what) {
    static_assert(std::is_trivially_copyable_v<T>);
    T value{};
    read(&value, sizeof value, what);
    return value;
  }

  /// Checks the count against the file and against free memory before it allocates.
  template <class T>
  [[nodiscard]] BulkVector<T> read_array(std::uint64_t count, std::string_view what) {
    static_assert(std::is_trivially_copyable_v<T>);
    const double bytes = static_cast<double>(count) * sizeof(T);
    require(bytes, what);
    require_memory(bytes, fmt::format("{}: {}", name_, what));
    BulkVector<T> values(count);
    read(values.data(), count * sizeof(T), what);
    return values;
  }

  /// Throws an InputError that begins with the file's name.
  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) const {
    throw InputError("{}: {}", name_, fmt::format(message, std::forward<Args>(args)...));
  }

 private:
  std::size_t fetch(char* into, std::size_t count);
  [[noreturn]] void fail_at_end(std::string_view what) const;

  std::string name_;
  std::unique_ptr<ByteStream> stream_;
  Job job_;
  /// Aligned: AMD's Zen 3 copies from the page cache several times slower to where malloc's large blocks begin.
  BulkVector<char> buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t fetched_ = 0;
  bool drained_ = false;
  bool may_map_ = true;
};

}  // namespace nearwalk
