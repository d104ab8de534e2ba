#include "core/io/tree/tree_table.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/io/attribute_collector.h"
#include "core/io/column_names.h"
#include "core/io/row_collector.h"
#include "core/io/text/list_cell.h"
#include "core/io/tree/frames.h"
#include "core/io/tree/tree_search.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

Value child_called(const Value& parent, const std::string& key) {
  std::int64_t position = 0;
  if (!parent.is_sequence()) return parent.is(Value::Kind::dict) ? parent.find(key) : Value();
  return parse_cell(key, {}, position) ? parent[static_cast<std::size_t>(position)] : Value();
}

/// Nothing unless all of the text is base64.
std::optional<std::string> from_base64(std::string_view text) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  if (text.size() % 4 != 0) return std::nullopt;
  while (text.ends_with('=')) text.remove_suffix(1);
  std::string bytes;
  std::uint32_t bits = 0;
  int held = 0;
  for (const char letter : text) {
    const std::size_t digit = digits.find(letter);
    if (digit == std::string_view::npos) return std::nullopt;
    bits = bits << 6 | static_cast<std::uint32_t>(digit);
    if (held += 6; held >= 8) bytes += static_cast<char>(bits >> (held -= 8));
  }
  return bytes;
}

/// Follows a path through each record, and makes a row of every vector at its end, with the fields that lie around it.
class TreeRows {
 public:
  /// `coordinates` names the fields that are a row's numbers, in a table that has no vectors.
  TreeRows(TreePath path, const std::vector<std::string>& coordinates, bool alone, ValueStore& store,
           const ByteInput& input, const ReadOptions& options)
      : path_(std::move(path)),
        alone_(alone),
        store_(store),
        input_(input),
        rows_(input, options),
        attributes_(input.name()),
        loose_numbers_(coordinates.size()) {
    for (std::size_t at = 0; at < coordinates.size(); ++at) uses_[coordinates[at]].coordinate = at;
    const auto last_each = std::find(path_.steps.rbegin(), path_.steps.rend(), TreePath::Step()).base();
    row_step_ = static_cast<std::size_t>(last_each - path_.steps.begin());
    vector_name_ = TreePath{{last_each, path_.steps.end()}}.name();
  }

  /// False once the limit has left a row out.
  bool add(const Value& record) {
    record_ = record;
    follow(record, 0);
    return !more_;
  }

  VectorFile finish() {
    VectorFile file = rows_.finish(more_);
    file.field = path_.name();
    file.warnings.insert(file.warnings.end(), warnings_.begin(), warnings_.end());
    file.attributes = attributes_.finish(file.rows, file.warnings);
    return file;
  }

 private:
  struct FieldUse {
    std::optional<std::size_t> coordinate;
    std::optional<std::size_t> attribute;
  };

  [[noreturn]] void fail(const Value& where, std::string_view message) const {
    if (where.line() > 0) throw InputError("{}, line {}: {}", input_.name(), where.line(), message);
    throw InputError("{}, row {} (counted from 0): {}", input_.name(), rows_.rows(), message);
  }

  void warn_once(const std::string& warning) {
    const std::string whole = fmt::format("{}: {}", input_.name(), warning);
    if (std::ranges::count(warnings_, whole) == 0) warnings_.push_back(whole);
  }

  [[nodiscard]] std::string subject() const { return path_.name().empty() ? "the record" : excerpt(path_.name()); }

  /// `scope` is the record, or an item of the last list on the way.
  void follow(const Value& scope, std::size_t first_step) {
    Value value = scope;
    std::size_t step = first_step;
    for (; step < path_.steps.size() && path_.steps[step]; ++step)
      value = child_called(value, path_.steps[step].value_or(""));
    if (step == path_.steps.size()) return take_row(value, scope);
    if (is_vacant(value)) {
      beside_.clear();
      return take_row({}, {});
    }
    if (value.size() == 0) fail(scope, fmt::format("{} is not a list as in the first record.", subject()));
    if (value.size() > 1 && (first_step > 0 || !alone_)) question_several(value, step);
    const bool holds_rows = step + 1 == row_step_;
    if (holds_rows) find_columns_beside(value, scope, first_step, step);
    for (std::size_t at = 0; at < value.size() && !more_; ++at) {
      if (holds_rows) {
        item_ = at;
        key_ = value.is(Value::Kind::dict) ? row_key(value, at) : Value();
      }
      follow(value[at], step + 1);
    }
  }

