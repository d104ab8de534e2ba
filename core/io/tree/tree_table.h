#pragma once

#include <functional>

#include "core/io/tree/value.h"
#include "core/io/vector_file.h"

namespace nearwalk {

// Reads a table out of JSON or a pickle, whichever way round it was written: by record, by column, or nested.

/// Gives a file's next record, or nothing at its end.
using NextRecord = std::function<std::optional<Value>()>;

/// A file that is one value, whose parts `store` owns. Nothing if no part of it is a vector.
[[nodiscard]] std::optional<VectorFile> vectors_in_tree(const Value& root, ValueStore& store, const ByteInput& input,
                                                        const ReadOptions& options);

/// A file that is one record after another. Once its layout is known, `store` is cleared between them.
[[nodiscard]] std::optional<VectorFile> vectors_in_records(const NextRecord& next, ValueStore& store,
                                                           const ByteInput& input, const ReadOptions& options);

/// Calls `take` with each scalar of a record that is in no list, named by `name` and its keys with dots between.
void for_each_field(const Value& record, std::string& name,
                    const std::function<void(const std::string&, const Value&)>& take);

}  // namespace nearwalk
