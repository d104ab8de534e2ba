#pragma once

#include <string>
#include <vector>

#include "core/io/byte_input.h"

namespace nearwalk {

/// An array in a record.
struct JsonArray {
  std::string path;  ///< Its keys, with dots between; empty if the record is the array itself.
  bool numeric = true;
  std::size_t size = 0;
  std::string numbers;  ///< As written, each followed by a space.
};

/// A value in a record that is neither an array nor an object, nor inside an array.
struct JsonScalar {
  std::string path;
  std::string text;
  bool is_string = false;
};

/// The records of a JSON Lines file, or the elements of a JSON file that is one array of records.
/// nlohmann-json is not used, because it refuses the NaN that Python writes, and a row with one must be named or
/// skipped.
class JsonRecords {
 public:
  explicit JsonRecords(ByteInput& input);

  /// False at the end of the file.
  [[nodiscard]] bool next();
  [[nodiscard]] const std::vector<JsonArray>& arrays() const { return arrays_; }
  [[nodiscard]] const std::vector<JsonScalar>& scalars() const { return scalars_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[noreturn]] void fail(std::string_view message) const;

 private:
  /// The next character that is not blank, without taking it; 0 at the end.
  char look();
  bool take(char wanted);
  [[noreturn]] void unexpected(std::string_view wanted);
  void value(const std::string& path, std::size_t depth, bool in_array);
  void object(const std::string& path, std::size_t depth, bool in_array);
  void array(const std::string& path, std::size_t depth);
  std::string_view bare_word();
  std::string string();
  void escape(std::string& text);
  void count_bytes(std::size_t more);

  ByteInput& input_;
  std::size_t line_ = 1;
  bool in_list_ = false;  ///< The records are the elements of an array.
  bool first_ = true;
  std::size_t held_ = 0;  ///< Bytes kept of this record.
  std::vector<JsonArray> arrays_;
  std::vector<JsonScalar> scalars_;
};

}  // namespace nearwalk
