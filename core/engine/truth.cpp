#include "core/engine/truth.h"

#include <cmath>

#include "core/graph/lazy_edges.h"

namespace nearwalk {

std::vector<Neighbour> neighbours_missed(std::span<const Neighbour> answers, std::span<const Neighbour> nearest) {
  std::vector<Neighbour> missed(nearest.begin(), nearest.end());
  std::vector<float> others;
  for (const Neighbour& answer : answers) {
    if (std::erase_if(missed, [&](Neighbour one) { return one.node == answer.node; }) == 0)
      others.push_back(answer.key);
  }
  for (const float key : others) {
    if (const auto tie = std::ranges::find(missed, key, &Neighbour::key); tie != missed.end()) missed.erase(tie);
  }
  // The recall counts every answer that ties with a true neighbour, also where two tie with one.
  missed.resize(std::min(missed.size(), nearest.size() - count_found(answers, nearest)));
  return missed;
}

Truth::Truth(std::shared_ptr<const ExactSearch> exact, std::shared_ptr<const Dataset> queries, Given given,
             bool given_only)
    : exact_(std::move(exact)),
      queries_(std::move(queries)),
      given_(std::move(given)),
      given_only_(given_only),
      found_(std::make_shared<ListCache>(128'000'000)) {}

/// Empty unless the file or an earlier search gave enough.
std::vector<Neighbour> Truth::known(std::size_t query, std::size_t count) const {
  const bool listed = query < given_.size() && (given_only_ || given_[query].size() >= count);
  const ListCache::List found = listed ? nullptr : found_->find(static_cast<NodeId>(query));
  if (!listed && (!found || found->size() < count)) return {};
  const std::span nodes = listed ? given_[query] : *found;
  std::vector<Neighbour> list;
  for (const NodeId node : nodes.first(std::min(count, nodes.size()))) {
    list.push_back({exact_->points().key((*queries_)[query], node), node});
  }
  std::sort(list.begin(), list.end());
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
  ExactSearch::Lists searched = exact_->nearest(rows, count, job);
  for (std::size_t i = 0; i < missing.size(); ++i) {
    const auto nodes = std::make_shared<std::vector<NodeId>>(searched[i].size());
    std::ranges::transform(searched[i], nodes->begin(), &Neighbour::node);
    found_->keep(static_cast<NodeId>(missing[i]), nodes);
    lists[missing[i] - first] = std::move(searched[i]);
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
