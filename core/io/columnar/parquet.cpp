// Parquet: groups of rows, in each a chunk of pages for each column, and at the end a footer that lists them.

#include <algorithm>
#include <cstring>

#include "core/io/columnar/parquet_page.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view parquet_signature = "PAR1";
constexpr std::string_view encrypted_parquet = "PARE";

/// Gives a column's lists from its pages. A list may go on from one page to the next, so the last of each is held back.
class ParquetLists {
 public:
  ParquetLists(const ParquetColumn& column, std::size_t rows, const ColumnSource::TakeList& take)
      : column_(column), width_(column.info.type.number.bytes), left_(rows), take_(take) {}

  /// False if the pages end before the rows do.
  bool read(ParquetPages& pages) {
    while (left_ > 0 && pages.next()) read_page(pages);
    give_held();
    return left_ == 0;
  }

 private:
  void read_page(const ParquetPages& pages) {
    const std::string_view levels = pages.repetitions();
    std::size_t used = 0;
    for (std::size_t begin = 0, end = 0; begin < levels.size(); begin = end) {
      const bool opens = levels[begin] == 0;
      if (opens) give_held();
      if (left_ == 0) return;
      if (!opens && !held_) pages.fail("it begins within a list");
      end = std::min(levels.find('\0', begin + 1), levels.size());
      ListRow row{end - begin, pages.values(used).bytes};
      used += count_nulls(pages.definitions().substr(std::min(begin, pages.definitions().size()), end - begin), row);
      if (opens && end < levels.size()) {
        give(row);
      } else {
        hold(row);
      }
    }
  }

  /// Gives how many of the row's values are there.
  std::size_t count_nulls(std::string_view levels, ListRow& row) const {
    const std::size_t first = levels.find_first_not_of(static_cast<char>(column_.defined));
    if (first == std::string_view::npos) return row.length;
    row.first_null = first;
    if (levels.size() == 1 && levels[0] < column_.in_list) row = {};
    return static_cast<std::size_t>(std::ranges::count(levels, static_cast<char>(column_.defined)));
  }

  void hold(const ListRow& part) {
    if (!held_) numbers_.clear();
    ListRow& row = held_ ? *held_ : held_.emplace();
    if (part.first_null && !row.first_null) row.first_null = row.length + *part.first_null;
    row.length += part.length;
    // One that is too long is refused by its length alone.
    if (!row.first_null && part.length > 0 && row.length <= max_file_dim)
      numbers_.append(part.numbers, part.length * width_);
  }

  void give_held() {
    if (!held_) return;
    held_->numbers = numbers_.data();
    give(*held_);
    held_.reset();
  }

  void give(const ListRow& row) {
    --left_;
    take_(row);
  }

  const ParquetColumn& column_;
  std::size_t width_;
  std::size_t left_;
  const ColumnSource::TakeList& take_;
  std::optional<ListRow> held_;
  std::string numbers_;
};

class ParquetFile final : public ColumnSource {
 public:
  explicit ParquetFile(ByteInput& input) : input_(input), file_(input), store_(input.name()) {
    enum { schema = 2, rows, row_groups, encryption = 8 };
    const Value footer = read_footer();
    if (!thrift_field(footer, encryption).is(Value::Kind::null)) refuse_encrypted();
    leaves_ = parquet_columns(thrift_field(footer, schema), input);
    for (const ParquetColumn& leaf : leaves_) columns.push_back(leaf.info);
    groups_ = thrift_field(footer, row_groups);
    std::uint64_t total = 0;
    for (std::size_t group = 0; group < groups_.size(); ++group) {
      total += group_rows.emplace_back(thrift_integer(groups_[group], rows));
      if (thrift_field(groups_[group], 1).size() != leaves_.size() || thrift_integer(groups_[group], rows) < 0) {
        input.fail("its row group {} does not match its schema. Is the file damaged?", group);
      }
    }
    if (total != static_cast<std::uint64_t>(thrift_integer(footer, rows))) {
      input.fail("its footer counts {} rows, and its row groups {}. Is the file damaged?", thrift_integer(footer, rows),
                 total);
    }
  }

