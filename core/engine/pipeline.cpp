#include "core/engine/pipeline.h"

#include <filesystem>

#include "core/build/builders.h"
#include "core/engine/stages.h"
#include "core/reduce/nibble_codes.h"
#include "core/runtime/once.h"
#include "core/settings/setting.h"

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
  std::shared_ptr<Once<std::string>> content_key = std::make_shared<Once<std::string>>();
};

Source make_source(const Settings& settings, bool hold_out, const Job& job) {
  if (!settings.index.empty()) return read_index(settings, job);
  if (!settings.data.empty()) return read_source(settings, job, hold_out);
  Source source;
  source.mapped = source.points = std::make_shared<Dataset>(generate_points(sphere_options(settings), job));
  return source;
}

/// An engine on its way through the stages. Each key begins with the key of the stage that it is made from.
struct Assembly {
  const Job& job;
  Settings settings;  ///< As asked at first, and resolved once the source is known.
  bool keeps_every_row = false;
  Index index;
  std::shared_ptr<const Source> source;
  std::shared_ptr<const ExactSearch> exact;
  std::shared_ptr<const FilterStage> filter;
  std::shared_ptr<const QueryStage> queries;
  std::string points_key;
  std::string growth_key;  ///< Empty unless the graph lacks some of the points.
  std::shared_ptr<const GrowthPlan> plan;
  GraphSite site;
  std::string site_key;
  std::vector<std::string> warnings;

  // On disk a key names the content that a stage is made from, where in memory it names the settings and files.
  CachedStages disk{nullptr, job};
  std::string points_content;
  std::string site_content;
  std::vector<std::function<void()>> savers;

  [[nodiscard]] std::string disk_key(std::string_view kind, const std::string& content, Stage stage) const {
    return fmt::format("{} {} seed={};{}", kind, content, settings.seed, stage_key(settings, {stage}));
  }

  void keep_on_disk(const std::string& key, const std::shared_ptr<ListCache>& lists) {
    savers.push_back(disk.lists(key, lists, index.points->size()));
  }

  void warn(const std::vector<std::string>& more) { warnings.insert(warnings.end(), more.begin(), more.end()); }

  /// A value that was made from the points is not kept if their file has changed meanwhile.
  template <class Value>
  [[nodiscard]] Value checked(Value value) const {
    index.points->vectors.require_intact();
    return value;
  }
};

}  // namespace

struct Pipeline::Stages {
  Memo<PointStage> points;
  Memo<GrowthStage> plans;
  Memo<std::shared_ptr<GrowthMemory>> growths;
  Memo<FilterStage> filters;
  Memo<QueryStage> queries;
  Memo<FastChoice> choices;
  Memo<ReducedStage> reductions;
  Memo<Dataset> codes;
  Memo<std::shared_ptr<ListCache>> nearest_lists;
  Memo<Graph> graphs;
  Memo<std::shared_ptr<const Edges>> links;

  /// They hold the old points, whose memory the new ones may need.
  void forget_later_stages() {
    plans.forget_last();
    growths.forget_last();
    filters.forget_last();
    queries.forget_last();
    reductions.forget_last();
    codes.forget_last();
    nearest_lists.forget_last();
    graphs.forget_last();
    links.forget_last();
  }

  void add_points(Assembly& made) {
    const Settings& settings = made.settings;
    made.points_key = key_with_files(settings, Stage::points);
    // The source holds queries too: a file's own, or rows that are then missing from the points.
    if (!settings.data.empty() && settings.queries.empty()) {
      made.points_key += fmt::format("held-out={},{},{},{},{};", made.keeps_every_row, settings.query_count,
                                     settings.planted > 0, settings.truth.empty(), settings.query_labels);
    }
    const auto stage = points.get(made.points_key, made.job, [&] {
      forget_later_stages();
      Source source = make_source(settings, !made.keeps_every_row, made.job);
      label_source(source, settings, made.job);
      auto exact = std::make_shared<ExactSearch>(source.points);
      if (exact->size() == 0) throw InputError("{} holds no points to search.", source.points->name);
      return PointStage{std::move(source), std::move(exact)};
    });
    made.source = {stage, &stage->source};
    made.index = stage->source;
    made.index.points = part_of(stage, stage->source.points);
    made.exact = part_of(stage, stage->exact);
    made.site = {.points = made.index.points, .exact = made.exact};
    made.site_key = made.points_key;
    constexpr std::size_t least_values_cached = 20'000;
    const Dataset& rows = *made.index.points;
    if (!settings.generated() && rows.size() * rows.dim() >= least_values_cached)
      made.disk.cache = disk_cache_of(settings);
    if (made.disk.cache)
      made.points_content = stage->content_key->get(made.job, [&] { return made.disk.digest(rows); });
    made.site_content = made.points_content;
    made.warn(stage->source.warnings);
  }

