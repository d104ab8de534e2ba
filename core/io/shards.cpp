#include "core/io/shards.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <unordered_map>

#include "core/io/attribute_collector.h"
#include "core/io/format.h"
#include "core/io/limits.h"
#include "core/io/parts.h"
#include "core/io/row_collector.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

constexpr std::string_view digits_of_names = "0123456789";

/// Orders part-2 before part-10.
std::string natural_key(std::string_view name) {
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t end = std::min(name.find_first_not_of(digits_of_names, at), name.size());
    key += end == at ? std::string(1, name[at]) : fmt::format("{:0>24}", name.substr(at, end - at));
    at = std::max(end, at + 1);
  }
  return key;
}

/// A path without what differs between the shards of one set: numbers, hashes, and the folders of partitions.
std::string set_of(std::string_view path) {
  std::string set;
  for (const std::filesystem::path& part : std::filesystem::path(path)) {
    const std::string name = part.string();
    if (name.find('=') != std::string::npos) continue;
    if (!set.empty()) set += '/';
    for (std::size_t at = 0, end = 0; at < name.size(); at = end + 1) {
      end = std::min(name.find_first_of("._- ", at), name.size());
      const std::string word = name.substr(at, end - at);
      if (word.size() >= 4 && word.find_first_not_of("0123456789abcdef") == std::string::npos) continue;
      const std::string stem = word.substr(0, word.find_last_not_of(digits_of_names) + 1);
      if (!stem.empty() && stem != "of") set += (set.empty() || set.ends_with('/') ? "" : "-") + stem;
    }
  }
  return set;
}

/// The files of the one format that a folder's data is in. Text beside binary files is what describes them.
std::vector<std::string> files_of_one_format(const std::string& folder, const ReadOptions& options) {
  std::map<std::string, std::vector<std::string>> by_format;
  for (const std::string& name : files_below(folder)) {
    const std::string extension = extension_of(name);
    const std::string file = lower_case(name.substr(name.rfind('/') + 1));
    const Format* format = format_with_extension(extension);
    if (format == nullptr || file.starts_with("readme") || file.starts_with("licen")) continue;
    if (is_one_of(file, {"state.json", "dataset_info.json", "dataset_dict.json", "config.json"})) continue;
    if (options.format.empty() || is_one_of(options.format, {format->name, extension}))
      by_format[std::string(format->name)].push_back(name);
  }
  const auto is_text = [](const auto& entry) { return is_one_of(entry.first, {"csv", "tsv", "text", "jsonl"}); };
  if (!std::ranges::all_of(by_format, is_text)) std::erase_if(by_format, is_text);
  if (by_format.size() == 1) return by_format.begin()->second;
  if (by_format.empty())
    throw InputError("{}: this folder has no file with the extension of a known format. Name a file in it.", folder);
  std::vector<std::string> formats;
  formats.reserve(by_format.size());

  for (const auto& entry : by_format) formats.push_back(entry.first);
  throw InputError("{}: this folder has files of the formats {}. --format picks one.", folder, listed(formats));
}

/// The M of a name such as train-00001-of-M.
std::size_t announced_shards(std::string_view name) {
  const std::size_t at = name.rfind("-of-");
  std::size_t count = 0;
  if (at != std::string_view::npos) std::from_chars(name.data() + at + 4, name.data() + name.size(), count);
  return count;
}

struct Shards {
  std::vector<std::string> paths;
  ReadOptions options;  ///< For each of them: without a --field that has picked them.
  std::vector<std::string> warnings;
};

