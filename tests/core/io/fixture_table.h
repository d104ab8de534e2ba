#pragma once

#include <filesystem>

#include "tests/core/io/reading.h"
#include "tests/support/sandbox.h"

// The table that tests/fixtures/write_reader_fixtures.py has real libraries write in many ways.

namespace nearwalk::test {

inline std::string reader_fixture(const std::string& name) { return source_file("tests/fixtures/readers/" + name); }

inline std::vector<std::string> reader_fixtures(const std::string& folder) {
  std::vector<std::string> paths;
  for (const auto& entry : std::filesystem::directory_iterator(reader_fixture(folder))) {
    if (entry.is_regular_file()) paths.push_back(entry.path().string());
  }
  EXPECT_THAT(paths, testing::Not(IsEmpty()));
  return paths;
}

inline Rows fixture_rows(std::size_t count = 12) {
  Rows rows(count);
  for (std::size_t at = 0; at < 5 * count; ++at) rows[at / 5].push_back((static_cast<float>(at % 251) - 20) / 4);
  return rows;
}

/// An attribute's values as they are shown; none if there is no such column.
inline std::vector<std::string> shown_column(const Attributes& attributes, std::string_view name) {
  std::vector<std::string> values;
  const Attribute* column = attributes.find(name);
  for (std::size_t row = 0; column != nullptr && row < column->size(); ++row) values.push_back(column->shown(row));
  return values;
}

inline void expect_fixture_columns(const Attributes& attributes, std::size_t count) {
  ASSERT_EQ(attributes.rows(), count);
  ASSERT_THAT(attributes.names(), testing::IsSupersetOf({"id", "title", "genre", "score"}));
  for (std::size_t row = 0; row < count; ++row) {
    ASSERT_EQ(attributes.find("id")->number(row), static_cast<double>(100 + row));
    ASSERT_EQ(attributes.find("title")->text(row), fmt::format("doc {}", row));
    ASSERT_EQ(attributes.find("genre")->text(row), row % 3 == 0 ? "news" : row % 3 == 1 ? "café" : "");
    ASSERT_EQ(attributes.find("score")->is_null(row), row == 3);
    if (row == 3) continue;
    ASSERT_EQ(attributes.find("score")->number(row), static_cast<double>(row) / 10);
  }
}

/// A file with "nulls" in its name has no vector in rows 0 and 7.
inline VectorFile expect_fixture_vectors(const std::string& path) {
  const bool nulls = path.find("nulls", path.rfind('/')) != std::string::npos;
  if (nulls) {
    EXPECT_THAT(refusal_of([&] { return read_vector_file(path); }), AllOf(HasSubstr("row 0 "), HasSubstr("no vector")));
  }
  VectorFile file = read_vector_file(path, {.skip_bad_rows = nulls});
  EXPECT_THAT(file.rows, testing::AnyOf(12U, 300U));
  EXPECT_EQ(file.data.size(), file.rows - (nulls ? 2 : 0));
  EXPECT_EQ(file.warnings.size(), nulls ? 1U : 0U) << testing::PrintToString(file.warnings);
  const Rows all = fixture_rows(file.rows);
  Rows kept;
  for (NodeId node = 0; node < file.data.size(); ++node) {
    const std::int64_t id = file.data.id(node);
    EXPECT_EQ(id, !nulls ? node : node < 6 ? node + 1 : node + 2);
    kept.push_back(all.at(id));
    if (file.data.labels.empty() || file.attributes.find("title") == nullptr) continue;
    EXPECT_EQ(file.data.label(node), fmt::format("doc {}", id));
  }
  EXPECT_TRUE(rows_of(file.data) == kept);
  const VectorFile first = read_vector_file(path, {.limit = 7, .skip_bad_rows = nulls});
  EXPECT_TRUE(first.limited);
  EXPECT_EQ(rows_of(first.data), Rows(all.begin() + (nulls ? 1 : 0), all.begin() + 7));
  EXPECT_EQ(first.attributes.rows(), file.attributes.empty() ? 0U : 7U);
  return file;
}

}  // namespace nearwalk::test
