// Python's pickles, and the files of torch.save: a pickle whose tensors' numbers lie beside it, in a zip archive or,
// before PyTorch 1.6, after it. None is ever run.

#include <map>

#include "core/io/binary/archive_members.h"
#include "core/io/format.h"
#include "core/io/tree/pickle.h"
#include "core/io/tree/python_values.h"
#include "core/io/tree/tree_table.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// The pickle of a number that only PyTorch's older files begin with, after its two bytes of protocol.
constexpr std::string_view torch_magic = "\x8a\x0a\x6c\xfc\x9c\x46\xf9\x20\x6a\xa8\x50\x19";

bool begins_as_old_torch(std::string_view head) {
  return head.substr(0, 32).find(torch_magic) != std::string_view::npos;
}

std::optional<NumberType> storage_type(const Value& type) {
  using enum NumberType::Kind;
  constexpr std::pair<std::string_view, NumberType> types[] = {{"Float", float32},
                                                               {"Half", float16},
                                                               {"BFloat16", bfloat16},
                                                               {"Double", {real, 8}},
                                                               {"Long", {signed_integer, 8}},
                                                               {"Int", int32},
                                                               {"Short", {signed_integer, 2}},
                                                               {"Char", int8},
                                                               {"Byte", uint8},
                                                               {"Bool", uint8}};
  for (const auto& [name, number] : types) {
    if (type.object() != nullptr && type.object()->type.ends_with(fmt::format(".{}Storage", name))) return number;
  }
  return std::nullopt;
}

/// A tensor is a view of a storage: its offset, sizes and strides, counted in numbers.
std::optional<Value> tensor_of(const Value& arguments, ValueStore& store) {
  const auto sizes = extents_in(arguments[2]);
  const auto strides = extents_in(arguments[3]);
  const std::int64_t offset = arguments[1].integer().value_or(-1);
  if (arguments[0].rank() != 1 || !sizes || !strides || sizes->size() != strides->size() || offset < 0)
    return std::nullopt;
  const NumberArray& storage = *static_cast<const NumberArray*>(arguments[0].address());
  if (storage.extents.size() != 1 || storage.extents[0].stride != storage.type.bytes) return std::nullopt;
  auto last = static_cast<double>(offset);
  double count = 1;
  NumberArray& tensor = store.new_array();
  for (std::size_t axis = 0; axis < sizes->size(); ++axis) {
    const std::uint64_t size = (*sizes)[axis];
    if (size == 0) return Value(store.new_list());
    last += static_cast<double>(size - 1) * static_cast<double>((*strides)[axis]);
    count *= static_cast<double>(size);
    tensor.extents.push_back({size, (*strides)[axis] * storage.type.bytes});
  }
  if (std::max(last + 1, count) > static_cast<double>(storage.extents[0].size)) return std::nullopt;
  tensor.type = storage.type;
  tensor.bytes = storage.bytes + static_cast<std::size_t>(offset) * storage.type.bytes;
  return sizes->empty() ? stored_number(tensor.type, tensor.bytes) : Value(tensor);
}

class TorchReader {
 public:
  /// `nested` says that the input is itself a value of a pickle.
  TorchReader(ByteInput& input, ValueStore& store, bool nested = false)
      : input_(input), store_(store), nested_(nested) {}

  Value read() {
    if (input_.peek(2) == "PK") return read_zip();
    return begins_as_old_torch(input_.peek(32)) ? read_old() : unpickle(input_);
  }

 private:
  Value read_zip() {
    std::optional<std::string> pickle;
    ArchiveMembers members(input_);
    while (const auto name = members.next()) {
      ByteInput member = members.open_as_stored();
      const std::string inner = name->substr(name->find('/') + 1);
      if (inner == "byteorder" && member.peek(3) == "big")
        input_.fail("its numbers are big-endian, which is not read.");
      if (inner != "data.pkl" && !inner.starts_with("data/")) continue;
      const std::string_view bytes = take_bytes(member, static_cast<double>(member.remaining().value_or(0)));
      if (!member.at_end()) member.fail("its length is not that which the archive gives.");
      if (inner == "data.pkl") pickle = bytes;
      storages_[inner.substr(inner.find('/') + 1)] = bytes;
    }
    if (!pickle) input_.fail("it has no data.pkl, as a file of torch.save has.");
    ByteInput bytes(input_.name(), memory_stream(std::move(*pickle)), input_.job());
    return unpickle(bytes);
  }

  /// Three pickles of no interest, the one that matters, a list of the storages' keys, and each one's length and
  /// numbers.
  Value read_old() {
    const auto main_pickle = [&] {
      for (int i = 0; i < 3; ++i) (void)read_pickle(input_, store_);
      return unpickle(input_);
    };
    surveying_ = true;
    main_pickle();
    surveying_ = false;
    const Value keys = read_pickle(input_, store_);
    for (std::size_t at = 0; at < keys.size(); ++at) {
      const std::string key = keys[at].shown();
      const auto count = static_cast<double>(input_.read<std::uint64_t>("the length of a storage"));
      if (!number_bytes_.contains(key)) input_.fail("its storage {} is of a type that is not read.", excerpt(key));
      storages_[key] = take_bytes(input_, count * static_cast<double>(number_bytes_[key]));
    }
    if (!input_.seek(0)) input_.fail("a file of PyTorch's older format cannot be read from a pipe.");
    return main_pickle();
  }

  std::string_view take_bytes(ByteInput& from, double count) {
    from.require(count, "a storage");
    require_memory(count, input_.name() + ": a storage");
    const std::span<char> room = store_.new_bytes(static_cast<std::size_t>(count));
    from.read(room.data(), room.size(), "a storage");
    stored_bytes_ += count;
    return {room.data(), room.size()};
  }