  void read_scalars(std::size_t group, std::size_t column, std::size_t rows, const TakeRun& take) override {
    ParquetPages pages = pages_of(group, column);
    const auto defined = static_cast<char>(leaves_[column].defined);
    for (std::size_t row = 0; row < rows; row += pages.size()) {
      if (!pages.next()) pages.fail("it ends before the rows of its group do");
      const std::size_t size = std::min(pages.size(), rows - row);
      const std::string_view levels = pages.definitions().substr(0, size);
      for (std::size_t begin = levels.empty() ? 0 : levels.find(defined), used = 0; begin < size;) {
        const std::size_t end = std::min(levels.find_first_not_of(defined, begin), size);
        ColumnRun run = pages.values(used);
        run.first_row = row + begin;
        run.count = end - begin;
        take(run);
        used += run.count;
        begin = levels.find(defined, end);
      }
    }
  }

  void read_lists(std::size_t group, std::size_t column, std::size_t rows, const TakeList& take) override {
    ParquetPages pages = pages_of(group, column);
    if (!ParquetLists(leaves_[column], rows, take).read(pages)) pages.fail("it ends before the rows of its group do");
  }

 private:
  [[noreturn]] void refuse_encrypted() const {
    input_.fail("this Parquet file is encrypted. Save a copy that is not.");
  }

  Value read_footer() {
    constexpr std::int64_t tail_bytes = 8;
    const auto size = static_cast<std::int64_t>(file_.size());
    const std::string_view tail = size < 2 * tail_bytes ? "" : file_.piece(size - tail_bytes, tail_bytes, "the footer");
    if (tail.ends_with(encrypted_parquet)) refuse_encrypted();
    if (!tail.ends_with(parquet_signature))
      input_.fail("it does not end as a Parquet file does, at byte {}. Is it cut short?", size);
    std::uint32_t length = 0;
    std::memcpy(&length, tail.data(), sizeof length);
    if (length > max_metadata_bytes) {
      input_.fail("its footer claims {}, and may have {}. Is the file damaged?", bytes_in_words(length),
                  bytes_in_words(max_metadata_bytes));
    }
    const std::int64_t offset = size - tail_bytes - length;
    std::string_view bytes = file_.piece(offset, length, "its footer");
    const auto footer = take_thrift_struct(bytes, store_, input_.name());
    if (!footer) input_.fail("its footer, at byte {}, cannot be read. Is the file damaged?", offset);
    return *footer;
  }

  ParquetPages pages_of(std::size_t group, std::size_t column) {
    enum { other_file = 1, details = 3 };
    const Value chunk = thrift_field(groups_[group], 1)[column];
    std::string place = fmt::format("{}, row group {}, column {}", input_.name(), group, excerpt(columns[column].name));
    if (!thrift_field(chunk, other_file).text().empty())
      throw InputError("{}: it is kept in another file, which is not opened.", place);
    input_.job().check();
    return {file_, leaves_[column], thrift_field(chunk, details), std::move(place)};
  }

  ByteInput& input_;
  FilePieces file_;
  ValueStore store_;
  std::vector<ParquetColumn> leaves_;
  Value groups_;
};

/// A table's first word may be PAR1 too.
Fit fit_parquet(const FileHead& head) {
  const bool marked = head.bytes.starts_with(parquet_signature) && head.bytes.size() > 4 && head.bytes[4] == 0x15;
  return marked || (head.bytes.starts_with(encrypted_parquet) && extension_of(head.name) == "parquet") ? Fit::marked
                                                                                                       : Fit::no;
}

VectorFile read_parquet(ByteInput& input, const ReadOptions& options) {
  return vectors_in_columns(*open_parquet(input), input, options);
}

}  // namespace

std::unique_ptr<ColumnSource> open_parquet(ByteInput& input) { return std::make_unique<ParquetFile>(input); }

std::vector<Format> parquet_formats() { return {{"parquet", {"parquet", "pq", "parq"}, fit_parquet, read_parquet}}; }

}  // namespace nearwalk
