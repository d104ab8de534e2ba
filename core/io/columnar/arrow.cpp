// Arrow's IPC: a stream of messages, each a description and a body of buffers. A file, which Feather 2 is too, has a
// signature before them and a footer after them.

#include <algorithm>
#include <cstring>
#include <map>

#include "core/io/columnar/arrow_metadata.h"
#include "core/io/columnar/file_pieces.h"
#include "core/io/format.h"
#include "core/io/labels.h"
#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view arrow_signature = "ARROW1";
constexpr std::string_view first_feather = "FEA1";

/// Little-endian. One that is negative becomes too large for any use.
std::uint64_t unsigned_at(std::string_view bytes, std::size_t index, std::size_t width) {
  std::uint64_t number = 0;
  bytes.copy(reinterpret_cast<char*>(&number), width, index * width);
  return number;
}

bool bit_at(std::string_view bits, std::size_t index) { return (bits[index / 8] >> index % 8 & 1) != 0; }

struct PlacedBatch {
  ArrowBatch batch;
  std::int64_t body = 0;  ///< Its offset in the file.
  std::int64_t body_bytes = 0;
  bool adds_to_dictionary = false;
};

/// The arrays of one batch.
class ArrowArrays {
 public:
  /// `room` is where buffers are unpacked. Fresh memory for each batch would take longer than LZ4 does.
  ArrowArrays(FilePieces& file, const PlacedBatch& placed, std::span<const ArrowNode> nodes, std::string place,
              BulkVector<char>& room)
      : file_(file), placed_(placed), nodes_(nodes), place_(std::move(place)), room_(room) {
    const ArrowBatch& batch = placed.batch;
    std::size_t views = 0;
    for (const ArrowNode& node : nodes) {
      first_buffer_.push_back(first_buffer_.back() + node.buffers);
      if (node.layout != ArrowNode::Layout::views) continue;
      if (views == batch.further_buffers.size()) fail("it does not count the buffers of its texts");
      first_buffer_.back() += std::min<std::uint64_t>(batch.further_buffers[views++], batch.buffers.size());
    }
    if (batch.nodes.size() != nodes.size() || batch.buffers.size() != first_buffer_.back())
      fail("it does not match the schema");
  }

  void set_place(std::string place) { place_ = std::move(place); }
  [[noreturn]] void fail(std::string_view fault) const {
    throw InputError("{}: {}. Is the file damaged?", place_, fault);
  }

  void read_scalars(std::size_t node, std::size_t rows, const ColumnSource::TakeRun& take) {
    const std::string valid = validity(node, rows, true);
    const ArrowNode& layout = nodes_[node];
    std::string bytes;
    std::vector<std::string> stores;
    std::vector<std::string_view> texts;
    if (layout.layout == ArrowNode::Layout::fixed || layout.layout == ArrowNode::Layout::bits) {
      bytes = values(node, 0, rows);
    } else {
      texts = layout.layout == ArrowNode::Layout::views ? viewed_texts(node, rows, valid, stores)
                                                        : texts_by_offset(node, rows, bytes);
    }
    for (std::size_t begin = 0, end = 0; begin < rows; begin = end + 1) {
      for (end = valid.empty() ? rows : begin; end < rows && bit_at(valid, end);) ++end;
      if (end == begin) continue;
      take(texts.empty() ? ColumnRun{begin, end - begin, bytes.data() + begin * layout.width}
                         : ColumnRun{begin, end - begin, nullptr, &texts[begin]});
    }
  }

