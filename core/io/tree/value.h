#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/runtime/memory.h"
#include "core/space/numbers.h"

namespace nearwalk {

class Value;
struct PythonObject;
using ValueList = std::vector<Value>;
using ValueDict = std::vector<std::pair<Value, Value>>;

/// Numbers as they lie in memory: a NumPy array, a tensor, or a JSON array of numbers.
struct NumberArray {
  struct Extent {
    std::uint64_t size = 0;    ///< At least 1.
    std::uint64_t stride = 0;  ///< In bytes.
  };

  NumberType type;
  std::vector<Extent> extents;  ///< At least one.
  const char* bytes = nullptr;
};

/// A piece of JSON or of a pickle. It is a handle, cheap to copy, to what a ValueStore owns. Asked for what its kind
/// does not have, it answers with nothing: `root.find("a").find("b").text()` is safe on any file.
class Value {
 public:
  enum class Kind : std::uint8_t { null, boolean, integer, real, text, bytes, list, array, dict, object };

  Value() = default;
  explicit Value(bool truth) : kind_(Kind::boolean), integer_(truth ? 1 : 0) {}
  explicit Value(std::int64_t number) : kind_(Kind::integer), integer_(number) {}
  explicit Value(double number) : kind_(Kind::real), real_(number) {}
  explicit Value(std::string_view text, Kind kind = Kind::text)
      : kind_(kind), address_(text.data()), size_(text.size()) {}
  explicit Value(const ValueList& list) : kind_(Kind::list), address_(&list) {}
  explicit Value(const NumberArray& array) : kind_(Kind::array), address_(&array) {}
  explicit Value(const ValueDict& dict) : kind_(Kind::dict), address_(&dict) {}
  explicit Value(const PythonObject& object) : kind_(Kind::object), address_(&object) {}
  explicit Value(const void*) = delete;

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is(Kind kind) const { return kind_ == kind; }
  [[nodiscard]] bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  [[nodiscard]] bool is_scalar() const { return kind_ <= Kind::text; }
  [[nodiscard]] bool is_sequence() const { return is(Kind::list) || is(Kind::array); }

  /// Also of a boolean, and of a real number that is whole.
  [[nodiscard]] std::optional<std::int64_t> integer() const;
  [[nodiscard]] std::optional<double> number() const;
  /// Of a text or of bytes. A text need not be valid UTF-8.
  [[nodiscard]] std::string_view text() const;
  /// A scalar as a label shows it.
  [[nodiscard]] std::string shown() const;

  /// The items of a list, the rows of an array, or the entries of a dict.
  [[nodiscard]] std::size_t size() const;
  /// One of those: for a dict, an entry's value.
  [[nodiscard]] Value operator[](std::size_t at) const;
  [[nodiscard]] std::span<const std::pair<Value, Value>> entries() const;
  /// The value of a dict's key, or of an object's field. It takes time in proportion to the size.
  [[nodiscard]] Value find(std::string_view key) const;
  [[nodiscard]] const PythonObject* object() const;

  /// How many extents an array has, and how many numbers in all of them.
  [[nodiscard]] std::size_t rank() const;
  [[nodiscard]] std::size_t count() const;
  /// Gives an array's count() numbers, with its last index varying fastest. False if an integer is wanted and a number
  /// is not whole.
  bool flatten(std::span<float> numbers) const;
  bool flatten(std::span<std::int64_t> numbers) const;

  /// Where it begins in a text file, counted from 1; 0 if that is not known.
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] Value on_line(std::size_t line) const;

  /// What it is a handle to, for the reader that is still filling that.
  [[nodiscard]] void* address() const { return kind_ >= Kind::list ? const_cast<void*>(address_) : nullptr; }

 private:
  [[nodiscard]] const NumberArray& array() const { return *static_cast<const NumberArray*>(address_); }
  template <class Number>
  bool flatten_as(std::span<Number> numbers) const;

  Kind kind_ = Kind::null;
  std::uint8_t axis_ = 0;  ///< The first of an array's extents that this part of it has.
  std::uint32_t line_ = 0;
  union {
    std::int64_t integer_ = 0;
    double real_;
    const void* address_;
  };
  std::uint64_t size_ = 0;  ///< Of a text; or the byte of an array at which this part begins.
};

/// What a pickle would have had Python make, as a description: nothing is imported or called.
struct PythonObject {
  std::string type;  ///< "module.Class", or the function that would have been called.
  Value arguments;   ///< Null where the class or the function itself is meant.
  Value state;       ///< For most classes, a dict of the object's fields.
};

/// Owns the lists, dicts and texts of a tree, and refuses a file before they fill the memory.
class ValueStore {
 public:
  explicit ValueStore(std::string file) : file_(std::move(file)) {}

  [[nodiscard]] ValueList& new_list() { return counted(lists_); }
  [[nodiscard]] ValueDict& new_dict() { return counted(dicts_); }
  [[nodiscard]] NumberArray& new_array() { return counted(arrays_); }
  [[nodiscard]] PythonObject& new_object() { return counted(objects_); }
  /// Room that never moves, to be filled by the caller.
  [[nodiscard]] std::span<char> new_bytes(std::size_t count);
  [[nodiscard]] std::string_view keep(std::string_view bytes);

  /// Notes memory that is about to be taken, as for a list's further items.
  void count(std::size_t bytes);
  /// Ends the life of every value.
  void clear();

 private:
  template <class T>
  T& counted(std::deque<T>& all) {
    count(2 * sizeof(T));
    return all.emplace_back();
  }

  std::string file_;
  std::deque<ValueList> lists_;
  std::deque<ValueDict> dicts_;
  std::deque<NumberArray> arrays_;
  std::deque<PythonObject> objects_;
  std::vector<BulkVector<char>> blocks_;
  std::span<char> room_;  ///< What is left of the block that small pieces share.
  std::size_t unchecked_bytes_ = 0;
};

/// The array of that shape whose numbers are `bytes`, without gaps; nothing if they are more or fewer. With no extents
/// it is a number, and with an extent of 0 an empty list.
[[nodiscard]] std::optional<Value> dense_array(ValueStore& store, NumberType type, std::span<const std::uint64_t> shape,
                                               bool fortran_order, std::string_view bytes);

/// The number that is stored there. A float has the value of its shortest digits, so that 0.1 stays 0.1.
[[nodiscard]] Value stored_number(NumberType type, const char* bytes);

}  // namespace nearwalk
