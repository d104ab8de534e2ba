#pragma once

#include <string>

#include "core/io/sealed_file.h"
#include "core/reduce/reduction.h"

namespace nearwalk {

/// A reduction as a part of a larger file.
void put_reduction(const Reduction& reduction, SealedWriter& writer);
[[nodiscard]] Reduction get_reduction(SealedReader& reader);

/// The file of --map.
void write_map(const Reduction& reduction, AtomicFile& file);
[[nodiscard]] Reduction read_map(const std::string& path, const Job& job);

}  // namespace nearwalk
