// The HNSW builder against hnswlib's, on Fashion-MNIST and one thread:
//   bench_hnsw_build [POINTS]

#include <hnswlib/hnswlib.h>

#include <algorithm>
#include <ctime>

#include "core/build/builders.h"
#include "core/engine/pipeline.h"

namespace nearwalk::bench {
namespace {

constexpr BuildOptions options{.degree = 16, .beam = 200, .seed = 100};

template <class Work>
double processor_seconds_of(Work work) {
  const std::clock_t before = std::clock();
  work();
  return static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC;
}

void race_builders(std::int64_t limit) {
  Settings settings{.data = "/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz",
                    .queries = "/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz"};
  settings.limit = limit;
  settings.disk_cache_mb = 0;
  const auto points = Pipeline().build(settings)->points;
  Dataset as_floats = *points;
  as_floats.vectors = Vectors(points->vectors.floats());

  hnswlib::L2Space space(points->dim());
  hnswlib::HierarchicalNSW<float> peer(&space, points->size(), options.degree, options.beam, options.seed);
  const double peer_seconds = processor_seconds_of([&] {
    for (std::size_t row = 0; row < points->size(); ++row) peer.addPoint(as_floats.vectors.peek(row).data(), row);
  });
  fmt::print("hnswlib, {} points: {:.1f} s\n", points->size(), peer_seconds);

  for (const Dataset* stored : {points.get(), static_cast<const Dataset*>(&as_floats)}) {
    Graph graph;
    const double seconds = processor_seconds_of([&] { graph = hnsw_graph(*stored, options, {.threads = 1}); });
    std::size_t same = 0;
    for (NodeId node = 0; node < points->size(); ++node) {
      auto* list = peer.get_linklist0(node);
      same += std::ranges::equal(graph.local->of(node, {}), std::span(list + 1, peer.getListCount(list))) ? 1 : 0;
    }
    fmt::print("Nearwalk, from {}: {:.1f} s, {:.2f} times as fast; {} lists of layer 0 are hnswlib's\n",
               stored == &as_floats ? "floats" : "bytes", seconds, peer_seconds / seconds, same);
  }
}

}  // namespace
}  // namespace nearwalk::bench

int main(int count, char** words) {
  try {
    nearwalk::bench::race_builders(count > 1 ? std::stoll(words[1]) : 0);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
