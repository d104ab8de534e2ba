#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace nearwalk {

/// Writes rows of ids as an ibin file of `width` columns, whole or not at all. Shorter rows are padded with -1.
/// An id that does not fit the format's 32 bits is an InputError.
void write_ibin(const std::string& path, const std::vector<std::vector<std::int64_t>>& rows, std::size_t width);

}  // namespace nearwalk
