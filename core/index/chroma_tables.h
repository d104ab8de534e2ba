#pragma once

#include "core/io/sqlite_file.h"
#include "core/space/dataset.h"

// What Chroma keeps in chroma.sqlite3: its collections, their documents and metadata, and the log of changes.

namespace nearwalk {

/// With Chroma's defaults.
struct ChromaCollection {
  std::string id;
  std::string name;
  std::string graph_folder;
  std::string rows_segment;  ///< That of its documents and metadata.
  std::size_t rows = 0;
  std::string space = "l2";
  std::size_t m = 16;
  std::size_t ef_construction = 100;
  std::size_t ef_search = 100;
};

/// A line of the log.
struct ChromaChange {
  enum class Kind { add, update, upsert, remove };
  Kind kind = Kind::add;
  std::string id;
  std::vector<float> vector;  ///< Empty if only the metadata changed.
};

class ChromaTables {
 public:
  /// Tables of a later Chroma than is known are an InputError.
  ChromaTables(const std::string& path, const Job& job);

  /// The largest first.
  [[nodiscard]] std::vector<ChromaCollection> collections() const;
  /// The changes that have not been flushed to the graph's files, in order. Old releases keep `flushed` beside those.
  [[nodiscard]] std::vector<ChromaChange> unflushed(const ChromaCollection& collection, std::int64_t flushed) const;
  /// Gives the points, by their text ids, their documents and metadata as attributes, and the documents as labels.
  void describe(const ChromaCollection& collection, Dataset& points, std::vector<std::string>& warnings) const;

 private:
  void read_configuration(ChromaCollection& collection) const;

  std::string path_;
  SqliteFile database_;
};

}  // namespace nearwalk
