// Parquet's pages and their encodings, as the format's README and Encodings.md give them.

#include "core/io/columnar/parquet_page.h"

#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/io/limits.h"

namespace nearwalk {
namespace {

// The numbers that parquet.thrift gives to fields and to kinds.
namespace chunk_field {
enum { codec = 4, values, compressed_size = 7, data_offset = 9, dictionary_offset = 11 };
}
namespace page_field {
enum { type = 1, plain_size, packed_size, crc, first_version, dictionary = 7, second_version };
}
namespace page_type {
enum { first_version, index, dictionary, second_version };
}
namespace encoding_of {
enum { plain, plain_dictionary = 2, runs, deltas = 5, delta_lengths, delta_texts, dictionary, byte_streams };
}

/// `count` numbers of `width` bits, the lowest first. Those beyond the bytes are zero.
template <class Number>
void unpack_bits(std::string_view bytes, std::size_t width, Number* numbers, std::size_t count) {
  const std::uint64_t mask = width == 64 ? UINT64_MAX : (std::uint64_t{1} << width) - 1;
  for (std::size_t at = 0, bit = 0; at < count; ++at, bit += width) {
    std::uint64_t word = 0;
    if (bit / 8 + sizeof word <= bytes.size()) {
      std::memcpy(&word, bytes.data() + bit / 8, sizeof word);
    } else {
      for (std::size_t i = bit / 8; i < bytes.size(); ++i)
        word |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << 8 * (i - bit / 8);
    }
    word >>= bit % 8;
    if (width + bit % 8 > 64 && bit / 8 + 8 < bytes.size())
      word |= std::uint64_t{static_cast<unsigned char>(bytes[bit / 8 + 8])} << (64 - bit % 8);
    numbers[at] = static_cast<Number>(word & mask);
  }
}

/// Puts together values whose first bytes, second bytes and so on lie in streams of their own.
template <std::size_t width>
void join_streams(const char* streams, std::size_t count, char* values) {
  // Blocks of a fixed length are what the compiler vectorises at -O2.
  constexpr std::size_t block = 16;
  std::size_t at = 0;
  for (; at + block <= count; at += block) {
    char apart[width][block];
    char together[block][width];
    for (std::size_t byte = 0; byte < width; ++byte) std::memcpy(apart[byte], streams + byte * count + at, block);
    for (std::size_t i = 0; i < block; ++i) {
      [&]<std::size_t... byte>(std::index_sequence<byte...>) { ((together[i][byte] = apart[byte][i]), ...); }
      (std::make_index_sequence<width>());
    }
    std::memcpy(values + at * width, together, sizeof together);
  }
  for (at *= width; at < count * width; ++at) values[at] = streams[at % width * count + at / width];
}

template <std::size_t width>
void look_up(const char* dictionary, const std::uint32_t* indices, std::size_t count, char* values) {
  for (std::size_t at = 0; at < count; ++at)
    std::memcpy(values + at * width, dictionary + std::size_t{indices[at]} * width, width);
}

}  // namespace

/// What is left of a page.
class ParquetPages::Bytes {
 public:
  Bytes(std::string_view bytes, const ParquetPages& pages) : rest_(bytes), pages_(pages) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) pages_.fail("it ends before its values do");
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  std::uint64_t number(std::size_t bytes) {
    std::uint64_t value = 0;
    take(bytes).copy(reinterpret_cast<char*>(&value), bytes);
    return value;
  }

