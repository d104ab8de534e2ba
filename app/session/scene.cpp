#include "app/session/scene.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/session/diagnosis_views.h"
#include "app/session/scene_file.h"
#include "app/session/scene_memory.h"
#include "core/engine/options.h"
#include "core/io/file_kind.h"
#include "core/settings/setting.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

std::string setting_in_words(const Setting& setting, const Settings& settings) {
  if (setting.name == "llf") return settings.llf ? "LLF" : "no LLF";
  if (setting.name == "links")
    return settings.links == 0 ? "no long links" : counted(static_cast<std::size_t>(settings.links), "long link");
  if (setting.name == "beam" && settings.beam == 1) return "greedy";
  if (setting.field.kind == SettingKind::flag)
    return fmt::format("{}{}",
                       std::get<bool>(setting.value(settings)) ? ""
                       : setting.name == "repair"              ? "no "
                                                               : "not ",
                       setting.name);
  const std::string text = setting.text(settings);
  return fmt::format("{} {}", setting.name, text == "0" && !setting.when_zero.empty() ? setting.when_zero : text);
}

/// For each search, the settings in which it differs from the others.
std::vector<std::string> titles_of(std::span<const OneSearch> runs) {
  std::vector<std::string> titles(runs.size());
  for (const Setting& setting : setting_table()) {
    std::vector<std::string> words(runs.size());
    std::string first;
    bool differs = false;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      const Settings& settings = runs[i].engine->settings;
      if (!setting.in_effect(settings) || setting.stage == Stage::resources) continue;
      words[i] = setting_in_words(setting, settings);
      if (first.empty()) first = words[i];
      differs = differs || words[i] != first;
    }
    for (std::size_t i = 0; differs && i < runs.size(); ++i) {
      if (!words[i].empty()) titles[i] += (titles[i].empty() ? "" : " · ") + words[i];
    }
  }
  for (std::size_t i = 0; i < titles.size(); ++i) {
    if (titles[i].empty()) titles[i] = i + 1 < titles.size() ? "pinned" : "change a setting";
  }
  return titles;
}

SearchRecord record_of(const OneSearch& run, const Layers& layers, const Job& job) {
  const Engine& engine = *run.engine;
  SearchRecord record{.points = engine.points,
                      .graph = engine.graph,
                      .long_links = engine.links,
                      .links_a_node = static_cast<std::size_t>(std::max(engine.settings.links, 1)),
                      .beam = static_cast<std::size_t>(engine.settings.beam),
                      .top = static_cast<std::size_t>(engine.settings.top),
                      .trace = run.trace,
                      .nearest = run.nearest,
                      .found = run.found(),
                      .query_label = run.query_label};
  if (run.insertion) {
    tell_insertion(*run.insertion, record);
  } else {
    record.allowed = engine.search.allowed;
    record.filtering = engine.search.rule(engine);
  }
  if (layers[Layer::components]) record.extras.push_back(components_near_query(run, job));
  if (layers[Layer::pruned]) record.extras.push_back(pruned_edges_overlay(run, job));
  if (const std::string& id = engine.settings.expect; !id.empty()) {
    record.extras.push_back(absence_overlay(explain_absence(run, id, job)));
  } else if (layers[Layer::needed_path] && !run.found() && !run.insertion) {
    record.extras.push_back(needed_path_overlay(run, explain(run, job)));
  }
  for (const Layer layer : {Layer::failing_queries, Layer::failing_starts}) {
    if (layers[layer]) record.extras.push_back(failure_overlay(run, layer, job));
  }
  if (layers[Layer::unreachable]) record.extras.push_back(unreachable_overlay(report_graph(engine, job)));
  return record;
}

