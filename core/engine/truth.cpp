#include "core/engine/truth.h"

#include <cmath>

namespace nearwalk {

/// Empty unless the file or an earlier search gave enough.
std::vector<Neighbour> Truth::known(std::size_t query, std::size_t count) const {
  std::vector<Neighbour> list;
  if (query < given_.size() && (given_only_ || given_[query].size() >= count)) {
    for (const NodeId node : std::span(given_[query]).first(std::min(count, given_[query].size()))) {
      list.push_back({exact_->points().key((*queries_)[query], node), node});
    }
    std::sort(list.begin(), list.end());
    return list;
  }
  const std::scoped_lock lock(mutex_);
  const auto found = found_.find(query);
  if (found != found_.end() && found->second.size() >= count) {
    list.assign(found->second.begin(), found->second.begin() + static_cast<std::ptrdiff_t>(count));
  }
  return list;
}

ExactSearch::Lists Truth::nearest(std::size_t first, std::size_t last, std::size_t count, const Job& job) const {
  count = std::min(count, exact_->size());
  ExactSearch::Lists lists(last - first);
  std::vector<std::size_t> missing;
  std::vector<Point> rows;
  for (std::size_t query = first; query < last; ++query) {
    lists[query - first] = known(query, count);
    if (given_only_ || lists[query - first].size() == count) continue;
    missing.push_back(query);
    rows.push_back((*queries_)[query]);
  }
  const ExactSearch::Lists searched = exact_->nearest(rows, count, job);

  constexpr std::size_t most_kept = 16'000'000;
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < missing.size(); ++i) {
    lists[missing[i] - first] = searched[i];
    if (missing[i] * (count + 8) < most_kept && found_[missing[i]].size() < count) found_[missing[i]] = searched[i];
  }
  return lists;
}

Truth::Audit Truth::audit(const Job& job) const {
  constexpr std::size_t most_queries = 16;
  constexpr std::size_t deepest = 10;
  const std::size_t count = std::min(given_.size(), most_queries);
  const auto query_of = [&](std::size_t i) { return i * given_.size() / count; };
  std::vector<Point> rows(count);
  for (std::size_t i = 0; i < count; ++i) rows[i] = (*queries_)[query_of(i)];
  const ExactSearch::Lists exact = exact_->nearest(rows, deepest, job);

  // The file's maker rounded differently, and may have ordered near ties otherwise.
  const auto as_near = [](Neighbour a, Neighbour b) { return a.key <= b.key + 1e-3F * std::abs(b.key) + 1e-6F; };
  Audit audit{.checked = count};
  for (std::size_t i = 0; i < count; ++i) {
    const auto listed = known(query_of(i), std::min(given_[query_of(i)].size(), exact[i].size()));
    audit.wrong += std::equal(listed.begin(), listed.end(), exact[i].begin(), as_near) ? 0 : 1;
  }
  return audit;
}

}  // namespace nearwalk
