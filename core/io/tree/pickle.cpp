// A pickle is a program for a stack machine, which Python's pickletools describes. Here the machine only builds values.

#include "core/io/tree/pickle.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <unordered_map>

#include "core/io/limits.h"
#include "core/io/text/cell.h"
#include "core/io/tree/python_values.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// The escapes of protocol 0: a backslash, a letter, and `digits` hexadecimal digits.
std::optional<std::uint32_t> escaped_code(std::string_view text, char letter, std::size_t digits) {
  std::uint32_t code = 0;
  if (text.size() < 2 + digits || text[0] != '\\' || text[1] != letter) return std::nullopt;
  const char* end = text.data() + 2 + digits;
  return std::from_chars(text.data() + 2, end, code, 16).ptr == end ? std::optional(code) : std::nullopt;
}

std::string from_raw_unicode_escape(std::string_view line) {
  std::string text;
  while (!line.empty()) {
    const auto narrow = escaped_code(line, 'u', 4);
    const auto wide = escaped_code(line, 'U', 8);
    append_code_point(text, narrow.value_or(wide.value_or(static_cast<unsigned char>(line[0]))));
    line.remove_prefix(narrow ? 6 : wide ? 10 : 1);
  }
  return text;
}

std::string from_string_literal(std::string_view line) {
  std::string text;
  for (line = line.size() < 2 ? "" : line.substr(1, line.size() - 2); !line.empty();) {
    const auto code = escaped_code(line, 'x', 2);
    const bool escape = line[0] == '\\' && line.size() > 1;
    const char letter = line[escape ? 1 : 0];
    text += code            ? static_cast<char>(*code)
            : !escape       ? letter
            : letter == 'n' ? '\n'
            : letter == 'r' ? '\r'
            : letter == 't' ? '\t'
                            : letter;
    line.remove_prefix(code ? 4 : escape ? 2 : 1);
  }
  return text;
}

class PickleMachine {
 public:
  PickleMachine(ByteInput& input, ValueStore& store, const PickleExtension& extension)
      : input_(input), store_(store), extension_(extension), start_(input.position()) {}

  Value run() {
    for (;;) {
      opcode_at_ = input_.position();
      const auto opcode = operand<unsigned char>();
      if (opcode == '.') break;
      if (!push_scalar(opcode) && !gather(opcode) && !describe_object(opcode) && !keep_books(opcode)) {
        fail(fmt::format("has the unknown opcode {:#04x}", opcode));
      }
    }
    const Value root = pop();
    constexpr double values_in_any_pickle = 1e6;
    constexpr double values_a_byte = 16;
    double budget = values_in_any_pickle +
                    values_a_byte * (static_cast<double>(input_.position() - start_) + extension_.further_bytes);
    require_tree(root, 0, budget);
    return root;
  }

 private:
  [[noreturn]] void fail(std::string_view fault) const {
    input_.fail("the pickle {} at byte {}. Is the file damaged?", fault, opcode_at_);
  }

  // clang-format off
  bool push_scalar(unsigned char opcode) {
    switch (opcode) {
      case 'N': return push({});
      case 0x88: return push(Value(true));
      case 0x89: return push(Value(false));
      case 'K': return push(Value(std::int64_t{operand<std::uint8_t>()}));
      case 'M': return push(Value(std::int64_t{operand<std::uint16_t>()}));
      case 'J': return push(Value(std::int64_t{operand<std::int32_t>()}));
      case 0x8a: return push(long_integer(operand<std::uint8_t>()));
      case 0x8b: return push(long_integer(operand<std::uint32_t>()));
      case 'G': return push(Value(std::bit_cast<double>(__builtin_bswap64(operand<std::uint64_t>()))));
      case 'I': case 'L': case 'F': return push(written_number(opcode == 'F'));
      case 'U': case 0x8c: return push(Value(bytes(operand<std::uint8_t>())));
      case 'T': case 'X': return push(Value(bytes(operand<std::uint32_t>())));
      case 0x8d: return push(Value(bytes(operand<std::uint64_t>())));
      case 'S': return push(Value(store_.keep(from_string_literal(line()))));
      case 'V': return push(Value(store_.keep(from_raw_unicode_escape(line()))));
      case 'C': return push(Value(bytes(operand<std::uint8_t>()), Value::Kind::bytes));
      case 'B': return push(Value(bytes(operand<std::uint32_t>()), Value::Kind::bytes));
      case 0x8e: case 0x96: return push(Value(bytes(operand<std::uint64_t>()), Value::Kind::bytes));
      default: return false;
    }
  }

  bool gather(unsigned char opcode) {
    switch (opcode) {
      case ']': case ')': case 0x8f: return push(Value(store_.new_list()));
      case '}': return push(Value(store_.new_dict()));
      case 'l': case 't': case 0x91: return push(list_from(pop_mark()));
      case 0x85: case 0x86: case 0x87: return push(list_from(last(opcode - 0x84)));
      case 'd': { const std::size_t first = pop_mark(); return push(fill(Value(store_.new_dict()), first, true)); }
      case 'a': return add_to_container(last(1), false);
      case 'e': case 0x90: return add_to_container(pop_mark(), false);
      case 's': return add_to_container(last(2), true);
      case 'u': return add_to_container(pop_mark(), true);
      default: return false;
    }
  }