/// The map that a view shows, if it shows one. The file of --layout decides its surface by itself.
std::shared_ptr<const Layout> layout_for(const View& view, const Engine& engine, SceneMemory* memory, const Job& job) {
  const bool given = !engine.settings.layout.empty();
  if (view.kind != ViewKind::map && view.kind != ViewKind::map_sphere && !(given && view.kind == ViewKind::automatic))
    return nullptr;
  const LayoutSurface surface = view.kind == ViewKind::map_sphere ? LayoutSurface::sphere : LayoutSurface::plane;
  if (memory != nullptr) return memory->layout(engine, surface, job);
  return std::make_shared<Layout>(given ? read_layout(engine, job) : settled_layout(engine, surface, job));
}

std::vector<Neighbour> around_query(const OneSearch& run, const Job& job) {
  const Point query = run.trace.query;
  return run.query_position && !run.engine->search.allowed
             ? run.engine->truth->nearest(*run.query_position, Layout::neighbourhood, job)
             : run.engine->exact->nearest({&query, 1}, Layout::neighbourhood, job).front();
}

}  // namespace

bool shared_in_comparison(const Setting& setting) {
  return setting.stage == Stage::points || setting.stage == Stage::queries || setting.stage == Stage::one_query ||
         setting.stage == Stage::resources || setting.name == "start";
}

std::vector<Settings> Setup::panes() const {
  std::vector<Settings> panes = pinned;
  for (Settings& pane : panes) {
    for (const Setting& setting : setting_table()) {
      if (shared_in_comparison(setting)) setting.copy(settings, pane);
    }
  }
  panes.push_back(settings);
  return panes;
}

ShownScene run_scene(const Scene& scene, Pipeline& pipeline, const Job& job, SceneMemory* memory) {
  std::vector<OneSearch> runs;
  for (const Settings& settings : scene.setup.panes()) runs.push_back(search_once(pipeline.build(settings, job), job));
  const std::shared_ptr<const Dataset>& points = runs.back().engine->points;
  const auto colours = memory != nullptr ? memory->colours(points, scene.view) : colour_points(*points, scene.view);
  const auto layout = layout_for(scene.view, *runs.back().engine, memory, job);
  const std::vector<Neighbour> around = layout ? around_query(runs.back(), job) : std::vector<Neighbour>();

  std::vector<SearchRecord> records;
  for (std::string& title : titles_of(runs)) {
    records.push_back(record_of(runs[records.size()], scene.view.layers, job));
    records.back().title = std::move(title);
    const Engine& engine = *runs[records.size() - 1].engine;
    records.back().colours = memory != nullptr ? memory->faded(colours, engine) : faded_colours(colours, engine);
    records.back().layout = layout;
    records.back().around_query = around;
  }
  ShownScene shown{{place_searches(std::move(records), scene.view, job), scene.view, scene.timeline},
                   std::make_shared<const std::vector<OneSearch>>(std::move(runs)),
                   scene.setup,
                   scene.figure};
  const auto length = static_cast<double>(shown.length());
  shown.playhead = std::min(scene.step.value_or(length), length);
  return shown;
}

std::vector<NamedScene> presets() {
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "presets.inc"
  };
  std::vector<NamedScene> found;
  for (Json preset : Json::parse(files[0].second)) {
    preset["view"]["edition"] = latest_edition;
    if (!preset.contains("file")) {
      found.push_back({preset.at("name"), preset.at("help"), scene_from_json(preset)});
    } else if (const std::string file = preset.at("file"); std::filesystem::exists(file)) {
      found.push_back({preset.at("name"), preset.at("help"), scene_for_file(file)});
    }
  }
  return found;
}

Scene scene_for_file(const std::string& path) {
  Scene scene;
  Settings& settings = scene.setup.settings;
  settings = settings_for_file(path, {}).value_or(settings);
  if (!index_supplies_beam(settings.index)) settings.beam = 10;
  if (settings.index.empty()) {
    settings.k = 16;
    settings.links = 8;
    settings.llf = true;
    settings.long_steps = 7;
  }
  // On a lazy graph, ten thousand queries would keep the statistics busy for minutes.
  if (!settings.queries.empty()) settings.query_count = 1000;
  return scene;
}

}  // namespace nearwalk
