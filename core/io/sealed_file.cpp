#include "core/io/sealed_file.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/io/shards.h"

namespace nearwalk {
namespace {

std::uint32_t checksum_after(std::uint32_t before, const void* bytes, std::size_t count) {
  return count == 0 ? before : static_cast<std::uint32_t>(crc32_z(before, static_cast<const Bytef*>(bytes), count));
}

}  // namespace

bool all_finite(std::span<const float> values) {
  return std::ranges::all_of(values, [](float value) { return std::isfinite(value); });
}

SealedWriter::SealedWriter(AtomicFile& file, const SealedFormat& format, Job job) : file_(file), job_(std::move(job)) {
  put_bytes(format.magic.data(), format.magic.size());
  put(format.version);
}

void SealedWriter::put_vectors(const Vectors& rows, bool as_bytes) {
  put<std::uint64_t>(rows.dim());
  put<std::uint64_t>(rows.size() * rows.dim());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (row % 4096 == 4095) job_.progress("Writing", row, rows.size());
    const auto bytes = as_bytes ? rows.stored(row) : std::as_bytes(rows.peek(row));
    put_bytes(bytes.data(), bytes.size());
  }
}

void SealedWriter::align_vectors() {
  const std::uint64_t values_at = written_ + 3 * sizeof(std::uint64_t);
  put_array(std::string((64 - values_at % 64) % 64, '\0'));
}

void SealedWriter::seal() {
  put(checksum_);
  file_.commit();
}

void SealedWriter::put_bytes(const void* bytes, std::size_t count) {
  written_ += count;
  constexpr std::size_t piece = std::size_t{16} << 20;
  const std::string_view all(static_cast<const char*>(bytes), count);
  for (std::size_t at = 0; at < count; at += piece) {
    if (count > piece) job_.progress("Writing", at, count);
    const std::string_view part = all.substr(at, piece);
    checksum_ = checksum_after(checksum_, part.data(), part.size());
    file_.write(part);
  }
}

SealedReader::SealedReader(ByteInput& input, const SealedFormat& format) : input_(input), noun_(format.noun) {
  if (input.peek(format.magic.size()) != format.magic) input.fail("this is no {} of Nearwalk's.", noun_);
  input.consume(format.magic.size());
  note(format.magic.data(), format.magic.size());
  version_ = get<std::uint32_t>("the version");
  if (version_ == 0 || version_ > format.version) {
    input.fail(
        "this {} has version {}, and this Nearwalk reads up to version {}. It is damaged, or from a later release.",
        noun_, version_, format.version);
  }
}

std::string SealedReader::get_text(std::string_view what) {
  const BulkVector<char> letters = get_array<char>(what);
  return {letters.begin(), letters.end()};
}

Vectors SealedReader::get_vectors(std::string_view what, bool as_bytes) {
  const NumberType type = as_bytes ? uint8 : float32;
  const auto dim = get<std::uint64_t>(what);
  const auto count = get<std::uint64_t>(what);
  input_.require(static_cast<double>(count) * static_cast<double>(type.bytes), what);
  expect(dim > 0 && count > 0 && count % dim == 0, what);
  Vectors rows(input_.share(count * type.bytes, what), count / dim, {dim, type});
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (row % 4096 == 4095) input_.job().progress("Checking the vectors", row, rows.size());
    note(rows.stored(row).data(), dim * type.bytes);
    expect(as_bytes || all_finite(rows.peek(row)), what);
  }
  return rows;
}

void SealedReader::expect(bool sound, std::string_view what) const {
  if (!sound) input_.fail("this {} is damaged in {}. Make it again.", noun_, what);
}

void SealedReader::finish() {
  if (input_.read<std::uint32_t>("the checksum") != checksum_ || !input_.at_end()) {
    input_.fail("this {} is damaged: its checksum does not match. Make it again.", noun_);
  }
}

void SealedReader::note(const void* bytes, std::size_t count) { checksum_ = checksum_after(checksum_, bytes, count); }

namespace {

/// That of a list of its files' names and checksums.
std::string folder_checksum(const std::string& folder, const Job& job) {
  std::string list;
  for (const std::string& name : files_below(folder))
    list += fmt::format("{} {}\n", name, file_checksum(fmt::format("{}/{}", folder, name), job));
  return fmt::format("crc32:{:08x}:{}", checksum_after(0, list.data(), list.size()), list.size());
}

}  // namespace

std::string file_checksum(const std::string& path, const Job& job) {
  if (std::error_code absent; std::filesystem::is_directory(path, absent)) return folder_checksum(path, job);
  ByteInput input(path, file_stream(path, job), job);
  uLong crc = 0;
  for (std::string_view bytes = input.buffered(); !bytes.empty(); bytes = input.buffered()) {
    crc = crc32_z(crc, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
    input.consume(bytes.size());
  }
  return fmt::format("crc32:{:08x}:{}", crc, input.position());
}

}  // namespace nearwalk
