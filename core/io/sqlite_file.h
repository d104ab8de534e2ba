#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/io/tree/value.h"
#include "core/runtime/job.h"

struct sqlite3;

namespace nearwalk {

/// A SQLite database that is only read, as it was at one moment. No file of it is written or made. A program that
/// writes to it waits until this is gone. Every failure is an InputError that names the file.
class SqliteFile {
 public:
  SqliteFile(std::string path, Job job);
  SqliteFile(const SqliteFile&) = delete;
  SqliteFile& operator=(const SqliteFile&) = delete;

  /// A row's cells. Their texts last until the next row.
  using Cells = std::span<const Value>;
  /// Runs a query with texts in the places of its question marks.
  void for_each_row(const std::string& query, const std::vector<std::string>& arguments,
                    const std::function<void(Cells)>& take) const;
  [[nodiscard]] bool has_column(const std::string& table, const std::string& column) const;

 private:
  [[noreturn]] void fail() const;

  std::string path_;
  Job job_;
  std::shared_ptr<sqlite3> database_;
};

}  // namespace nearwalk
