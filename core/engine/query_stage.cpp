#include "core/engine/query_stage.h"

#include <numeric>

#include "core/engine/held_out_rows.h"
#include "core/space/generate.h"

namespace nearwalk {
namespace {

constexpr std::size_t usual_query_count = 1000;

using TruthIds = std::vector<std::vector<std::int64_t>>;

/// Rows spread evenly through an index, which cannot give any up.
Dataset index_rows(const Settings& settings, const Dataset& points) {
  std::vector<NodeId> live;
  for (NodeId node = 0; node < points.size(); ++node) {
    if (!points.is_deleted(node)) live.push_back(node);
  }
  const std::size_t asked = settings.query_count > 0 ? settings.query_count : usual_query_count;
  std::vector<NodeId> nodes(std::min(asked, live.size()));
  for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = live[i * live.size() / nodes.size()];
  return chosen_rows(points, nodes);
}

std::shared_ptr<const Dataset> all_queries(const Settings& settings, const Source& source,
                                           std::vector<std::string>& warnings, const Job& job) {
  const Dataset& points = *source.points;
  if (queries_are_drawn(settings)) {
    const std::size_t count = settings.query_count > 0 ? settings.query_count : usual_query_count;
    return std::make_shared<Dataset>(generate_queries(settings, points, 0, count, job));
  }
  if (!settings.queries.empty()) {
    if (settings.planted > 0) warnings.emplace_back("The queries come from a file, so --planted only sets R for --c.");
    return std::make_shared<Dataset>(read_queries(settings, points, warnings, job));
  }
  if (source.own_queries && source.own_queries->size() > 0) return source.own_queries;
  warnings.push_back(
      fmt::format("The queries are rows of {} itself, which are easier to find than new ones. Give --queries for a "
                  "fair measure.",
                  points.name));
  return std::make_shared<Dataset>(index_rows(settings, points));
}

std::shared_ptr<const Dataset> first_queries(std::shared_ptr<const Dataset> queries, std::size_t count,
                                             std::vector<std::string>& warnings) {
  if (count > queries->size()) {
    warnings.push_back(fmt::format("--query-count is {}, but there are only {} queries.", count, queries->size()));
  }
  if (count == 0 || count >= queries->size()) return queries;
  std::vector<NodeId> first(count);
  std::iota(first.begin(), first.end(), 0);
  return std::make_shared<Dataset>(chosen_rows(*queries, first));
}

/// The rows of --truth, in the order of the queries, some of whose rows may have been skipped.
TruthIds truth_of_file(const Settings& settings, const Source& source, const Dataset& queries, const Job& job) {
  if (settings.queries.empty() && source.own_truth.empty()) {
    throw InputError("--truth {} lists the neighbours of a query file's rows: give --queries too.", settings.truth);
  }
  TruthIds rows = read_truth(settings, job);
  TruthIds listed(queries.size());
  for (NodeId query = 0; query < queries.size(); ++query) {
    const auto row = static_cast<std::size_t>(queries.id(query));
    if (row >= rows.size()) {
      throw InputError("{} has {} rows, so it has none for query {}. Does it belong to these queries?", settings.truth,
                       rows.size(), row);
    }
    listed[query] = std::move(rows[row]);
  }
  return listed;
}

/// Ids that are not among the points, as under --limit, are passed over: those that remain are still the nearest.
Truth::Given nodes_of(const TruthIds& listed, std::size_t query_count, const Dataset& points, std::size_t& unknown) {
  std::unordered_map<std::int64_t, NodeId> by_id;
  for (NodeId node = 0; node < points.ids.size(); ++node) by_id.emplace(points.ids[node], node);
  const auto node_of = [&](std::int64_t id) -> std::optional<NodeId> {
    if (points.ids.empty()) return points.node_with_id(id);
    const auto found = by_id.find(id);
    return found == by_id.end() ? std::nullopt : std::optional(found->second);
  };

  Truth::Given given(std::min(listed.size(), query_count));
  for (std::size_t query = 0; query < given.size(); ++query) {
    for (const std::int64_t id : listed[query]) {
      const auto node = node_of(id);
      if (node && !points.is_deleted(*node)) {
        given[query].push_back(*node);
      } else if (id != -1) {
        ++unknown;
      }
    }
  }
  return given;
}

}  // namespace

bool queries_are_drawn(const Settings& settings) {
  return settings.generated() || (settings.planted > 0 && settings.queries.empty());
}

QueryStage make_queries(const Settings& settings, const Source& source, const std::shared_ptr<const ExactSearch>& exact,
                        const Job& job) {
  QueryStage stage;
  stage.queries =
      first_queries(all_queries(settings, source, stage.warnings, job), settings.query_count, stage.warnings);
  if (stage.queries->size() == 0) throw InputError("{} holds no queries.", settings.queries);

  const bool from_file = !settings.truth.empty() && !settings.generated();
  const bool from_source = settings.queries.empty() && !queries_are_drawn(settings);
  if (from_file && queries_are_drawn(settings)) throw InputError("--truth cannot describe --planted queries.");
  const TruthIds listed = from_file     ? truth_of_file(settings, source, *stage.queries, job)
                          : from_source ? source.own_truth
                                        : TruthIds();
  std::size_t unknown = 0;
  stage.truth = std::make_shared<Truth>(
      exact, stage.queries,
      listed.empty() ? Truth::Given() : nodes_of(listed, stage.queries->size(), *source.points, unknown));

  const std::string& file = from_file ? settings.truth : source.points->name;
  if (unknown > 0) {
    stage.warnings.push_back(
        fmt::format("{}: {} of its true neighbours are not among the points, and are passed over.", file, unknown));
  }
  if (const Truth::Audit audit = stage.truth->audit(job); audit.wrong > 0) {
    stage.warnings.push_back(fmt::format(
        "{}: its true neighbours disagree with exact search for {} of {} queries checked. Were they made for these "
        "vectors and this metric? Recall is measured against {}.",
        file, audit.wrong, audit.checked, from_file ? "the file" : "exact search"));
    if (!from_file) stage.truth = std::make_shared<Truth>(exact, stage.queries);
  }
  return stage;
}

}  // namespace nearwalk
