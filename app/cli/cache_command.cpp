#include <chrono>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/io/disk_cache.h"

namespace nearwalk {
namespace {

void run_cache(const Invocation& invocation) {
  const DiskCache cache(0);
  if (invocation.has("clear")) cache.shrink_to(0);
  const std::vector<DiskCache::Entry> entries = cache.entries();
  if (invocation.has("clear") && !entries.empty()) {
    throw std::runtime_error(
        fmt::format("{} could not be removed. Is the disk read-only?", entries.front().path.string()));
  }
  nlohmann::ordered_json report = {
      {"folder", cache.folder().string()}, {"bytes", 0}, {"entries", nlohmann::ordered_json::array()}};
  std::uintmax_t bytes = 0;
  for (const DiskCache::Entry& entry : entries) {
    const auto idle =
        std::chrono::duration_cast<std::chrono::seconds>(std::filesystem::file_time_type::clock::now() - entry.used);
    report["entries"].push_back({{"kind", entry.kind},
                                 {"bytes", entry.bytes},
                                 {"idle_seconds", idle.count()},
                                 {"file", entry.path.filename().string()}});
    bytes += entry.bytes;
  }
  report["bytes"] = bytes;
  print_json(report);
}

}  // namespace

Command cache_command() {
  return {.name = "cache",
          .summary = "List what is kept on disk between runs, as JSON.",
          .options = {{"clear", "", "Remove it all first."}},
          .takes_settings = false,
          .run = run_cache};
}

}  // namespace nearwalk
