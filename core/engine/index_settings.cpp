#include "core/engine/index_settings.h"

#include <algorithm>

#include "core/engine/held_out_rows.h"
#include "core/settings/setting.h"
#include "core/tuned/saved_index.h"

namespace nearwalk {

void require_index_of_data(const Source& index, const Settings& settings, const Job& job) {
  if (!index.saved) throw InputError("{} holds its own vectors: give --data or --index, not both.", settings.index);
  Settings reading = keeping_every_row(settings);
  for (const Setting& setting : setting_table()) {
    const bool asked = setting.value(settings) != setting.value(Settings{});
    if (setting.stage == Stage::points && !asked) setting.assign(reading, setting.value(index.saved->settings));
  }
  reading.labels.clear();
  const Source source = read_source(reading, job);
  const Dataset& rows = *source.points;
  const Dataset& points = *index.points;
  const auto refusal = [&](const std::string& difference) {
    return InputError("{} was made for other data than {}: {}. Build it again, or leave out --data.", settings.index,
                      settings.data, difference);
  };
  const std::size_t indexed =
      points.size() + (index.own_queries && !points.ids.empty() ? index.own_queries->size() : 0);
  if (rows.size() != indexed || rows.dim() != points.dim()) {
    throw refusal(
        fmt::format("{} vectors of dimension {}, not {} of {}", indexed, points.dim(), rows.size(), rows.dim()));
  }
  NodeId row = 0;
  for (NodeId node = 0; node < points.size(); ++node) {
    while (row + 1 < rows.size() && rows.id(row) < points.id(node)) ++row;
    if (!std::ranges::equal(rows[row], points[node])) throw refusal(fmt::format("row {} differs", points.id(node)));
  }
}

Settings settings_under_index(Settings settings, const Source& source, std::vector<std::string>& warnings) {
  const Settings defaults;
  const Settings& built = source.saved ? source.saved->settings : defaults;
  for (const Setting& setting : setting_table()) {
    const bool fixed = setting.stage == Stage::reduction || setting.stage == Stage::codes ||
                       (setting.stage == Stage::graph && source.saved);
    const bool asked = setting.value(settings) != setting.value(defaults);
    if (fixed && asked && setting.value(settings) != setting.value(built)) {
      warnings.push_back(
          fmt::format("--{} has no effect on an index, which is searched as it was built.", setting.name));
    }
    // Long links are drawn from the seed when they are first needed, so the index holds only their settings.
    const bool inherited = !asked && (setting.stage == Stage::links || setting.name == "seed");
    if (fixed || inherited) setting.assign(settings, setting.value(built));
  }
  return settings;
}

}  // namespace nearwalk