  void read_lists(std::size_t node, std::size_t rows, const ColumnSource::TakeList& take) {
    const std::string valid = validity(node, rows, true);
    const auto [layout, buffers, width, parent] = nodes_[node];
    const bool fixed = layout == ArrowNode::Layout::fixed_list;
    const std::string offsets(fixed ? "" : part(first_buffer_[node] + 1, 0, rows + 1, width));
    const auto offset = [&, each = width](std::size_t row) {
      return fixed ? row * each : unsigned_at(offsets, row, each);
    };
    const std::uint64_t items = offset(rows);
    const std::string valid_items = validity(node + 1, items, false);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::uint64_t begin = offset(row);
      const std::uint64_t end = offset(row + 1);
      if (begin > end || end > items) fail("the offsets of its lists are out of order");
      ListRow list{valid.empty() || bit_at(valid, row) ? end - begin : 0};
      if (list.length > 0 && list.length <= max_file_dim) {
        for (std::size_t at = list.length; !valid_items.empty() && at-- > 0;) {
          if (!bit_at(valid_items, begin + at)) list.first_null = at;
        }
        list.numbers = values(node + 1, begin, list.length).data();
      }
      take(list);
    }
  }

 private:
  /// `count` things of `width` bytes in a buffer, from the `first` on. They last until the next call.
  std::string_view part(std::size_t buffer, std::uint64_t first, std::uint64_t count, std::size_t width) {
    open(buffer);
    if (first > size_ / width || count > size_ / width - first) fail("a buffer is shorter than its values");
    if (unpacked_) return unpacked_->substr(first * width, count * width);
    return file_.piece(start_ + static_cast<std::int64_t>(first * width), static_cast<std::int64_t>(count * width),
                       "a buffer");
  }

  /// In a packed batch, a buffer begins with its plain length, which is -1 if it was left as it is.
  void open(std::size_t buffer) {
    if (std::exchange(open_, buffer) == buffer) return;
    const auto [offset, length] = placed_.batch.buffers[buffer];
    if (offset < 0 || length < 0 || offset > placed_.body_bytes || length > placed_.body_bytes - offset)
      fail("a buffer lies outside its batch");
    start_ = placed_.body + offset;
    size_ = static_cast<std::uint64_t>(length);
    unpacked_.reset();
    if (!placed_.batch.codec || length == 0) return;
    constexpr std::int64_t prefix = sizeof(std::int64_t);
    if (length < prefix || *placed_.batch.codec > 1) fail("a buffer is packed in no known way");
    const auto plain = static_cast<std::int64_t>(unsigned_at(file_.piece(start_, prefix, "a buffer"), 0, prefix));
    start_ += prefix;
    size_ -= prefix;
    if (plain == -1) return;
    unpacked_ = unpack(*placed_.batch.codec == 0 ? Compression::lz4_frame : Compression::zstd,
                       file_.piece(start_, length - prefix, "a buffer"), plain, room_, place_);
    size_ = unpacked_->size();
  }

  std::string_view whole(std::size_t buffer) {
    open(buffer);
    return part(buffer, 0, size_, 1);
  }

  /// A bit for each row; none if no row is null. The rows of a struct that are null may have anything in them.
  std::string validity(std::size_t node, std::uint64_t rows, bool with_parents) {
    std::string bits;
    for (std::optional<std::size_t> at = node; at; at = with_parents ? nodes_[*at].parent : std::nullopt) {
      const auto [length, nulls] = placed_.batch.nodes[*at];
      if (length < 0 || static_cast<std::uint64_t>(length) < rows) fail("an array is shorter than its rows");
      if (nulls == 0) continue;
      const std::string_view own = part(first_buffer_[*at], 0, (rows + 7) / 8, 1);
      if (bits.empty()) bits = own;
      for (std::size_t byte = 0; byte < bits.size(); ++byte) bits[byte] &= own[byte];
    }
    return bits;
  }

  /// With a byte for each boolean.
  std::string_view values(std::size_t node, std::uint64_t first, std::size_t count) {
    if (nodes_[node].layout != ArrowNode::Layout::bits)
      return part(first_buffer_[node] + 1, first, count, nodes_[node].width);
    const std::string_view bits = part(first_buffer_[node] + 1, first / 8, (first % 8 + count + 7) / 8, 1);
    booleans_.resize(count);
    for (std::size_t at = 0; at < count; ++at) booleans_[at] = bit_at(bits, first % 8 + at) ? 1 : 0;
    return booleans_;
  }

  std::vector<std::string_view> texts_by_offset(std::size_t node, std::size_t rows, std::string& letters) {
    const std::size_t width = nodes_[node].width;
    const std::string offsets(part(first_buffer_[node] + 1, 0, rows + 1, width));
    letters = part(first_buffer_[node] + 2, 0, unsigned_at(offsets, rows, width), 1);
    std::vector<std::string_view> texts(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::uint64_t begin = unsigned_at(offsets, row, width);
      const std::uint64_t end = unsigned_at(offsets, row + 1, width);
      if (begin > end || end > letters.size()) fail("the offsets of its texts are out of order");
      texts[row] = std::string_view(letters).substr(begin, end - begin);
    }
    return texts;
  }

  /// A view is a length and a short text; or a length, four letters, and the buffer and offset of a long one.
  std::vector<std::string_view> viewed_texts(std::size_t node, std::size_t rows, std::string_view valid,
                                             std::vector<std::string>& stores) {
    constexpr std::size_t longest_inside = 12;
    LabelMemory memory;
    const ByteInput named(place_, memory_stream(""));
    stores.emplace_back(part(first_buffer_[node] + 1, 0, rows, nodes_[node].width));
    for (std::size_t buffer = first_buffer_[node] + 2; buffer < first_buffer_[node + 1]; ++buffer)
      memory.add(stores.emplace_back(whole(buffer)), named);
    std::vector<std::string_view> texts(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      if (!valid.empty() && !bit_at(valid, row)) continue;
      const std::string_view view = std::string_view(stores[0]).substr(row * nodes_[node].width);
      const std::uint64_t length = unsigned_at(view, 0, 4);
      const std::uint64_t store = unsigned_at(view, 2, 4) + 1;
      const std::uint64_t offset = unsigned_at(view, 3, 4);
      if (length > longest_inside && (store >= stores.size() || offset + length > stores[store].size()))
        fail("a text lies outside its buffer");
      texts[row] =
          length <= longest_inside ? view.substr(4, length) : std::string_view(stores[store]).substr(offset, length);
    }
    return texts;
  }

  FilePieces& file_;
  const PlacedBatch& placed_;
  std::span<const ArrowNode> nodes_;
  std::string place_;
  std::vector<std::size_t> first_buffer_ = {0};  ///< By node, and then the end.

  // Of the buffer that is open.
  std::optional<std::size_t> open_;
  std::int64_t start_ = 0;
  std::uint64_t size_ = 0;
  std::optional<std::string_view> unpacked_;
  BulkVector<char>& room_;
  std::string booleans_;
};

