// The tables of Arrow's Schema.fbs, Message.fbs and File.fbs. No package has those for the FlatBuffers compiler, so
// fields are asked for by their places in them.

#include "core/io/columnar/arrow_metadata.h"

#ifdef NEARWALK_HAS_FLATBUFFERS
#include <flatbuffers/flatbuffers.h>
#endif

#include <array>
#include <cstring>

#include "core/io/limits.h"
#include "core/io/words.h"

namespace nearwalk {

#ifdef NEARWALK_HAS_FLATBUFFERS
namespace {

/// A copy of a buffer, aligned as the library needs, and the verifier that every access goes through.
class FlatBuffer {
 public:
  FlatBuffer(std::string_view bytes, const std::string& place)
      : bytes_(bytes.begin(), bytes.end()), verifier_(bytes_.data(), bytes_.size()), place_(place) {}

  void expect(bool sound) const {
    if (!sound) throw InputError("{}: its description cannot be read. Is the file damaged?", place_);
  }
  [[nodiscard]] const std::string& place() const { return place_; }

  using Table = const flatbuffers::Table*;

  Table root() { return table_at(bytes_.data()); }

  template <class T>
  T scalar(Table table, int field, T otherwise = {}) {
    if (table == nullptr) return otherwise;
    expect(table->VerifyField<T>(verifier_, slot(field), sizeof(T)));
    return table->GetField<T>(slot(field), otherwise);
  }

  /// Null if it is absent.
  Table child(Table table, int field) {
    const std::uint8_t* offset = table == nullptr ? nullptr : table->GetAddressOf(slot(field));
    return offset == nullptr ? nullptr : table_at(offset);
  }

  /// The bytes of a string, or of a vector of things of this size.
  std::string_view items(Table table, int field, std::size_t size) {
    if (table == nullptr || !table->CheckField(slot(field))) return {};
    expect(table->VerifyOffset(verifier_, slot(field)));
    const auto* vector = table->GetPointer<const std::uint8_t*>(slot(field));
    expect(verifier_.VerifyVectorOrString(vector, size));
    return {reinterpret_cast<const char*>(vector) + sizeof(flatbuffers::uoffset_t),
            flatbuffers::ReadScalar<flatbuffers::uoffset_t>(vector) * size};
  }

  template <class T>
  std::vector<T> structs(Table table, int field) {
    const std::string_view bytes = items(table, field, sizeof(T));
    std::vector<T> values(bytes.size() / sizeof(T));
    bytes.copy(reinterpret_cast<char*>(values.data()), bytes.size());
    return values;
  }

  std::vector<Table> children(Table table, int field) {
    const std::string_view offsets = items(table, field, sizeof(flatbuffers::uoffset_t));
    std::vector<Table> tables;
    for (std::size_t at = 0; at < offsets.size(); at += sizeof(flatbuffers::uoffset_t)) {
      tables.push_back(table_at(reinterpret_cast<const std::uint8_t*>(offsets.data()) + at));
    }
    return tables;
  }

 private:
  static flatbuffers::voffset_t slot(int field) { return static_cast<flatbuffers::voffset_t>(4 + 2 * field); }

  Table table_at(const std::uint8_t* offset) {
    const std::size_t distance = verifier_.VerifyOffset(static_cast<std::size_t>(offset - bytes_.data()));
    expect(distance != 0 && verifier_.VerifyTableStart(offset + distance) && verifier_.EndTable());
    return reinterpret_cast<Table>(offset + distance);
  }

  BulkVector<std::uint8_t> bytes_;
  flatbuffers::Verifier verifier_;
  const std::string& place_;
};

namespace arrow_type {
enum {
  null = 1,
  integer,
  real,
  binary,
  utf8,
  boolean,
  decimal,
  date,
  time,
  timestamp,
  interval,
  list,
  record,
  choice,
  fixed_binary,
  fixed_list,
  map,
  duration,
  large_binary,
  large_utf8,
  large_list,
  run_ends,
  binary_view,
  utf8_view,
  list_view,
  large_list_view
};
}

class ArrowSchema {
 public:
  ArrowSchema(FlatBuffer& buffer, int version) : buffer_(buffer), version_(version) {}

  ArrowMessage parse(FlatBuffer::Table schema) {
    buffer_.expect(schema != nullptr);
    if (buffer_.scalar<std::int16_t>(schema, 0) != 0)
      throw InputError("{}: its numbers are big-endian, which is not read.", buffer_.place());
    for (const FlatBuffer::Table field : buffer_.children(schema, 1)) add_field(field, "", std::nullopt, true, 0);
    message_.kind = ArrowMessage::Kind::schema;
    return std::move(message_);
  }

 private:
  using Layout = ArrowNode::Layout;