  /// Bytes that follow their count.
  std::string_view counted() { return take(number(sizeof(std::uint32_t))); }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<unsigned char>(take(1)[0]);
      value |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
    pages_.fail("a number in it is too long");
  }

  /// In two's complement.
  std::uint64_t zigzag() {
    const std::uint64_t value = varint();
    return value >> 1 ^ (0 - (value & 1));
  }

  /// Fills `numbers` from runs of one value and runs of packed bits, and gives the least and the greatest.
  template <class Number>
  std::pair<std::uint64_t, std::uint64_t> runs(std::size_t width, std::span<Number> numbers) {
    std::pair<std::uint64_t, std::uint64_t> range(UINT64_MAX, 0);
    const auto note = [&](std::uint64_t value) {
      range = {std::min(range.first, value), std::max(range.second, value)};
    };
    while (!numbers.empty()) {
      const std::uint64_t header = varint();
      const bool packed = header % 2 == 1;
      const std::size_t length = std::min<std::uint64_t>(header / 2, UINT32_MAX) * (packed ? 8 : 1);
      const std::span<Number> run = numbers.first(std::min(length, numbers.size()));
      if (packed) {
        unpack_bits(rest_, width, run.data(), run.size());
        take((run.size() * width + 7) / 8);
        for (const Number value : run) note(static_cast<std::make_unsigned_t<Number>>(value));
      } else {
        const std::uint64_t value = number((width + 7) / 8);
        std::fill(run.begin(), run.end(), static_cast<Number>(value));
        if (!run.empty()) note(value);
      }
      numbers = numbers.subspan(run.size());
    }
    return range;
  }

 private:
  std::string_view rest_;
  const ParquetPages& pages_;
};

ParquetPages::ParquetPages(FilePieces& file, const ParquetColumn& column, const Value& chunk, std::string place)
    : file_(file),
      column_(column),
      width_(column.info.type.number.bytes),
      chunk_place_(std::move(place)),
      place_(chunk_place_),
      offset_(thrift_integer(chunk, chunk_field::data_offset)),
      values_left_(thrift_integer(chunk, chunk_field::values)),
      headers_(chunk_place_) {
  if (const std::int64_t first = thrift_integer(chunk, chunk_field::dictionary_offset);
      first > 0 && (first < offset_ || offset_ == 0))
    offset_ = first;
  constexpr std::optional<Compression> codecs[] = {Compression::none, Compression::snappy,   Compression::gzip,
                                                   std::nullopt,      Compression::brotli,   Compression::lz4_hadoop,
                                                   Compression::zstd, Compression::lz4_block};
  const auto codec = static_cast<std::size_t>(thrift_integer(chunk, chunk_field::codec));
  if (codec >= std::size(codecs) || !codecs[codec]) {
    throw InputError("{}: it is packed with {}, which is not read. Save it with Snappy or zstd.", place_,
                     codec < std::size(codecs) ? "LZO" : "an unknown codec");
  }
  codec_ = codecs[codec].value_or(Compression::none);
}

void ParquetPages::fail(std::string_view fault) const {
  throw InputError("{}: {}. Is the file damaged?", place_, fault);
}

/// Nothing says how long a header is, and one with statistics of texts may be long.
Value ParquetPages::take_header() {
  place_ = fmt::format("{}, page at byte {}", chunk_place_, offset_);
  if (offset_ < 0 || static_cast<std::uint64_t>(offset_) >= file_.size()) fail("it is not within the file");
  const std::int64_t left = static_cast<std::int64_t>(file_.size()) - offset_;
  for (std::int64_t guess = 1024;; guess *= 16) {
    headers_.clear();
    std::string_view bytes = file_.piece(offset_, std::min(guess, left), "a page");
    if (const auto header = take_thrift_struct(bytes, headers_, place_)) {
      offset_ += std::min(guess, left) - static_cast<std::int64_t>(bytes.size());
      return *header;
    }
    if (guess >= left || guess >= static_cast<std::int64_t>(max_line_bytes)) fail("its header cannot be read");
  }
}

