// HDF5 as ann-benchmarks writes it: the arrays train, test and neighbors, and the attribute distance.

#include <hdf5.h>
#ifdef NEARWALK_HAS_LZF
extern "C" {
#include <lzf.h>
}
#endif

#include <algorithm>
#include <array>
#include <mutex>

#include "core/io/binary/array.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/parts.h"
#include "core/io/words.h"
#include "core/runtime/trial_process.h"

namespace nearwalk {
namespace {

constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1a\n";

/// Owns one of the library's identifiers, which is negative if the call that gave it failed.
class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id) : id_(id) {}
  ~Hdf5Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Hdf5Id(const Hdf5Id&) = delete;
  Hdf5Id& operator=(const Hdf5Id&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

[[noreturn]] void fail_in_hdf5(const ByteInput& input, std::string_view what) {
  std::string cause = "no cause given";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  input.fail("{} cannot be read as HDF5 ({}). Is the file damaged or cut short?", what, valid_utf8(cause));
}

constexpr H5Z_filter_t lzf_filter = 32000;
constexpr std::size_t lzf_chunk_bytes = 2;  ///< The place among its settings where h5py notes the size of a chunk.

/// h5py's own compression, which the library does not bring along.
void register_lzf() {
#ifdef NEARWALK_HAS_LZF
  const auto unpack = [](unsigned, std::size_t settings, const unsigned* setting, std::size_t packed, std::size_t* room,
                         void** chunk) -> std::size_t {
    // The library would read past a chunk that unpacks to too little. Older writers packed its checksum with it.
    constexpr std::size_t best_ratio = 88;
    constexpr unsigned checksum_bytes = 4;
    const unsigned size = settings > lzf_chunk_bytes ? setting[lzf_chunk_bytes] : 0;
    if (size == 0 || size > std::min<std::size_t>(packed * best_ratio, INT32_MAX)) return 0;
    void* plain = H5allocate_memory(size + checksum_bytes, false);
    if (plain == nullptr) return 0;
    const unsigned got = lzf_decompress(*chunk, static_cast<unsigned>(packed), plain, size + checksum_bytes);
    H5free_memory(got < size ? plain : std::exchange(*chunk, plain));
    if (got < size) return 0;
    *room = size + checksum_bytes;
    return got;
  };
  const H5Z_class2_t filter = {H5Z_CLASS_T_VERS, lzf_filter, 0, 1, "lzf", nullptr, nullptr, unpack};
  H5Zregister(&filter);
#endif
}

void require_filters(const ByteInput& input, hid_t creation, const std::string& name, double chunk_bytes) {
  for (int i = 0; i < H5Pget_nfilters(creation); ++i) {
    std::array<char, 64> called{};
    std::array<unsigned, 3> setting{};
    std::size_t settings = setting.size();
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, i, nullptr, &settings, setting.data(), called.size() - 1, called.data(), nullptr);
    if (filter == lzf_filter && setting[lzf_chunk_bytes] != chunk_bytes) {
      input.fail("{} has chunks of another size than LZF packed. Is the file damaged?", excerpt(name));
    }
    if (H5Zfilter_avail(filter) > 0) continue;
    if (filter == lzf_filter)
      input.fail("{} is packed with LZF, and this Nearwalk was built without liblzf.", excerpt(name));
    input.fail("{} is packed with the filter {} ({}), which HDF5 does not have here. Save it with gzip or lzf.",
               excerpt(name), filter, excerpt(called.data()));
  }
}

/// h5py keeps booleans as an enumeration of bytes.
bool is_boolean(hid_t type) {
  return H5Tget_class(type) == H5T_ENUM && H5Tget_size(type) == 1 && H5Tget_nmembers(type) == 2;
}

/// The library needs to seek, so what is packed or piped is first held whole; the library then copies it twice.
std::string hdf5_image(ByteInput& input) {
  std::string image;
  for (std::string_view bytes = input.buffered(); !bytes.empty(); bytes = input.buffered()) {
    if (image.size() + bytes.size() > image.capacity()) {
      require_memory(3 * std::max(input.length().likely, static_cast<double>(image.size())),
                     input.name() + ": unpacking it");
    }
    image += bytes;
    input.consume(bytes.size());
  }
  return image;
}

hid_t open_hdf5(const std::string& path, std::string& image) {
  const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
  // Taking a lock fails on file systems that have none, and would get in the way of the file's owner.
  H5Pset_file_locking(access, false, true);
  if (!path.empty()) return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  H5Pset_fapl_core(access, 0, false);
  H5Pset_file_image(access, image.data(), image.size());
  std::string().swap(image);
  return H5Fopen("/dev/null/an image in memory", H5F_ACC_RDONLY, access);
}

std::vector<std::uint64_t> hdf5_shape(hid_t array) {
  const Hdf5Id space(H5Dget_space(array));
  std::vector<hsize_t> extents(static_cast<std::size_t>(std::max(H5Sget_simple_extent_ndims(space), 0)));
  H5Sget_simple_extent_dims(space, extents.data(), nullptr);
  return {extents.begin(), extents.end()};
}

/// The arrays with at least `least_rank` extents. Links, which may lead to other files, are not followed.
std::vector<std::string> hdf5_arrays(const ByteInput& input, hid_t file, std::size_t least_rank) {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t* link, void* list) -> herr_t {
    auto& found = *static_cast<std::vector<std::string>*>(list);
    if (link->type == H5L_TYPE_HARD) found.emplace_back(name);
    return found.size() < max_archive_members ? 0 : 1;
  };
  if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, note, &names) < 0) fail_in_hdf5(input, "its list of arrays");
  std::erase_if(names, [&](const std::string& name) {
    const Hdf5Id array(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
    return array < 0 || hdf5_shape(array).size() < least_rank;
  });
  return names;
}