Shards find_shards(const std::string& folder, const ReadOptions& options) {
  Shards shards{.options = options};
  std::vector<std::string> names = files_of_one_format(folder, options);
  const std::size_t all = names.size();
  std::vector<std::string> sets;
  sets.reserve(all);

  for (const std::string& name : names) sets.push_back(set_of(name));
  std::ranges::sort(sets);
  sets.erase(std::unique(sets.begin(), sets.end()), sets.end());

  // A split may be a folder, as in train/data-00000.arrow, and then the folder's name says more than the file's.
  const auto part_of = [](std::string set) {
    std::ranges::replace(set, '/', '-');
    return part_named(set);
  };
  const auto has_field = [&](const std::string& set) {
    return !options.field.empty() && set.find(options.field) != std::string::npos;
  };
  const auto suits_role = [&](const std::string& set) { return part_of(set) == part_for(options.role); };
  if (sets.size() > 1 && std::ranges::any_of(sets, has_field)) {
    std::erase_if(names, [&](const std::string& name) { return !has_field(set_of(name)); });
    shards.options.field.clear();
  } else if (sets.size() > 1 &&
             std::ranges::any_of(sets, [&](const std::string& set) { return part_of(set) != Part::unknown; })) {
    if (std::ranges::count_if(sets, suits_role) != 1) {
      throw InputError("{}: this folder has the sets {}. --field picks one, by a piece of its name.", folder,
                       listed(sets));
    }
    std::erase_if(names, [&](const std::string& name) { return !suits_role(set_of(name)); });
  }
  if (names.size() < all) {
    shards.warnings.push_back(
        fmt::format("{}: read {} of its {} files, from {} on. --field picks another of the sets {}.", folder,
                    names.size(), all, excerpt(names[0]), listed(sets)));
  }
  if (const std::size_t announced = announced_shards(names[0]); announced > names.size()) {
    shards.warnings.push_back(
        fmt::format("{}: it has {} of the {} shards that their names count, and ids count only the rows in those.",
                    folder, names.size(), announced));
  }
  for (const std::string& name : names) shards.paths.push_back((std::filesystem::path(folder) / name).string());
  return shards;
}

/// The attributes of one shard after another's, with the values in folders named year=2024.
class JoinedAttributes {
 public:
  explicit JoinedAttributes(const std::string& folder) : folder_(folder), collector_(folder) {}

  void add(const Attributes& shard, std::size_t rows, const std::string& path) {
    for (const Attribute& column : shard.columns()) {
      const std::size_t place = place_of(column.name());
      for (std::size_t row = 0; row < rows; ++row) {
        collector_.set(place, rows_ + row, column.is_numeric() ? Value(column.number(row)) : Value(column.text(row)));
      }
    }
    for (const std::filesystem::path& part : std::filesystem::path(path.substr(folder_.size())).parent_path()) {
      const std::string name = part.string();
      const std::size_t mark = name.find('=');
      if (mark == std::string::npos || name.ends_with("=__HIVE_DEFAULT_PARTITION__")) continue;
      const std::size_t place = place_of(name.substr(0, mark));
      for (std::size_t row = 0; row < rows; ++row)
        collector_.set_cell(place, rows_ + row, std::string_view(name).substr(mark + 1));
    }
    rows_ += rows;
  }

  Attributes finish(std::vector<std::string>& warnings) { return collector_.finish(rows_, warnings); }

 private:
  std::size_t place_of(const std::string& name) {
    const auto [place, added] = places_.try_emplace(name, 0);
    if (added) place->second = collector_.add_column(name);
    return place->second;
  }

  const std::string& folder_;
  AttributeCollector collector_;
  std::unordered_map<std::string, std::size_t> places_;
  std::size_t rows_ = 0;
};

/// Each shard is let go once it is copied, so that little more than the whole is ever held.
VectorFile joined(std::vector<VectorFile>& shards, const std::string& folder) {
  VectorFile whole{
      .format = shards[0].format, .dim = shards[0].dim, .field = shards[0].field, .columns = shards[0].columns};
  std::size_t kept = 0;
  for (const VectorFile& shard : shards) kept += shard.data.size();
  const bool skipped = std::ranges::any_of(shards, [](const VectorFile& shard) { return !shard.data.ids.empty(); });
  const bool labelled = std::ranges::any_of(shards, [](const VectorFile& shard) { return !shard.data.labels.empty(); });
  if (kept > 0)
    require_memory(static_cast<double>(shards[0].data.size() * whole.dim * sizeof(float)),
                   folder + ": joining its files");
  BulkVector<float> values(kept * whole.dim);
  float* end = values.data();
  Dataset& data = whole.data;
  data.image = shards[0].data.image;
  for (VectorFile& shard : shards) {
    for (NodeId node = 0; node < shard.data.size(); ++node) {
      end = std::ranges::copy(shard.data.vectors.peek(node), end).out;
      if (skipped) data.ids.push_back(static_cast<std::int64_t>(whole.rows) + shard.data.id(node));
      if (labelled) data.labels.emplace_back(shard.data.label(node));
    }
    whole.integers.insert(whole.integers.end(), shard.integers.begin(), shard.integers.end());
    whole.rows += shard.rows;
    shard = {};
  }
  if (kept > 0) data.vectors = Vectors(std::move(values), whole.dim);
  return whole;
}

}  // namespace

