#include "core/engine/speed_stages.h"

#include "core/settings/setting.h"
#include "core/tuned/coded_map.h"
#include "core/tuned/saved_index.h"

namespace nearwalk {

Settings keeping_every_row(Settings settings) {
  settings.queries = settings.truth = settings.query_labels = "";
  settings.planted = 1;
  settings.query_count = 1;
  return settings;
}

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

ReducedStage make_reduced(const Settings& settings, const Source& source, const Job& job) {
  ReducedStage stage;
  stage.reduction = source.saved ? source.saved->reduction
                                 : std::make_shared<Reduction>(make_reduction(*source.points, settings, job));
  stage.mapped = std::make_shared<Dataset>(stage.reduction->map_all(*source.points, job));
  stage.exact = std::make_shared<ExactSearch>(stage.mapped);
  return stage;
}

TunedIndex make_tuned(const Engine& engine, const Source& source, const Job& job) {
  TunedIndex tuned;
  if (engine.settings.quantize == Quantize::none) return tuned;
  tuned.codes = source.saved ? source.saved->codes : std::make_shared<Codes>(encode_points(*engine.mapped, job));
  if (engine.reduction) tuned.map_layers = encode_layers(*engine.reduction);
  return tuned;
}

}  // namespace nearwalk
