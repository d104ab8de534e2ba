// Which row of --data is which element of an index that keeps only codes.

#include <algorithm>
#include <atomic>
#include <limits>
#include <unordered_map>

#include "core/index/index_readers.h"
#include "core/index/searcher.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

constexpr NodeId no_row = std::numeric_limits<NodeId>::max();

struct Matching {
  std::string_view name;
  std::vector<NodeId> rows;  ///< By node. Only a deleted one may have none.
};

/// The ways of matching that give every live element a row.
std::vector<Matching> possible_matchings(const Dataset& points, const Dataset& originals) {
  std::vector<Matching> found;
  const auto offer = [&](std::string_view name, const auto& row_of) {
    Matching matching{name, std::vector<NodeId>(points.size())};
    for (NodeId node = 0; node < points.size(); ++node) {
      matching.rows[node] = row_of(node);
      if (matching.rows[node] == no_row && !points.is_deleted(node)) return;
    }
    found.push_back(std::move(matching));
  };
  const auto by_text = [&](std::string_view name, const auto& text_of_row) {
    std::unordered_map<std::string, NodeId> rows;
    for (NodeId row = 0; row < originals.size(); ++row) rows.emplace(text_of_row(row), row);
    offer(name, [&](NodeId node) {
      const auto row = rows.find(points.id_text(node));
      return row == rows.end() ? no_row : row->second;
    });
  };
  // Rows that were left out keep their numbers, so the positions are not these.
  const auto row_numbered = [&](std::int64_t number) {
    if (originals.ids.empty())
      return number >= 0 && number < std::ssize(originals) ? static_cast<NodeId>(number) : no_row;
    const auto row = std::ranges::lower_bound(originals.ids, number);
    return row != originals.ids.end() && *row == number ? static_cast<NodeId>(row - originals.ids.begin()) : no_row;
  };
  if (const Attribute* ids = originals.attributes.find("id"))
    by_text("its column id", [&](NodeId row) { return ids->shown(row); });
  if (!originals.labels.empty()) by_text("its labels", [&](NodeId row) { return originals.labels[row]; });
  offer("the ids as its row numbers", [&](NodeId node) { return row_numbered(points.id(node)); });
  if (points.ids.empty()) return found;
  offer("the order of insertion", [&](NodeId node) { return row_numbered(node); });

  std::vector<NodeId> live = first_nodes(points.size());
  std::erase_if(live, [&](NodeId node) { return points.is_deleted(node); });
  std::ranges::stable_sort(live, {}, [&](NodeId node) { return points.id(node); });
  const std::int64_t least = points.id(live.front());
  std::vector<NodeId> rank(points.size(), no_row);
  for (NodeId at = 0; at < live.size(); ++at) rank[live[at]] = row_numbered(at);
  offer("the order of the ids", [&](NodeId node) { return rank[node]; });
  if (least > 0)
    offer("the ids, counted from 1",
          [&](NodeId node) { return row_numbered(std::max<std::int64_t>(points.id(node), 0) - 1); });
  return found;
}

/// A vector, coded as a query is, lies nearer to its own code than to a few others at random. Gives for how many of
/// every `stride`th element that is not so.
std::size_t contradictions(const Index& index, const Dataset& originals, const Matching& matching, std::size_t stride,
                           const Job& job) {
  const Vectors& stored = index.walked()->vectors;
  std::atomic<std::size_t> count = 0;
  parallel_for(stored.size() / stride, 256, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    QueryPlacer place(index);
    for (std::size_t at = begin; at < end; ++at) {
      const auto node = static_cast<NodeId>(at * stride);
      if (index.points->is_deleted(node)) continue;
      const Row original = originals[matching.rows[node]];
      const Point placed = place(original);
      const float own = key_between(Metric::l2, placed, stored.peek(node));
      Random random(1, Purpose::sample, node);
      bool beaten = false;
      for (int rival = 0; rival < 8 && !beaten; ++rival)
        beaten = key_between(Metric::l2, placed, stored.peek(random.below(stored.size()))) < 0.9F * own;
      count += beaten ? 1 : 0;
    }
  });
  return count;
}

Vectors rows_by_node(const Dataset& points, const Dataset& originals, const std::vector<NodeId>& rows) {
  if (std::ranges::count(rows, no_row) == 0) return originals.vectors.select(rows);
  require_memory(4.0 * static_cast<double>(points.size() * points.dim()), originals.name);
  Matrix all(points.size(), points.dim());
  for (NodeId node = 0; node < points.size(); ++node)
    std::ranges::copy(rows[node] == no_row ? points.vectors.peek(node) : originals.vectors.peek(rows[node]),
                      all[node].begin());
  return all;
}

}  // namespace

void restore_originals(IndexFile& index, const Dataset& originals, const Job& job) {
  Dataset points = *index.points;
  const auto refusal = [&](const std::string& fault) {
    return InputError(
        "{} does not hold the vectors of {}: {}. Give them in the order of insertion, in the rows of their ids, or "
        "with a column named id.",
        originals.name, points.name, fault);
  };
  if (originals.dim() != points.dim())
    throw refusal(fmt::format("it has {} dimensions, not {}", originals.dim(), points.dim()));
  const std::vector<Matching> matchings = possible_matchings(points, originals);
  if (matchings.empty()) throw refusal(fmt::format("it has {} rows for {} elements", originals.size(), points.size()));
  std::vector<std::size_t> doubts;
  doubts.reserve(matchings.size());
  for (const Matching& one : matchings)
    doubts.push_back(contradictions(index, originals, one, 1 + points.size() / 2000, job));
  const Matching& matching = matchings[std::ranges::min_element(doubts) - doubts.begin()];
  const std::size_t unlike = contradictions(index, originals, matching, 1, job);
  const std::string verdict =
      fmt::format("matched by {}, {} of its rows are unlike what the index stores", matching.name, unlike);
  if (unlike > points.size() / 100) throw refusal(verdict);
  if (unlike > 0) index.warnings.push_back(fmt::format("{}: {}. Were they updated since?", originals.name, verdict));

  std::vector<NodeId> rows = matching.rows;
  // The place of a deleted element may have gone to another, so it keeps what is stored.
  for (NodeId node = 0; node < points.size(); ++node) rows[node] = points.is_deleted(node) ? no_row : rows[node];
  if (index.estimates()) points.vectors = rows_by_node(points, originals, rows);
  points.metric = originals.metric;
  points.image = originals.image;
  const Attributes attributes = originals.attributes.select(rows);
  for (const Attribute& column : attributes.columns()) points.attributes.add(column);
  for (NodeId node = 0; index.points->labels.empty() && !originals.labels.empty() && node < points.size(); ++node)
    points.labels.push_back(rows[node] == no_row ? "" : originals.labels[rows[node]]);
  index.set_points(std::make_shared<Dataset>(std::move(points)));
  if (index.reduction && index.codes)
    index.mapped = std::make_shared<Dataset>(index.reduction->map_all(*index.points, job));
  index.facts.points_decoded = false;
}

}  // namespace nearwalk