bool ParquetPages::next() {
  while (values_left_ > 0) {
    const Value header = take_header();
    const std::int64_t packed = thrift_integer(header, page_field::packed_size);
    if (static_cast<std::uint64_t>(packed) > file_.size() - static_cast<std::uint64_t>(offset_))
      fail("it is longer than the file");
    const std::string_view body = file_.piece(offset_, packed, "a page");
    offset_ += packed;
    if (const auto crc = thrift_field(header, page_field::crc).integer();
        crc &&
        static_cast<std::uint32_t>(*crc) != crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size())) {
      fail("its checksum does not match");
    }
    const std::int64_t type = thrift_integer(header, page_field::type);
    if (type == page_type::dictionary) read_dictionary(header, body);
    if (type == page_type::first_version) read_first_version(header, body);
    if (type == page_type::second_version) read_second_version(header, body);
    if (type == page_type::first_version || type == page_type::second_version) return true;
    if (type != page_type::dictionary && type != page_type::index) fail("it is of no known type");
  }
  return false;
}

void ParquetPages::read_dictionary(const Value& header, std::string_view body) {
  dictionary_ = unpack(codec_, body, thrift_integer(header, page_field::plain_size), unpacked_, place_);
  dictionary_size_ = static_cast<std::size_t>(thrift_integer(thrift_field(header, page_field::dictionary), 1));
  if (dictionary_size_ > dictionary_.size() || column_.info.type.kind == ScalarType::Kind::boolean)
    fail("it claims more values than it holds");
  Bytes bytes(dictionary_, *this);
  decode_plain(bytes, dictionary_size_);
  dictionary_texts_ = texts_;
}

void ParquetPages::set_size(const Value& details) {
  const std::int64_t size = thrift_integer(details, 1);
  if (size < 0 || size > values_left_) fail("it has more values than its column");
  if (static_cast<std::uint64_t>(size) > max_page_values) {
    throw InputError("{}: it has {} values, and a page may have {}.", place_, size, max_page_values);
  }
  values_left_ -= size;
  size_ = static_cast<std::size_t>(size);
}

void ParquetPages::read_first_version(const Value& header, std::string_view body) {
  enum { encoding = 2, definition_encoding, repetition_encoding };
  const Value details = thrift_field(header, page_field::first_version);
  set_size(details);
  Bytes bytes(unpack(codec_, body, thrift_integer(header, page_field::plain_size), unpacked_, place_), *this);
  const auto levels = [&](int greatest, int field) {
    if (greatest > 0 && thrift_integer(details, field) != encoding_of::runs)
      fail("its levels are not in runs, as all but the oldest writers put them");
    return greatest > 0 ? bytes.counted() : std::string_view();
  };
  const std::string_view repetitions = levels(column_.repetition, repetition_encoding);
  const std::size_t present = decode_levels(repetitions, levels(column_.defined, definition_encoding));
  decode_values(thrift_integer(details, encoding), bytes, present);
}

/// Its levels are never packed.
void ParquetPages::read_second_version(const Value& header, std::string_view body) {
  enum { encoding = 4, definition_bytes, repetition_bytes, is_packed };
  const Value details = thrift_field(header, page_field::second_version);
  set_size(details);
  Bytes bytes(body, *this);
  const std::string_view repetitions = bytes.take(thrift_integer(details, repetition_bytes));
  const std::size_t present = decode_levels(repetitions, bytes.take(thrift_integer(details, definition_bytes)));
  const std::int64_t size = std::max<std::int64_t>(thrift_integer(header, page_field::plain_size), 0) -
                            static_cast<std::int64_t>(body.size() - bytes.rest().size());
  const Compression codec = thrift_integer(details, is_packed, 1) == 0 ? Compression::none : codec_;
  decode_values(thrift_integer(details, encoding), {unpack(codec, bytes.rest(), size, unpacked_, place_), *this},
                present);
}