  /// Several vectors in a record may be a batch of rows, or one row's tokens.
  void question_several(const Value& list, std::size_t step) {
    const std::string name = path_.name();
    const bool batch = step + 1 < path_.steps.size() || name.ends_with('s') || name.ends_with("data") ||
                       name.find("embeddings.") != std::string::npos || (alone_ && name.empty());
    if (!batch) fail(list, fmt::format("{} holds {} vectors, where a record has one.", subject(), list.size()));
    if (!name.empty()) warn_once("its records hold several vectors each, and every one is a row.");
  }

  /// In a table by column, the lists that are as long as that of the vectors.
  void find_columns_beside(const Value& rows, Value parent, std::size_t step, std::size_t last_step) {
    beside_.clear();
    for (; step < last_step; ++step) {
      const std::string key = path_.steps[step].value_or("");
      for (std::size_t at = 0; at < parent.size(); ++at) {
        const std::string name = parent.is_sequence() ? std::to_string(at) : parent.entries()[at].first.shown();
        if (name == key || name == "columns" || name == "included" || names_vectors(name)) continue;
        const Value column = aligned_with(rows, parent[at], store_);
        if (column.size() > 0) beside_.emplace_back(name, column);
      }
      parent = child_called(parent, key);
    }
  }

  void take_row(const Value& vector, const Value& scope) {
    more_ = rows_.full();
    if (more_) return;
    if (rows_.rows() % 4096 == 0) input_.job().check();
    label_ = {};
    std::ranges::fill(loose_numbers_, Value());
    take_fields(scope);
    const Value& place = vector.line() > 0 ? vector : scope.line() > 0 ? scope : record_;
    if (!loose_numbers_.empty()) {
      take_vector(Value(loose_numbers_), place);
    } else if (is_vacant(vector)) {
      rows_.skip_vacant(place.line());
    } else {
      take_vector(vector, place);
    }
    if (label_name_) rows_.label(label_.shown());
  }

  void take_fields(const Value& scope) {
    const auto take = [this](const std::string& name, const Value& scalar) { take_field(name, scalar); };
    if (!alone_ && row_step_ > 0) for_each_field(record_, name_ = "", take);
    if (!key_.is(Value::Kind::null)) take_field(key_.is_number() ? "index" : "key", key_);
    for (const auto& [name, column] : beside_) for_each_field(column[item_], name_ = name, take);
    const bool tuple = scope.is_sequence() && row_step_ < path_.steps.size();
    for (std::size_t at = 0; tuple && at < scope.size(); ++at)
      for_each_field(scope[at], name_ = std::to_string(at), take);
    for_each_field(scope, name_ = "", take);
  }

  void take_field(const std::string& name, const Value& scalar) {
    if (name == vector_name_ && loose_numbers_.empty()) return;
    FieldUse& use = uses_[name];
    if (use.coordinate) {
      loose_numbers_[*use.coordinate] = scalar;
      return;
    }
    if (!use.attribute) {
      store_.count(name.size() + 4 * sizeof(FieldUse));
      use.attribute = attributes_.add_column(name);
    }
    attributes_.set(*use.attribute, rows_.rows(), scalar);
    if (rows_.rows() == 0) offer_as_label(name, scalar);
    if (name == label_name_) label_ = scalar;
  }

  /// The key with the best name, else the first of the strings in alphabetical order, since keys have no order.
  void offer_as_label(const std::string& name, const Value& scalar) {
    std::string_view key = std::string_view(name).substr(name.rfind('.') + 1);
    if (key == "object") return;  // Embedding services give each row the same.
    if (!beside_.empty() && merit_as_label(key) == 0 && key.ends_with('s')) key.remove_suffix(1);
    const int merit = std::max(merit_as_label(key), scalar.is(Value::Kind::text) ? 1 : 0);
    if (merit > label_merit_ || (merit == label_merit_ && label_name_ && name < *label_name_)) {
      label_merit_ = merit;
      label_name_ = name;
    }
  }

