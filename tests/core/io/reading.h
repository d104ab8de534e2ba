#pragma once

#include <gmock/gmock.h>

#include "core/io/vector_file.h"
#include "tests/core/io/samples.h"

namespace nearwalk::test {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

inline VectorFile read_bytes(const std::string& name, std::string bytes, const ReadOptions& options = {}) {
  ByteInput input = ByteInput::unpacked({name, memory_stream(std::move(bytes))});
  return read_vector_file(input, options);
}

inline Rows rows_of(const Dataset& data) {
  Rows rows;
  for (const Point row : data.vectors.rows(first_nodes(data.size()))) rows.emplace_back(row.begin(), row.end());
  return rows;
}

inline Rows rows_in(const std::string& name, std::string bytes, const ReadOptions& options = {}) {
  return rows_of(read_bytes(name, std::move(bytes), options).data);
}

/// The message of the InputError that the work ends in.
template <class Work>
std::string refusal_of(const Work& work) {
  try {
    (void)work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline std::string refusal(const std::string& name, const std::string& bytes, const ReadOptions& options = {}) {
  return refusal_of([&] { return read_bytes(name, bytes, options); });
}

}  // namespace nearwalk::test
