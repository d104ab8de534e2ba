#pragma once

#include <functional>

#include "core/graph/graph.h"
#include "core/reduce/codes.h"
#include "core/search/walk.h"

namespace nearwalk {

/// How the last beam becomes the answers, where the walk saw only estimates.
struct Reranking {
  enum class Of {
    beam,     ///< All of it is measured again, on the points.
    nothing,  ///< The estimates decide.
    best,     ///< The best K × `factor` are measured again, on `vectors`.
  };
  Of of = Of::beam;
  double factor = 1;
  std::shared_ptr<const Dataset> vectors;
  bool after_reduction = false;  ///< Whether those lie where the graph does.
};

/// All that a search walks on, whether it was generated, built, saved or imported. Immutable, and safe to share.
struct Index {
  std::shared_ptr<const Dataset> points;           ///< Among which the true neighbours lie.
  std::shared_ptr<const Reduction> reduction;      ///< Null without one.
  std::shared_ptr<const Dataset> mapped = points;  ///< Where the graph lies: the points after the reduction.
  std::shared_ptr<const Dataset> codes;            ///< Of `mapped`, if the walk measures on codes.
  /// The reduction's weights as codes, which map the query if the walk is on codes.
  std::shared_ptr<const std::vector<CodeRows>> coded_reduction;
  /// Does to a query what its library does before it meets the codes. Empty if it stays as it is.
  std::function<void(std::span<float>)> round_query;
  std::shared_ptr<const Graph> graph;
  std::shared_ptr<const Edges> links;  ///< Null without long links.
  SearchRules rules;
  Reranking reranking;

  /// Whether the walk sees other keys than the true ones.
  [[nodiscard]] bool estimates() const { return reduction || codes; }
  /// What the walk measures on.
  [[nodiscard]] const std::shared_ptr<const Dataset>& walked() const { return codes ? codes : mapped; }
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
  /// Replaces the points by others that the walk need not know of.
  void set_points(std::shared_ptr<const Dataset> others) {
    if (mapped == points) mapped = others;
    points = std::move(others);
  }
};

/// What an index says of how it was made and how it is used.
struct IndexFacts {
  std::string format;  ///< "hnswlib", "faiss"; empty for a graph that was not read from a file.
  std::size_t m = 0;
  std::size_t ef_construction = 0;
  std::optional<std::size_t> ef_search;   ///< The beam that it stores.
  std::optional<std::size_t> usual_beam;  ///< Its library's default, where that is taken if it stores none.
  std::size_t widest_beam = 100'000;      ///< That its library accepts.
  std::string beam_name = "--beam";       ///< What its library calls the beam.
  std::string beam_line = "--beam {}";    ///< What sets it there.
  std::string factor_line;                ///< Likewise for Reranking::factor.
  std::string storage;                    ///< What it holds in place of floats: "8-bit codes".
  bool points_decoded = false;            ///< The points are not the original vectors, but what is left of them.
  std::optional<Metric> original_metric;  ///< That of the original vectors, if it may not be that of the points.
  std::string collection;                 ///< Of a store that has several.
  std::vector<std::string> collections;
  std::size_t unflushed = 0;  ///< Rows that were added to the graph as it was read.
};

}  // namespace nearwalk