  void take_vector(const Value& vector, const Value& place) {
    if (vector.is(Value::Kind::text)) return take_text(vector.text(), place);
    if (!vector.is_sequence())
      fail(place, fmt::format("{} is not an array of numbers as in the first record.", subject()));
    expect_length(std::max(vector.count(), vector.size()), place);
    const auto fill = [&](auto room) {
      if (vector.is(Value::Kind::array)) {
        if (!vector.flatten(room)) fail(place, "it holds fractions, where ids are whole numbers.");
        return;
      }
      for (std::size_t at = 0; at < room.size(); ++at) take_number(vector[at], room[at], place);
    };
    rows_.wants_integers() ? fill(rows_.integer_room(1)) : fill(rows_.room(1));
    rows_.accept(1, place.line());
  }

  template <class Number>
  void take_number(const Value& item, Number& number, const Value& place) const {
    if constexpr (std::is_same_v<Number, float>) {
      number = static_cast<float>(item.number().value_or(NAN));
      if (item.is_number() || item.is(Value::Kind::null)) return;
    }
    if (!item.is_scalar()) fail(place, fmt::format("{} holds something other than numbers.", subject()));
    if (!parse_cell(item.shown(), {}, number)) fail(place, excerpt(item.shown()) + " is not a number.");
  }

  /// As pgvector prints a vector, or as embedding services pack one.
  void take_text(std::string_view text, const Value& place) {
    if (const auto bytes = from_base64(text); bytes && bytes->size() % sizeof(float) == 0 && !rows_.wants_integers()) {
      warn_once(fmt::format("{} is text, and was taken as float32 numbers in base64.", subject()));
      expect_length(bytes->size() / sizeof(float), place);
      decode_numbers(float32, bytes->data(), rows_.room(1));
    } else {
      split_list(text, cells_);
      if (const auto fault = fault_of_list(text, cells_)) fail(place, fmt::format("{} {}", subject(), *fault));
      expect_length(cells_.size(), place);
      if (const auto bad = rows_.parse(cells_, {})) fail(place, excerpt(cells_[*bad]) + " is not a number.");
    }
    rows_.accept(1, place.line());
  }

  void expect_length(std::size_t length, const Value& place) {
    if (rows_.dim() == 0) rows_.set_dim(length);
    if (length != rows_.dim()) fail(place, fmt::format("{} numbers where earlier rows have {}.", length, rows_.dim()));
  }

  TreePath path_;
  std::size_t row_step_ = 0;  ///< The first of the steps from a row to its vector.
  std::string vector_name_;   ///< Those steps' keys.
  bool alone_;
  ValueStore& store_;
  const ByteInput& input_;
  RowCollector rows_;
  AttributeCollector attributes_;
  std::unordered_map<std::string, FieldUse> uses_;
  std::optional<std::string> label_name_;
  int label_merit_ = 0;
  bool more_ = false;
  std::vector<std::string> warnings_;

  // Of the row in hand.
  Value record_;
  std::vector<std::pair<std::string, Value>> beside_;
  std::size_t item_ = 0;
  Value key_;
  Value label_;
  ValueList loose_numbers_;
  std::string name_;
  std::vector<std::string_view> cells_;
};

/// The fields of a record without a vector that are its coordinates. Unless the record is known to be a frame's row,
/// they must be numbered, so that a price and a rating never pass for a vector that is missing.
ColumnUse loose_coordinates(const Value& record, bool of_frame, const std::string& file, const ReadOptions& options) {
  ColumnUse use{.header = true};
  std::vector<std::string> numeric;
  std::string name;
  for_each_field(record, name, [&](const std::string& key, const Value& scalar) {
    use.names.push_back(valid_utf8(key));
    numeric.push_back(scalar.is_number() || scalar.is(Value::Kind::null) ? key : "");
  });
  use.count = use.names.size();
  if (use.count == 0) return use;
  use.coordinates = options.columns.empty() ? numbered_columns(numeric) : columns_asked_for(options.columns, use, file);
  if (!use.coordinates.empty() || !of_frame) return use;
  for (std::size_t at = 0; at < use.count; ++at) {
    if (!names_an_index(numeric[at]) && merit_as_label(numeric[at]) == 0) use.coordinates.push_back(at);
  }
  return use;
}

