#pragma once

#include <functional>

#include "core/io/byte_input.h"
#include "core/io/tree/value.h"

namespace nearwalk {

/// What a library means by the calls and the persistent ids in its pickles. Each may be empty.
struct PickleExtension {
  /// The value that `function` would have made, if it is one that is known.
  std::function<std::optional<Value>(std::string_view function, const Value& arguments)> call;
  std::function<Value(const Value& id)> persistent;
  double further_bytes = 0;  ///< That the persistent ids stand for.
};

/// Reads a Python pickle of protocol 0 to 5 as data, up to its last opcode. Nothing in it is imported or called.
///
/// Tuples and sets become lists, and Python 2's strings texts. Ordered dicts, NumPy's scalars and its arrays of
/// numbers, strings or objects become plain values too. Any other object is a PythonObject, whose fields
/// Value::find() looks up.
///
/// The result is a tree that is safe to walk: a pickle that holds itself, nests more than 64 deep, or repeats its parts
/// beyond reason is an InputError, as is a damaged one.
[[nodiscard]] Value read_pickle(ByteInput& input, ValueStore& store, const PickleExtension& extension = {});

}  // namespace nearwalk