class ArrowFile final : public ColumnSource {
 public:
  explicit ArrowFile(ByteInput& input) : input_(input), file_(input) {
    const std::string_view head =
        file_.piece(0, std::min<std::int64_t>(static_cast<std::int64_t>(file_.size()), 6), "its signature");
    if (head.starts_with(first_feather))
      input.fail("this is Feather 1, which is not read. Save it again with pyarrow, which writes Feather 2.");
    head == arrow_signature ? list_by_footer() : list_stream();
    for (const ArrowColumn& column : schema_.columns) columns.push_back(column.info);
  }

  void read_scalars(std::size_t group, std::size_t column, std::size_t rows, const TakeRun& take) override {
    const ArrowColumn& wanted = schema_.columns[column];
    if (!wanted.dictionary) return arrays_of(group, column).read_scalars(wanted.node, rows, take);
    const std::vector<std::optional<std::string>>& words = dictionary_for(group, column);
    ArrowArrays& arrays = arrays_of(group, column);
    const std::size_t width = schema_.nodes[wanted.node].width;
    arrays.read_scalars(wanted.node, rows, [&](const ColumnRun& run) {
      for (std::size_t at = 0; at < run.count; ++at) {
        const std::uint64_t index = unsigned_at(run.value(at, width), 0, width);
        if (index >= words.size()) arrays.fail("it names a value that its dictionary lacks");
        const std::optional<std::string>& word = words[index];
        if (!word) continue;
        const std::string_view text = *word;
        take({run.first_row + at, 1, text.data(), &text});
      }
    });
  }