/// `recycled` says that the records are made in `store` one at a time.
std::optional<VectorFile> read_records(const NextRecord& next, bool of_frame, bool recycled, ValueStore& store,
                                       const ByteInput& input, const ReadOptions& options) {
  constexpr std::size_t enough_without_vectors = 200;
  VectorSearch search(options, false);
  ValueList sample;
  ColumnUse use;
  const auto could_be_loose = [&] { return !search.found_any() && search.vacant_name().empty(); };
  while (!search.settled() &&
         !(sample.size() >= enough_without_vectors && could_be_loose() && use.coordinates.size() > 3)) {
    const std::optional<Value> record = next();
    if (!record) break;
    search.look_in(sample.emplace_back(*record));
    if (sample.size() == 1 && could_be_loose()) use = loose_coordinates(*record, of_frame, input.name(), options);
  }
  if (!search.found_any() && (!could_be_loose() || use.coordinates.empty())) return std::nullopt;

  std::vector<std::string> coordinates;
  if (!search.found_any()) {
    for (const std::size_t column : use.coordinates) coordinates.push_back(use.names[column]);
  }
  TreeRows rows(search.found_any() ? search.choose(input.name()) : TreePath(), coordinates, false, store, input,
                options);
  bool wanted = std::ranges::all_of(sample, [&](const Value& record) { return rows.add(record); });
  while (wanted) {
    if (recycled) store.clear();
    const std::optional<Value> record = next();
    wanted = record && rows.add(*record);
  }
  VectorFile file = rows.finish();
  if (!search.found_any()) file.columns = use;
  return file;
}

std::optional<VectorFile> read_list(const Value& records, bool of_frame, ValueStore& store, const ByteInput& input,
                                    const ReadOptions& options) {
  std::size_t at = 0;
  const auto next = [&] { return at < records.size() ? std::optional(records[at++]) : std::nullopt; };
  return read_records(next, of_frame, false, store, input, options);
}

}  // namespace

std::optional<VectorFile> vectors_in_tree(const Value& root, ValueStore& store, const ByteInput& input,
                                          const ReadOptions& options) {
  ReadOptions asked = options;
  const bool names_orient = is_one_of(options.field, {"columns", "index"}) && root.find(options.field).size() == 0;
  const std::string orient = names_orient ? std::exchange(asked.field, "") : "";
  std::vector<std::string> warnings;
  std::optional<VectorFile> file;
  const bool names_key = root.find(asked.field).size() > 0 && root.find("columns").size() == 0;
  if (const auto records = names_key ? std::nullopt : records_of_frame(root, orient, store, input.name(), warnings)) {
    file = read_list(*records, true, store, input, asked);
  } else if (VectorSearch search(asked, true); search.look_in(root), search.found_any()) {
    TreeRows rows(search.choose(input.name()), {}, true, store, input, asked);
    rows.add(root);
    file = rows.finish();
  } else if (search.vacant_name().empty()) {
    ValueList alone = {root};
    file = read_list(records_of_table(root, store, input.name()), false, store, input, asked);
    if (!file) file = read_list(Value(alone), false, store, input, asked);
  }
  if (file) file->warnings.insert(file->warnings.begin(), warnings.begin(), warnings.end());
  return file;
}

std::optional<VectorFile> vectors_in_records(const NextRecord& next, ValueStore& store, const ByteInput& input,
                                             const ReadOptions& options) {
  return read_records(next, false, true, store, input, options);
}

void for_each_field(const Value& record, std::string& name,
                    const std::function<void(const std::string&, const Value&)>& take) {
  if (record.is_scalar()) return take(name, record);
  const std::size_t length = name.size();
  for (const auto& [key, value] : record.entries()) {
    if (length > 0) name += '.';
    key.is(Value::Kind::text) ? name += key.text() : name += key.shown();
    for_each_field(value, name, take);
    name.resize(length);
  }
}

}  // namespace nearwalk