std::vector<std::string> files_below(const std::string& folder) {
  namespace fs = std::filesystem;
  std::vector<std::pair<std::string, std::string>> found;
  std::error_code error;
  std::size_t seen = 0;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (++seen > max_folder_entries)
      throw InputError("{}: this folder has more than {} entries. Name one that has only the shards.", folder,
                       max_folder_entries);
    const std::string name = entry->path().filename().string();
    std::error_code unreadable;
    if (name.starts_with('.') || name.starts_with('_')) {
      entry.disable_recursion_pending();
    } else if (!entry->is_directory(unreadable) && !entry->is_other(unreadable)) {
      const std::string path = entry->path().lexically_relative(folder).generic_string();
      found.emplace_back(natural_key(path), path);
    }
  }
  if (error) throw InputError("{}: cannot list this folder: {}.", folder, error.message());
  std::ranges::sort(found);
  std::vector<std::string> paths;
  paths.reserve(found.size());
  for (auto& [key, path] : found) paths.push_back(std::move(path));
  return paths;
}

VectorFile read_shards(const std::string& folder, const ReadOptions& options, const Job& job) {
  auto [paths, each, warnings] = find_shards(folder, options);
  each.with_test_set = false;
  std::vector<VectorFile> shards;
  JoinedAttributes attributes(folder);
  std::size_t rows = 0;
  bool more = false;
  for (std::size_t at = 0; at < paths.size() && !more; ++at) {
    job.progress("Reading shards", at, paths.size());
    if (options.limit > 0) each.limit = options.limit - rows;
    try {
      shards.push_back(read_vector_file(paths[at], each, paths.size() == 1 ? job : job.quietly()));
    } catch (const NoRows&) {
      continue;
    }
    VectorFile& shard = shards.back();
    if (shard.dim != shards[0].dim || shard.field != shards[0].field) {
      throw InputError("{}: it has {} numbers a row{}, where {} has {}{}.", paths[at], shard.dim,
                       shard.field.empty() ? "" : " in " + excerpt(shard.field), shards[0].data.name, shards[0].dim,
                       shards[0].field.empty() ? "" : " in " + excerpt(shards[0].field));
    }
    // Each mapped file would stay open, and a folder may have more than a process can.
    if (const Vectors& stored = shard.data.vectors; stored.mapped() || !stored.plain()) {
      require_memory(static_cast<double>(stored.size() * stored.dim() * sizeof(float)), paths[at]);
      Matrix floats = stored.floats();
      stored.require_intact();
      shard.data.vectors = std::move(floats);
    }
    if (rows += shard.rows; rows > max_file_rows) {
      throw InputError("{}: it has more than the {} rows that can be read. --limit N takes the first N.", folder,
                       max_file_rows);
    }
    more = shard.limited || (rows == options.limit && at + 1 < paths.size());
    attributes.add(std::exchange(shard.attributes, {}), shard.rows, paths[at]);
    warnings.insert(warnings.end(), shard.warnings.begin(), shard.warnings.end());
  }
  if (shards.empty()) throw InputError("{}: its files hold no rows.", folder);
  VectorFile file = joined(shards, folder);
  if (constexpr std::size_t most = 10; warnings.size() > most) {
    warnings[most - 1] =
        fmt::format("{}: {} more warnings on its files are not shown.", folder, warnings.size() - most + 1);
    warnings.resize(most);
  }
  file.warnings = std::move(warnings);
  file.attributes = attributes.finish(file.warnings);
  file.limited = more;
  file.shards = paths.size();
  file.data.name =
      valid_utf8((std::filesystem::absolute(folder) / "").lexically_normal().parent_path().filename().string());
  return file;
}

Attributes attributes_of_shards(const std::string& folder, std::size_t wanted, std::vector<std::string>& warnings,
                                const std::function<Attributes(const std::string&)>& read) {
  const Shards shards = find_shards(folder, {});
  warnings.insert(warnings.end(), shards.warnings.begin(), shards.warnings.end());
  JoinedAttributes attributes(folder);
  std::size_t rows = 0;
  for (const std::string& path : shards.paths) {
    const Attributes shard = read(path);
    attributes.add(shard, shard.rows(), path);
    if (rows += shard.rows(); wanted > 0 && rows >= wanted) break;
  }
  return attributes.finish(warnings);
}

}  // namespace nearwalk
