#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/io/byte_input.h"
#include "core/settings/settings.h"
#include "core/space/attributes.h"
#include "core/space/dataset.h"

namespace nearwalk {

/// What a file is read for. It picks the part of a file that holds several arrays, and whether numbers are kept as
/// floats (points and queries) or exactly (truth and labels).
enum class FileRole { points, queries, truth, labels };

/// The flags that steer reading; core/settings/table.cpp says what each means.
struct ReadOptions {
  FileRole role = FileRole::points;
  std::size_t limit = 0;
  std::string format;
  std::string columns;
  std::string field;
  HeaderChoice header = HeaderChoice::automatic;
  DecimalChoice decimal = DecimalChoice::automatic;
  std::string encoding;
  bool skip_bad_rows = false;
  bool with_test_set = true;  ///< Whether to read the queries and truth that a file holds beside its points.

  bool in_archive = false;

  [[nodiscard]] bool wants_integers() const { return role == FileRole::truth || role == FileRole::labels; }
  /// The options for another array of the same file, which is read whole.
  [[nodiscard]] ReadOptions for_part(FileRole part) const;
};

/// Those of the settings that apply to a file in this role.
[[nodiscard]] ReadOptions read_options(const Settings& settings, FileRole role);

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