  /// Adds the nodes of a field, and gives the type of the values that are in it or in its lists.
  ScalarType add_field(FlatBuffer::Table field, const std::string& prefix, std::optional<std::size_t> parent,
                       bool is_column, std::size_t depth) {
    enum { name, kind = 2, details, dictionary, children };
    if (depth > max_nesting)
      throw InputError("{}: its schema is nested more than {} deep.", buffer_.place(), max_nesting);
    if (message_.nodes.size() >= max_table_columns)
      throw InputError("{}: it has more than {} columns.", buffer_.place(), max_table_columns);
    ArrowColumn column{.node = message_.nodes.size()};
    if (prefix.size() + buffer_.items(field, name, 1).size() > max_name_bytes)
      throw InputError("{}: a column's name is longer than {} bytes.", buffer_.place(), max_name_bytes);
    column.info.name = prefix + valid_utf8(buffer_.items(field, name, 1));
    const int type = buffer_.scalar<std::uint8_t>(field, kind);
    ArrowNode node = layout_of(type, buffer_.child(field, details), column.info.type);
    const FlatBuffer::Table encoding = buffer_.child(field, dictionary);
    if (encoding != nullptr) {
      column.dictionary = buffer_.scalar<std::int64_t>(encoding, 0);
      column.dictionary_node = node;
      node = {Layout::fixed, 2, width_of_bits(buffer_.scalar<std::int32_t>(buffer_.child(encoding, 1), 0, 32))};
    }
    node.parent = parent;
    message_.nodes.push_back(node);
    const std::vector<FlatBuffer::Table> parts =
        encoding == nullptr ? buffer_.children(field, children) : std::vector<FlatBuffer::Table>();
    const bool list = type == arrow_type::list || type == arrow_type::large_list || type == arrow_type::fixed_list;
    for (const FlatBuffer::Table part : parts) {
      const bool of_record = is_column && type == arrow_type::record;
      const ScalarType inner =
          add_field(part, of_record ? column.info.name + "." : "", column.node, of_record, depth + 1);
      if (!list || parts.size() != 1) continue;
      const Layout items = message_.nodes[column.node + 1].layout;
      const bool plain =
          (items == Layout::fixed || items == Layout::bits) && buffer_.child(part, dictionary) == nullptr;
      column.info.shape = plain ? ColumnInfo::Shape::list : ColumnInfo::Shape::nested;
      column.info.type = inner;
    }
    if (is_column && type != arrow_type::record) message_.columns.push_back(column);
    return column.info.type;
  }

  std::size_t width_of_bits(std::int32_t bits, std::int32_t most = 64) const {
    buffer_.expect(bits >= 8 && bits <= most && (bits & (bits - 1)) == 0);
    return static_cast<std::size_t>(bits / 8);
  }

  ArrowNode layout_of(int type, FlatBuffer::Table details, ScalarType& scalar) {
    using Kind = ScalarType::Kind;
    const auto fixed = [&](Kind kind, NumberType::Kind number, std::size_t width, int scale = 0) {
      scalar = {kind, {number, width}, scale};
      return ArrowNode{Layout::fixed, 2, width};
    };
    const auto unit = [&](std::int16_t otherwise, int most) {
      const int chosen = buffer_.scalar<std::int16_t>(details, 0, otherwise);
      buffer_.expect(chosen >= 0 && chosen <= most);
      return chosen;
    };
    const auto whole = [&](int field, std::int32_t otherwise = 0) {
      return buffer_.scalar<std::int32_t>(details, field, otherwise);
    };
    constexpr NumberType::Kind with_sign = NumberType::Kind::signed_integer;
    if (type == arrow_type::utf8 || type == arrow_type::large_utf8 || type == arrow_type::utf8_view)
      scalar = {Kind::text, {.bytes = 0}};
    switch (type) {
      case arrow_type::integer:
        return fixed(Kind::number,
                     buffer_.scalar<std::uint8_t>(details, 1) != 0 ? with_sign : NumberType::Kind::unsigned_integer,
                     width_of_bits(whole(0)));
      case arrow_type::real:
        return fixed(Kind::number, NumberType::Kind::real, std::size_t{2} << unit(0, 2));
      case arrow_type::decimal:
        return fixed(Kind::decimal, with_sign, width_of_bits(whole(2, 128), 256), whole(1));
      case arrow_type::date:
        return unit(1, 1) == 0 ? fixed(Kind::days, with_sign, 4) : fixed(Kind::ticks, with_sign, 8, 3);
      case arrow_type::timestamp:
        return fixed(Kind::ticks, with_sign, 8, 3 * unit(0, 3));
      case arrow_type::boolean:
        scalar = {Kind::boolean, uint8};
        return {Layout::bits, 2, 1};
      case arrow_type::utf8:
      case arrow_type::binary:
        return {Layout::offsets, 3, 4};
      case arrow_type::large_utf8:
      case arrow_type::large_binary:
        return {Layout::offsets, 3, 8};
      case arrow_type::utf8_view:
      case arrow_type::binary_view:
        return {Layout::views, 2, 16};
      case arrow_type::list:
      case arrow_type::large_list:
        return {Layout::offsets, 2, type == arrow_type::list ? 4U : 8U};
      case arrow_type::fixed_list:
        buffer_.expect(whole(0) >= 0);
        return {Layout::fixed_list, 1, static_cast<std::size_t>(whole(0))};
      case arrow_type::record:
        return {Layout::record, 1};
      case arrow_type::null:
      case arrow_type::run_ends:
        return {Layout::other, 0};
      case arrow_type::choice:  // Before the fifth version, a union said which of its rows are null.
        return {Layout::other, static_cast<std::size_t>(1 + unit(0, 1) + (version_ < 4 ? 1 : 0))};
      case arrow_type::time:
      case arrow_type::interval:
      case arrow_type::fixed_binary:
      case arrow_type::map:
      case arrow_type::duration:
        return {Layout::other, 2};
      case arrow_type::list_view:
      case arrow_type::large_list_view:
        return {Layout::other, 3};
      default:
        throw InputError("{}: a column has the type {}, which is not known. Is it damaged, or from a later Arrow?",
                         buffer_.place(), type);
    }
  }

