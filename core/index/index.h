#pragma once

#include "core/graph/graph.h"
#include "core/reduce/codes.h"
#include "core/search/walk.h"

namespace nearwalk {

/// All that a search walks on, whether it was generated, built, saved or imported. Immutable, and safe to share.
struct Index {
  std::shared_ptr<const Dataset> points;           ///< On which the answers are ranked.
  std::shared_ptr<const Reduction> reduction;      ///< Null without one.
  std::shared_ptr<const Dataset> mapped = points;  ///< Where the graph lies: the points after the reduction.
  std::shared_ptr<const Dataset> codes;            ///< Of `mapped`, if the walk measures on codes.
  /// The reduction's weights as codes, which map the query if the walk is on codes.
  std::shared_ptr<const std::vector<CodeRows>> coded_reduction;
  std::shared_ptr<const Graph> graph;
  std::shared_ptr<const Edges> links;  ///< Null without long links.
  StopRules rules;

  /// Whether the walk sees other keys than the true ones, so that its beam is re-ranked.
  [[nodiscard]] bool estimates() const { return reduction || codes; }
  /// The query as it lies among `mapped`.
  [[nodiscard]] std::vector<float> mapped_query(Point query) const {
    if (!reduction) return {query.begin(), query.end()};
    QueryMap map(*reduction);
    const Point placed = map(query);
    return {placed.begin(), placed.end()};
  }

  void set_codes(std::shared_ptr<const Dataset> of_mapped) {
    codes = std::move(of_mapped);
    if (reduction) coded_reduction = std::make_shared<std::vector<CodeRows>>(encode_layers(*reduction));
  }
};

}  // namespace nearwalk
