#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/io/byte_input.h"
#include "core/io/read_options.h"
#include "core/space/attributes.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// How the columns of a text table were used.
struct ColumnUse {
  bool header = false;
  std::vector<std::string> names;        ///< By column, if there is a header.
  std::vector<std::size_t> coordinates;  ///< Counted from 0, like the others.
  std::optional<std::size_t> label;
  std::size_t count = 0;
};

/// A file as it was read: nothing normalised, nothing held out.
struct VectorFile {
  std::string format;
  Dataset data;                        ///< Has ids only if rows were skipped. Its metric is not yet set.
  std::vector<std::int64_t> integers;  ///< In place of data.vectors, for truth and labels.
  std::size_t rows = 0;                ///< Those skipped included.
  std::size_t dim = 0;
  bool limited = false;    ///< The limit left rows unread.
  std::size_t shards = 0;  ///< The files of a folder that it is made of.

  std::string field;                 ///< The array, member or key that was read, where there is a choice.
  std::optional<ColumnUse> columns;  ///< Of a text table.
  Attributes attributes;             ///< Its other columns, by row of the file: those skipped included.
  std::string distance;              ///< The metric that the file names, in its own word.
  std::unique_ptr<VectorFile> queries;
  std::unique_ptr<VectorFile> truth;
  std::vector<std::string> warnings;
};

/// The metric that a file means by "euclidean" or "angular", if it is one of ours.
[[nodiscard]] std::optional<Metric> metric_named(std::string_view distance);

/// Reads any format of docs/formats.md. Whatever is wrong with the file is an InputError.
[[nodiscard]] VectorFile read_vector_file(const std::string& path, const ReadOptions& options = {},
                                          const Job& job = {});
[[nodiscard]] VectorFile read_vector_file(ByteInput& input, const ReadOptions& options = {});

}  // namespace nearwalk