  void read_lists(std::size_t group, std::size_t column, std::size_t rows, const TakeList& take) override {
    arrays_of(group, column).read_lists(schema_.columns[column].node, rows, take);
  }

 private:
  struct DictionaryPart {
    std::size_t first_group = 0;  ///< That comes after it.
    PlacedBatch placed;
  };
  struct Dictionary {
    std::size_t parts_read = 0;
    std::vector<std::optional<std::string>> words;
  };

  std::int64_t word_at(std::int64_t offset, std::string_view what) {
    return static_cast<std::int32_t>(unsigned_at(file_.piece(offset, 4, what), 0, 4));
  }

  std::string_view description(std::int64_t offset, std::int64_t length, std::string_view what) {
    if (length > static_cast<std::int64_t>(max_metadata_bytes)) {
      input_.fail("{} at byte {} claims {}, and may have {}. Is the file damaged?", what, offset,
                  bytes_in_words(static_cast<double>(length)), bytes_in_words(max_metadata_bytes));
    }
    return file_.piece(offset, length, what);
  }

  void list_by_footer() {
    const auto tail = static_cast<std::int64_t>(file_.size() - arrow_signature.size());
    if (tail < 12 || file_.piece(tail, arrow_signature.size(), "its signature") != arrow_signature) {
      input_.fail("it does not end as an Arrow file does, at byte {}. Is it cut short?", file_.size());
    }
    const std::int64_t length = word_at(tail - 4, "its footer");
    auto [schema, offsets] = parse_arrow_footer(description(tail - 4 - length, length, "its footer"),
                                                fmt::format("{}, footer at byte {}", input_.name(), tail - 4 - length));
    schema_ = std::move(schema);
    std::int64_t bytes = 0;
    for (const std::int64_t offset : offsets) {
      const std::optional<std::int64_t> end = list_message(offset);
      if (bytes += end.value_or(offset) - offset; !end || bytes > tail)
        input_.fail("its footer lists a batch at byte {} that is not there. Is it damaged?", offset);
    }
  }

  void list_stream() {
    for (std::optional<std::int64_t> offset = 0; offset; offset = list_message(*offset)) {
      if (static_cast<std::uint64_t>(*offset) < file_.size()) continue;
      warnings.push_back(fmt::format("{}: the stream has no mark at its end, and may be cut short.", input_.name()));
      return;
    }
  }

  /// Gives where the next one begins; nothing at the mark of the end. Writers before 0.15 put no -1 before the length.
  std::optional<std::int64_t> list_message(std::int64_t offset) {
    input_.job().check();
    const std::string place = fmt::format("{}, message at byte {}", input_.name(), offset);
    if (word_at(offset, "a message") == -1) offset += 4;
    const std::int64_t length = word_at(offset, "a message");
    if (length == 0) return std::nullopt;
    ArrowMessage message = parse_arrow_message(description(offset + 4, length, "a message"), place);
    const std::int64_t body = offset + 4 + length;
    if (static_cast<std::uint64_t>(message.body_bytes) > file_.size() - static_cast<std::uint64_t>(body)) {
      throw InputError("{}: its body of {} bytes goes past the end of the file. Is it cut short?", place,
                       message.body_bytes);
    }
    if ((message.kind == ArrowMessage::Kind::schema) == (schema_.kind == ArrowMessage::Kind::schema)) {
      throw InputError("{}: a table has one schema, before all else. Is the file damaged, or were two joined?", place);
    }
    PlacedBatch placed{std::move(message.batch), body, message.body_bytes, message.adds_to_dictionary};
    if (message.kind == ArrowMessage::Kind::batch) {
      group_rows.push_back(static_cast<std::uint64_t>(placed.batch.rows));
      batches_.push_back(std::move(placed));
    } else if (message.kind == ArrowMessage::Kind::dictionary) {
      dictionary_parts_[message.dictionary].push_back({batches_.size(), std::move(placed)});
    } else {
      schema_ = {.kind = message.kind, .nodes = std::move(message.nodes), .columns = std::move(message.columns)};
    }
    return body + message.body_bytes;
  }

