#include "app/session/first_graph.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "core/build/builders.h"
#include "core/settings/setting.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr std::size_t enough_queries = 50;

/// The low end of the interval is what this graph's true recall is known to exceed. Another sample of queries falls
/// short of the true recall by its own error, which the margin is for.
bool holds(const Trial& trial) { return trial.recall >= 1 || trial.recall_interval.low >= promised_recall + 0.02; }

/// The engine on `count` of its queries, spread evenly from `first` up to `last`.
Engine on_some_queries(Engine engine, std::size_t first, std::size_t last, std::size_t count) {
  if (count == engine.queries->size()) return engine;
  std::vector<NodeId> rows(count);
  for (std::size_t i = 0; i < count; ++i) rows[i] = static_cast<NodeId>(first + i * (last - first) / count);
  engine.queries = std::make_shared<Dataset>(engine.queries->select(rows));
  engine.truth = std::make_shared<Truth>(engine.truth->among(), engine.queries);
  return engine;
}

/// Tries the beams in turn, and stops at the first that holds: on the first queries, and, since a file of them may be
/// sorted, on some from all through the rest.
GraphChosen with_narrowest_beam(Settings settings, const std::vector<int>& beams, Pipeline& pipeline, const Job& job) {
  GraphChosen chosen{.engine = pipeline.build(settings, job)};
  const std::size_t used = std::min(chosen.engine->queries->size(), queries_to_choose_on);
  Engine engine = on_some_queries(*chosen.engine, 0, used, used);
  Settings whole_file = settings;
  if (!settings.queries.empty()) whole_file.query_count = 0;
  const auto whole = pipeline.build(whole_file, job);
  const std::size_t all = whole->queries->size();
  std::optional<Engine> other;
  if (all >= used + 4 * enough_queries)
    other.emplace(on_some_queries(*whole, used, all, std::min(all - used, queries_to_choose_on)));
  const auto trial_on = [&](Engine& searched) {
    searched.search.beam = static_cast<std::size_t>(settings.beam);
    return trial_of(settings, evaluate(searched, job.quietly()));
  };
  for (std::size_t i = 0; i < beams.size() && !chosen.reached; ++i) {
    job.progress("Choosing a beam", i, beams.size());
    settings.beam = std::max(beams[i], settings.top);
    chosen.trial = trial_on(engine);
    chosen.reached = holds(chosen.trial) && (!other || holds(trial_on(*other)));
  }
  return chosen;
}

/// A build is too slow to be tried twice, so its degree is guessed from how many directions a point has neighbours in.
Settings first_pruned(Settings settings, const Engine& engine, const Job& job) {
  constexpr double many_dimensions = 20;
  constexpr std::size_t slow_to_build = 10'000'000;
  const Dataset& points = *engine.points;
  const bool hard = points.metric == Metric::inner_product ||
                    neighbour_distances(*engine.exact, 100, settings.seed, job).intrinsic_dimension > many_dimensions;
  const Settings plain;
  settings.graph = GraphKind::pruned;
  settings.k = hard ? 63 : 31;
  settings.links = plain.links;
  settings.llf = plain.llf;
  settings.long_steps = plain.long_steps;
  const int dim = points.size() * points.dim() < slow_to_build
                      ? 0
                      : choose_fast(*engine.exact, settings.seed, Edition::first, job).reduce_dim;
  if (dim > 0) {
    settings.reduce = Reduce::pca;
    settings.reduce_dim = dim;
  }
  return settings;
}

}  // namespace

Settings with_instant_graph(Settings settings) {
  settings.k = 16;
  settings.links = 8;
  settings.llf = true;
  settings.long_steps = 7;
  settings.beam = 10;
  return settings;
}

bool is_of_method(const Setting& setting) {
  return setting.stage >= Stage::reduction && setting.stage <= Stage::search && setting.name != "top" &&
         setting.name != "c";
}

GraphChosen choose_graph(const Trial& first, Pipeline& pipeline, const Job& job) {
  job.progress("Choosing a graph", 0, 1);
  const auto engine = pipeline.build(first.settings, job);
  // A handful of queries may all succeed by luck, so they get a beam that seldom needs it.
  const bool unsure = first.queries < enough_queries && engine->points->size() > 1000;
  if (holds(first) && !unsure) {
    if (GraphChosen kept = with_narrowest_beam(first.settings, {first.settings.beam}, pipeline, job); kept.reached)
      return kept;
  }
  std::vector<int> beams = {10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 400, 500};
  if (unsure) std::erase_if(beams, [](int beam) { return beam < 100; });
  Settings settings = first_pruned(first.settings, *engine, job.quietly());
  GraphChosen best = with_narrowest_beam(settings, beams, pipeline, job);
  if (best.reached) return best;

  settings.k = 2 * settings.k + 1;
  settings.reduce = first.settings.reduce;
  settings.reduce_dim = first.settings.reduce_dim;
  beams.insert(beams.end(), {1000, 2000});
  GraphChosen denser = with_narrowest_beam(settings, beams, pipeline, job);
  if (denser.reached || denser.trial.recall > best.trial.recall) best = std::move(denser);
  return best.reached || best.trial.recall > first.recall ? best : GraphChosen{first, false, engine};
}

