#include "core/io/columnar/parquet_metadata.h"

#ifdef NEARWALK_HAS_THRIFT
#include <thrift/protocol/TCompactProtocol.h>
#include <thrift/transport/TBufferTransports.h>
#endif

#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

#ifdef NEARWALK_HAS_THRIFT
namespace wire = apache::thrift::protocol;
using ThriftBytes = apache::thrift::transport::TMemoryBuffer;

/// Thrift's compiler would make classes of parquet.thrift, which no package has. Its protocol describes itself.
Value thrift_value(wire::TProtocol& protocol, wire::TType type, std::size_t depth, ValueStore& store) {
  const auto integer = [&]<class Integer>(std::uint32_t (wire::TProtocol::*read)(Integer&)) {
    Integer number{};
    (protocol.*read)(number);
    return Value(static_cast<std::int64_t>(+number));
  };
  if (depth > max_nesting) throw apache::thrift::TException();
  store.count(4 * sizeof(Value));
  std::string text;
  if (type == wire::T_BOOL)
    return integer(static_cast<std::uint32_t (wire::TProtocol::*)(bool&)>(&wire::TProtocol::readBool));
  if (type == wire::T_BYTE) return integer(&wire::TProtocol::readByte);
  if (type == wire::T_I16) return integer(&wire::TProtocol::readI16);
  if (type == wire::T_I32) return integer(&wire::TProtocol::readI32);
  if (type == wire::T_I64) return integer(&wire::TProtocol::readI64);
  if (type == wire::T_STRING) {
    protocol.readBinary(text);
    return Value(store.keep(text));
  }
  if (type == wire::T_DOUBLE) {
    double number = 0;
    protocol.readDouble(number);
    return Value(number);
  }
  wire::TType inner = wire::T_STOP;
  if (type == wire::T_LIST) {
    ValueList& list = store.new_list();
    std::uint32_t size = 0;
    protocol.readListBegin(inner, size);
    while (list.size() < size) list.push_back(thrift_value(protocol, inner, depth + 1, store));
    return Value(list);
  }
  if (type != wire::T_STRUCT) throw apache::thrift::TException();
  ValueDict& fields = store.new_dict();
  protocol.readStructBegin(text);
  for (std::int16_t number = 0; protocol.readFieldBegin(text, inner, number), inner != wire::T_STOP;) {
    fields.emplace_back(Value(std::int64_t{number}), thrift_value(protocol, inner, depth + 1, store));
  }
  protocol.readStructEnd();
  return Value(fields);
}
#endif

// The numbers that parquet.thrift gives to the fields of a SchemaElement, and to the kinds of its types.
namespace element {
enum { type = 1, type_length, repetition, name, children, converted, scale, logical = 10 };
}
namespace physical {
enum { boolean, int32, int64, int96, real32, real64, bytes, fixed_bytes };
}
namespace converted {
enum { utf8, map, key_value, list, enumeration, decimal, date, millis = 9, micros, uint8, uint64 = 14, json = 19 };
}
namespace logical {
enum { string = 1, map, list, enumeration, decimal, date, timestamp = 8, integer = 10, json = 12, uuid = 14, half };
}

bool has_logical_type(const Value& node, int type) {
  return thrift_field(thrift_field(node, element::logical), type).is(Value::Kind::dict);
}

ScalarType parquet_integer_type(const Value& node, std::size_t width) {
  const Value details = thrift_field(node, element::logical);
  const std::int64_t older = thrift_integer(node, element::converted);
  ScalarType type{ScalarType::Kind::number, {NumberType::Kind::signed_integer, width}};
  if (thrift_integer(thrift_field(details, logical::integer), 2) == 0 ||
      (older >= converted::uint8 && older <= converted::uint64)) {
    type.number.kind = NumberType::Kind::unsigned_integer;
  }
  if (has_logical_type(node, logical::date) || older == converted::date) type.kind = ScalarType::Kind::days;
  // The unit is a union whose fields 1 to 3 are milliseconds, microseconds and nanoseconds.
  const auto unit = thrift_field(thrift_field(details, logical::timestamp), 2).entries();
  const std::int64_t thousands = !unit.empty()                ? unit[0].first.integer().value_or(0)
                                 : older == converted::millis ? 1
                                 : older == converted::micros ? 2
                                                              : 0;
  if (thousands >= 1 && thousands <= 3) type = {ScalarType::Kind::ticks, type.number, static_cast<int>(3 * thousands)};
  return type;
}