  void add_plan(Assembly& made) {
    const Settings& s = made.settings;
    if (!setting_named("order").in_effect(s)) return;
    const std::string key = fmt::format("growth={},{},{},{},{},{};", s.graph == GraphKind::vamana,
                                        static_cast<int>(s.order), s.inserted, s.deleted, s.repair, s.insert);
    const auto stage =
        plans.get(made.points_key + key, made.job, [&] { return plan_growth(s, *made.index.points, made.job); });
    made.plan = part_of(stage, stage->plan);
    if (!stage->exact) return;
    made.growth_key = key;
    made.exact = part_of(stage, stage->exact);
    made.index.points = {made.exact, &made.exact->points()};
    made.index.mapped = made.index.points;
  }

  void add_queries(Assembly& made) {
    if (made.keeps_every_row && !made.source->own_queries) return;
    const std::string key = made.points_key + made.growth_key + key_with_files(made.settings, Stage::queries);
    if (made.settings.filtered()) {
      made.filter =
          filters.get(key, made.job, [&] { return make_filter(made.settings, *made.index.points, made.job); });
      made.warn(made.filter->warnings);
    }
    made.queries = queries.get(key, made.job, [&] {
      return make_queries(made.settings, *made.source, made.filter ? made.filter->exact : made.exact, made.job);
    });
    made.warn(made.queries->warnings);
    if (const auto& found = made.queries->truth->found(); made.disk.cache && !made.filter && made.growth_key.empty()) {
      made.keep_on_disk(fmt::format("truth {} {}", made.points_content, made.disk.digest(*made.queries->queries)),
                        found);
    }
  }

  void resolve(Assembly& made) {
    Settings& settings = made.settings;
    if (!settings.index.empty()) {
      settings = settings_under_index(settings, *made.source, made.warnings);
    } else if (settings.preset == Preset::fast) {
      const auto edition = static_cast<int>(settings.edition);
      const auto choice = choices.get(fmt::format("{}{}", made.points_key, edition), made.job, [&] {
        return made.disk.choice(fmt::format("preset {} {} {}", made.points_content, settings.seed, edition), [&] {
          return made.checked(choose_fast(*made.exact, settings.seed, settings.edition, made.job));
        });
      });
      settings.refine = choice->refine;
      settings.graph = GraphKind::pruned;
      settings.k = choice->k;
      settings.approximate = false;
      settings.reduce = choice->reduce_dim > 0 ? Reduce::pca : Reduce::none;
      if (choice->reduce_dim > 0) settings.reduce_dim = choice->reduce_dim;
      settings.quantize = choice->code_bits == 8   ? Quantize::eight_bits
                          : choice->code_bits == 4 ? Quantize::four_bits
                                                   : Quantize::none;
    }
  }

  void add_reduction(Assembly& made) {
    if (made.settings.reduce == Reduce::none) return;
    made.site_key += stage_key(made.settings, {Stage::reduction});
    const auto stage = reductions.get(made.site_key, made.job, [&] {
      const ReductionOptions options = reduction_options(made.settings);
      const std::string key =
          fmt::format("reduction {} {} {} {} {} {}", made.points_content, static_cast<int>(options.kind), options.dim,
                      options.epochs, options.seed, static_cast<int>(options.edition));
      return made.disk.reduced(key, *made.source->points, options);
    });
    made.index.reduction = part_of(stage, stage->reduction);
    made.site = {.points = part_of(stage, stage->mapped), .exact = part_of(stage, stage->exact)};
    made.index.mapped = made.site.points;
    if (made.disk.cache)
      made.site_content = stage->content_key.empty() ? made.disk.digest(*stage->mapped) : stage->content_key;
  }

