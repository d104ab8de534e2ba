#pragma once

#include "core/io/tree/value.h"

namespace nearwalk {

// The plain values that Python's and NumPy's own functions stand for in a pickle. Each gives nothing for what it does
// not know, or for arguments that make no sense.

[[nodiscard]] std::optional<Value> value_of_call(std::string_view function, const Value& arguments, ValueStore& store);

/// Whether it is a NumPy array, which a pickle first makes empty.
[[nodiscard]] bool awaits_state(const PythonObject& object);
[[nodiscard]] std::optional<Value> value_of_array(const Value& state, ValueStore& store);

/// A tuple of whole numbers that are not negative.
[[nodiscard]] std::optional<std::vector<std::uint64_t>> extents_in(const Value& tuple);

/// A text in quotes, as it may be pasted into Python.
[[nodiscard]] std::string python_literal(std::string_view text);

}  // namespace nearwalk