std::size_t ParquetPages::decode_levels(std::string_view repetitions, std::string_view definitions) {
  const auto decode = [&](std::string_view bytes, int greatest, BulkVector<char>& levels) {
    make_room(levels, greatest > 0 ? static_cast<double>(size_) : 0, place_);
    const auto [least, most] =
        Bytes(bytes, *this).runs(std::bit_width(static_cast<unsigned>(greatest)), std::span(levels));
    if (most > static_cast<std::uint64_t>(greatest)) fail("a level in it is out of range");
    return least;
  };
  decode(repetitions, column_.repetition, repetitions_);
  if (decode(definitions, column_.defined, definitions_) < static_cast<std::uint64_t>(column_.defined)) {
    return static_cast<std::size_t>(std::ranges::count(definitions_, static_cast<char>(column_.defined)));
  }
  definitions_.clear();
  return size_;
}

char* ParquetPages::room_for(std::size_t count) {
  make_room(decoded_, static_cast<double>(count * width_), place_);
  values_ = decoded_.data();
  return decoded_.data();
}

void ParquetPages::make_texts(std::size_t count) {
  if (count > texts_.capacity() && count > std::size_t{1} << 20)
    require_memory(static_cast<double>(count * sizeof(decltype(texts_)::value_type)), place_);
  texts_.resize(count);
}

void ParquetPages::decode_values(std::int64_t encoding, Bytes bytes, std::size_t count) {
  if (count == 0) return;
  if (encoding == encoding_of::plain) return decode_plain(bytes, count);
  if (encoding == encoding_of::dictionary || encoding == encoding_of::plain_dictionary)
    return decode_indices(bytes, count);
  if (encoding == encoding_of::byte_streams && width_ > 0) return decode_split(bytes, count);
  if (encoding == encoding_of::delta_texts || (encoding == encoding_of::delta_lengths && width_ == 0)) {
    return decode_delta_texts(bytes, count, encoding == encoding_of::delta_texts);
  }
  if (encoding == encoding_of::runs && width_ == 1) {
    Bytes(bytes.counted(), *this).runs(1, std::span(room_for(count), count));
  } else if (encoding == encoding_of::deltas && (width_ == 4 || width_ == 8)) {
    const std::vector<std::int64_t> numbers = decode_deltas(bytes, count);
    char* values = room_for(count);
    for (std::size_t at = 0; at < count; ++at) std::memcpy(values + at * width_, &numbers[at], width_);
  } else {
    throw InputError("{}: it has the encoding {}, which is not read for its type. Save it with the plain one.", place_,
                     encoding);
  }
}

void ParquetPages::decode_plain(Bytes& bytes, std::size_t count) {
  if (column_.info.type.kind == ScalarType::Kind::boolean) {
    const std::string_view bits = bytes.take((count + 7) / 8);
    unpack_bits(bits, 1, room_for(count), count);
  } else if (width_ > 0) {
    values_ = bytes.take(count * width_).data();
  } else {
    if (count > bytes.rest().size()) fail("it claims more values than it holds");
    make_texts(count);
    for (std::string_view& text : texts_) text = bytes.counted();
  }
}

void ParquetPages::decode_indices(Bytes& bytes, std::size_t count) {
  const std::size_t bits = bytes.number(1);
  make_room(indices_, static_cast<double>(count * sizeof(std::uint32_t)), place_);
  const std::span indices(reinterpret_cast<std::uint32_t*>(indices_.data()), count);
  if (bits > 32 || bytes.runs(bits, indices).second >= dictionary_size_)
    fail("it names a value that its dictionary lacks");
  if (width_ == 0) {
    make_texts(count);
    for (std::size_t at = 0; at < count; ++at) texts_[at] = dictionary_texts_[indices[at]];
    return;
  }
  char* values = room_for(count);
  if (width_ == 2) return look_up<2>(dictionary_.data(), indices.data(), count, values);
  if (width_ == 4) return look_up<4>(dictionary_.data(), indices.data(), count, values);
  if (width_ == 8) return look_up<8>(dictionary_.data(), indices.data(), count, values);
  for (std::size_t at = 0; at < count; ++at) dictionary_.copy(values + at * width_, width_, indices[at] * width_);
}

