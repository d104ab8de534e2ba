#pragma once

#include "core/io/labels.h"
#include "core/space/attributes.h"

namespace nearwalk {

/// A table that stands by itself, with a row for each of `rows`: CSV, TSV or lines of text, JSON, Parquet, Arrow, or an
/// array such as npy. A column with no name of its own is named for the file if it is the only one. A table with
/// another number of rows is an InputError, unless `rows.count` is 0, which takes any number.
[[nodiscard]] Attributes read_attributes(const std::string& path, const LabelledRows& rows, const std::string& encoding,
                                         std::vector<std::string>& warnings, const Job& job = {});
[[nodiscard]] Attributes read_attributes(ByteInput& input, const LabelledRows& rows, const std::string& encoding,
                                         std::vector<std::string>& warnings);

/// A table's row for each of an index's elements: that which has its id in the column `id`, if `may_match_ids` and that
/// column has them all, or else the row whose number is its id. Otherwise it is an InputError that names `file`.
[[nodiscard]] Attributes attributes_by_id(const Attributes& table, const Dataset& elements, bool may_match_ids,
                                          const std::string& file, std::vector<std::string>& warnings);

}  // namespace nearwalk
