#pragma once

#include <string>

namespace nearwalk {

enum class HeaderChoice { automatic, yes, no };
enum class DecimalChoice { automatic, point, comma };

/// What a file is read for. It picks the part of a file that holds several arrays, and whether numbers are kept as
/// floats (points and queries) or exactly (truth and labels).
enum class FileRole { points, queries, truth, labels };

/// The flags that steer reading; docs/reference.md says what each means.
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

}  // namespace nearwalk
