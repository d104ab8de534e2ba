#include "core/diagnose/failure_map.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/measure/evaluation.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

/// The Fibonacci lattice: points of equal area, so that a failing region shows its shape without the noise of a sample.
Dataset lattice_on_globe(std::size_t count) {
  Matrix lattice(count, 3);
  for (std::size_t i = 0; i < count; ++i) {
    const auto at = static_cast<double>(i);
    const double height = 1 - (2 * at + 1) / static_cast<double>(count);
    const double radius = std::sqrt(1 - height * height);
    const double turn = 2 * std::numbers::pi * at / std::numbers::phi;
    const std::span<float> point = lattice[i];
    point[0] = static_cast<float>(radius * std::cos(turn));
    point[1] = static_cast<float>(radius * std::sin(turn));
    point[2] = static_cast<float>(height);
  }
  return {std::move(lattice), Metric::angular};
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
  const std::vector<NodeId> nodes = first_nodes(size);
  engine.graph->local->prepare(nodes, quiet);

  std::vector<char> found(size);
  std::atomic<std::size_t> done = 0;
  parallel_for(size, 32, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    Searcher searcher = engine.searcher();
    searcher.options.start = StartRule::node;
    for (auto start = static_cast<NodeId>(begin); start < end; ++start) {
      searcher.options.start_node = start;
      found[start] = search.is_right(searcher.search(search.trace.query, 0, quiet).answers) ? 1 : 0;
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
  const std::string start = own.points->id_text(search.trace.start());
  if (search.trace.steps.front().layer == 0) engine.search.start = StartRule::node;
  engine.search.start_node = search.trace.start();

  const bool on_globe = own.points->name.empty() && own.points->metric == Metric::angular && own.points->dim() == 3;
  const bool sampled = on_globe || own.queries->size() > most;
  if (sampled) {
    engine.queries =
        std::make_shared<Dataset>(on_globe ? lattice_on_globe(most) : own.queries->select(first_nodes(most)));
    if (on_globe) engine.truth = std::make_shared<Truth>(own.truth->among(), engine.queries);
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
  engine.search.start = StartRule::random;
  engine.search.start_samples = 1;
  const Point query = search.trace.query;
  const Dataset once{{BulkVector<float>(query.begin(), query.end()), query.size()}, engine.points->metric};
  engine.queries = std::make_shared<Dataset>(once.select(std::vector<NodeId>(most)));
  std::vector<NodeId> nearest(search.nearest.size());
  std::ranges::transform(search.nearest, nearest.begin(), &Neighbour::node);
  engine.truth = std::make_shared<Truth>(engine.truth->among(), engine.queries, Truth::Given(most, nearest), true);

  std::vector<NodeId> starts;
  const auto start_of = [&](std::size_t number) {
    choose_starts(engine, engine.search, query, number, starts, job);
    return starts.front();
  };
  return fill_map(
      {.places = engine.points, .sampled = true}, engine, start_of,
      [&](const FailureMap& map) { return starts_caption(map, engine); }, job, so_far);
}

}  // namespace nearwalk
