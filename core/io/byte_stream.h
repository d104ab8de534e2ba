#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>

#include "core/runtime/input_file.h"
#include "core/runtime/job.h"

namespace nearwalk {

/// The most bytes that one byte of gzip or zip can stand for.
inline constexpr double best_deflate_ratio = 1032;

/// What is known of a stream's length before it has been read.
struct StreamLength {
  bool exact = false;
  double at_most = std::numeric_limits<double>::infinity();
  double likely = 0;  ///< 0 if there is no telling.

  [[nodiscard]] static StreamLength of(std::uint64_t bytes) {
    return {true, static_cast<double>(bytes), static_cast<double>(bytes)};
  }
};

/// Where a ByteInput's bytes come from: a file, memory, or another input that is being unpacked or decoded.
class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Gives from 1 to `count` bytes, or 0 at the end.
  virtual std::size_t read(char* into, std::size_t count) = 0;
  [[nodiscard]] virtual StreamLength length() const = 0;
  /// Moves to an offset, if the stream is able to.
  virtual bool seek(std::uint64_t /*offset*/) { return false; }
  /// Empty unless the bytes are exactly those of a regular file.
  [[nodiscard]] virtual std::string path() const { return {}; }
  /// All of the bytes, if they can be had without reading them.
  [[nodiscard]] virtual std::shared_ptr<const FileMapping> map() const { return nullptr; }
};

class ByteInput;

/// Opens a file or a pipe for reading only, and reports to the job how far it has been read.
[[nodiscard]] std::unique_ptr<ByteStream> file_stream(const std::string& path, const Job& job);
[[nodiscard]] std::unique_ptr<ByteStream> memory_stream(std::string bytes);
[[nodiscard]] std::unique_ptr<ByteStream> gzip_stream(ByteInput packed);

}  // namespace nearwalk
