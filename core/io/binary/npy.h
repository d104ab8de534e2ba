#pragma once

#include "core/io/binary/array.h"

namespace nearwalk {

/// Whether an npy file has numbers in two or more extents. It takes no bytes.
[[nodiscard]] bool npy_holds_table(ByteInput& input);

/// What NumPy means by a type such as '<f4', if that is a real number or an integer.
[[nodiscard]] std::optional<NumberType> numpy_number_type(std::string_view descr);

/// Takes the header of an npy file of numbers. Of any other file it takes no bytes, and gives nothing.
[[nodiscard]] std::optional<ArrayLayout> take_npy_layout(ByteInput& input);

}  // namespace nearwalk
