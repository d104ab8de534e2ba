#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "core/io/byte_input.h"
#include "core/runtime/atomic_file.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// One of our binary formats: eight bytes of magic, a version, values as they lie in memory, and a CRC-32 of all that.
/// An array or a text begins with its length in 64 bits.
struct SealedFormat {
  std::string_view magic;
  std::uint32_t version = 1;  ///< That is written. It and all before it are read.
  std::string_view noun;      ///< For messages: "saved index".
};

class SealedWriter {
 public:
  SealedWriter(AtomicFile& file, const SealedFormat& format, Job job = {});

  template <class T>
  void put(T value) {
    put_bytes(&value, sizeof value);
  }
  template <class Array>
  void put_array(const Array& values) {
    put<std::uint64_t>(values.size());
    put_bytes(values.data(), values.size() * sizeof(*values.data()));
  }
  /// As floats, or as the bytes that they are stored as.
  void put_vectors(const Vectors& rows, bool as_bytes = false);
  /// An array of zeros, as long as it takes for the values of the next put_vectors() to begin on a cache line.
  void align_vectors();
  void put_bytes(const void* bytes, std::size_t count);
  /// Adds the checksum and commits the file.
  void seal();

 private:
  AtomicFile& file_;
  Job job_;
  std::uint64_t written_ = 0;
  std::uint32_t checksum_ = 0;
};

/// Whatever is wrong with the bytes is an InputError that names the file.
class SealedReader {
 public:
  SealedReader(ByteInput& input, const SealedFormat& format);

  template <class T>
  [[nodiscard]] T get(std::string_view what) {
    const T value = input_.read<T>(what);
    note(&value, sizeof value);
    return value;
  }
  template <class T>
  [[nodiscard]] BulkVector<T> get_array(std::string_view what) {
    BulkVector<T> values = input_.read_array<T>(get<std::uint64_t>(what), what);
    note(values.data(), values.size() * sizeof(T));
    return values;
  }
  template <class T>
  [[nodiscard]] std::vector<T> get_vector(std::string_view what) {
    const BulkVector<T> values = get_array<T>(what);
    return {values.begin(), values.end()};
  }
  [[nodiscard]] std::string get_text(std::string_view what);
  /// At least one row, all finite.
  [[nodiscard]] Vectors get_vectors(std::string_view what, bool as_bytes = false);
  [[nodiscard]] std::uint32_t version() const { return version_; }

  /// Calls the file damaged unless `sound` holds of `what`.
  void expect(bool sound, std::string_view what) const;
  /// Checks the checksum, and that nothing follows it.
  void finish();

 private:
  void note(const void* bytes, std::size_t count);

  ByteInput& input_;
  std::string_view noun_;
  std::uint32_t version_ = 0;
  std::uint32_t checksum_ = 0;
};

[[nodiscard]] bool all_finite(std::span<const float> values);

/// A file's CRC-32 and length, as "crc32:cbf43926:9". It notices a file that was changed or replaced by accident; it
/// is no defence against a forger. Scenes and saved indexes store it, so its form is fixed.
[[nodiscard]] std::string file_checksum(const std::string& path, const Job& job = {});

}  // namespace nearwalk