std::string hdf5_distance(hid_t file) {
  const Hdf5Id attribute(H5Aopen(file, "distance", H5P_DEFAULT));
  const Hdf5Id type(H5Aget_type(attribute));
  const Hdf5Id space(H5Aget_space(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return "";
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    const bool read = H5Aread(attribute, type, static_cast<void*>(&text)) >= 0 && text != nullptr;
    const std::unique_ptr<char, herr_t (*)(void*)> owner(text, H5free_memory);
    return read ? valid_utf8(text) : "";
  }
  std::string text(256, '\0');
  if (H5Tget_size(type) >= text.size() || H5Aread(attribute, type, text.data()) < 0) return "";
  return valid_utf8(trimmed(text.c_str()));
}

/// Refuses an array that claims more than the file holds, and gives how many rows to read at a time.
std::size_t check_storage(const ByteInput& input, hid_t array, const std::string& name, const ArrayRows& shape) {
  const Hdf5Id creation(H5Dget_create_plist(array));
  const Hdf5Id type(H5Dget_type(array));
  if (H5Tget_class(type) != H5T_FLOAT && H5Tget_class(type) != H5T_INTEGER && !is_boolean(type)) {
    input.fail("{} is not numbers.", excerpt(name));
  }

  if (H5Pget_layout(creation) == H5D_VIRTUAL || H5Pget_external_count(creation) > 0) {
    input.fail("{} is kept in other files, which are not opened.", excerpt(name));
  }
  const double claimed = static_cast<double>(shape.rows) * static_cast<double>(shape.dim * H5Tget_size(type));
  const auto stored = static_cast<double>(H5Dget_storage_size(array));
  if (H5Pget_nfilters(creation) > 0 ? stored == 0 : std::min(stored, input.length().at_most) < claimed) {
    input.fail("{} claims {} rows of {} numbers, but they were not all written.", excerpt(name), shape.rows, shape.dim);
  }
  // A chunk is unpacked whole each time that a part of it is asked for.
  hsize_t chunk[H5S_MAX_RANK] = {1};
  const int rank = H5Pget_layout(creation) == H5D_CHUNKED ? H5Pget_chunk(creation, H5S_MAX_RANK, chunk) : 0;
  auto chunk_bytes = static_cast<double>(H5Tget_size(type));
  for (int axis = 0; axis < rank; ++axis) chunk_bytes *= static_cast<double>(chunk[axis]);
  require_filters(input, creation, name, chunk_bytes);
  const std::size_t unit = std::max<hsize_t>(chunk[0], 1);
  return std::max<std::size_t>(4 * rows_in_a_batch(shape.dim * sizeof(float)) / unit, 1) * unit;
}

/// Reads the next `count` rows. The library would convert half floats a bit at a time, so ours are used for them.
void read_hdf5_rows(const ByteInput& input, hid_t array, std::size_t count, RowCollector& rows) {
  const std::vector<std::uint64_t> shape = hdf5_shape(array);
  std::vector<hsize_t> start(shape.size());
  std::vector<hsize_t> extents(shape.begin(), shape.end());
  if (shape.size() > 1 || rows.wants_integers()) {
    start[0] = rows.rows();
    extents[0] = count;
  }
  const Hdf5Id selected(H5Dget_space(array));
  H5Sselect_hyperslab(selected, H5S_SELECT_SET, start.data(), nullptr, extents.data(), nullptr);
  const Hdf5Id memory(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
  const auto read_as = [&](hid_t type, void* into) {
    if (H5Dread(array, type, memory, selected, H5P_DEFAULT, into) < 0)
      fail_in_hdf5(input, fmt::format("row {}", rows.rows()));
  };
  const Hdf5Id type(H5Dget_type(array));
  const bool real = H5Tget_class(type) == H5T_FLOAT;
  const bool half = real && H5Tget_size(type) == 2 && H5Tget_ebias(type) == 15;
  if (const bool as_stored = half || is_boolean(type); as_stored || (real && rows.wants_integers())) {
    const NumberType stored =
        real ? NumberType{NumberType::Kind::real, half ? 2U : 8U, half && H5Tget_order(type) == H5T_ORDER_BE} : uint8;
    BulkVector<char> bytes(count * rows.dim() * stored.bytes);
    read_as(as_stored ? static_cast<hid_t>(type) : H5T_NATIVE_DOUBLE, bytes.data());
    return collect_rows(rows, input, stored, bytes.data(), count, rows.dim() * stored.bytes);
  }
  if (rows.wants_integers()) {
    read_as(H5T_NATIVE_INT64, rows.integer_room(count).data());
  } else {
    read_as(H5T_NATIVE_FLOAT, rows.room(count).data());
  }
  rows.accept(count);
}

VectorFile read_hdf5_array(const ByteInput& input, hid_t file, const std::string& name, const ReadOptions& options,
                           const Job& job) {
  const Hdf5Id array(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  if (array < 0) fail_in_hdf5(input, excerpt(name));
  const ArrayRows shape = as_rows(hdf5_shape(array), input, options);
  const std::size_t batch = check_storage(input, array, name, shape);
  const ByteInput named(fmt::format("{}/{}", input.name(), valid_utf8(name)), memory_stream(""));
  RowCollector rows(named, options, shape.dim, shape.rows);
  const std::size_t count = rows.wanted(shape.rows);
  while (rows.rows() < count) {
    job.progress("Reading " + valid_utf8(name), rows.rows(), count);
    read_hdf5_rows(named, array, std::min(batch, count - rows.rows()), rows);
  }
  VectorFile read = rows.finish(count < shape.rows);
  read.data.image = shape.image;
  read.data.name = named.name().substr(input.name().rfind('/') + 1);
  read.field = name;
  return read;
}

Fit fit_hdf5(const FileHead& head) {
  // MATLAB puts 512 bytes of its own first.
  const bool marked = head.bytes.starts_with(hdf5_signature) ||
                      (head.bytes.size() > 512 && head.bytes.substr(512).starts_with(hdf5_signature));
  return marked ? Fit::marked : Fit::no;
}

VectorFile read_hdf5_parts(const ByteInput& input, hid_t file, const ReadOptions& options, const Job& job) {
  if (file < 0) fail_in_hdf5(input, "it");
  const std::vector<std::string> names = hdf5_arrays(input, file, options.role == FileRole::labels ? 1 : 2);
  VectorFile points = read_hdf5_array(input, file, choose_part(input, names, options), options, job);
  points.distance = hdf5_distance(file);
  if (options.role != FileRole::points || !options.with_test_set || part_named(points.field) != Part::points)
    return points;

  const auto read_part = [&](FileRole role) -> std::unique_ptr<VectorFile> {
    const auto suits = [&](const std::string& name) { return part_named(name) == part_for(role); };
    if (std::ranges::count_if(names, suits) != 1) return nullptr;
    return std::make_unique<VectorFile>(
        read_hdf5_array(input, file, *std::ranges::find_if(names, suits), options.for_part(role), job));
  };
  points.queries = read_part(FileRole::queries);
  if (points.queries) points.truth = read_part(FileRole::truth);
  return points;
}

VectorFile read_hdf5(ByteInput& input, const ReadOptions& options) {
  const std::string path = input.plain_path();
  std::string image = path.empty() ? hdf5_image(input) : "";
  // Not every build of the library may be entered by two threads.
  static std::mutex library;
  const std::scoped_lock lock(library);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  register_lzf();
  const auto read = [&](const ReadOptions& how, const Job& job) {
    const Hdf5Id file(open_hdf5(path, image));
    return read_hdf5_parts(input, file, how, job);
  };
  // The library trusts a file's descriptions, and crashes on some that are damaged. Its first rows need all of them.
  ReadOptions first_rows = options;
  first_rows.limit = std::min<std::size_t>(options.limit > 0 ? options.limit : SIZE_MAX, 4096);
  // Those rows may lie in one packed chunk as large as the file.
  const auto seconds =
      static_cast<int>(10 + std::min(std::max(input.length().likely, static_cast<double>(image.size())) / 5e6, 3600.0));
  if (crashes_in_trial([&] { read(first_rows, {}); }, seconds, input.job()))
    input.fail("its description of the arrays makes the HDF5 library crash or hang. Is the file damaged?");
  return read(options, input.job());
}

}  // namespace

std::vector<Format> hdf5_formats() { return {{"hdf5", {"hdf5", "h5", "hdf"}, fit_hdf5, read_hdf5}}; }

}  // namespace nearwalk
