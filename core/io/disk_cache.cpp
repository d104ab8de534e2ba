#include "core/io/disk_cache.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <chrono>

#include "core/runtime/process.h"

namespace nearwalk {
namespace {

namespace fs = std::filesystem;

constexpr SealedFormat cache_format{.magic = "NWCACHED", .version = 1, .noun = "cached result"};
constexpr std::string_view entry_extension = ".nwcache";

class Digest {
 public:
  Digest() { XXH3_128bits_reset(&state_); }

  Digest& add(std::span<const std::byte> bytes, const Job& job = {}) {
    constexpr std::size_t piece = 16 << 20;
    for (std::size_t at = 0; at < bytes.size(); at += piece) {
      job.check();
      XXH3_128bits_update(&state_, bytes.data() + at, std::min(piece, bytes.size() - at));
    }
    return *this;
  }
  Digest& add(std::string_view text) { return add(std::as_bytes(std::span(text))); }

  [[nodiscard]] std::string text() const {
    const XXH128_hash_t hash = XXH3_128bits_digest(&state_);
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
  }

 private:
  XXH3_state_t state_{};
};

/// The stored rows in order, with those that lie next to each other as one.
template <class Use>
void for_each_run(const Vectors& rows, Use use) {
  std::span<const std::byte> run;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const auto row = rows.stored(at);
    if (row.data() != run.data() + run.size()) use(std::exchange(run, row.first(0)));
    run = {run.data(), run.size() + row.size()};
  }
  use(run);
}

void put_texts(const std::vector<std::string>& texts, SealedWriter& writer) {
  writer.put<std::uint64_t>(texts.size());
  for (const std::string& text : texts) writer.put_array(text);
}

std::vector<std::string> get_texts(SealedReader& reader) {
  std::vector<std::string> texts;
  for (auto count = reader.get<std::uint64_t>("texts"); count > 0; --count) texts.push_back(reader.get_text("texts"));
  return texts;
}

void put_attributes(const Attributes& attributes, SealedWriter& writer) {
  put_texts(attributes.names(), writer);
  for (const Attribute& column : attributes.columns()) {
    writer.put<std::uint8_t>(column.is_numeric() ? 1 : 0);
    for (std::size_t row = 0; row < column.size(); ++row) {
      column.is_numeric() ? writer.put(column.number(row)) : writer.put_array(column.text(row));
    }
  }
}

Attributes get_attributes(SealedReader& reader, std::size_t rows) {
  Attributes attributes;
  for (const std::string& name : get_texts(reader)) {
    const bool numeric = reader.get<std::uint8_t>(name) != 0;
    std::vector<double> numbers;
    TextList texts;
    for (std::size_t row = 0; row < rows; ++row) {
      numeric ? numbers.push_back(reader.get<double>(name)) : texts.push_back(reader.get_text(name));
    }
    attributes.add(numeric ? Attribute(name, std::move(numbers)) : Attribute(name, std::move(texts)));
  }
  return attributes;
}

/// All that the engine takes from a file. Of its columns, that is the names of the coordinates.
void put_vector_file(const VectorFile& file, SealedWriter& writer) {
  const Dataset& data = file.data;
  const NumberType type = data.vectors.layout().type;
  writer.put(std::array<std::uint64_t, 8>{file.rows, file.dim, file.limited, data.size(),
                                          static_cast<std::uint64_t>(type.kind), type.bytes, type.big_endian,
                                          file.attributes.rows()});
  writer.put<std::uint64_t>(data.size() * data.dim() * type.bytes);
  for_each_run(data.vectors, [&](std::span<const std::byte> run) { writer.put_bytes(run.data(), run.size()); });
  writer.put_array(data.ids);
  writer.put(data.image.value_or(ImageShape{}));
  put_texts(data.labels, writer);
  writer.put_array(data.name);
  writer.put_array(file.distance);
  put_texts(file.warnings, writer);
  put_attributes(file.attributes, writer);
  const ColumnUse use = file.columns.value_or(ColumnUse());
  put_texts(use.header ? use.names : std::vector<std::string>(), writer);
  writer.put_array(use.coordinates);
}

VectorFile get_vector_file(SealedReader& reader) {
  constexpr std::string_view what = "the vectors";
  const auto [rows, dim, limited, kept, kind, bytes, big_endian, described] =
      reader.get<std::array<std::uint64_t, 8>>(what);
  VectorFile file{.rows = rows, .dim = dim, .limited = limited != 0};
  const NumberType type{static_cast<NumberType::Kind>(kind), bytes, big_endian != 0};
  file.data.vectors = {SharedBytes::owning(reader.get_array<std::byte>(what)), kept, {dim, type}};
  file.data.ids = reader.get_vector<std::int64_t>(what);
  if (const auto image = reader.get<ImageShape>(what); image.width > 0) file.data.image = image;
  file.data.labels = get_texts(reader);
  file.data.name = reader.get_text(what);
  file.distance = reader.get_text(what);
  file.warnings = get_texts(reader);
  file.attributes = get_attributes(reader, described);
  ColumnUse use{.header = true, .names = get_texts(reader), .coordinates = reader.get_vector<std::size_t>(what)};
  if (!use.names.empty()) file.columns = std::move(use);
  return file;
}

}  // namespace

DiskCache::DiskCache(double most_bytes) : most_bytes_(most_bytes), build_(build_identity()) {
  if (const std::string home = user_cache_folder(); !home.empty()) folder_ = fs::path(home) / "nearwalk";
}

