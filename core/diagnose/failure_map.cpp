#include "core/diagnose/failure_map.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/engine/searcher.h"
#include "core/engine/truth.h"
#include "core/engine/walk_plan.h"
#include "core/measure/evaluation.h"
#include "core/runtime/parallel.h"

namespace nearwalk {
namespace {

/// The Fibonacci lattice: points of equal area, so that a failing region shows its shape without the noise of a sample.
Dataset lattice_on_globe(std::size_t count) {
  Dataset lattice{.vectors = Vectors(count, 3), .metric = Metric::angular};
  for (std::size_t i = 0; i < count; ++i) {
    const auto at = static_cast<double>(i);
    const double height = 1 - (2 * at + 1) / static_cast<double>(count);
    const double radius = std::sqrt(1 - height * height);
    const double turn = 2 * std::numbers::pi * at / std::numbers::phi;
    const std::span<float> point = lattice.vectors[i];
    point[0] = static_cast<float>(radius * std::cos(turn));
    point[1] = static_cast<float>(radius * std::sin(turn));
    point[2] = static_cast<float>(height);
  }
  return lattice;
}

template <class RowAt>
std::shared_ptr<const Dataset> queries_made_of(const Dataset& like, std::size_t count, RowAt&& row_at) {
  require_memory(static_cast<double>(count * like.dim() * sizeof(float)), "The queries of a failure map");
  Dataset rows{.vectors = Vectors(count, like.dim()), .metric = like.metric};
  for (std::size_t i = 0; i < count; ++i) std::ranges::copy(row_at(i), rows.vectors[i].begin());
  return std::make_shared<Dataset>(std::move(rows));
}

double percent_failing(const FailureMap& map) {
  return 100.0 * static_cast<double>(map.failed.size()) / static_cast<double>(map.tried());
}

/// Searches for all of the engine's queries, and enters each at the place that `place_of` gives it.
FailureMap fill_map(FailureMap map, const Engine& engine, const std::function<NodeId(std::size_t)>& place_of,
                    const std::function<std::string(const FailureMap&)>& caption, const Job& job,
                    const FailureMapListener& so_far) {
  std::ignore = evaluate(engine, job, [&](const Evaluation& evaluation) {
    for (std::size_t i = map.tried(); i < evaluation.results.size(); ++i) {
      (evaluation.results[i].recall < 1 ? map.failed : map.succeeded).push_back(place_of(i));
    }
    map.caption = caption(map);
    if (so_far) so_far(map);
  });
  return map;
}

std::string starts_caption(const FailureMap& map, const Engine& engine) {
  return fmt::format("This query fails from {} of {} {}starts ({:.3g}%){}.", map.failed.size(), map.tried(),
                     map.sampled ? "random " : "", percent_failing(map),
                     engine.graph->upper.empty() ? "" : ", without the upper layers");
}

FailureMap try_every_start(const OneSearch& search, const Job& job) {
  const Engine& engine = *search.engine;
  const std::size_t size = engine.points->size();
  const Job quiet = job.quietly();
  std::vector<NodeId> nodes(size);
  std::iota(nodes.begin(), nodes.end(), NodeId{0});
  engine.graph->local->prepare(nodes, quiet);

  std::vector<char> found(size);
  std::atomic<std::size_t> done = 0;
  parallel_for(size, 32, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    Engine from = engine;
    for (auto start = static_cast<NodeId>(begin); start < end; ++start) {
      from.settings.start = std::to_string(engine.points->id(start));
      found[start] = search.is_right(make_searcher(from)->search(search.trace.query, 0, quiet).answers) ? 1 : 0;
    }
    job.progress("Trying every start", done += end - begin, size);
  });
  FailureMap map{.places = engine.points};
  for (const NodeId start : nodes) (found[start] != 0 ? map.succeeded : map.failed).push_back(start);
  map.caption = starts_caption(map, engine);
  return map;
}

}  // namespace

FailureMap map_failing_queries(const OneSearch& search, std::size_t most, const Job& job,
                               const FailureMapListener& so_far) {
  const Engine& own = *search.engine;
  Engine engine = own;
  const std::int64_t start = own.points->id(search.trace.start());
  if (search.trace.steps.front().layer == 0) engine.settings.start = std::to_string(start);

  const bool on_globe = own.settings.generated() && own.points->dim() == 3;
  const bool sampled = on_globe || own.queries->size() > most;
  if (sampled) {
    engine.queries = on_globe ? std::make_shared<Dataset>(lattice_on_globe(most))
                              : queries_made_of(*own.queries, most, [&](std::size_t i) { return (*own.queries)[i]; });
    engine.truth = std::make_shared<Truth>(own.exact, engine.queries);
  }
  const auto caption = [&](const FailureMap& map) {
    const bool first_few = !on_globe && map.tried() < own.queries->size();
    return fmt::format("From node {}, the search fails for {} of {}{} {}queries ({:.3g}%).", start, map.failed.size(),
                       first_few ? "the first " : "", map.tried(), on_globe ? "evenly spread " : "",
                       percent_failing(map));
  };
  const auto place_of = [](std::size_t query) { return static_cast<NodeId>(query); };
  return fill_map({.places = on_globe ? engine.queries : own.queries, .sampled = sampled}, engine, place_of, caption,
                  job, so_far);
}

FailureMap map_failing_starts(const OneSearch& search, std::size_t most, const Job& job,
                              const FailureMapListener& so_far) {
  if (search.engine->points->size() <= most) return try_every_start(search, job);

  // The same query many times over, since a query's number draws its start.
  Engine engine = *search.engine;
  engine.settings.start = "random";
  engine.settings.start_samples = 1;
  const Point query = search.trace.query;
  engine.queries = queries_made_of(*engine.points, most, [&](std::size_t /*copy*/) { return query; });
  std::vector<NodeId> nearest(search.nearest.size());
  std::ranges::transform(search.nearest, nearest.begin(), &Neighbour::node);
  engine.truth = std::make_shared<Truth>(engine.exact, engine.queries, Truth::Given(most, nearest));

  const WalkPlan plan(engine);
  std::vector<NodeId> starts;
  const auto start_of = [&](std::size_t number) {
    plan.choose_starts(query, number, starts, job);
    return starts.front();
  };
  return fill_map(
      {.places = engine.points, .sampled = true}, engine, start_of,
      [&](const FailureMap& map) { return starts_caption(map, engine); }, job, so_far);
}

}  // namespace nearwalk
