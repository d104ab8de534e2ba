#include "core/io/byte_stream.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "core/io/byte_input.h"

namespace nearwalk {
namespace {

class FileStream final : public ByteStream {
 public:
  FileStream(std::string path, Job job)
      : path_(std::move(path)),
        activity_("Reading " + std::filesystem::path(path_).filename().string()),
        job_(std::move(job)),
        descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) throw InputError("{}: cannot open it: {}.", path_, std::generic_category().message(errno));
    struct stat status {};
    regular_ = fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode);
    if (regular_) size_ = static_cast<std::uint64_t>(status.st_size);
  }
  ~FileStream() override { close(descriptor_); }
  FileStream(const FileStream&) = delete;
  FileStream& operator=(const FileStream&) = delete;

  std::size_t read(char* into, std::size_t count) override {
    for (;;) {
      job_.progress(activity_, std::min(offset_, size_), size_);
      // A pipe is waited for a little at a time, so that the job can be cancelled while its writer is silent.
      if (pollfd ready{descriptor_, POLLIN, 0}; !regular_ && poll(&ready, 1, 100) <= 0) continue;
      if (const ssize_t got = ::read(descriptor_, into, count); got >= 0) {
        offset_ += static_cast<std::uint64_t>(got);
        return static_cast<std::size_t>(got);
      }
      if (errno == EISDIR) throw InputError("{}: this is a folder. Name a file in it.", path_);
      if (errno != EINTR && errno != EAGAIN)
        throw InputError("{}: cannot read it: {}.", path_, std::generic_category().message(errno));
    }
  }

  [[nodiscard]] StreamLength length() const override { return regular_ ? StreamLength::of(size_) : StreamLength(); }
  [[nodiscard]] std::string path() const override { return regular_ ? path_ : std::string(); }

  bool seek(std::uint64_t offset) override {
    if (!regular_ || lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) return false;
    offset_ = offset;
    return true;
  }

 private:
  std::string path_;
  std::string activity_;
  Job job_;
  int descriptor_;
  bool regular_ = false;
  std::uint64_t size_ = 0;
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
