#include "core/io/sqlite_file.h"

#include <filesystem>

#include "core/io/byte_input.h"

#ifdef NEARWALK_HAS_SQLITE
#include <sqlite3.h>
#endif

namespace nearwalk {

bool SqliteFile::has_column(const std::string& table, const std::string& column) const {
  bool found = false;
  for_each_row("SELECT 1 FROM pragma_table_info(?) WHERE name = ?", {table, column}, [&](Cells) { found = true; });
  return found;
}

#ifdef NEARWALK_HAS_SQLITE

namespace {

/// In write-ahead mode even a reader makes two files beside the database, unless it is told not to.
std::string read_only_address(const std::string& path) {
  std::string address = "file:";
  for (const char letter : std::filesystem::absolute(path).string())
    address += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  const std::string head(ByteInput::open(path).peek(20));
  if (head.size() < 20 || head[18] != 2) return address;
  std::error_code absent;
  return address + (std::filesystem::exists(path + "-wal", absent) ? "?readonly_shm=1" : "?immutable=1");
}

Value cell_of(sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type == SQLITE_NULL) return {};
  if (type == SQLITE_INTEGER) return Value(static_cast<std::int64_t>(sqlite3_column_int64(statement, column)));
  if (type == SQLITE_FLOAT) return Value(sqlite3_column_double(statement, column));
  const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return Value({bytes, static_cast<std::size_t>(sqlite3_column_bytes(statement, column))},
               type == SQLITE_TEXT ? Value::Kind::text : Value::Kind::bytes);
}

}  // namespace

SqliteFile::SqliteFile(std::string path, Job job) : path_(std::move(path)), job_(std::move(job)) {
  sqlite3* opened = nullptr;
  const int status =
      sqlite3_open_v2(read_only_address(path_).c_str(), &opened, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
  database_ = {opened, sqlite3_close};
  if (status != SQLITE_OK) fail();
  // A view in a stranger's file could be a query that never ends.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  const auto waits = [](void* job, int tries) {
    sqlite3_sleep(20);
    return static_cast<int>(tries < 1500 && !static_cast<const Job*>(job)->stop.stop_requested());
  };
  sqlite3_busy_handler(opened, waits, &job_);
  for_each_row("BEGIN", {}, {});
}

void SqliteFile::fail() const {
  job_.check();
  const int code = sqlite3_errcode(database_.get());
  throw InputError("{}: SQLite cannot read it: {}.{}", path_, sqlite3_errmsg(database_.get()),
                   code == SQLITE_READONLY ? " A write to it was cut off; let its own program open it once." : "");
}

void SqliteFile::for_each_row(const std::string& query, const std::vector<std::string>& arguments,
                              const std::function<void(Cells)>& take) const {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(database_.get(), query.c_str(), -1, &statement, nullptr) != SQLITE_OK) fail();
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(statement, sqlite3_finalize);
  for (int at = 0; const std::string& text : arguments)
    sqlite3_bind_text(statement, ++at, text.data(), static_cast<int>(text.size()), nullptr);
  std::vector<Value> cells(sqlite3_column_count(statement));
  for (int status = 0; (status = sqlite3_step(statement)) != SQLITE_DONE;) {
    if (status != SQLITE_ROW) fail();
    job_.check();
    for (int column = 0; Value & cell : cells) cell = cell_of(statement, column++);
    take(cells);
  }
}

#else

SqliteFile::SqliteFile(std::string path, Job job) : path_(std::move(path)), job_(std::move(job)) { fail(); }

void SqliteFile::fail() const { throw InputError("{}: this build has no SQLite, which is needed to read it.", path_); }

void SqliteFile::for_each_row(const std::string&, const std::vector<std::string>&,
                              const std::function<void(Cells)>&) const {
  fail();
}

#endif

}  // namespace nearwalk
