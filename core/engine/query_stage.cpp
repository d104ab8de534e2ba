#include "core/engine/stages.h"

#include <numeric>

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
  return rows_as_queries(points, nodes);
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
    const auto queries = std::make_shared<Dataset>(read_queries(settings, points, warnings, job));
    name_classes(queries->labels, source.class_names);
    return queries;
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

  return std::make_shared<Dataset>(queries->select(first_nodes(count)));
}

/// The rows of --truth, in the order of the queries, some of whose rows may have been skipped.
TruthIds truth_of_file(const Settings& settings, const Source& source, const Dataset& queries, const Job& job) {
  if (settings.queries.empty() && source.own_truth.empty()) {
    throw InputError("--truth {} lists the neighbours of a query file's rows: give --queries too.", settings.truth);
  }
  if (source.points->ids.empty() && !source.points->text_ids.empty())
    throw InputError("--truth {} lists numbers, but the ids of {} are texts. --ids can give them numbers.",
                     settings.truth, source.points->name);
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
/// An id that several points bear means the nearest of them.
Truth::Given nodes_of(const TruthIds& listed, const Dataset& queries, const Dataset& points, const ExactSearch& among,
                      std::size_t& unknown) {
  std::unordered_multimap<std::int64_t, NodeId> by_id;
  for (NodeId node = 0; node < points.ids.size(); ++node) by_id.emplace(points.ids[node], node);
  Truth::Given given(std::min(listed.size(), queries.size()));
  std::vector<NodeId> bearers;
  for (std::size_t query = 0; query < given.size(); ++query) {
    for (const std::int64_t id : listed[query]) {
      bearers.clear();
      if (points.ids.empty() && id >= 0 && id < std::ssize(points)) bearers.push_back(static_cast<NodeId>(id));
      for (auto [at, end] = by_id.equal_range(id); at != end; ++at) bearers.push_back(at->second);
      std::erase_if(bearers, [&](NodeId node) { return among.points().is_deleted(node); });
      if (bearers.empty()) {
        unknown += id == -1 ? 0 : 1;
        continue;
      }
      given[query].push_back(std::ranges::min(bearers, [&](NodeId a, NodeId b) {
        return Neighbour{points.key(queries[query], a), a} < Neighbour{points.key(queries[query], b), b};
      }));
    }
  }
  return given;
}

/// Makes the file the only truth, as it was made for other points or another metric. Exact search cannot add to its
/// lists then, so a query for which it lists nothing cannot be measured.
void hold_to_file(QueryStage& stage, Truth::Given given, const std::shared_ptr<const ExactSearch>& exact,
                  const std::string& file) {
  std::vector<NodeId> listed = first_nodes(given.size());
  std::erase_if(listed, [&](NodeId query) { return given[query].empty(); });
  if (listed.size() < given.size()) {
    stage.warnings.push_back(fmt::format("{}: it lists no neighbour for {} of the queries, which are left out.", file,
                                         given.size() - listed.size()));
    stage.queries = std::make_shared<Dataset>(stage.queries->select(listed));
    std::erase_if(given, [](const auto& list) { return list.empty(); });
  }
  stage.truth = std::make_shared<Truth>(exact, stage.queries, std::move(given), true);
}

}  // namespace

QueryStage make_queries(const Settings& settings, const Source& source, const std::shared_ptr<const ExactSearch>& exact,
                        const Job& job) {
  QueryStage stage;
  stage.queries =
      first_queries(all_queries(settings, source, stage.warnings, job), settings.query_count, stage.warnings);
  if (stage.queries->size() == 0) throw InputError("{} holds no queries.", settings.queries);

  const bool from_file = !settings.truth.empty() && !settings.generated();
  const bool from_source =
      settings.queries.empty() && !queries_are_drawn(settings) && exact->size() == source.points->size();
  if (from_file && queries_are_drawn(settings)) throw InputError("--truth cannot describe --planted queries.");
  const TruthIds listed = from_file     ? truth_of_file(settings, source, *stage.queries, job)
                          : from_source ? source.own_truth
                                        : TruthIds();
  std::size_t unknown = 0;
  Truth::Given given =
      listed.empty() ? Truth::Given() : nodes_of(listed, *stage.queries, *source.points, *exact, unknown);
  stage.truth = std::make_shared<Truth>(exact, stage.queries, given);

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
    stage.truth = std::make_shared<Truth>(exact, stage.queries);
    if (from_file) hold_to_file(stage, std::move(given), exact, file);
  }
  return stage;
}

}  // namespace nearwalk
