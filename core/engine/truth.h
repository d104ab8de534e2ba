#pragma once

#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

#include "core/space/exact_search.h"

namespace nearwalk {

/// The true neighbours of an engine's queries, found when first asked for and then kept. Safe to share between threads.
class Truth {
 public:
  /// For each query, the nodes that a file names, nearest first.
  using Given = std::vector<std::vector<NodeId>>;

  /// Exact search answers wherever `given` is empty or too short.
  Truth(std::shared_ptr<const ExactSearch> exact, std::shared_ptr<const Dataset> queries, Given given = {})
      : exact_(std::move(exact)), queries_(std::move(queries)), given_(std::move(given)) {}

  /// The `count` nearest points, or all if there are fewer, of the queries at positions `first` … `last − 1`.
  [[nodiscard]] ExactSearch::Lists nearest(std::size_t first, std::size_t last, std::size_t count,
                                           const Job& job) const;
  [[nodiscard]] std::vector<Neighbour> nearest(std::size_t query, std::size_t count, const Job& job) const {
    return std::move(nearest(query, query + 1, count, job).front());
  }

  struct Audit {
    std::size_t checked = 0;
    std::size_t wrong = 0;
  };
  /// Compares the given neighbours of a few queries with exact search.
  [[nodiscard]] Audit audit(const Job& job) const;

 private:
  [[nodiscard]] std::vector<Neighbour> known(std::size_t query, std::size_t count) const;

  std::shared_ptr<const ExactSearch> exact_;
  std::shared_ptr<const Dataset> queries_;
  Given given_;
  mutable std::mutex mutex_;
  mutable std::unordered_map<std::size_t, std::vector<Neighbour>> found_;
};

}  // namespace nearwalk
