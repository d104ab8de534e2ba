#include "core/theory/samples.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/build/long_links.h"
#include "core/engine/pipeline.h"
#include "core/index/index.h"
#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

/// Distinct, by Floyd's method; all of them if there are no more than `count`.
std::vector<NodeId> nodes_to_measure(const Engine& engine, std::size_t count) {
  const std::size_t n = engine.mapped->size();
  Random random(engine.search.seed, Purpose::sample, 0);
  std::set<NodeId> chosen;
  for (std::size_t last = n - std::min(count, n); last < n; ++last) {
    if (!chosen.insert(static_cast<NodeId>(random.below(last + 1))).second) chosen.insert(static_cast<NodeId>(last));
  }
  return {chosen.begin(), chosen.end()};
}

/// Visits each node's edges, which are computed a batch at a time.
template <class Visit>
void for_edges_of(const Edges& edges, std::span<const NodeId> nodes, std::string_view activity, const Job& job,
                  Visit visit) {
  constexpr std::size_t batch = 128;
  const Job quiet = job.quietly();
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i % batch == 0) {
      job.progress(activity, i, nodes.size());
      edges.prepare(nodes.subspan(i, std::min(batch, nodes.size() - i)), quiet);
    }
    visit(i, edges.of(nodes[i], quiet));
  }
}

bool has_nearer_end(const Dataset& points, NodeId node, std::span<const NodeId> ends, Point query) {
  const float own = points.key(query, node);
  return std::ranges::any_of(ends, [&](NodeId end) { return points.key(query, end) < own; });
}

/// The point at `angle` from a unit vector, in a uniform direction.
std::vector<float> point_at_angle(Point from, double angle, Random& random) {
  std::vector<double> tangent(from.size());
  for (double& value : tangent) value = random.normal();
  const double along = std::inner_product(tangent.begin(), tangent.end(), from.begin(), 0.0);
  for (std::size_t i = 0; i < from.size(); ++i) tangent[i] -= along * from[i];
  const double length = std::sqrt(std::inner_product(tangent.begin(), tangent.end(), tangent.begin(), 0.0));
  std::vector<float> point(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) {
    point[i] = static_cast<float>(std::cos(angle) * from[i] + std::sin(angle) * tangent[i] / length);
  }
  return point;
}

/// Measures, in one pass over the points, the links from one node to each of `ends`.
std::vector<SampledLink> measured_links(const Dataset& points, NodeId node, std::span<const NodeId> ends) {
  const Row from = points[node];
  std::vector<Neighbour> targets;
  std::vector<SampledLink> links;
  for (const NodeId end : ends) {
    targets.push_back({points.key(from, end), end});
    links.push_back({points.distance(from, end), 1});
  }
  for (NodeId other = 0; other < points.size(); ++other) {
    if (other == node) continue;
    const Neighbour seen{points.key(from, other), other};
    for (std::size_t i = 0; i < targets.size(); ++i) links[i].rank += seen < targets[i] ? 1 : 0;
  }
  return links;
}

StepsAtSize steps_of(const Engine& engine, const Job& job) {
  const Evaluation evaluation = evaluate(engine, job);
  const auto count = static_cast<double>(evaluation.results.size());
  double squares = 0;
  for (const QueryResult& result : evaluation.results) squares += std::pow(result.steps - evaluation.steps, 2);
  const double reach = 1.96 * std::sqrt(squares / std::max(count - 1, 1.0) / count);
  return {static_cast<double>(engine.points->size()),
          evaluation.steps,
          {evaluation.steps - reach, evaluation.steps + reach},
          evaluation.recall};
}

}  // namespace

std::vector<std::int64_t> sample_degrees(const Engine& engine, std::size_t count, const Job& job) {
  std::vector<std::int64_t> degrees;
  for_edges_of(*engine.graph->local, nodes_to_measure(engine, count), "Counting neighbours", job,
               [&](std::size_t /*index*/, const NodeList& ends) { degrees.push_back(std::ssize(ends)); });
  return degrees;
}

