#include "core/io/byte_input.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace nearwalk {
namespace {

static_assert(std::endian::native == std::endian::little, "The readers take the processor to be little-endian.");

constexpr std::size_t input_buffer_bytes = std::size_t{128} << 10;
constexpr std::size_t bytes_between_checks = std::size_t{4} << 20;

/// The flags' reserved bits are tested too, since the bare count that begins an fbin file could pass for the rest.
bool begins_as_gzip(std::string_view head) {
  return head.size() == 4 && head.starts_with("\x1f\x8b\x08") && (head[3] & 0xe0) == 0;
}

}  // namespace

ByteInput::ByteInput(std::string name, std::unique_ptr<ByteStream> stream, Job job)
    : name_(std::move(name)), stream_(std::move(stream)), job_(std::move(job)) {}

ByteInput ByteInput::open(const std::string& path, const Job& job) {
  return unpacked({path, file_stream(path, job), job});
}

ByteInput ByteInput::unpacked(ByteInput input) {
  if (!begins_as_gzip(input.peek(4))) return input;
  // An fbin file of 559,903 rows begins with the same four bytes; its length tells it apart.
  std::uint32_t counts[2] = {};
  input.peek(sizeof counts).copy(reinterpret_cast<char*>(counts), sizeof counts);
  const std::uint64_t values = std::uint64_t{counts[0]} * counts[1];
  for (const std::uint64_t bytes : {1, 2, 4}) {
    if (input.remaining() == 8 + bytes * values) return input;
  }

  std::string name = input.name();
  Job job = input.job();
  return {std::move(name), gzip_stream(std::move(input)), std::move(job)};
}

std::optional<std::uint64_t> ByteInput::remaining() const {
  const StreamLength whole = length();
  if (!whole.exact) return std::nullopt;
  return std::max(static_cast<std::uint64_t>(whole.at_most), position()) - position();
}

std::size_t ByteInput::fetch(char* into, std::size_t count) {
  job_.check();
  const std::size_t got = drained_ ? 0 : stream_->read(into, std::min(count, bytes_between_checks));
  fetched_ += got;
  drained_ = got == 0;
  return got;
}

std::string_view ByteInput::peek(std::size_t count) {
  while (end_ - begin_ < count && !drained_) {
    if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
    end_ -= std::exchange(begin_, 0);
    if (end_ == buffer_.size()) {
      BulkVector<char> larger(std::max(input_buffer_bytes, 2 * end_));
      std::copy_n(buffer_.data(), end_, larger.data());
      buffer_ = std::move(larger);
    }
    end_ += fetch(buffer_.data() + end_, buffer_.size() - end_);
  }
  return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

std::string_view ByteInput::buffered() {
  if (begin_ == end_ && peek(1).empty()) return {};
  return {buffer_.data() + begin_, end_ - begin_};
}

void ByteInput::require(double bytes, std::string_view what) const {
  const StreamLength whole = length();
  const double left = whole.at_most - static_cast<double>(position());
  if (bytes <= left) return;
  fail("{} would take {}, but {} {} are left. Is the file cut short?", what, bytes_in_words(bytes),
       whole.exact ? "only" : "at most", bytes_in_words(left));
}

std::size_t ByteInput::read_up_to(void* into, std::size_t count) {
  char* const bytes = static_cast<char*>(into);
  std::size_t done = 0;
  while (done < count) {
    std::size_t got = 0;
    // A large read takes even its last few bytes directly: refilling the buffer would slow the next one.
    if (begin_ == end_ && count >= input_buffer_bytes / 2) {
      got = fetch(bytes + done, count - done);
    } else {
      got = buffered().copy(bytes + done, count - done);
      consume(got);
    }
    if (got == 0) break;
    done += got;
  }
  return done;
}

void ByteInput::read(void* into, std::size_t count, std::string_view what) {
  if (read_up_to(into, count) < count) fail_at_end(what);
}

SharedBytes ByteInput::share_up_to(std::uint64_t count, std::string_view what) {
  // A small file is copied, so that it can be edited while it is open.
  constexpr std::uint64_t least_mapped = 1 << 20;
  count = std::min(count, remaining().value_or(count));
  if (const auto file = may_map_ && count >= least_mapped ? stream_->map() : nullptr) {
    SharedBytes part{file->bytes().subspan(position(), count), file, file.get()};
    skip(count, what);
    return part;
  }
  require_memory(static_cast<double>(count), fmt::format("{}: {}", name_, what));
  BulkVector<std::byte> bytes(count);
  bytes.resize(read_up_to(bytes.data(), count));
  return SharedBytes::owning(std::move(bytes));
}

SharedBytes ByteInput::share(std::uint64_t count, std::string_view what) {
  require(static_cast<double>(count), what);
  SharedBytes bytes = share_up_to(count, what);
  if (bytes.size() < count) fail_at_end(what);
  return bytes;
}

void ByteInput::skip(std::uint64_t count, std::string_view what) {
  require(static_cast<double>(count), what);
  if (count > end_ - begin_ && seek(position() + count)) return;
  while (count > 0) {
    const std::size_t step = std::min<std::uint64_t>(count, buffered().size());
    if (step == 0) fail_at_end(what);
    consume(step);
    count -= step;
  }
}

bool ByteInput::seek(std::uint64_t offset) {
  if (static_cast<double>(offset) > length().at_most || !stream_->seek(offset)) return false;
  begin_ = end_ = 0;
  fetched_ = offset;
  drained_ = false;
  return true;
}

void ByteInput::fail_at_end(std::string_view what) const {
  fail("it ends at byte {}, in {}. Is the file cut short?", position(), what);
}

}  // namespace nearwalk
