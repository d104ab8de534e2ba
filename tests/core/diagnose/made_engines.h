#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/engine/engine.h"
#include "core/engine/truth.h"
#include "core/graph/exact_graphs.h"
#include "core/graph/stored_edges.h"
#include "core/space/random.h"

namespace nearwalk::test {

inline Dataset points_on_a_line(const std::vector<float>& places) {
  Dataset points{.vectors = Vectors(places.size(), 1)};
  std::ranges::copy(places, points.vectors.data());
  return points;
}

inline Graph graph_of(const std::vector<std::vector<NodeId>>& lists) {
  const auto edges = std::make_shared<StoredEdges>(lists.size(), lists.size());
  for (NodeId node = 0; node < lists.size(); ++node) edges->set(node, lists[node]);
  return {.local = edges};
}

/// A graph without edges stands for the lazy kNN graph.
inline std::shared_ptr<const Engine> engine_of(const Dataset& points, const Dataset& queries, Graph graph,
                                               const Settings& settings) {
  Engine engine{.settings = settings, .points = std::make_shared<Dataset>(points)};
  engine.settings.data = "made for a test";
  engine.mapped = engine.points;
  engine.exact = std::make_shared<ExactSearch>(engine.points);
  engine.queries = std::make_shared<Dataset>(queries);
  engine.truth = std::make_shared<Truth>(engine.exact, engine.queries);
  if (!graph.local) graph = knn_graph(engine.exact, settings.k, std::make_shared<ListCache>(50'000'000));
  engine.graph = std::make_shared<Graph>(std::move(graph));
  return std::make_shared<Engine>(std::move(engine));
}

/// `count` points in the unit square, then one far away, beside which the query lies.
inline std::shared_ptr<const Engine> engine_with_outlier(std::size_t count) {
  Dataset points{.vectors = Vectors(count + 1, 2)};
  Random random(1, Purpose::point, 0);
  std::generate_n(points.vectors.data(), 2 * count, [&] { return static_cast<float>(random.uniform()); });
  std::ranges::fill(points.vectors[count], 50.0F);
  Dataset queries{.vectors = Vectors(1, 2)};
  std::ranges::fill(queries.vectors[0], 49.0F);
  return engine_of(points, queries, {}, {.start = "0"});
}

}  // namespace nearwalk::test