std::string choice_in_words(const GraphChosen& chosen) {
  const Trial& trial = chosen.trial;
  const Settings& settings = trial.settings;
  const std::string graph =
      settings.graph == GraphKind::pruned
          ? fmt::format("a pruned graph of up to {} neighbours{}", settings.k,
                        settings.reduce == Reduce::none
                            ? ""
                            : fmt::format(", on {} principal components,", settings.reduce_dim))
          : fmt::format("the graph of the {} nearest neighbours, with {} long links,", settings.k, settings.links);
  const std::string doubt = !chosen.reached
                                ? fmt::format(" Nothing that was tried is sure to reach {}.", promised_recall)
                            : trial.queries < enough_queries ? " So few say little about others."
                                                             : "";
  return fmt::format("Chose {} and a beam of {}: recall {:.3f} on {} {}.{}", graph, settings.beam, trial.recall,
                     with_commas(trial.queries), trial.queries == 1 ? "query" : "queries", doubt);
}

FirstGraph::FirstGraph(Events& events, Request& request, Pipeline& pipeline)
    : events_(events), request_(request), pipeline_(pipeline), task_(events, {.spare_time = true}) {
  task_.on_failure = [this](const std::string& message) {
    key_.reset();
    say("No better graph was built. " + message, Notice::Kind::warning);
  };
}

void FirstGraph::open(const Scene& scene, bool play, Arrival arrival) {
  const Events::Batch batch(events_);
  give_way();
  request_.show(scene, play, std::move(arrival));
  if (scene.setup.settings.data.empty() || !scene.setup.settings.index.empty() || !scene.setup.pinned.empty()) return;
  key_ = statistics_key(request_.settings());
  opened_ = scene;
}

void FirstGraph::give_way() {
  if (!std::exchange(key_, std::nullopt)) return;
  task_.cancel();
  say({});
}

void FirstGraph::check_request() {
  const std::optional<Scene>& scene = request_.arrival().scene;
  if (key_ && (statistics_key(request_.settings()) != key_ || !request_.setup().pinned.empty() ||
               (scene && scene != opened_))) {
    give_way();
  }
}

void FirstGraph::go_on(const Evaluation& evaluation) {
  if (!key_ || task_.busy()) return;
  const Trial first = trial_of(request_.settings(), evaluation);
  task_.start(
      [this, first](const Job& job, const Task::Deliver& deliver) {
        deliver([this, chosen = choose_graph(first, pipeline_, job)] { take(chosen); });
      },
      first.settings.threads);
  if (holds(first)) return;
  say(
      fmt::format("Recall is {:.2f} on this graph, which needed no building. A better one is on its way, unless you "
                  "change a setting.",
                  first.recall));
}

void FirstGraph::take(const GraphChosen& chosen) {
  key_.reset();
  Settings settings = request_.settings();  // The query may have changed meanwhile.
  for (const Setting& setting : setting_table()) {
    if (is_of_method(setting)) setting.copy(chosen.trial.settings, settings);
  }
  if (settings == request_.settings()) return say(choice_in_words(chosen));
  say({});
  request_.apply(settings);
  request_.when_shown([this, chosen, key = statistics_key(settings)] {
    if (statistics_key(request_.settings()) == key) say(choice_in_words(chosen) + " Undo goes back.");
  });
}

void FirstGraph::say(const std::string& words, Notice::Kind kind) {
  Notice notice = events_.notice();
  const bool own = !said_.empty() && notice.text.ends_with(said_);
  if (own) notice.text.resize(notice.text.size() - std::min(notice.text.size(), said_.size() + 1));
  said_ = words;
  if (!own && words.empty()) return;
  if (notice.kind != Notice::Kind::warning || notice.text.empty()) return events_.tell({kind, words});
  events_.tell({notice.kind, notice.text + (words.empty() ? "" : " ") + words});
}

}  // namespace nearwalk