  bool describe_object(unsigned char opcode) {
    switch (opcode) {
      case 'c': return push(written_global());
      case 0x93: { const Value name = pop(); return push(global(pop().text(), name.text())); }
      case 0x92: pop(); [[fallthrough]];
      case 'R': case 0x81: { const Value arguments = pop(); return push(call(pop(), arguments)); }
      case 'i': { const Value type = written_global(); return push(call(type, list_from(pop_mark()))); }
      case 'o': { const Value arguments = list_from(pop_mark() + 1); return push(call(pop(), arguments)); }
      case 'b': return build();
      case 'P': return push(persistent(Value(store_.keep(line()))));
      case 'Q': return push(persistent(pop()));
      case 0x82: case 0x83: case 0x84: case 0x97: input_.fail("the pickle needs data that is kept outside it.");
      default: return false;
    }
  }

  bool keep_books(unsigned char opcode) {
    switch (opcode) {
      case 0x80: return check_protocol(operand<std::uint8_t>());
      case 0x95: input_.skip(sizeof(std::uint64_t), "the pickle"); return true;
      case 0x98: return true;
      case '(': store_.count(2 * sizeof(std::size_t)); marks_.push_back(stack_.size()); return true;
      case '0': if (!marks_.empty() && marks_.back() == stack_.size()) pop_mark(); else pop(); return true;
      case '1': stack_.resize(pop_mark()); return true;
      case '2': return push(stack_[last(1)]);
      case 'p': return remember(written_number(false).integer().value_or(-1));
      case 'q': return remember(operand<std::uint8_t>());
      case 'r': return remember(operand<std::uint32_t>());
      case 0x94: return remember(memo_.size());
      case 'g': return recall(written_number(false).integer().value_or(-1));
      case 'h': return recall(operand<std::uint8_t>());
      case 'j': return recall(operand<std::uint32_t>());
      default: return false;
    }
  }
  // clang-format on

  template <class T>
  T operand() {
    return input_.read<T>("the pickle");
  }

  std::string_view bytes(std::uint64_t count) {
    if (count > UINT8_MAX) input_.require(static_cast<double>(count), fmt::format("the value at byte {}", opcode_at_));
    const std::span<char> room = store_.new_bytes(count);
    input_.read(room.data(), count, "the pickle");
    return {room.data(), room.size()};
  }

  std::string line() {
    std::string text;
    for (char letter = operand<char>(); letter != '\n'; letter = operand<char>()) {
      store_.count(2);
      text += letter;
    }
    return text;
  }

  Value written_number(bool real) {
    std::string text = line();
    if (text.ends_with('L')) text.pop_back();
    if (!real && (text == "00" || text == "01")) return Value(text == "01");
    if (std::int64_t whole = 0; !real && parse_cell(text, {}, whole)) return Value(whole);
    double number = 0;
    if (!is_number(text) || !parse_cell(text, {}, number)) fail(fmt::format("has {} for a number", excerpt(text)));
    return Value(number);
  }

  /// Little-endian two's complement. One of more than 63 bits becomes a real number.
  Value long_integer(std::uint64_t count) {
    const std::string_view digits = bytes(count);
    const bool negative = !digits.empty() && static_cast<signed char>(digits.back()) < 0;
    std::uint64_t bits = negative ? UINT64_MAX : 0;
    double rough = negative ? -1 : 0;
    for (std::size_t at = digits.size(); at-- > 0;) {
      bits = bits << 8 | static_cast<unsigned char>(digits[at]);
      rough = rough * 256 + static_cast<unsigned char>(digits[at]);
    }
    return count <= sizeof bits ? Value(static_cast<std::int64_t>(bits)) : Value(rough);
  }

  bool check_protocol(int protocol) const {
    if (protocol > 5) input_.fail("it is a pickle of protocol {}, and 0 to 5 can be read.", protocol);
    return true;
  }

  bool push(Value value) {
    store_.count(2 * sizeof value);
    stack_.push_back(value);
    return true;
  }

  /// Where the last `count` values begin.
  [[nodiscard]] std::size_t last(std::size_t count) const {
    if (stack_.size() < (marks_.empty() ? 0 : marks_.back()) + count) fail("takes a value that is not there");
    return stack_.size() - count;
  }

  Value pop() {
    const Value value = stack_[last(1)];
    stack_.pop_back();
    return value;
  }

  std::size_t pop_mark() {
    if (marks_.empty()) fail("closes a group that was not opened");
    const std::size_t mark = marks_.back();
    marks_.pop_back();
    return mark;
  }

  Value list_from(std::size_t first) { return fill(Value(store_.new_list()), first, false); }

