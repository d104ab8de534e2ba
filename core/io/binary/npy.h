#pragma once

#include "core/io/byte_input.h"

namespace nearwalk {

/// Whether an npy file has numbers in two or more extents. It takes no bytes.
[[nodiscard]] bool npy_holds_table(ByteInput& input);

}  // namespace nearwalk