  [[nodiscard]] std::string place_of(const PlacedBatch& placed, std::size_t column) const {
    return fmt::format("{}, batch at byte {}, column {}", input_.name(), placed.body, excerpt(columns[column].name));
  }

  ArrowArrays& arrays_of(std::size_t group, std::size_t column) {
    input_.job().check();
    if (!arrays_ || open_group_ != group) {
      arrays_ = std::make_unique<ArrowArrays>(file_, batches_[group], schema_.nodes, place_of(batches_[group], column),
                                              room_);
      open_group_ = group;
    }
    arrays_->set_place(place_of(batches_[group], column));
    return *arrays_;
  }

  /// A stream may add to a dictionary between its batches, or replace it.
  const std::vector<std::optional<std::string>>& dictionary_for(std::size_t group, std::size_t column) {
    const ArrowColumn& wanted = schema_.columns[column];
    const std::vector<DictionaryPart>& parts = dictionary_parts_[wanted.dictionary.value_or(0)];
    auto& [parts_read, words] = dictionaries_[column];
    for (; parts_read < parts.size() && parts[parts_read].first_group <= group; ++parts_read) {
      const PlacedBatch& placed = parts[parts_read].placed;
      const std::size_t first = placed.adds_to_dictionary ? words.size() : 0;
      const auto count = static_cast<std::size_t>(placed.batch.rows);
      if (count > max_file_rows) input_.fail("a dictionary has more than {} values.", max_file_rows);
      require_memory(static_cast<double>((first + count) * sizeof words[0]), place_of(placed, column));
      words.resize(first);
      BulkVector<char> room;
      ArrowArrays(file_, placed, {&wanted.dictionary_node, 1}, place_of(placed, column), room)
          .read_scalars(0, count, [&, &all = words](const ColumnRun& run) {
            all.resize(first + run.first_row);
            for (std::size_t at = 0; at < run.count; ++at)
              all.emplace_back(run.value(at, wanted.dictionary_node.width));
          });
      words.resize(first + count);
    }
    return words;
  }

  ByteInput& input_;
  FilePieces file_;
  ArrowMessage schema_;
  std::vector<PlacedBatch> batches_;
  std::map<std::int64_t, std::vector<DictionaryPart>> dictionary_parts_;
  std::map<std::size_t, Dictionary> dictionaries_;  ///< By column.
  BulkVector<char> room_;
  std::unique_ptr<ArrowArrays> arrays_;
  std::size_t open_group_ = 0;
};

/// A stream begins with -1 and the length of its schema, which is padded to eight bytes.
Fit fit_arrow(const FileHead& head) {
  const bool file = (head.bytes.starts_with(arrow_signature) && head.bytes.substr(6).starts_with('\0')) ||
                    (head.bytes.starts_with(first_feather) && extension_of(head.name) == "feather");
  const bool stream = head.word_at(0) == UINT32_MAX && head.word_at(4) % 8 == 0 && head.word_at(8) > 0 &&
                      head.word_at(8) < head.word_at(4);
  if (file || stream) return Fit::marked;
  const bool older = head.word_at(0) % 4 == 0 && head.word_at(4) > 0 && head.word_at(4) < head.word_at(0);
  return older && extension_of(head.name).starts_with("arrow") ? Fit::good : Fit::no;
}

VectorFile read_arrow(ByteInput& input, const ReadOptions& options) {
  return vectors_in_columns(*open_arrow(input), input, options);
}

}  // namespace

std::unique_ptr<ColumnSource> open_arrow(ByteInput& input) { return std::make_unique<ArrowFile>(input); }

std::vector<Format> arrow_formats() {
  return {{"arrow", {"arrow", "arrows", "feather", "ipc"}, fit_arrow, read_arrow}};
}

}  // namespace nearwalk
