#include "core/io/sealed_file.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>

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

void SealedWriter::put_vectors(const Vectors& rows) {
  put<std::uint64_t>(rows.dim());
  put_array(std::span(rows.data(), rows.size() * rows.dim()));
}

void SealedWriter::seal() {
  put(checksum_);
  file_.commit();
}

void SealedWriter::put_bytes(const void* bytes, std::size_t count) {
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
  if (const auto version = get<std::uint32_t>("the version"); version != format.version) {
    input.fail("this {} has version {}, and this Nearwalk reads version {}. It is damaged, or from a later release.",
               noun_, version, format.version);
  }
}

std::string SealedReader::get_text(std::string_view what) {
  const BulkVector<char> letters = get_array<char>(what);
  return {letters.begin(), letters.end()};
}

Vectors SealedReader::get_vectors(std::string_view what) {
  const auto dim = get<std::uint64_t>(what);
  BulkVector<float> values = get_array<float>(what);
  expect(dim > 0 && !values.empty() && values.size() % dim == 0 && all_finite(values), what);
  return {std::move(values), dim};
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

}  // namespace nearwalk
