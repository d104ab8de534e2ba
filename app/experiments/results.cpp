#include "app/experiments/results.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <set>

#include "core/runtime/atomic_file.h"
#include "core/runtime/error.h"

namespace nearwalk {
namespace {

constexpr std::string_view results_version = "v1";

/// "I of N" in a cell, where a spreadsheet would take "2/8" for a date.
constexpr std::string_view of_in_cells = " of ";

std::optional<Shard> read_place(std::string_view text, std::string_view between) {
  const auto whole = [](std::string_view digits) {
    std::size_t value = 0;
    const auto [rest, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return error == std::errc() && rest == digits.data() + digits.size() ? value : 0;
  };
  const std::size_t at = text.find(between);
  if (at == std::string_view::npos) return std::nullopt;
  const Shard place{whole(text.substr(0, at)), whole(text.substr(at + between.size()))};
  return place.index >= 1 && place.index <= place.count && place.count <= 1'000'000 ? std::optional(place)
                                                                                    : std::nullopt;
}

struct ShardFile {
  std::string path;
  Table table;
  Stamp stamp;  ///< Of its first row.
};

/// A shard with no rows tells nothing: it had no part to do, or is found missing later.
std::vector<ShardFile> read_shards(std::span<const std::string> paths) {
  std::vector<ShardFile> shards;
  for (const std::string& path : paths) {
    Table table = read_results(path);
    if (table.rows.empty()) continue;
    Stamp stamp = stamp_of(table.rows.front(), path);
    shards.push_back({path, std::move(table), std::move(stamp)});
  }
  if (shards.empty()) throw InputError("There are no rows to merge in {}.", fmt::join(paths, ", "));
  return shards;
}

/// The foreign shard is the one that disagrees with most of them.
void require_one_run(const std::vector<ShardFile>& shards) {
  const auto alike = [](const ShardFile& a, const ShardFile& b) {
    return a.stamp.same_run(b.stamp) && a.stamp.shard.count == b.stamp.shard.count &&
           a.table.columns == b.table.columns;
  };
  const ShardFile& usual = *std::ranges::max_element(shards, {}, [&](const ShardFile& shard) {
    return std::ranges::count_if(shards, [&](const ShardFile& other) { return alike(shard, other); });
  });
  std::map<std::size_t, std::string> seen;
  for (const ShardFile& shard : shards) {
    if (!alike(shard, usual)) {
      throw InputError("{} is a shard of another run than {}: its {}.", shard.path, usual.path,
                       shard.stamp.same_run(usual.stamp) ? "number of shards differs" : "settings or data differ");
    }
    if (const auto [first, fresh] = seen.emplace(shard.stamp.shard.index, shard.path); !fresh) {
      throw InputError("{} and {} are both shard {}/{}.", first->second, shard.path, first->first,
                       shard.stamp.shard.count);
    }
  }
}

void require_every_part(const std::vector<ShardFile>& shards, const std::map<std::size_t, std::vector<Cells>>& parts) {
  const Stamp& run = shards.front().stamp;
  std::set<std::size_t> lacking;
  for (std::size_t part = 1; part <= run.parts; ++part) {
    if (!parts.contains(part)) lacking.insert((part - 1) % run.shard.count + 1);
  }
  std::string faults;
  for (const std::size_t index : lacking) {
    const auto given = std::ranges::find(shards, index, [](const ShardFile& file) { return file.stamp.shard.index; });
    faults += fmt::format("Shard {}/{} {}. ", index, run.shard.count,
                          given == shards.end() ? "is missing" : fmt::format("is unfinished in {}", given->path));
  }
  if (!faults.empty()) throw InputError("{}Run {} again, then merge.", faults, lacking.size() == 1 ? "it" : "them");
}

}  // namespace

Shard shard_of_text(std::string_view text) {
  if (const auto shard = read_place(text, "/")) return *shard;
  throw InputError("--shard {} is not accepted: give I/N with I from 1 to N, such as 2/8.", text);
}

Cells Stamp::cells() const {
  return {fmt::format("{}{}{}", part, of_in_cells, parts), fmt::format("{}{}{}", shard.index, of_in_cells, shard.count),
          fmt::format("{}:{}:{}", results_version, experiment, digest)};
}

Stamp stamp_of(const Cells& row, std::string_view file) {
  const std::string& run = row.back();
  const std::size_t first = run.find(':');
  const std::size_t last = run.rfind(':');
  if (first != last && run.starts_with('v') && run.substr(0, first) != results_version) {
    throw InputError("{} holds results of version {}, and this Nearwalk reads {}. Use a newer one.", file,
                     run.substr(0, first), results_version);
  }
  const auto part = read_place(row[row.size() - 3], of_in_cells);
  const auto shard = read_place(row[row.size() - 2], of_in_cells);
  if (first == last || !run.starts_with('v') || !part || !shard || !shard->has(part->index)) {
    throw InputError("{}: the cells part, shard and run of a row are damaged.", file);
  }
  return {part->index, part->count, *shard, run.substr(first + 1, last - first - 1), run.substr(last + 1)};
}

Table read_results(const std::string& path) {
  const std::string text = read_whole_file(path);
  Table table = table_of_csv(text, path);
  if (table.columns.size() < 3 || Cells(table.columns.end() - 3, table.columns.end()) != Stamp::columns()) {
    throw InputError("{} does not hold results of `nearwalk sweep` or `nearwalk paper`.", path);
  }
  for (const Cells& row : table.rows) {
    const Stamp first = stamp_of(table.rows.front(), path);
    if (const Stamp stamp = stamp_of(row, path); !stamp.same_run(first) || stamp.shard != first.shard) {
      throw InputError("{} mixes the rows of several runs or shards.", path);
    }
  }
  // The line that was cut short may have been another row of the part before it.
  if (!text.ends_with('\n') && !table.rows.empty()) {
    const std::string last_part = table.text(table.rows.back(), "part");
    std::erase_if(table.rows, [&](const Cells& row) { return table.text(row, "part") == last_part; });
  }
  return table;
}

Table merge_results(std::span<const std::string> paths) {
  const std::vector<ShardFile> shards = read_shards(paths);
  require_one_run(shards);
  std::map<std::size_t, std::vector<Cells>> parts;
  for (const ShardFile& shard : shards) {
    for (Cells row : shard.table.rows) {
      Stamp stamp = stamp_of(row, shard.path);
      stamp.shard = {};
      std::ranges::copy(stamp.cells(), row.end() - 3);
      parts[stamp.part].push_back(std::move(row));
    }
  }
  require_every_part(shards, parts);
  Table merged{shards.front().table.columns, {}};
  for (const auto& [part, rows] : parts) merged.rows.insert(merged.rows.end(), rows.begin(), rows.end());
  return merged;
}

}  // namespace nearwalk
