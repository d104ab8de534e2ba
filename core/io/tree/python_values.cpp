#include "core/io/tree/python_values.h"

#include <algorithm>

#include "core/io/binary/npy.h"
#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// As NumPy spells it: "<f4".
std::string descr_of(const Value& dtype) {
  const PythonObject* object = dtype.object();
  if (object == nullptr || object->type != "numpy.dtype") return "";
  return fmt::format("{:.1}{:.16}", object->state[1].text().empty() ? "|" : object->state[1].text(),
                     object->arguments[0].text());
}

/// One of NumPy's strings, which zeros pad.
Value padded_text(std::string_view descr, std::string_view bytes, ValueStore& store) {
  if (descr[1] == 'S') return Value(bytes.substr(0, bytes.find_last_not_of('\0') + 1));
  std::string text;
  const NumberType unit{NumberType::Kind::unsigned_integer, 4, descr[0] == '>'};
  for (std::size_t at = 0; at + unit.bytes <= bytes.size(); at += unit.bytes) {
    if (const std::int64_t code = stored_number(unit, bytes.data() + at).integer().value_or(0))
      append_code_point(text, code);
  }
  return Value(store.keep(text));
}

bool holds_texts(std::string_view descr) { return descr.size() > 2 && (descr[1] == 'U' || descr[1] == 'S'); }

std::optional<Value> array_of(const Value& extents, const Value& dtype, bool fortran_order, const Value& data,
                              ValueStore& store) {
  const auto shape = extents_in(extents);
  const std::string descr = descr_of(dtype);
  if (!shape) return std::nullopt;
  if (const auto type = numpy_number_type(descr)) return dense_array(store, *type, *shape, fortran_order, data.text());
  const std::size_t rows = shape->empty() ? 1 : shape->front();
  if (data.is(Value::Kind::list) && shape->size() < 2) return shape->empty() ? data[0] : data;
  if (rows == 0) return std::nullopt;
  ValueList& list = store.new_list();
  if (data.is(Value::Kind::list) && shape->size() == 2 && rows <= data.size() && data.size() / rows == shape->back()) {
    store.count((rows + data.size()) * sizeof(Value));
    for (std::size_t row = 0; row < rows; ++row) {
      ValueList& items = store.new_list();
      for (std::size_t at = 0; at < shape->back(); ++at) items.push_back(data[row * shape->back() + at]);
      list.emplace_back(items);
    }
    return Value(list);
  }
  const std::size_t width = data.text().size() / rows;
  if (!holds_texts(descr) || shape->size() != 1 || width == 0) return std::nullopt;
  store.count(2 * rows * sizeof(Value));
  for (std::size_t row = 0; row < rows; ++row)
    list.push_back(padded_text(descr, data.text().substr(row * width, width), store));
  return Value(list);
}

/// Before protocol 3, bytes are written as the text that has their values as its code points.
Value latin1_bytes(std::string_view text, ValueStore& store) {
  const std::span<char> room = store.new_bytes(text.size());
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool two = (text[at] & 0x80) != 0 && at + 1 < text.size();
    room[size++] = two ? static_cast<char>((text[at] & 3) << 6 | (text[at + 1] & 0x3f)) : text[at];
    at += two ? 1 : 0;
  }
  return Value({room.data(), size}, Value::Kind::bytes);
}

}  // namespace

std::optional<Value> value_of_call(std::string_view function, const Value& arguments, ValueStore& store) {
  if (function == "collections.OrderedDict" || function == "collections.defaultdict") {
    // Python 2 gave an ordered dict its pairs at once.
    const Value pairs = arguments[0].is(Value::Kind::list) ? arguments[0] : Value();
    ValueDict& dict = store.new_dict();
    store.count(4 * pairs.size() * sizeof(Value));
    for (std::size_t at = 0; at < pairs.size(); ++at) dict.emplace_back(pairs[at][0], pairs[at][1]);
    return Value(dict);
  }
  if (function == "_codecs.encode" && arguments[1].text() == "latin1") return latin1_bytes(arguments[0].text(), store);
  const std::string_view name = function.substr(function.rfind('.') + 1);
  if (function.starts_with("builtins.") || function.starts_with("__builtin__.")) {
    if (name == "bytes" || name == "bytearray") return Value(arguments[0].text(), Value::Kind::bytes);
    if ((name == "set" || name == "frozenset") && arguments[0].is(Value::Kind::list)) return arguments[0];
  }
  if (function == "array.array" && arguments[1].is(Value::Kind::list)) return arguments[1];
  if (function == "array._array_reconstructor") {
    // The module's codes for little-endian floats and doubles.
    const std::int64_t code = arguments[2].integer().value_or(0);
    const NumberType type{NumberType::Kind::real, code == 14 ? 4U : 8U};
    const std::uint64_t count = arguments[3].text().size() / type.bytes;
    if (code == 14 || code == 16) return dense_array(store, type, {&count, 1}, false, arguments[3].text());
  }
  if (!function.starts_with("numpy.")) return std::nullopt;
  if (name == "_frombuffer" && is_one_of(arguments[3].text(), {"c", "f"})) {
    return array_of(arguments[2], arguments[1], arguments[3].text() == "F", arguments[0], store);
  }
  if (name != "scalar") return std::nullopt;
  const std::string descr = descr_of(arguments[0]);
  if (holds_texts(descr)) return padded_text(descr, arguments[1].text(), store);
  const auto type = numpy_number_type(descr);
  return type ? dense_array(store, *type, {}, false, arguments[1].text()) : std::nullopt;
}

bool awaits_state(const PythonObject& object) {
  return object.type.starts_with("numpy.") && object.type.ends_with("multiarray._reconstruct") &&
         !object.arguments.is(Value::Kind::null);
}

std::optional<Value> value_of_array(const Value& state, ValueStore& store) {
  if (!state.is(Value::Kind::list) || state.size() != 5) return std::nullopt;
  return array_of(state[1], state[2], state[3].integer() == 1, state[4], store);
}

std::optional<std::vector<std::uint64_t>> extents_in(const Value& tuple) {
  if (!tuple.is_sequence() || tuple.size() > max_nesting) return std::nullopt;
  std::vector<std::uint64_t> extents;
  for (std::size_t at = 0; at < tuple.size(); ++at) {
    const std::int64_t extent = tuple[at].integer().value_or(-1);
    if (extent < 0) return std::nullopt;
    extents.push_back(static_cast<std::uint64_t>(extent));
  }
  return extents;
}

std::string python_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') literal += '\\';
    literal +=
        static_cast<unsigned char>(letter) < ' ' ? fmt::format("\\x{:02x}", int{letter}) : std::string(1, letter);
  }
  return literal + '"';
}

}  // namespace nearwalk
