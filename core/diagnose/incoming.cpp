#include "core/diagnose/reach.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>

#include "core/runtime/job.h"
#include "core/space/random.h"

namespace nearwalk {
namespace {

/// Whether `to` is among the k nearest of `from`. For all but the points around `to`, a few dozen others in a
/// scattered order hold k that are nearer, so asking this of every point costs about k n ln n distances, not n².
bool among_nearest(const Dataset& points, NodeId from, NodeId to, std::size_t k, std::size_t stride) {
  const Row place = points[from];
  const Neighbour rival{points.key(place, to), to};
  std::size_t nearer = 0;
  std::size_t at = 0;
  for (std::size_t tried = 0; tried < points.size() && nearer < k; ++tried) {
    const auto other = static_cast<NodeId>(at);
    if (other != from && Neighbour{points.key(place, other), other} < rival) ++nearer;
    at = at + stride < points.size() ? at + stride : at + stride - points.size();
  }
  return nearer < k;
}

bool lists_node(const Edges& edges, NodeId from, NodeId to, const Job& job) {
  const NodeList ends = edges.of(from, job);
  return std::ranges::find(ends, to) != ends.end();
}

}  // namespace

std::optional<std::vector<NodeId>> nodes_pointing_to(const Index& index, NodeId node, const Job& job) {
  const Edges& local = *index.graph->local;
  const bool by_rank = local.lazy();
  if (index.links && index.links->lazy()) return std::nullopt;
  const std::size_t k = index.graph->k.value_or(0);
  if (by_rank && k == 0) return std::nullopt;

  const Dataset& points = *index.mapped;
  const std::size_t stride = golden_stride(points.size());
  const auto points_here = [&](NodeId from) {
    if (index.links && lists_node(*index.links, from, node, job)) return true;
    return by_rank ? among_nearest(points, from, node, k, stride) : lists_node(local, from, node, job);
  };

  std::vector<NodeId> sources;
  std::mutex sources_mutex;
  std::atomic<std::size_t> done = 0;
  parallel_for(points.size(), by_rank ? 256 : 16384, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    for (auto from = static_cast<NodeId>(begin); from < end; ++from) {
      if (by_rank) job.check();
      if (from == node || !points_here(from)) continue;
      const std::scoped_lock lock(sources_mutex);
      sources.push_back(from);
    }
    job.progress("Looking for edges into the missed point", done += end - begin, points.size());
  });
  std::ranges::sort(sources);
  return sources;
}

}  // namespace nearwalk