std::vector<std::vector<SampledLink>> sample_links(const Engine& engine, std::span<const LinkLaw> laws,
                                                   std::size_t count, const Job& job) {
  if (engine.mapped->size() < 2) return std::vector<std::vector<SampledLink>>(laws.size());
  const std::vector<NodeId> nodes = nodes_to_measure(engine, count);
  std::vector<std::vector<NodeId>> ends(nodes.size());
  for (const LinkLaw law : laws) {
    LongLinkOptions options = engine.parameters().links;
    options.count = 1;
    options.law = law;
    for_edges_of(*long_links(engine.mapped, options, std::size_t{1} << 22), nodes, "Drawing long links", job,
                 [&](std::size_t index, const NodeList& drawn) { ends[index].push_back(drawn.front()); });
  }
  job.progress("Ranking long links", 0, nodes.size());
  std::vector links(laws.size(), std::vector<SampledLink>(nodes.size()));
  parallel_for(nodes.size(), 1, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::vector<SampledLink> measured = measured_links(*engine.mapped, nodes[i], ends[i]);
      for (std::size_t law = 0; law < laws.size(); ++law) links[law][i] = measured[law];
    }
  });
  return links;
}

std::vector<ProgressShare> sample_progress_at(const Engine& engine, std::span<const double> angles, std::size_t count,
                                              const Job& job) {
  const Dataset& points = *engine.mapped;
  const std::vector<NodeId> nodes = nodes_to_measure(engine, count);
  std::vector<ProgressShare> shares;
  for (const double angle : angles) shares.push_back({angle, 0, nodes.size()});
  for_edges_of(*engine.graph->local, nodes, "Trying steps", job, [&](std::size_t index, const NodeList& ends) {
    job.check();
    const NodeId node = nodes[index];
    Random random(engine.search.seed, Purpose::sample, std::uint64_t{node} + 1);
    for (ProgressShare& each : shares) {
      each.share += has_nearer_end(points, node, ends, point_at_angle(points[node], each.distance, random)) ? 1 : 0;
    }
  });
  for (ProgressShare& each : shares) each.share /= static_cast<double>(each.trials);
  return shares;
}

std::vector<ProgressShare> sample_progress_by_rank(const Engine& engine, std::size_t count, const Job& job) {
  const Dataset& points = *engine.mapped;
  std::vector<std::vector<float>> placed(std::min(count, engine.queries->size()));
  for (std::size_t i = 0; i < placed.size(); ++i) placed[i] = engine.mapped_query((*engine.queries)[i]);
  const std::vector<Point> queries(placed.begin(), placed.end());
  const auto exact = engine.mapped == engine.points ? engine.exact : std::make_shared<const ExactSearch>(engine.mapped);
  const ExactSearch::Lists nearest = exact->nearest(queries, 256, job);

  std::vector<ProgressShare> shares;
  for (std::size_t rank = 1; rank <= nearest.front().size(); rank *= 2) {
    std::vector<NodeId> nodes;
    for (const auto& list : nearest) nodes.push_back(list[rank - 1].node);
    ProgressShare sum{.trials = nodes.size()};
    for_edges_of(*engine.graph->local, nodes, "Trying steps", job, [&](std::size_t index, const NodeList& ends) {
      sum.distance += points.distance(queries[index], nodes[index]);
      sum.share += has_nearer_end(points, nodes[index], ends, queries[index]) ? 1 : 0;
    });
    const auto trials = static_cast<double>(sum.trials);
    shares.push_back({sum.distance / trials, sum.share / trials, sum.trials});
  }
  return shares;
}

std::vector<StepsAtSize> sample_steps_by_size(const Engine& engine, std::size_t queries, const Job& job) {
  constexpr int sizes = 7;
  constexpr std::int64_t fewest_points = 16;

  std::vector<StepsAtSize> measured;
  for (int size = 0; size < sizes; ++size) {
    job.progress("Searching fewer points", size, sizes);
    const auto n = static_cast<std::int64_t>(engine.points->size() >> (sizes - 1 - size));
    if (n < fewest_points) continue;

    try {
      if (const auto fewer = engine_on_fewer(engine, n, queries, job.quietly()))
        measured.push_back(steps_of(*fewer, job.quietly()));
    } catch (const InputError&) {
      continue;  // Such as an M, or a start, that so few points do not allow.
    }
  }
  return measured;
}

}  // namespace nearwalk
