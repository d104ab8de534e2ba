#include "core/engine/pipeline.h"

#include <filesystem>

#include "core/engine/advice.h"
#include "core/engine/graph_stage.h"
#include "core/engine/index_settings.h"
#include "core/engine/memo.h"
#include "core/engine/query_stage.h"
#include "core/engine/speed_stages.h"
#include "core/engine/walk_plan.h"
#include "core/graph/long_links.h"
#include "core/index/index_file.h"
#include "core/settings/setting.h"
#include "core/space/generate.h"
#include "core/tuned/preset.h"

namespace nearwalk {
namespace {

/// The settings of one stage, with the size and time of each file that they name.
std::string key_with_files(const Settings& settings, Stage stage) {
  std::string key = stage_key(settings, {stage});
  for (const Setting& setting : setting_table()) {
    if (setting.stage != stage || setting.field.kind != SettingKind::file || !setting.in_effect(settings)) continue;
    const std::filesystem::path path = setting.text(settings);
    std::error_code missing;
    key += fmt::format("{}@{};", std::filesystem::file_size(path, missing),
                       std::filesystem::last_write_time(path, missing).time_since_epoch().count());
  }
  return key;
}

/// A part of a stage, which keeps the whole of it alive and so in the pipeline's memory.
template <class Whole, class Part>
std::shared_ptr<Part> part_of(const std::shared_ptr<Whole>& whole, const std::shared_ptr<Part>& part) {
  return part ? std::shared_ptr<Part>(whole, part.get()) : nullptr;
}

struct PointStage {
  Source source;
  std::shared_ptr<const ExactSearch> exact;
};

Source make_source(const Settings& settings, const Job& job) {
  if (!settings.index.empty()) {
    Source source = read_index(settings, job);
    if (!settings.data.empty()) require_index_of_data(source, settings, job);
    return source;
  }
  if (!settings.data.empty()) return read_source(settings, job);
  return {.points = std::make_shared<Dataset>(generate_points(settings, job))};
}

/// An engine on its way through the stages. Each key begins with the key of the stage that it is made from.
struct Assembly {
  const Job& job;
  Engine engine;
  std::shared_ptr<const Source> source;
  std::string points_key;
  GraphSite site;
  std::string site_key;

  void warn(const std::vector<std::string>& warnings) {
    engine.warnings.insert(engine.warnings.end(), warnings.begin(), warnings.end());
  }
};

}  // namespace

struct Pipeline::Stages {
  Memo<PointStage> points;
  Memo<QueryStage> queries;
  Memo<FastChoice> choices;
  Memo<ReducedStage> reductions;
  Memo<TunedIndex> codes;
  Memo<std::shared_ptr<ListCache>> nearest_lists;
  Memo<Graph> graphs;
  Memo<std::shared_ptr<const Edges>> links;

  /// They hold the old points, whose memory the new ones may need.
  void forget_later_stages() {
    queries.forget_last();
    reductions.forget_last();
    codes.forget_last();
    nearest_lists.forget_last();
    graphs.forget_last();
    links.forget_last();
  }

  void add_points(Assembly& made) {
    const Settings& settings = made.engine.settings;
    made.points_key = key_with_files(settings, Stage::points);
    // The source holds queries too: a file's own, or rows that are then missing from the points.
    if (!settings.data.empty() && settings.queries.empty()) {
      made.points_key += fmt::format("held-out={},{},{},{};", settings.query_count, settings.planted > 0,
                                     settings.truth.empty(), settings.query_labels);
    }
    const auto stage = points.get(made.points_key, made.job, [&] {
      forget_later_stages();
      Source source = make_source(settings, made.job);
      auto exact = std::make_shared<ExactSearch>(source.points);
      if (exact->size() == 0) throw InputError("{} holds no points to search.", source.points->name);
      return PointStage{std::move(source), std::move(exact)};
    });
    made.source = {stage, &stage->source};
    made.engine.points = part_of(stage, stage->source.points);
    made.engine.exact = part_of(stage, stage->exact);
    made.warn(stage->source.warnings);
  }

