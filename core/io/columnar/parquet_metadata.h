#pragma once

#include "core/io/columnar/column_source.h"
#include "core/io/tree/value.h"

namespace nearwalk {

/// The struct that `bytes` begin with, in Thrift's compact protocol, as a dict by the numbers of its fields. It takes
/// those bytes. Nothing if they are damaged or too few.
[[nodiscard]] std::optional<Value> take_thrift_struct(std::string_view& bytes, ValueStore& store,
                                                      const std::string& file);

/// The field that has this number in parquet.thrift.
[[nodiscard]] Value thrift_field(const Value& record, int number);
[[nodiscard]] std::int64_t thrift_integer(const Value& record, int number, std::int64_t otherwise = -1);

/// A leaf of a Parquet schema. Each of its values has two levels, which say how much of the way to it is not null, and
/// at which list on the way it begins an item.
struct ParquetColumn {
  ColumnInfo info;
  int defined = 0;     ///< The level of definition of a value that is there.
  int in_list = 0;     ///< That from which a list has an item, be it null.
  int repetition = 0;  ///< The most lists on the way.
};

[[nodiscard]] std::vector<ParquetColumn> parquet_columns(const Value& schema, const ByteInput& input);

}  // namespace nearwalk