fs::path DiskCache::path_of(const std::string& key) const {
  const std::string kind = key.substr(0, key.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  return folder_ / fmt::format("{}-{}{}", kind.substr(0, 16), Digest().add(build_).add(key).text(), entry_extension);
}

bool DiskCache::load(const std::string& key, const std::function<void(SealedReader&)>& read) const {
  const fs::path path = path_of(key);
  std::error_code ignored;
  if (folder_.empty() || !fs::is_regular_file(path, ignored)) return false;
  try {
    ByteInput input = ByteInput::open(path.string());
    input.forbid_mapping();  // Another process may replace the entry at any time.
    SealedReader reader(input, cache_format);
    reader.expect(reader.get_text("its key") == build_ + key, "its key");
    read(reader);
    reader.finish();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::exception&) {
    fs::remove(path, ignored);
    return false;
  }
  fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
  return true;
}

void DiskCache::store(const std::string& key, const std::function<void(SealedWriter&)>& write) const {
  if (folder_.empty()) return;
  std::error_code ignored;
  // Users' vectors are among the entries, so the folder is theirs alone.
  if (fs::create_directories(folder_, ignored)) fs::permissions(folder_, fs::perms::owner_all, ignored);
  try {
    AtomicFile file(path_of(key).string());
    file.skip_sync();
    SealedWriter writer(file, cache_format);
    writer.put_array(build_ + key);
    write(writer);
    writer.seal();
  } catch (const std::runtime_error&) {
    return;  // The disk is full or read-only, so the result will be computed again.
  }
  if (static_cast<double>(fs::file_size(path_of(key), ignored)) > most_bytes_) fs::remove(path_of(key), ignored);
  shrink_to(most_bytes_);
}

std::vector<DiskCache::Entry> DiskCache::entries() const {
  std::vector<Entry> found;
  std::error_code unreadable;
  for (fs::directory_iterator file(folder_, unreadable); file != fs::directory_iterator(); file.increment(unreadable)) {
    std::error_code gone;
    const std::string name = file->path().filename().string();
    Entry entry{file->path(), name.substr(0, name.find('-')), file->file_size(gone), file->last_write_time(gone)};
    // A process that is killed leaves its draft behind.
    if (name.ends_with(".part") && entry.used < fs::file_time_type::clock::now() - std::chrono::hours(1))
      entry.kind = "draft";
    if (!gone && (name.ends_with(entry_extension) || entry.kind == "draft")) found.push_back(std::move(entry));
  }
  std::ranges::sort(found, std::greater(), &Entry::used);
  return found;
}

void DiskCache::shrink_to(double bytes) const {
  std::error_code ignored;
  for (const Entry& entry : entries()) {
    bytes -= static_cast<double>(entry.bytes);
    if (bytes <= 0 || entry.kind == "draft") fs::remove(entry.path, ignored);
  }
}

std::string content_digest(const Dataset& rows, const Job& job) {
  const RowLayout& layout = rows.vectors.layout();
  Digest digest;
  digest.add(fmt::format("{} {} {} {} {} {} {};", rows.size(), rows.dim(), metric_flag(rows.metric),
                         rows.vectors.plain(), static_cast<int>(layout.type.kind), layout.type.bytes,
                         layout.type.big_endian));
  for (NodeId node = 0; node < rows.size(); ++node) {
    if (rows.is_deleted(node)) digest.add(fmt::format("{} deleted;", node));
    if (layout.codec) digest.add(std::as_bytes(rows.vectors.peek(node)), job);
  }
  for_each_run(rows.vectors, [&](std::span<const std::byte> run) { digest.add(run, job); });
  rows.vectors.require_intact();
  return digest.text();
}

VectorFile read_through_cache(const DiskCache* cache, const std::string& path, const ReadOptions& options,
                              const Job& job) {
  std::error_code absent;
  const bool large = fs::is_regular_file(path, absent) && fs::file_size(path, absent) >= 1 << 20;
  const auto source = cache != nullptr && large ? InputFile(path).map() : nullptr;
  if (!source) return read_vector_file(path, options, job);

  // An entry is found by the file's name, so that one which is searched in place need not be read for its digest.
  const std::string key =
      fmt::format("vectors {} {} {} {} {} {} {} {} {} {} {} {}", fs::absolute(path).string(), path,
                  static_cast<int>(options.role), options.limit, options.format, options.columns.size(),
                  options.columns, options.field, static_cast<int>(options.header), static_cast<int>(options.decimal),
                  options.encoding, options.skip_bad_rows + 2 * options.with_test_set);
  const auto digest = [&] { return Digest().add(source->bytes(), job).text(); };
  VectorFile file;
  if (cache->load(key, [&](SealedReader& reader) {
        reader.expect(reader.get_text("its source") == digest(), "its source");
        file = get_vector_file(reader);
      })) {
    return file;
  }
  const Stopwatch reading;
  file = read_vector_file(path, options, job);
  constexpr double bytes_loaded_a_second = 5e8;
  const auto bytes = static_cast<double>(file.data.size() * file.dim * file.data.vectors.layout().type.bytes);
  const bool slow = !file.data.vectors.mapped() && reading.seconds() > bytes / bytes_loaded_a_second;
  if (!slow || file.queries || bytes > cache->most_bytes() / 2) return file;
  cache->store(key, [&](SealedWriter& writer) {
    writer.put_array(digest());
    put_vector_file(file, writer);
    source->require_intact();
  });
  return file;
}

}  // namespace nearwalk
