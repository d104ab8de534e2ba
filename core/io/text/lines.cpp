#include "core/io/text/lines.h"

#include <iconv.h>

#include <algorithm>
#include <cerrno>

#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

std::string marked_encoding(std::string_view head) {
  if (head.starts_with(utf8_mark)) return "UTF-8";
  if (head.starts_with(std::string_view("\xff\xfe\0\0", 4)) || head.starts_with(std::string_view("\0\0\xfe\xff", 4))) {
    return "UTF-32";
  }
  return head.starts_with("\xff\xfe") || head.starts_with("\xfe\xff") ? "UTF-16" : "";
}

bool is_binary_byte(unsigned char byte) { return byte < '\t' || (byte > '\r' && byte < ' ' && byte != 0x1a); }

/// Digits and separators in UTF-16 have a zero in every other byte.
std::string unmarked_utf16(std::string_view head) {
  const std::size_t units = std::min<std::size_t>(head.size(), 4096) / 2;
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t unit = 0; unit < units; ++unit) {
    const char first = head[2 * unit];
    const char second = head[2 * unit + 1];
    if (first == 0 && second == 0) return "";
    little += second == 0 && !is_binary_byte(first) ? 1 : 0;
    big += first == 0 && !is_binary_byte(second) ? 1 : 0;
  }
  return 2 * little > units ? "UTF-16LE" : 2 * big > units ? "UTF-16BE" : "";
}

class DecodingStream final : public ByteStream {
 public:
  DecodingStream(ByteInput& source, std::string encoding)
      : source_(source), encoding_(std::move(encoding)), converter_(iconv_open("UTF-8", encoding_.c_str())) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw InputError("--encoding {} is not known. Give a name that iconv --list has, such as windows-1252.",
                       encoding_);
    }
  }
  ~DecodingStream() override { iconv_close(converter_); }
  DecodingStream(const DecodingStream&) = delete;
  DecodingStream& operator=(const DecodingStream&) = delete;

  std::size_t read(char* into, std::size_t count) override {
    while (given_ == decoded_.size() && !source_.at_end()) decode_some();
    const std::size_t got = decoded_.copy(into, count, given_);
    given_ += got;
    return got;
  }

  [[nodiscard]] StreamLength length() const override {
    return {.likely = source_.length().likely * total_ / std::max(1.0, static_cast<double>(source_.position()))};
  }

 private:
  void decode_some() {
    const std::string_view bytes = source_.peek(std::size_t{32} << 10);
    decoded_.resize(4 * bytes.size() + 16);
    char* from = const_cast<char*>(bytes.data());
    char* to = decoded_.data();
    std::size_t unread = bytes.size();
    std::size_t room = decoded_.size();
    iconv(converter_, &from, &unread, &to, &room);
    if (unread == bytes.size()) {
      source_.fail("byte {} is not {}. Is the file cut short, or in another --encoding?", source_.position(),
                   encoding_);
    }
    source_.consume(bytes.size() - unread);
    decoded_.resize(decoded_.size() - room);
    total_ += static_cast<double>(decoded_.size());
    given_ = 0;
  }

  ByteInput& source_;
  std::string encoding_;
  iconv_t converter_;
  std::string decoded_;
  std::size_t given_ = 0;
  double total_ = 0;
};

/// The names that Python gives encodings, where iconv has others.
std::string iconv_name(const std::string& encoding) {
  if (is_one_of(encoding, {"utf8", "utf-8", "utf-8-sig", "utf_8"})) return "UTF-8";
  return is_one_of(encoding, {"latin-1", "latin_1"}) ? "ISO-8859-1" : encoding;
}

}  // namespace

bool looks_like_text(std::string_view head) {
  head = head.substr(0, 4096);
  // A stray control character may sit in a label, but a zero byte or many of them mean that this is not text.
  const auto controls = static_cast<std::size_t>(std::count_if(head.begin(), head.end(), is_binary_byte));
  return (head.find('\0') == std::string_view::npos && 100 * controls <= head.size()) ||
         !marked_encoding(head).empty() || !unmarked_utf16(head).empty();
}

TextLines::TextLines(ByteInput& source, const std::string& encoding) : source_(source) {
  std::string name = marked_encoding(source.peek(4));
  if (name.empty()) name = iconv_name(encoding);
  if (name.empty()) name = unmarked_utf16(source.peek(4096));
  if (!name.empty() && name != "UTF-8") {
    decoded_.emplace(source.name(), std::make_unique<DecodingStream>(source, name), source.job());
  }
  while (input().peek(utf8_mark.size()) == utf8_mark) input().consume(utf8_mark.size());
  const std::string_view head = input().peek(std::size_t{2} << 20);
  if (head.find('\r') != std::string_view::npos && head.find('\n') >= head.size() - 1 &&
      head.find('\r') + 2 < head.size()) {
    line_end_ = '\r';
  }
}

std::optional<std::string_view> TextLines::next() {
  std::string_view bytes = input().buffered();
  if (bytes.empty()) return std::nullopt;
  ++number_;
  std::size_t end = bytes.find(line_end_);
  while (end == std::string_view::npos && bytes.size() <= max_line_bytes) {
    const std::size_t searched = bytes.size();
    bytes = input().peek(std::max<std::size_t>(2 * searched, 4096));
    end = bytes.size() == searched ? searched : bytes.find(line_end_, searched);
  }
  if (end > max_line_bytes) fail("longer than the {} MiB that a line may be.", max_line_bytes >> 20);
  input().consume(std::min(end + 1, bytes.size()));
  std::string_view line = bytes.substr(0, end);
  while (line.ends_with('\r') || line.ends_with('\n') || line.ends_with('\x1a')) line.remove_suffix(1);
  // Files that were joined have a mark where each began.
  if (line.starts_with(utf8_mark)) line.remove_prefix(utf8_mark.size());
  return line;
}

ByteInput TextLines::sample() {
  constexpr std::ptrdiff_t enough_lines = 32;
  for (std::size_t size = std::size_t{256} << 10;; size *= 2) {
    std::string_view bytes = input().peek(size);
    const bool whole = bytes.size() < size;
    if (!whole && size <= max_line_bytes && std::count(bytes.begin(), bytes.end(), line_end_) < enough_lines) continue;
    if (const std::size_t last = bytes.rfind(line_end_); !whole && last != std::string_view::npos) {
      bytes = bytes.substr(0, last + 1);
    }
    return {source_.name(), memory_stream(std::string(bytes)), source_.job()};
  }
}

}  // namespace nearwalk