  void add_queries(Assembly& made) {
    Engine& engine = made.engine;
    const auto stage = queries.get(made.points_key + key_with_files(engine.settings, Stage::queries), made.job,
                                   [&] { return make_queries(engine.settings, *made.source, engine.exact, made.job); });
    engine.queries = part_of(stage, stage->queries);
    engine.truth = part_of(stage, stage->truth);
    made.warn(stage->warnings);
  }

  void apply_preset(Assembly& made) {
    Settings& settings = made.engine.settings;
    if (!settings.index.empty()) {
      settings = settings_under_index(settings, *made.source, made.engine.warnings);
    } else if (settings.preset == Preset::fast) {
      const auto choose = [&] { return choose_fast(*made.engine.exact, settings.seed, made.job); };
      settings = choices.get(made.points_key, made.job, choose)->applied_to(settings);
    }
  }

  void add_reduction(Assembly& made) {
    Engine& engine = made.engine;
    made.site = {.points = engine.points, .exact = engine.exact};
    made.site_key = made.points_key;
    if (engine.settings.reduce != Reduce::none) {
      made.site_key += stage_key(engine.settings, {Stage::reduction});
      const auto stage = reductions.get(made.site_key, made.job,
                                        [&] { return make_reduced(engine.settings, *made.source, made.job); });
      engine.reduction = part_of(stage, stage->reduction);
      made.site = {.points = part_of(stage, stage->mapped), .exact = part_of(stage, stage->exact)};
    }
    engine.mapped = made.site.points;
  }

  void add_graph(Assembly& made) {
    const Settings& settings = made.engine.settings;
    const std::string budget = fmt::format("cache={};", settings.cache_mb);
    const auto lists = nearest_lists.get(made.site_key + budget, made.job,
                                         [&] { return std::make_shared<ListCache>(local_cache_bytes(settings)); });
    made.site.nearest_lists = part_of(lists, *lists);
    const GraphRecipe& recipe = graph_recipe(settings);
    const bool lazy = recipe.lazy != nullptr && recipe.lazy(settings);
    const std::string key = made.site_key + stage_key(settings, {Stage::graph}) + (lazy ? budget : "");
    const auto make = [&] { return recipe.make(settings, made.site, made.job); };
    made.engine.graph = made.source->graph ? made.source->graph : graphs.get(key, made.job, make);
  }

  void add_links(Assembly& made) {
    const Settings& settings = made.engine.settings;
    if (settings.links == 0) return;
    const std::string key =
        fmt::format("{}{}cache={};", made.site_key, stage_key(settings, {Stage::links}), settings.cache_mb);
    const auto stage =
        links.get(key, made.job, [&] { return long_links(made.engine.mapped, settings, link_cache_bytes(settings)); });
    made.engine.links = part_of(stage, *stage);
  }

  void add_codes(Assembly& made) {
    Engine& engine = made.engine;
    if (engine.settings.quantize == Quantize::none && engine.settings.preset == Preset::none) return;
    engine.tuned = codes.get(made.site_key + stage_key(engine.settings, {Stage::reduction, Stage::codes}), made.job,
                             [&] { return make_tuned(engine, *made.source, made.job); });
  }
};

Pipeline::Pipeline() : stages_(std::make_unique<Stages>()) {}
Pipeline::~Pipeline() = default;

std::shared_ptr<const Engine> Pipeline::build(const Settings& settings, const Job& job) {
  Assembly made{.job = job, .engine = {.settings = settings}};
  stages_->add_points(made);
  stages_->apply_preset(made);
  stages_->add_queries(made);
  stages_->add_reduction(made);
  stages_->add_graph(made);
  stages_->add_links(made);
  stages_->add_codes(made);
  [[maybe_unused]] const WalkPlan start_is_valid(made.engine);
  made.warn(advice_on(made.engine));
  return std::make_shared<Engine>(std::move(made.engine));
}

}  // namespace nearwalk
