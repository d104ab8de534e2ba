#pragma once

#include "core/io/vector_file.h"

namespace nearwalk {

// What the names of a table's columns say, be it text, JSON, Parquet or Arrow.

/// How fit a column or key of this name is to be the label: the higher the better, and 0 if the name says nothing.
[[nodiscard]] int merit_as_label(std::string_view name);

/// "id", "Unnamed: 0", "doc_id"
[[nodiscard]] bool names_an_index(std::string_view name);

/// "embedding", "title_vector", "emb768"; but not "embedding_model".
[[nodiscard]] bool names_vectors(std::string_view name);

/// The longest series of names such as 0, 1, 2 or emb_1, emb_2, in the order of their numbers; else x, y and z; else
/// none.
[[nodiscard]] std::vector<std::size_t> numbered_columns(const std::vector<std::string>& names);

/// A column's own name, or else "column_1" for the first.
[[nodiscard]] std::string name_of_column(std::string_view name, std::size_t column);

/// The columns that --columns gives, counted from 0.
[[nodiscard]] std::vector<std::size_t> columns_asked_for(std::string_view text, const ColumnUse& use,
                                                         const std::string& file);

}  // namespace nearwalk
