#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/build/builders.h"
#include "core/engine/engine.h"
#include "core/engine/truth.h"
#include "core/graph/graph.h"
#include "core/space/random.h"

namespace nearwalk::test {

inline Dataset points_on_a_line(const std::vector<float>& places) {
  return {{BulkVector<float>(places.begin(), places.end()), 1}};
}

inline Graph graph_of(const std::vector<std::vector<NodeId>>& lists) {
  const auto edges = std::make_shared<StoredEdges>(lists.size(), lists.size());
  for (NodeId node = 0; node < lists.size(); ++node) edges->set(node, lists[node]);
  return {.local = edges};
}

/// A graph without edges stands for the lazy kNN graph.
inline std::shared_ptr<const Engine> engine_of(const Dataset& points, const Dataset& queries, Graph graph,
                                               const Settings& settings) {
  const auto exact = std::make_shared<ExactSearch>(std::make_shared<Dataset>(points));
  if (!graph.local) graph = knn_graph(exact, settings.k, std::make_shared<ListCache>(50'000'000));
  const Index index{.points = {exact, &exact->points()}, .graph = std::make_shared<Graph>(std::move(graph))};
  const auto engine = std::make_shared<Engine>(index, settings);
  engine->exact = exact;
  engine->queries = std::make_shared<Dataset>(queries);
  engine->truth = std::make_shared<Truth>(exact, engine->queries);
  return engine;
}

/// `count` points in the unit square, then one far away, beside which the query lies.
inline std::shared_ptr<const Engine> engine_with_outlier(std::size_t count) {
  Matrix points(count + 1, 2);
  Random random(1, Purpose::point, 0);
  std::generate_n(points.data(), 2 * count, [&] { return static_cast<float>(random.uniform()); });
  std::ranges::fill(points[count], 50.0F);
  return engine_of({points}, {Vectors({49.0F, 49.0F}, 2)}, {}, {.start = "0"});
}

}  // namespace nearwalk::test