  /// Moves the stack's values from `first` on into a list, or by pairs into a dict. An object's own items are dropped.
  Value fill(Value container, std::size_t first, bool pairs) {
    if (first > stack_.size() || (pairs && (stack_.size() - first) % 2 != 0)) fail("lacks a value");
    if (container.is(Value::Kind::list) && !pairs) {
      auto& list = *static_cast<ValueList*>(container.address());
      list.insert(list.end(), stack_.begin() + static_cast<std::ptrdiff_t>(first), stack_.end());
    } else if (container.is(Value::Kind::dict) && pairs) {
      auto& dict = *static_cast<ValueDict*>(container.address());
      for (std::size_t at = first; at < stack_.size(); at += 2) dict.emplace_back(stack_[at], stack_[at + 1]);
    } else if (container.object() == nullptr) {
      fail("adds to something that is no list or dict");
    }
    stack_.resize(first);
    return container;
  }

  bool add_to_container(std::size_t first, bool pairs) {
    if (first == 0 || (!marks_.empty() && marks_.back() >= first)) fail("adds to nothing");
    fill(stack_[first - 1], first, pairs);
    return true;
  }

  bool remember(std::uint64_t slot) {
    if (slot > opcode_at_ + UINT8_MAX) fail("has a memo that is out of range");
    const Value& top = stack_[last(1)];
    if (slot >= memo_.size()) {
      store_.count(2 * sizeof(Value) * (slot + 1 - memo_.size()));
      memo_.resize(slot + 1);
    }
    memo_[slot] = top;
    if (top.object() != nullptr && awaits_state(*top.object())) slot_of_[top.object()] = slot;
    return true;
  }

  bool recall(std::uint64_t slot) {
    if (slot >= memo_.size()) fail("refers to a value that it never had");
    return push(memo_[slot]);
  }

  Value global(std::string_view module, std::string_view name) {
    constexpr std::size_t longest = 256;
    if (module.size() + name.size() > longest) fail("names no class");
    if (module.find("joblib.numpy_pickle") != std::string_view::npos) {
      input_.fail(
          "joblib wrote it, and it is never run. If you trust it, convert it in Python: "
          "numpy.save(\"vectors.npy\", joblib.load({}))",
          python_literal(input_.name()));
    }
    PythonObject& object = store_.new_object();
    object.type = valid_utf8(fmt::format("{}.{}", module, name));
    return Value(object);
  }

  Value written_global() {
    const std::string module = line();
    return global(module, line());
  }

  Value call(const Value& function, const Value& arguments) {
    if (function.object() == nullptr || !arguments.is(Value::Kind::list)) fail("calls something that is no function");
    const std::string& name = function.object()->type;
    if (const auto known = extension_.call ? extension_.call(name, arguments) : std::nullopt) return *known;
    if (const auto known = value_of_call(name, arguments, store_)) return *known;
    // The first protocols make every object through one function, which takes the class.
    const PythonObject* type = name.ends_with("reg._reconstructor") ? arguments[0].object() : nullptr;
    PythonObject& object = store_.new_object();
    object = {type != nullptr ? type->type : name, arguments, {}};
    return Value(object);
  }

  bool build() {
    const Value state = pop();
    Value& top = stack_[last(1)];
    if (top.object() == nullptr) return true;
    PythonObject& object = *static_cast<PythonObject*>(top.address());
    // A class with slots gives its fields in two dicts, of which one may be None.
    const bool slots =
        state.is(Value::Kind::list) && state.size() == 2 && state[1].is(Value::Kind::dict) && state[0].size() == 0;
    object.state = slots ? state[1] : state;
    const auto array = awaits_state(object) ? value_of_array(state, store_) : std::nullopt;
    if (!array) return true;
    top = *array;
    if (const auto slot = slot_of_.extract(&object)) memo_[slot.mapped()] = top;
    return true;
  }

  Value persistent(const Value& id) const {
    if (!extension_.persistent) input_.fail("the pickle needs data that is kept outside it.");
    return extension_.persistent(id);
  }

  void require_tree(const Value& value, std::size_t depth, double& budget) const {
    if (depth > max_nesting) input_.fail("the pickle holds itself, or is nested more than {} deep.", max_nesting);
    constexpr double bytes_a_value = 16;
    budget -= 1 + static_cast<double>(value.count() + value.text().size()) / bytes_a_value;
    if (budget < 0) input_.fail("the pickle repeats its parts too often to be read.");
    if (const PythonObject* object = value.object()) {
      require_tree(object->arguments, depth + 1, budget);
      require_tree(object->state, depth + 1, budget);
    }
    for (const auto& entry : value.entries()) require_tree(entry.first, depth + 1, budget);
    for (std::size_t at = 0; value.rank() == 0 && at < value.size(); ++at) require_tree(value[at], depth + 1, budget);
  }

  ByteInput& input_;
  ValueStore& store_;
  const PickleExtension& extension_;
  std::uint64_t start_;
  std::uint64_t opcode_at_ = 0;
  ValueList stack_;
  std::vector<std::size_t> marks_;
  ValueList memo_;
  std::unordered_map<const PythonObject*, std::size_t> slot_of_;  ///< Of arrays that have yet to get their numbers.
};

}  // namespace

Value read_pickle(ByteInput& input, ValueStore& store, const PickleExtension& extension) {
  return PickleMachine(input, store, extension).run();
}

}  // namespace nearwalk
