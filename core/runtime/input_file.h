#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "core/runtime/memory.h"

namespace nearwalk {

/// A file's bytes in memory, for reading only. If the file is cut short, what is gone reads as zeros.
class FileMapping {
 public:
  virtual ~FileMapping() = default;
  [[nodiscard]] virtual std::span<const std::byte> bytes() const = 0;
  /// An InputError if the file was cut short, written to or replaced since it was opened. Work that has read the bytes
  /// calls this before it gives a result.
  virtual void require_intact() const = 0;
};

/// Bytes that stay valid as long as any copy of this does: memory of its own, or a part of a mapped file.
struct SharedBytes : std::span<const std::byte> {
  std::shared_ptr<const void> owner;
  const FileMapping* file = nullptr;

  template <class T>
  [[nodiscard]] static SharedBytes owning(BulkVector<T> values) {
    const auto held = std::make_shared<const BulkVector<T>>(std::move(values));
    return {std::as_bytes(std::span(*held)), held};
  }
  [[nodiscard]] SharedBytes from(std::size_t offset) const { return {subspan(offset), owner, file}; }
};

/// A file or a pipe, opened for reading only. Failures are InputErrors that name it.
class InputFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }
  /// Only a regular file has one.
  [[nodiscard]] std::optional<std::uint64_t> size() const { return size_; }

  /// Gives 0 at the end, and nothing if a pipe has been silent for a moment, so that the caller can give up.
  std::optional<std::size_t> read(char* into, std::size_t count);
  bool seek(std::uint64_t offset);
  /// Null if the system cannot map it.
  [[nodiscard]] std::shared_ptr<const FileMapping> map() const;

 private:
  std::string path_;
  int descriptor_;
  std::optional<std::uint64_t> size_;
};

}  // namespace nearwalk
