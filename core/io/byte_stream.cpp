#include "core/io/byte_stream.h"

#define ZLIB_CONST
#include <zlib.h>

#include <filesystem>

#include "core/io/byte_input.h"

namespace nearwalk {
namespace {

class FileStream final : public ByteStream {
 public:
  FileStream(const std::string& path, Job job)
      : file_(path), activity_("Reading " + std::filesystem::path(path).filename().string()), job_(std::move(job)) {}

  std::size_t read(char* into, std::size_t count) override {
    for (const std::uint64_t size = file_.size().value_or(0);;) {
      job_.progress(activity_, std::min(offset_, size), size);
      if (const auto got = file_.read(into, count)) {
        offset_ += *got;
        return *got;
      }
    }
  }

  [[nodiscard]] StreamLength length() const override {
    const auto size = file_.size();
    return size ? StreamLength::of(*size) : StreamLength();
  }
  [[nodiscard]] std::string path() const override { return file_.size() ? file_.path() : std::string(); }
  [[nodiscard]] std::shared_ptr<const FileMapping> map() const override { return file_.map(); }

  bool seek(std::uint64_t offset) override {
    if (!file_.seek(offset)) return false;
    offset_ = offset;
    return true;
  }

 private:
  InputFile file_;
  std::string activity_;
  Job job_;
  std::uint64_t offset_ = 0;
};

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string bytes) : bytes_(std::move(bytes)) {}

  std::size_t read(char* into, std::size_t count) override {
    const std::size_t got = bytes_.copy(into, count, offset_);
    offset_ += got;
    return got;
  }

  [[nodiscard]] StreamLength length() const override { return StreamLength::of(bytes_.size()); }

  bool seek(std::uint64_t offset) override {
    offset_ = std::min<std::size_t>(offset, bytes_.size());
    return true;
  }

 private:
  std::string bytes_;
  std::size_t offset_ = 0;
};

class GzipStream final : public ByteStream {
 public:
  explicit GzipStream(ByteInput packed) : packed_(std::move(packed)) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }
  GzipStream(const GzipStream&) = delete;
  GzipStream& operator=(const GzipStream&) = delete;

  std::size_t read(char* into, std::size_t count) override {
    state_.next_out = reinterpret_cast<Bytef*>(into);
    state_.avail_out = static_cast<uInt>(count);
    while (!finished_ && state_.avail_out == count) unpack_some();
    unpacked_ += count - state_.avail_out;
    return count - state_.avail_out;
  }

  /// The trailer gives the length only modulo 2^32 and only of the last member, so it is not consulted.
  [[nodiscard]] StreamLength length() const override {
    if (finished_) return StreamLength::of(unpacked_);

    const StreamLength packed = packed_.length();
    const double ratio = static_cast<double>(unpacked_) / std::max(1.0, static_cast<double>(packed_.position()));
    return {false, packed.at_most * best_deflate_ratio, packed.likely * ratio};
  }

  bool seek(std::uint64_t offset) override {
    if (offset != 0 || !packed_.seek(0)) return false;
    inflateReset(&state_);
    unpacked_ = 0;
    finished_ = false;
    return true;
  }

 private:
  void unpack_some() {
    const std::string_view bytes = packed_.buffered();
    state_.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    state_.avail_in = static_cast<uInt>(bytes.size());
    const int status = inflate(&state_, Z_NO_FLUSH);
    packed_.consume(bytes.size() - state_.avail_in);
    if (status == Z_STREAM_END) return next_member();
    if (status == Z_BUF_ERROR) packed_.fail("the gzip data ends early. Is the file cut short?");
    if (status != Z_OK) packed_.fail("the gzip data is damaged ({}).", state_.msg != nullptr ? state_.msg : "no cause");
  }

  /// Parallel compressors and `cat` write several members; tapes pad the last with zeros.
  void next_member() {
    while (packed_.peek(1) == std::string_view("\0", 1)) packed_.consume(1);
    finished_ = packed_.at_end();
    inflateReset(&state_);
  }

  ByteInput packed_;
  z_stream state_{};
  std::uint64_t unpacked_ = 0;
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<ByteStream> file_stream(const std::string& path, const Job& job) {
  return std::make_unique<FileStream>(path, job);
}

std::unique_ptr<ByteStream> memory_stream(std::string bytes) {
  return std::make_unique<MemoryStream>(std::move(bytes));
}

std::unique_ptr<ByteStream> gzip_stream(ByteInput packed) { return std::make_unique<GzipStream>(std::move(packed)); }

}  // namespace nearwalk