  Value unpickle(ByteInput& pickle) {
    return read_pickle(pickle, store_,
                       {[this](std::string_view function, const Value& arguments) { return call(function, arguments); },
                        [this](const Value& id) { return storage(id); }, stored_bytes_});
  }

  /// The id is ("storage", its class, its key, its device, its length).
  Value storage(const Value& id) {
    const auto type = storage_type(id[1]);
    const std::string key = id[2].shown();
    if (type) number_bytes_[key] = type->bytes;
    if (!type || surveying_) return id;
    const auto stored = storages_.find(key);
    const auto count = static_cast<std::uint64_t>(id[4].integer().value_or(0));
    const auto numbers =
        stored == storages_.end() ? std::nullopt : dense_array(store_, *type, {&count, 1}, false, stored->second);
    if (!numbers)
      input_.fail("its storage {} is missing, or does not have {} numbers. Is it damaged?", excerpt(key), count);
    return *numbers;
  }

  std::optional<Value> call(std::string_view function, const Value& arguments) {
    if (function == "torch._utils._rebuild_tensor_v2" || function == "torch._utils._rebuild_tensor")
      return tensor_of(arguments, store_);
    if (function.starts_with("torch._utils._rebuild_parameter")) return arguments[0];
    if (function.starts_with("torch._tensor._rebuild_from_type")) return tensor_of(arguments[2], store_);
    if (function != "torch.storage._load_from_bytes" || nested_) return std::nullopt;
    // Outside torch.save, each storage is pickled as a whole file of the older format.
    store_.count(arguments[0].text().size());
    ByteInput bytes(input_.name(), memory_stream(std::string(arguments[0].text())), input_.job());
    return TorchReader(bytes, store_, true).read_old();
  }

  ByteInput& input_;
  ValueStore& store_;
  bool nested_;
  bool surveying_ = false;  ///< The storages are yet to come.
  std::map<std::string, std::string_view> storages_;
  std::map<std::string, std::size_t> number_bytes_;
  double stored_bytes_ = 0;
};

const PythonObject* first_object(const Value& value) {
  const PythonObject* object = value.object();
  for (std::size_t at = 0; object == nullptr && value.rank() == 0 && at < value.size(); ++at)
    object = first_object(value[at]);
  return object;
}

std::string conversion_advice(const PythonObject& object, const std::string& path, bool torch) {
  const std::string file = python_literal(path);
  const std::string line =
      torch ? fmt::format("numpy.save(\"vectors.npy\", torch.load({}, weights_only=False).float().numpy(force=True))",
                          file)
      : object.type.ends_with("DataFrame") ? fmt::format("pandas.read_pickle({}).to_parquet(\"vectors.parquet\")", file)
      : object.type.starts_with("scipy.")
          ? fmt::format("numpy.save(\"vectors.npy\", pandas.read_pickle({}).toarray())", file)
          : fmt::format("numpy.save(\"vectors.npy\", numpy.stack(pandas.read_pickle({})))", file);
  return fmt::format(
      "It holds {}, which only running it would make, and a pickle is never run. If you trust the file, "
      "convert it in Python: {}",
      excerpt(object.type), line);
}

VectorFile read_pickle_file(ByteInput& input, const ReadOptions& options) {
  const bool torch = input.peek(2) == "PK" || begins_as_old_torch(input.peek(32));
  ValueStore store(input.name());
  const Value root = TorchReader(input, store).read();
  const PythonObject* object = first_object(root);
  const std::string advice = object == nullptr ? "" : " " + conversion_advice(*object, input.name(), torch);
  std::optional<VectorFile> file;
  try {
    file = vectors_in_tree(root, store, input, options);
  } catch (const InputError& error) {
    throw InputError("{}{}", error.what(), advice);
  }
  // Beside an object, a lone list of numbers is more likely its ids than the vectors.
  if (!file || (object != nullptr && file->rows == 1 && !file->limited && options.field.empty())) {
    input.fail("it has no plain array of vectors.{}", advice);
  }
  if (!torch && !input.at_end()) {
    input.fail("more follows its first pickle, at byte {}. Pickle one list or array of all the vectors.",
               input.position());
  }
  file->format = torch ? "torch" : "pickle";
  return std::move(*file);
}

Fit fit_torch(const FileHead& head) {
  constexpr std::size_t name_at = 30;
  if (head.bytes.starts_with("PK\3\4") && head.bytes.size() > name_at) {
    return head.bytes.substr(name_at, head.word_at(26) & 0xffff).ends_with("/data.pkl") ? Fit::marked : Fit::no;
  }
  return head.bytes.starts_with('\x80') && begins_as_old_torch(head.bytes) ? Fit::marked : Fit::no;
}

/// The count of rows that begins an fbin file may spell a protocol too, and the first two protocols do not say theirs.
Fit fit_pickle(const FileHead& head) {
  const auto opens_value = [&](std::size_t at) {
    return at < head.bytes.size() && std::string_view("\x95]}(c)\x8c").find(head.bytes[at]) != std::string_view::npos;
  };
  if (head.bytes.starts_with('\x80'))
    return opens_value(2) && head.bytes[1] >= 2 && head.bytes[1] <= 5 ? Fit::good : Fit::no;
  return opens_value(0) && is_one_of(extension_of(head.name), {"pkl", "pickle", "pk", "p"}) ? Fit::good : Fit::no;
}

}  // namespace

std::vector<Format> torch_formats() { return {{"torch", {"pt", "pth"}, fit_torch, read_pickle_file}}; }
std::vector<Format> pickle_formats() { return {{"pickle", {"pkl", "pickle", "pk"}, fit_pickle, read_pickle_file}}; }

}  // namespace nearwalk
