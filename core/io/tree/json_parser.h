#pragma once

#include "core/io/byte_input.h"
#include "core/io/tree/value.h"

namespace nearwalk {

/// The records of a JSON Lines file, or the elements of a JSON file that is one array of records.
/// nlohmann-json is not used, because it refuses the NaN that Python writes, and a row with one must be named or
/// skipped.
class JsonRecords {
 public:
  JsonRecords(ByteInput& input, ValueStore& store);

  /// Nothing at the end of the file.
  [[nodiscard]] std::optional<Value> next();
  /// Whether the record just given was all of the file.
  [[nodiscard]] bool was_the_only_one();

 private:
  [[noreturn]] void fail(std::string_view message) const;
  [[noreturn]] void unexpected(std::string_view wanted);
  /// The next character that is not blank, without taking it; 0 at the end.
  char look();
  bool take(char wanted);
  Value value(std::size_t depth);
  Value object(std::size_t depth);
  Value array(std::size_t depth);
  void take_plain_numbers();
  void keep_number(double number);
  Value bare_word();
  Value string();
  void escape();

  ByteInput& input_;
  ValueStore& store_;
  std::size_t line_ = 1;
  std::size_t records_ = 0;
  bool in_list_ = false;        ///< The records are the elements of an array.
  BulkVector<double> numbers_;  ///< Of the array that is being read, as long as it has nothing else.
  std::string text_;
};

}  // namespace nearwalk
