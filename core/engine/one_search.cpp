#include "core/engine/one_search.h"

#include <cmath>
#include <numeric>

#include "core/engine/query_stage.h"
#include "core/engine/searcher.h"
#include "core/runtime/decimal.h"
#include "core/space/generate.h"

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

std::vector<float> row_of(const Dataset& rows, std::size_t row) { return {rows[row].begin(), rows[row].end()}; }

std::vector<float> query_at_position(std::size_t position, OneSearch& search) {
  const Dataset& queries = *search.engine->queries;
  search.number = position;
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

/// The query that the settings pick; what is known about it goes into `search`.
std::vector<float> chosen_query(OneSearch& search, const Job& job) {
  const Engine& engine = *search.engine;
  const Settings& settings = engine.settings;
  search.number = settings.query;
  if (!settings.query_at.empty()) return placed_query(settings.query_at, *engine.points);
  if (!settings.query_label.empty() && !settings.generated()) return labelled_query(settings.query_label, search);
  if (search.number < engine.queries->size()) return query_at_position(search.number, search);
  if (!queries_are_drawn(settings)) {
    throw InputError("--query {} is not a query: they are counted from 0 to {}.", settings.query,
                     engine.queries->size() - 1);
  }
  return row_of(generate_queries(settings, *engine.points, search.number, 1, job), 0);
}

}  // namespace

OneSearch search_once(std::shared_ptr<const Engine> engine, const Job& job) {
  OneSearch search{.engine = std::move(engine)};
  const std::vector<float> coordinates = chosen_query(search, job);
  const Point query = coordinates;
  const std::size_t top = search.engine->settings.top;
  search.nearest = search.query_position ? search.engine->truth->nearest(*search.query_position, top, job)
                                         : search.engine->exact->nearest({&query, 1}, top, job).front();
  search.trace = make_searcher(*search.engine)->trace(query, search.number, job);
  return search;
}

}  // namespace nearwalk
