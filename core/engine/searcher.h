#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/engine/engine.h"
#include "core/search/trace.h"

namespace nearwalk {

struct Outcome {
  std::vector<Neighbour> answers;  ///< The best K, distinct, by true keys.
  std::size_t steps = 0;
  std::size_t distances = 0;  ///< Computed by the walk; re-ranking is counted apart.
  std::size_t reranked = 0;
};

/// Searches an engine, which must outlive it, one query at a time. Each thread needs its own.
/// A query's `number` decides its random start.
class Searcher {
 public:
  virtual ~Searcher() = default;
  /// The outcome is valid until the next search.
  virtual const Outcome& search(Point query, std::size_t number, const Job& job) = 0;
  /// The same search, written down.
  [[nodiscard]] virtual Trace trace(Point query, std::size_t number, const Job& job) = 0;
};

[[nodiscard]] std::unique_ptr<Searcher> make_searcher(const Engine& engine);

}  // namespace nearwalk