ScalarType parquet_type(const Value& node) {
  using enum ScalarType::Kind;
  const std::int64_t stored = thrift_integer(node, element::type);
  const std::int64_t older = thrift_integer(node, element::converted);
  const std::int64_t length = thrift_integer(node, element::type_length);
  const bool fixed = stored == physical::fixed_bytes && length > 0 && length <= 32;
  const bool whole = stored == physical::int32 || stored == physical::int64;
  const std::size_t width = whole ? (stored == physical::int32 ? 4 : 8) : fixed ? static_cast<std::size_t>(length) : 0;
  if ((has_logical_type(node, logical::decimal) || older == converted::decimal) &&
      (whole || fixed || stored == physical::bytes)) {
    const std::int64_t scale = thrift_integer(thrift_field(thrift_field(node, element::logical), logical::decimal), 1,
                                              thrift_integer(node, element::scale, 0));
    return {decimal, {NumberType::Kind::signed_integer, width, !whole}, static_cast<int>(scale)};
  }
  if (whole) return parquet_integer_type(node, width);
  if (stored == physical::boolean) return {boolean, uint8};
  if (stored == physical::int96) return {julian, {.bytes = 12}};
  if (stored == physical::real32 || stored == physical::real64)
    return {number, {.bytes = stored == physical::real32 ? 4U : 8U}};
  if (width == 2 && has_logical_type(node, logical::half)) return {number, float16};
  if (width == 16 && has_logical_type(node, logical::uuid)) return {uuid, {.bytes = width}};
  const bool words = older == converted::utf8 || older == converted::enumeration || older == converted::json ||
                     has_logical_type(node, logical::string);
  return {stored == physical::bytes && words ? text : unread, {.bytes = 0}};
}

/// The schema is its tree's nodes, each before its children.
class ParquetSchema {
 public:
  ParquetSchema(const Value& nodes, const ByteInput& input) : nodes_(nodes), input_(input) {}

  std::vector<ParquetColumn> leaves() {
    visit_children(nodes_[next_++], {}, false, 0);
    return std::move(leaves_);
  }

 private:
  /// `named` says that the name is complete: what lies inside a list has none that people know.
  void visit_children(const Value& parent, const ParquetColumn& way, bool named, std::size_t depth) {
    if (depth > max_nesting) input_.fail("its schema is nested more than {} deep.", max_nesting);
    const std::int64_t children = thrift_integer(parent, element::children, 0);
    for (std::int64_t child = 0; child < children; ++child) {
      if (next_ >= nodes_.size()) input_.fail("its schema ends within a group. Is the file damaged?");
      if (next_ > max_table_columns) input_.fail("it has more than {} columns.", max_table_columns);
      const Value node = nodes_[next_++];
      ParquetColumn column = way;
      if (!named)
        column.info.name += (way.info.name.empty() ? "" : ".") + valid_utf8(thrift_field(node, element::name).text());
      if (column.info.name.size() > max_name_bytes)
        input_.fail("a column's name is longer than {} bytes.", max_name_bytes);
      enum { required, optional, repeated };
      const std::int64_t repetition = thrift_integer(node, element::repetition, required);
      column.defined += repetition == required ? 0 : 1;
      if (repetition == repeated) {
        column.in_list = column.defined;
        column.info.shape = ++column.repetition == 1 && way.info.shape == ColumnInfo::Shape::scalar
                                ? ColumnInfo::Shape::list
                                : ColumnInfo::Shape::nested;
      }
      if (way.repetition > 0 && children > 1) column.info.shape = ColumnInfo::Shape::nested;
      if (thrift_integer(node, element::children, 0) > 0) {
        const std::int64_t older = thrift_integer(node, element::converted);
        const bool opens_list =
            (older >= converted::map && older <= converted::list) || has_logical_type(node, logical::list);
        visit_children(node, column, named || opens_list || repetition == repeated, depth + 1);
      } else if (thrift_integer(node, element::type) >= 0) {
        column.info.type = parquet_type(node);
        // The numbers in a map, or in a list of records, are no vectors.
        if (way.repetition > 0 && children > 1) column.info.type.kind = ScalarType::Kind::unread;
        leaves_.push_back(std::move(column));
      }
    }
  }

  Value nodes_;
  const ByteInput& input_;
  std::size_t next_ = 0;
  std::vector<ParquetColumn> leaves_;
};

}  // namespace

#ifdef NEARWALK_HAS_THRIFT
std::optional<Value> take_thrift_struct(std::string_view& bytes, ValueStore& store, const std::string& /*file*/) {
  const auto size = static_cast<std::int32_t>(std::min(bytes.size(), max_metadata_bytes));
  if (size == 0) return std::nullopt;
  const auto buffer =
      std::make_shared<ThriftBytes>(reinterpret_cast<std::uint8_t*>(const_cast<char*>(bytes.data())), size);
  wire::TCompactProtocolT<ThriftBytes> protocol(buffer, size, size);
  try {
    const Value record = thrift_value(protocol, wire::T_STRUCT, 0, store);
    bytes.remove_prefix(size - buffer->available_read());
    return record;
  } catch (const apache::thrift::TException&) {
    return std::nullopt;
  }
}
#else
std::optional<Value> take_thrift_struct(std::string_view& /*bytes*/, ValueStore& /*store*/, const std::string& file) {
  throw InputError("{}: this is a Parquet file, and this Nearwalk was built without the library Thrift.", file);
}
#endif

Value thrift_field(const Value& record, int number) {
  for (const auto& [key, value] : record.entries()) {
    if (key.integer() == number) return value;
  }
  return {};
}

std::int64_t thrift_integer(const Value& record, int number, std::int64_t otherwise) {
  return thrift_field(record, number).integer().value_or(otherwise);
}

std::vector<ParquetColumn> parquet_columns(const Value& schema, const ByteInput& input) {
  return ParquetSchema(schema, input).leaves();
}

}  // namespace nearwalk