  void add_graph(Assembly& made) {
    const Settings& settings = made.settings;
    const std::string budget = fmt::format("cache={};", settings.cache_mb);
    const auto lists = nearest_lists.get(made.site_key + budget, made.job,
                                         [&] { return std::make_shared<ListCache>(local_cache_bytes(settings)); });
    made.site.nearest_lists = part_of(lists, *lists);
    const GraphRecipe& recipe = graph_recipe(settings);
    const bool lazy = recipe.lazy != nullptr && recipe.lazy(settings);
    // What the preset chose is not in effect as a setting, and so in no stage's key.
    std::string shape =
        recipe.name == "pruned" && settings.refine > 0 && settings.quantize != Quantize::none ? "on codes;" : "";
    if (settings.preset == Preset::fast) shape += fmt::format("preset={},{};", settings.k, settings.refine);
    const std::string key = made.site_key + stage_key(settings, {Stage::graph}) + shape + (lazy ? budget : "");
    const std::string on_disk = made.disk_key(lazy ? "lists" : "graph", made.site_content, Stage::graph) + shape;
    const bool partial = !made.growth_key.empty() || (made.plan && made.plan->watches_first);
    made.site.plan = made.plan;
    if (partial) {
      Settings whole = settings;
      whole.inserted = 0;
      whole.deleted = 0;
      whole.insert.clear();
      const auto grown = growths.get(made.site_key + stage_key(whole, {Stage::graph}), made.job,
                                     [] { return std::make_shared<GrowthMemory>(); });
      made.site.grown = part_of(grown, *grown);
    }
    const auto make = [&] { return made.checked(recipe.make(settings, made.site, made.job)); };
    made.index.graph = graphs.get(
        key, made.job, [&] { return lazy || partial ? make() : made.disk.built_graph(on_disk, made.site, make); });
    if (const auto* edges = dynamic_cast<const LazyEdges*>(made.index.graph->local.get())) {
      // The lists of the nearest serve every k.
      made.keep_on_disk(made.index.graph->k ? "lists " + made.site_content : on_disk, edges->cache());
    }
  }

  void add_links(Assembly& made) {
    const Settings& settings = made.settings;
    if (settings.links == 0) return;
    const std::string key = fmt::format("{}{}{}cache={};", made.site_key, made.growth_key,
                                        stage_key(settings, {Stage::links}), settings.cache_mb);
    const auto stage = links.get(key, made.job, [&] {
      return long_links(made.index.mapped, paper_parameters(settings).links, link_cache_bytes(settings));
    });
    made.index.links = part_of(stage, *stage);
    made.keep_on_disk(made.disk_key("links", made.site_content, Stage::links),
                      dynamic_cast<const LazyEdges&>(**stage).cache());
  }

  void add_codes(Assembly& made) {
    if (made.settings.quantize == Quantize::none) return;
    const bool nibbles = made.settings.quantize == Quantize::four_bits;
    const auto make = [&] {
      return made.checked((nibbles ? encode_nibbles : encode_points)(*made.index.mapped, made.job));
    };
    made.index.set_codes(codes.get(fmt::format("{}{}", made.site_key, nibbles), made.job, make));
  }

  std::shared_ptr<const Engine> assemble(Assembly made) {
    add_points(made);
    resolve(made);
    add_plan(made);
    add_queries(made);
    if (!made.index.graph) {
      add_reduction(made);
      add_graph(made);
      add_codes(made);
    }
    add_links(made);
    const auto engine = std::make_shared<Engine>(made.index, made.settings);
    engine->exact = made.exact;
    engine->facts = made.source->facts;
    if (made.filter) engine->search.allowed = part_of(made.filter, made.filter->allowed);
    engine->disk_cache = made.disk.cache;
    engine->content_key = made.points_content + made.growth_key;
    engine->save_lists = [points = made.index.points, savers = std::move(made.savers)] {
      points->vectors.require_intact();
      for (const auto& save : savers) save();
    };
    if (made.queries) {
      engine->queries = part_of(made.queries, made.queries->queries);
      engine->truth = part_of(made.queries, made.queries->truth);
      if (engine->round_query) engine->search.query_lengths = {engine->queries, &engine->queries->lengths};
    }
    made.warn(advice_on(*engine));
    engine->warnings = std::move(made.warnings);
    return engine;
  }
};

Pipeline::Pipeline() : stages_(std::make_unique<Stages>()) {}
Pipeline::~Pipeline() = default;

std::shared_ptr<const Engine> Pipeline::build(const Settings& settings, const Job& job) {
  return stages_->assemble({.job = job, .settings = settings});
}

std::shared_ptr<const Engine> Pipeline::build_to_save(Settings settings, const Job& job) {
  const bool holds_out =
      settings.index.empty() && settings.query_count > 0 && settings.queries.empty() && settings.planted == 0;
  const bool every_row = !settings.generated() && !holds_out;
  if (every_row) {
    if (!settings.queries.empty()) settings.query_labels.clear();
    settings.queries = settings.truth = "";
    settings.planted = 0;
    settings.query_count = 0;
  }
  settings.beam = 2;  // It is not saved, so it needs no advice.
  return stages_->assemble({.job = job, .settings = settings, .keeps_every_row = every_row});
}

std::shared_ptr<const Engine> engine_on_fewer(const Engine& engine, std::size_t n, std::size_t queries,
                                              const Job& job) {
  Settings settings = engine.settings;
  if (!settings.index.empty()) return nullptr;
  settings.query_count = static_cast<std::int64_t>(std::min(queries, engine.queries->size()));
  settings.truth.clear();  // It is the truth among all of the points.
  (settings.generated() ? settings.n : settings.limit) = static_cast<std::int64_t>(n);
  return Pipeline().build(settings, job);
}

}  // namespace nearwalk
