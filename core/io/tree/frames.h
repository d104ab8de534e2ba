#pragma once

#include "core/io/tree/value.h"

namespace nearwalk {

// pandas writes a frame in several ways. These turn them into the plainest: a list of records.

/// A frame that was split into its names and rows, or has a coordinate in each column. Nothing for any other value.
/// `orient` is "columns" or "index" if the user said which the outer keys are; a guess at that adds a warning.
[[nodiscard]] std::optional<Value> records_of_frame(const Value& root, std::string_view orient, ValueStore& store,
                                                    const std::string& file, std::vector<std::string>& warnings);

/// The rows of any table, with or without vectors, however deep it lies: a list of records, or of scalars.
[[nodiscard]] Value records_of_table(const Value& root, ValueStore& store, const std::string& file);

/// A column with an item for each of `rows`, in their order: both are lists, or both dicts by the same keys. Null if
/// it is no such column.
[[nodiscard]] Value aligned_with(const Value& rows, const Value& column, ValueStore& store);

/// An entry's key as the name of a row. JSON's keys are texts, though an index was numbers.
[[nodiscard]] Value row_key(const Value& dict, std::size_t at);

}  // namespace nearwalk