  FlatBuffer& buffer_;
  int version_;
  ArrowMessage message_;
};

/// The versions are counted from 0, so that V4 is 3.
int arrow_version(FlatBuffer& buffer, FlatBuffer::Table root) {
  const int version = buffer.scalar<std::int16_t>(root, 0);
  if (version != 3 && version != 4)
    throw InputError("{}: it is of Arrow's format V{}, and V4 and V5 can be read.", buffer.place(), version + 1);
  return version;
}

ArrowBatch arrow_batch(FlatBuffer& buffer, FlatBuffer::Table table) {
  enum { rows, nodes, buffers, compression, further_buffers };
  ArrowBatch batch{buffer.scalar<std::int64_t>(table, rows), buffer.structs<ArrowBatch::Pair>(table, nodes),
                   buffer.structs<ArrowBatch::Pair>(table, buffers),
                   buffer.structs<std::int64_t>(table, further_buffers)};
  buffer.expect(batch.rows >= 0);
  if (const FlatBuffer::Table packing = buffer.child(table, compression))
    batch.codec = buffer.scalar<std::uint8_t>(packing, 0);
  return batch;
}

}  // namespace

ArrowMessage parse_arrow_message(std::string_view bytes, const std::string& place) {
  enum { kind = 1, header, body_bytes };
  FlatBuffer buffer(bytes, place);
  const FlatBuffer::Table root = buffer.root();
  const int version = arrow_version(buffer, root);
  const FlatBuffer::Table table = buffer.child(root, header);
  ArrowMessage message{.kind = static_cast<ArrowMessage::Kind>(buffer.scalar<std::uint8_t>(root, kind))};
  if (message.kind == ArrowMessage::Kind::schema) {
    message = ArrowSchema(buffer, version).parse(table);
  } else if (message.kind == ArrowMessage::Kind::dictionary) {
    message.dictionary = buffer.scalar<std::int64_t>(table, 0);
    message.batch = arrow_batch(buffer, buffer.child(table, 1));
    message.adds_to_dictionary = buffer.scalar<std::uint8_t>(table, 2) != 0;
  } else if (message.kind == ArrowMessage::Kind::batch) {
    message.batch = arrow_batch(buffer, table);
  } else {
    throw InputError("{}: it is no part of a table. Is the file damaged, or a tensor?", place);
  }
  message.body_bytes = buffer.scalar<std::int64_t>(root, body_bytes);
  return message;
}

std::pair<ArrowMessage, std::vector<std::int64_t>> parse_arrow_footer(std::string_view bytes,
                                                                      const std::string& place) {
  enum { schema = 1, dictionaries, batches };
  FlatBuffer buffer(bytes, place);
  const FlatBuffer::Table root = buffer.root();
  std::vector<std::int64_t> offsets;
  for (const int field : {dictionaries, batches}) {
    for (const auto& block : buffer.structs<std::array<std::int64_t, 3>>(root, field)) offsets.push_back(block[0]);
  }
  return {ArrowSchema(buffer, arrow_version(buffer, root)).parse(buffer.child(root, schema)), std::move(offsets)};
}

#else

ArrowMessage parse_arrow_message(std::string_view /*bytes*/, const std::string& place) {
  throw InputError("{}: this is an Arrow file, and this Nearwalk was built without the library FlatBuffers.", place);
}

std::pair<ArrowMessage, std::vector<std::int64_t>> parse_arrow_footer(std::string_view bytes,
                                                                      const std::string& place) {
  return {parse_arrow_message(bytes, place), {}};
}

#endif

}  // namespace nearwalk