void ParquetPages::decode_split(Bytes& bytes, std::size_t count) {
  if (bytes.rest().size() != count * width_) fail("its streams of bytes are not as long as it has values");
  const char* streams = bytes.rest().data();
  char* values = room_for(count);
  if (width_ == 2) return join_streams<2>(streams, count, values);
  if (width_ == 4) return join_streams<4>(streams, count, values);
  if (width_ == 8) return join_streams<8>(streams, count, values);
  for (std::size_t at = 0; at < count * width_; ++at) values[at] = streams[at % width_ * count + at / width_];
}

/// Blocks of differences above their least, in parts that each have their own width. Sums wrap, as they were meant to.
std::vector<std::int64_t> ParquetPages::decode_deltas(Bytes& bytes, std::size_t count) {
  const std::uint64_t block = bytes.varint();
  const std::uint64_t parts = bytes.varint();
  if (bytes.varint() != count || block > max_page_values || parts == 0 || block / parts == 0 || block / parts % 8 != 0)
    fail("its blocks of differences are malformed");
  if (count > std::size_t{1} << 20) require_memory(static_cast<double>(count * sizeof(std::int64_t)), place_);
  std::vector<std::int64_t> numbers(count);
  std::uint64_t sum = bytes.zigzag();
  numbers[0] = static_cast<std::int64_t>(sum);
  for (std::size_t done = 1; done < count;) {
    const std::uint64_t least = bytes.zigzag();
    for (const unsigned char width : bytes.take(parts)) {
      const std::size_t taken = std::min(block / parts, count - done);
      if (taken == 0) break;
      if (width > 64) fail("a difference in it has more than 64 bits");
      // The last part is padded, though not by every writer.
      const std::size_t needed = (taken * width + 7) / 8;
      unpack_bits(bytes.take(std::max(needed, std::min(block / parts * width / 8, bytes.rest().size()))), width,
                  &numbers[done], taken);
      for (const std::size_t end = done + taken; done < end; ++done) {
        numbers[done] = static_cast<std::int64_t>(sum += least + static_cast<std::uint64_t>(numbers[done]));
      }
    }
  }
  return numbers;
}

/// The lengths of the texts and then the texts; before both, how much each shares with the one before it.
void ParquetPages::decode_delta_texts(Bytes& bytes, std::size_t count, bool with_prefixes) {
  const std::vector<std::int64_t> shared = with_prefixes ? decode_deltas(bytes, count) : std::vector<std::int64_t>();
  const std::vector<std::int64_t> lengths = decode_deltas(bytes, count);
  make_texts(count);
  for (std::size_t at = 0; at < count; ++at) texts_[at] = bytes.take(static_cast<std::uint32_t>(lengths[at]));
  if (!with_prefixes) return;
  double total = 0;
  for (std::size_t at = 0, before = 0; at < count; ++at) {
    const auto prefix = static_cast<std::uint32_t>(shared[at]);
    if (prefix > before) fail("a text in it shares more than the last one has");
    before = prefix + texts_[at].size();
    if (width_ > 0 && before != width_) fail("a value in it has another width than its column");
    total += static_cast<double>(before);
  }
  make_room(decoded_, total, place_);
  char* end = decoded_.data();
  values_ = end;
  for (std::size_t at = 0; at < count; ++at) {
    char* const begin = end;
    if (at > 0) end = std::copy_n(texts_[at - 1].begin(), static_cast<std::uint32_t>(shared[at]), end);
    end = std::copy(texts_[at].begin(), texts_[at].end(), end);
    texts_[at] = {begin, static_cast<std::size_t>(end - begin)};
  }
}

ColumnRun ParquetPages::values(std::size_t first) const {
  return width_ > 0 ? ColumnRun{.bytes = values_ + first * width_} : ColumnRun{.texts = texts_.data() + first};
}

}  // namespace nearwalk
