#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/space/exact_search.h"

namespace nearwalk {

class ListCache;

/// Whether an answer is one of the true neighbours, given nearest first, or an exact tie with one. Being nearer
/// than the last is not enough, since a file's truth may be that of a subset of the points.
[[nodiscard]] inline bool is_true_neighbour(Neighbour answer, std::span<const Neighbour> nearest) {
  return std::ranges::binary_search(nearest, answer.key, {}, &Neighbour::key);
}
[[nodiscard]] inline std::size_t count_found(std::span<const Neighbour> answers, std::span<const Neighbour> nearest) {
  const auto found = std::ranges::count_if(answers, [&](Neighbour one) { return is_true_neighbour(one, nearest); });
  return std::min(static_cast<std::size_t>(found), nearest.size());
}

/// Those of the true neighbours that are not among the answers, and that no tie stands in for.
[[nodiscard]] std::vector<Neighbour> neighbours_missed(std::span<const Neighbour> answers,
                                                       std::span<const Neighbour> nearest);

/// The true neighbours of an engine's queries, found when first asked for and then kept. Safe to share between threads.
class Truth {
 public:
  /// For each query, the nodes that a file names, nearest first.
  using Given = std::vector<std::vector<NodeId>>;

  /// Exact search answers wherever `given` is empty or too short, unless `given_only`: then a list may be shorter.
  Truth(std::shared_ptr<const ExactSearch> exact, std::shared_ptr<const Dataset> queries, Given given = {},
        bool given_only = false);

  /// Searches the points that may be answers.
  [[nodiscard]] const std::shared_ptr<const ExactSearch>& among() const { return exact_; }
  /// What exact search has found, by the position of the query.
  [[nodiscard]] const std::shared_ptr<ListCache>& found() const { return found_; }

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
  bool given_only_;
  std::shared_ptr<ListCache> found_;
};

}  // namespace nearwalk
