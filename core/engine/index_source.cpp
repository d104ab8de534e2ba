#include <algorithm>

#include "core/engine/source.h"
#include "core/io/attribute_file.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// The settings with which an index was built, as far as it says.
Settings settings_of_index(const IndexFile& index, const std::string& path) {
  Settings built;
  for (const auto& [name, text] : index.recipe) {
    // One that a later release has added cannot matter here, or the version would have changed.
    const auto known = std::ranges::find(setting_table(), name, &Setting::name);
    if (known == setting_table().end() || known->field.kind == SettingKind::file) continue;
    try {
      known->parse(built, text);
    } catch (const InputError&) {
      throw InputError("{}: this saved index is damaged in its flags. Make it again.", path);
    }
  }
  const auto widest = static_cast<std::size_t>(setting_named("beam").range.greatest);
  built.beam = static_cast<int>(std::clamp<std::size_t>(index.facts.ef_search.value_or(1), 1, widest));
  return built;
}

void require_index_of_data(const Source& index, const Settings& settings, const Job& job) {
  if (index.recipe.empty())
    throw InputError("{} holds its own vectors: give --data or --index, not both.", settings.index);
  const Settings built = settings_of_index(index, settings.index);
  Settings reading = settings;
  for (const Setting& setting : setting_table()) {
    if (setting.stage == Stage::points && !setting.asked(settings)) setting.copy(built, reading);
  }
  reading.labels = reading.attributes = "";
  const Source source = read_source(reading, job, false);
  const Dataset& rows = *source.points;
  const Dataset& points = *index.points;
  const auto refusal = [&](const std::string& difference) {
    return InputError("{} was made for other data than {}: {}. Build it again, or leave out --data.", settings.index,
                      settings.data, difference);
  };
  const bool held_out = index.own_queries && !points.ids.empty() && rows.size() != points.size();
  const std::size_t indexed = points.size() + (held_out ? index.own_queries->size() : 0);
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

/// The ids of an index that Nearwalk built are rows of its file, among which are those that were held out.
void add_attributes(Source& index, const Settings& settings, const Job& job) {
  const Attributes table = read_attributes(settings.attributes, {}, settings.encoding, index.warnings, job);
  Dataset points = *index.points;
  const Attributes rows = attributes_by_id(table, points, index.recipe.empty(), settings.attributes, index.warnings);
  for (const Attribute& column : rows.columns()) points.attributes.add(column);
  const bool unmapped = index.mapped == index.points;
  index.points = std::make_shared<Dataset>(std::move(points));
  if (unmapped) index.mapped = index.points;
}

}  // namespace

Source read_index(const Settings& settings, const Job& job) {
  Source source{read_index_file(settings.index, index_options(settings), job)};
  if (!settings.data.empty()) require_index_of_data(source, settings, job);
  if (!settings.attributes.empty()) add_attributes(source, settings, job);
  return source;
}

Settings settings_under_index(Settings asked, const Source& source, std::vector<std::string>& warnings) {
  const Settings built = settings_of_index(source, asked.index);
  if (source.facts.ef_search && !setting_named("beam").asked(asked)) {
    warnings.push_back(
        fmt::format("{}: taking its efSearch, {}, as the beam; --beam overrides it.", asked.index, built.beam));
  }
  for (const Setting& setting : setting_table()) {
    const bool fixed = setting.stage == Stage::reduction || setting.stage == Stage::codes ||
                       (setting.stage == Stage::graph && !source.recipe.empty());
    if (fixed && setting.asked(asked) && setting.value(asked) != setting.value(built)) {
      warnings.push_back(
          fmt::format("--{} has no effect on an index, which is searched as it was built.", setting.name));
    }
    // Long links are drawn from the seed when they are first needed, so the index holds only their settings.
    if (fixed || (setting.from_index && !setting.asked(asked))) setting.assign(asked, setting.value(built));
  }
  return asked;
}

void save_index(const Engine& engine, AtomicFile& file, const Job& job) {
  IndexFile saved{engine};
  saved.own_queries = engine.queries;
  for (const Setting& setting : setting_table()) {
    const bool builds = setting.stage != Stage::queries && setting.stage <= Stage::codes;
    if (!builds || setting.field.kind == SettingKind::file || (setting.added && !setting.asked(engine.settings)))
      continue;
    saved.recipe.emplace_back(setting.name, setting.name == "metric" ? std::string(metric_flag(engine.points->metric))
                                                                     : setting.text(engine.settings));
  }
  write_saved_index(saved, file, job);
}

}  // namespace nearwalk
