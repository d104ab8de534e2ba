#include "core/index/pgvector_pages.h"

#include <cstring>
#include <filesystem>

#include "core/index/index_readers.h"

namespace nearwalk {
namespace {

constexpr std::size_t page_header_bytes = 24;
constexpr std::size_t tid_bytes = 6;
constexpr std::size_t most_rows_of_element = 10;
constexpr std::size_t element_header_bytes = 72;

template <class T>
T number_at(std::string_view bytes, std::size_t at) {
  T number;
  std::memcpy(&number, bytes.data() + at, sizeof number);
  return number;
}

Tid tid_at(std::string_view bytes, std::size_t at) {
  const auto part = [&](std::size_t word) { return Tid{number_at<std::uint16_t>(bytes, at + 2 * word)}; };
  return part(0) << 32 | part(1) << 16 | part(2);
}

class PageReader {
 public:
  explicit PageReader(ByteInput& input) : name_(input.name()) {
    const std::string head(input.peek(64));
    if (head.size() < 64) input.fail("it ends at byte {}, in the first page. Is the file cut short?", head.size());
    if (number_at<std::uint32_t>(head, 24) != 0xa953a953)
      input.fail("this is pgvector's IVFFlat index, which has no graph. Its HNSW index can be opened.");
    if (const auto version = number_at<std::uint32_t>(head, 28); version != 1)
      input.fail("this is version {} of pgvector's HNSW format, and only version 1 is known.", version);
    page_bytes_ = number_at<std::uint16_t>(head, 18) & 0xff00U;
    if (const int layout = number_at<std::uint16_t>(head, 18) & 0xff; layout != 4 || page_bytes_ < 1024)
      input.fail("its pages are of PostgreSQL's layout {} and {} bytes, and only layout 4 is known.", layout,
                 page_bytes_);
    dim_ = number_at<std::uint32_t>(head, 32);
    require_index_shape(input, 1, static_cast<double>(dim_));
    pages_.m = number_at<std::uint16_t>(head, 36);
    pages_.ef_construction = number_at<std::uint16_t>(head, 38);
    pages_.entry = Tid{number_at<std::uint32_t>(head, 40)} << 16 | number_at<std::uint16_t>(head, 44);
  }

  void read(ByteInput& input) {
    const double bytes = input.length().likely;
    require_memory(3 * bytes, input.name());
    for (std::string page(page_bytes_, '\0'); !input.at_end(); ++block_) {
      input.read(page.data(), page.size(), fmt::format("page {}", block_));
      if (block_ % 4096 == 4095) require_memory(4096.0 * 3 * static_cast<double>(page_bytes_), input.name());
      if (block_ > 0) take_page(page);
    }
  }

  PgvectorPages finish() && {
    pages_.lists.emplace_back(~Tid{0}, pages_.slots.size());
    pages_.vectors = {SharedBytes::owning(std::move(values_)), pages_.elements.size(), {dim_, type_.value_or(float32)}};
    return std::move(pages_);
  }

 private:
  [[noreturn]] void fail(std::size_t item, std::string_view fault) const {
    throw InputError("{}, page {}, item {}: {}. It is damaged, or was being written: run CHECKPOINT and try again.",
                     name_, block_, item, fault);
  }

  void take_page(std::string_view page) {
    const std::size_t lower = number_at<std::uint16_t>(page, 12);
    if (lower > page.size()) fail(0, "its items overrun the page");
    for (std::size_t item = 1; page_header_bytes + 4 * item <= lower; ++item) {
      const auto pointer = number_at<std::uint32_t>(page, page_header_bytes + 4 * (item - 1));
      const std::size_t offset = pointer & 0x7fff;
      const std::size_t length = pointer >> 17;
      if (length == 0) continue;
      if (length < 4 || offset + length > page.size()) fail(item, "it lies outside the page");
      const std::string_view tuple = page.substr(offset, length);
      if (tuple[0] != 1 && tuple[0] != 2) fail(item, "it is neither an element nor a list");
      tuple[0] == 1 ? take_element(item, tuple) : take_list(item, tuple);
    }
  }

  void take_element(std::size_t item, std::string_view tuple) {
    if (tuple.size() < element_header_bytes + 8) fail(item, "the element is cut short");
    if (tuple[2] != 0) return;
    const std::size_t bytes = number_at<std::uint32_t>(tuple, element_header_bytes) >> 2;
    const NumberType type = bytes == 8 + 2 * dim_ ? float16 : float32;
    if (bytes != 8 + type.bytes * dim_ && !type_) {
      throw InputError("{}: its column is of type {}; vector and halfvec can be read.", name_,
                       bytes == 8 + (dim_ + 7) / 8 ? "bit" : "sparsevec");
    }
    if (!type_) type_ = type;
    if (bytes != 8 + type_->bytes * dim_ || element_header_bytes + bytes > tuple.size())
      fail(item, fmt::format("its vector does not have {} dimensions", dim_));
    const auto values = std::as_bytes(std::span(tuple.substr(element_header_bytes + 8, bytes - 8)));
    values_.insert(values_.end(), values.begin(), values.end());

    PgvectorElement element{.place = block_ << 16 | item,
                            .level = static_cast<std::uint8_t>(tuple[1]),
                            .list = tid_at(tuple, 4 + most_rows_of_element * tid_bytes),
                            .vector = pages_.elements.size()};
    for (std::size_t i = 0; i < most_rows_of_element; ++i) {
      if (const Tid row = tid_at(tuple, 4 + i * tid_bytes); (row & 0xffff) != 0) element.rows.push_back(row);
    }
    pages_.elements.push_back(std::move(element));
  }

  void take_list(std::size_t item, std::string_view tuple) {
    const std::size_t count = number_at<std::uint16_t>(tuple, 2);
    if (4 + count * tid_bytes > tuple.size()) fail(item, "the list is cut short");
    pages_.lists.emplace_back(block_ << 16 | item, pages_.slots.size());
    for (std::size_t i = 0; i < count; ++i) pages_.slots.push_back(tid_at(tuple, 4 + i * tid_bytes));
  }

  std::string name_;
  std::size_t page_bytes_ = 0;
  std::size_t dim_ = 0;
  std::optional<NumberType> type_;
  Tid block_ = 0;
  PgvectorPages pages_;
  BulkVector<std::byte> values_;
};

}  // namespace

PgvectorPages read_pgvector_pages(ByteInput& input) {
  constexpr std::uint64_t segment_bytes = 1 << 30;
  PageReader reader(input);
  reader.read(input);
  std::uint64_t last_bytes = input.position();
  std::error_code absent;
  for (int segment = 1; last_bytes == segment_bytes; ++segment) {
    const std::string path = fmt::format("{}.{}", input.plain_path(), segment);
    if (!std::filesystem::exists(path, absent)) break;
    ByteInput further(path, file_stream(path, input.job()), input.job());
    reader.read(further);
    last_bytes = further.position();
  }
  return std::move(reader).finish();
}

}  // namespace nearwalk
