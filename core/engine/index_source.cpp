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
  built.beam = static_cast<int>(
      std::clamp<std::size_t>(index.facts.ef_search.value_or(index.facts.usual_beam.value_or(1)), 1, widest));
  if (index.reranking.of == Reranking::Of::best) built.k_factor = index.reranking.factor;
  return built;
}

void require_index_of_data(const Source& index, const Settings& settings, const Job& job) {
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

void add_originals(Source& index, Settings reading, const Job& job) {
  const Metric metric = index.facts.original_metric.value_or(index.points->metric);
  reading.metric = metric == Metric::l2        ? MetricChoice::l2
                   : metric == Metric::angular ? MetricChoice::angular
                                               : MetricChoice::inner_product;
  reading.labels = reading.attributes = "";
  const Source source = read_source(reading, job, false);
  index.warnings.insert(index.warnings.end(), source.warnings.begin(), source.warnings.end());
  index.own_queries = source.own_queries;
  restore_originals(index, *source.points, job);
}

/// The ids of an index that Nearwalk built are rows of its file, among which are those that were held out.
void add_attributes(Source& index, const Settings& settings, const Job& job) {
  const Attributes table = read_attributes(settings.attributes, {}, settings.encoding, index.warnings, job);
  Dataset points = *index.points;
  const Attributes rows = attributes_by_id(table, points, index.recipe.empty(), settings.attributes, index.warnings);
  for (const Attribute& column : rows.columns()) points.attributes.add(column);
  index.set_points(std::make_shared<Dataset>(std::move(points)));
}

}  // namespace

Source read_index(const Settings& settings, const Job& job) {
  Source source{read_index_file(settings.index, index_options(settings), job)};
  if (!settings.data.empty() && !source.recipe.empty()) {
    require_index_of_data(source, settings, job);
  } else if (!settings.data.empty()) {
    add_originals(source, settings, job);
  } else if (source.facts.points_decoded) {
    source.warnings.push_back(fmt::format(
        "{} holds {}, so recall is measured against the exact neighbours among those, and leaves out what they lose. "
        "--data with the original vectors measures that too.",
        settings.index, source.facts.storage));
  }
  if (!settings.attributes.empty()) add_attributes(source, settings, job);
  return source;
}

Settings settings_under_index(Settings asked, const Source& source, std::vector<std::string>& warnings) {
  const Settings built = settings_of_index(source, asked.index);
  const IndexFacts& facts = source.facts;
  if ((facts.ef_search || facts.usual_beam) && !setting_named("beam").asked(asked)) {
    warnings.push_back(fmt::format("{}: taking {} {}, {}, as the beam; --beam overrides it.", asked.index,
                                   facts.ef_search ? "its" : facts.format + "'s default", facts.beam_name, built.beam));
  }
  if (asked.k_factor == 0) asked.k_factor = built.k_factor;
  if (asked.k_factor > 0 && built.k_factor == 0)
    warnings.push_back(fmt::format("--k-factor has no effect, as {} does not refine.", asked.index));
  if (!asked.collection.empty() && facts.collection.empty())
    warnings.push_back(fmt::format("--collection has no effect, as {} is no Chroma store.", asked.index));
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
  const std::string& format = engine.facts.format;
  const bool plain = !engine.estimates() && engine.points->text_ids.empty() && !engine.rules.starts_full &&
                     engine.reranking.of != Reranking::Of::best;
  if (!format.empty() && format != "nearwalk" && !(plain && (format == "hnswlib" || format == "faiss"))) {
    throw InputError("{}: a saved index cannot hold the codes, ids or rules of this {}. Open it with --index as it is.",
                     engine.settings.index, engine.graph->name);
  }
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
