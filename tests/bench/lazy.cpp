// What the k slider costs at n = 10^6 on S²: a new trace from the lazy graph, against building that whole graph with
// nanoflann. Fails below 20 times sooner, or above 500 MB.

#include <fmt/core.h>
#include <sys/resource.h>

#include <ctime>
#include <nanoflann.hpp>

#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

/// Processor time, with wall time beside it.
class Clocks {
 public:
  [[nodiscard]] double processor() const { return static_cast<double>(std::clock() - began_) / CLOCKS_PER_SEC; }
  double report(std::string_view what) const {
    const double seconds = processor();
    fmt::print("{:<44} {:>9.1f} ms ({:.1f} ms wall)\n", what, 1000 * seconds, 1000 * wall_.seconds());
    return seconds;
  }

 private:
  std::clock_t began_ = std::clock();
  Stopwatch wall_;
};

struct PeerPoints {
  const float* values;
  std::size_t count;
  [[nodiscard]] std::size_t kdtree_get_point_count() const { return count; }
  [[nodiscard]] float kdtree_get_pt(std::size_t row, std::size_t j) const { return values[3 * row + j]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// The peer is not charged for its tree, which it could keep from one k to the next as we do.
double seconds_for_whole_graph(const Engine& engine) {
  const PeerPoints points{engine.points->vectors.contiguous().data(), engine.points->size()};
  const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, PeerPoints>, PeerPoints, 3> tree(
      3, points);
  const std::size_t length = engine.settings.k + 1;
  const Clocks clocks;
  std::vector<NodeId> lists(points.count * length);
  std::vector<float> keys(length);
  for (std::size_t node = 0; node < points.count; ++node) {
    tree.knnSearch(points.values + 3 * node, length, &lists[node * length], keys.data());
  }
  const double seconds = clocks.report(fmt::format("nanoflann's whole graph, k = {}", engine.settings.k));
  const NodeList ours = engine.graph->local->of(0, {});
  if (!std::equal(ours.begin(), ours.end(), lists.begin() + 1)) throw std::runtime_error("The two graphs differ.");
  return seconds;
}

bool run_lazy_benchmark() {
  Pipeline pipeline;
  Settings settings{.n = 1'000'000, .k = 12};
  const Clocks first;
  OneSearch search = search_once(pipeline.build(settings));
  first.report("Points, tree and first trace");

  // k rises, so that no cached list is long enough.
  double slowest = 0;
  for (settings.k = 14; settings.k <= 20; settings.k += 2) {
    const Clocks change;
    search = search_once(pipeline.build(settings));
    slowest = std::max(
        slowest, change.report(fmt::format("New trace at k = {}, of {} steps", settings.k, search.trace.steps.size())));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const double megabytes = static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
  const double ratio = seconds_for_whole_graph(*search.engine) / slowest;
  fmt::print("The slowest change came {:.0f} times sooner, with a peak of {:.0f} MB.\n", ratio, megabytes);
  return ratio >= 20 && megabytes < 500;
}

}  // namespace
}  // namespace nearwalk

int main() {
  try {
    return nearwalk::run_lazy_benchmark() ? 0 : 1;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}
