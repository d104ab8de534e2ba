#include "core/engine/one_search.h"

#include <cmath>
#include <numeric>

#include "core/engine/source.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

float read_coordinate(std::string_view word) {
  std::string_view digits = word;
  while (digits.starts_with(' ')) digits.remove_prefix(1);
  while (digits.ends_with(' ')) digits.remove_suffix(1);
  if (digits.starts_with('+')) digits.remove_prefix(1);
  const double value = parse_decimal(digits).value_or(NAN);
  if (!(std::abs(value) <= 1e18)) {
    throw InputError("--query-at: \"{}\" is not a coordinate. Give finite numbers separated by commas.", word);
  }
  return static_cast<float>(value);
}

std::vector<float> placed_query(std::string_view text, const Dataset& points) {
  std::vector<float> query;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    query.push_back(read_coordinate(text.substr(from, comma - from)));
    from = comma + 1;
  }
  if (query.size() != points.dim()) {
    throw InputError("--query-at has {} coordinates, but the points have {}.", query.size(), points.dim());
  }
  if (points.metric != Metric::angular) return query;
  const double length = std::sqrt(
      std::accumulate(query.begin(), query.end(), 0.0, [](double sum, double value) { return sum + value * value; }));
  if (length == 0) throw InputError("--query-at is all zeros, which has no direction.");
  // A query that was copied from a trace stays the same to the last bit.
  if (std::abs(length - 1) < 2e-7) return query;
  for (float& value : query) value = static_cast<float>(value / length);
  return query;
}

std::vector<float> row_of(const Dataset& rows, std::size_t row) {
  const Row values = rows[row];
  return {values.begin(), values.end()};
}

std::vector<float> query_at_position(std::size_t position, OneSearch& search) {
  const Dataset& queries = *search.engine->queries;
  search.number = position;
  search.numbered = true;
  search.query_position = static_cast<NodeId>(position);
  search.query_label = queries.label(*search.query_position);
  return row_of(queries, position);
}

std::vector<float> labelled_query(const std::string& label, OneSearch& search) {
  const Dataset& queries = *search.engine->queries;
  const Dataset& points = *search.engine->points;
  if (const auto found = std::ranges::find(queries.labels, label); found != queries.labels.end()) {
    return query_at_position(found - queries.labels.begin(), search);
  }
  const auto found = std::ranges::find(points.labels, label);
  if (found == points.labels.end()) {
    const bool unlabelled = points.labels.empty() && queries.labels.empty();
    throw InputError("No row is labelled \"{}\"{}.", label, unlabelled ? ": these points have no labels" : "");
  }
  search.query_label = label;
  return row_of(points, found - points.labels.begin());
}

std::vector<float> query_with_id(const std::string& id, OneSearch& search) {
  const Engine& engine = *search.engine;
  if (const auto node = engine.points->node_with_id(id)) {
    search.query_label = engine.points->label(*node);
    return row_of(*engine.points, *node);
  }
  const bool held_out = engine.settings.queries.empty() && !engine.points->ids.empty() && !engine.queries->ids.empty();
  if (const auto position = engine.queries->node_with_id(id); position && held_out)
    return query_at_position(*position, search);
  throw InputError("--query-id {}: none of the {} points has this id.", id, engine.points->size());
}

/// The query that the settings pick; what is known about it goes into `search`.
std::vector<float> chosen_query(OneSearch& search, const Job& job) {
  const Engine& engine = *search.engine;
  const Settings& settings = engine.settings;
  search.number = settings.query;
  search.numbered = false;
  if (!settings.query_at.empty()) return placed_query(settings.query_at, *engine.points);
  if (!settings.query_id.empty()) return query_with_id(settings.query_id, search);
  if (!settings.query_label.empty() && !settings.generated()) return labelled_query(settings.query_label, search);
  if (search.number < engine.queries->size()) return query_at_position(search.number, search);
  if (!queries_are_drawn(settings)) {
    throw InputError("--query {} is not a query: they are counted from 0 to {}.", settings.query,
                     engine.queries->size() - 1);
  }
  search.numbered = true;
  return row_of(generate_queries(settings, *engine.points, search.number, 1, job), 0);
}

void run_search(OneSearch& search, Point query, const Job& job) {
  const Engine& engine = *search.engine;
  search.nearest = search.query_position ? engine.truth->nearest(*search.query_position, engine.search.top, job)
                                         : engine.truth->among()->nearest({&query, 1}, engine.search.top, job).front();
  search.trace = engine.searcher().trace(query, search.number, job);
}

OneSearch search_of_insertion(OneSearch search, const Job& job) {
  const Dataset& points = *search.engine->points;
  search.insertion = search.engine->graph->insertion;
  const NodeId node = search.insertion->node;
  search.numbered = false;
  search.query_label = points.label(node);
  Trace& trace = search.trace = search.insertion->trace;
  // The first point meets no graph, but a trace must begin somewhere.
  if (trace.steps.empty()) trace = {{}, {{.node = node, .entered = true}}, {{node}}};
  trace.query = row_of(points, node);  // The graph may lie on a reduction of it.
  const Point query = trace.query;
  search.nearest = search.engine->exact->nearest({&query, 1}, 1, job).front();
  const Neighbour best = trace.beam_after(trace.steps.size()).front();
  trace.answers = {{points.key(query, best.node), best.node}};
  return search;
}

}  // namespace

OneSearch search_once(std::shared_ptr<const Engine> engine, const Job& job) {
  OneSearch search{.engine = std::move(engine)};
  if (search.engine->graph->insertion) return search_of_insertion(std::move(search), job);
  run_search(search, chosen_query(search, job), job);
  return search;
}

OneSearch search_for_query(std::shared_ptr<const Engine> engine, NodeId position, const Job& job) {
  OneSearch search{.engine = std::move(engine)};
  run_search(search, query_at_position(position, search), job);
  return search;
}

}  // namespace nearwalk
