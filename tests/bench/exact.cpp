// Exact neighbour lists among 10^6 points of S^16, against faiss's flat index on OpenBLAS. Fails below twice as fast.
// Both get one thread: idle OpenMP and OpenBLAS threads spin, which would be charged to faiss.

#include <dlfcn.h>
#include <faiss/IndexFlat.h>
#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <ctime>

#include "core/runtime/job.h"
#include "core/space/exact_search.h"
#include "core/space/generate.h"

namespace nearwalk {
namespace {

constexpr std::size_t lists_a_round = 256;
constexpr std::size_t rounds = 3;

struct Spent {
  double processor = 0;
  double wall = 0;

  template <class Work>
  void on(Work&& work) {
    const Stopwatch stopwatch;
    const std::clock_t began = std::clock();
    work();
    processor += static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
    wall += stopwatch.seconds();
  }
};

/// Prints a row, and tells whether the target is met with lists that agree.
bool compare_lists(const ExactSearch& exact, const faiss::IndexFlatL2& flat, std::size_t k) {
  Spent ours;
  Spent theirs;
  std::size_t shared = 0;
  for (std::size_t first = 0; first < rounds * lists_a_round; first += lists_a_round) {
    std::vector<Point> queries(lists_a_round);
    for (std::size_t q = 0; q < lists_a_round; ++q) queries[q] = exact.points()[first + q];
    ExactSearch::Lists lists;
    std::vector<float> keys(lists_a_round * k);
    std::vector<std::int64_t> ids(keys.size());
    ours.on([&] { lists = exact.nearest(queries, k, {.threads = 1}); });
    theirs.on(
        [&] { flat.search(lists_a_round, queries[0].data(), static_cast<std::int64_t>(k), keys.data(), ids.data()); });
    for (std::size_t q = 0; q < lists_a_round; ++q) {
      const auto row = std::span(ids).subspan(q * k, k);
      std::ranges::sort(row);
      for (const Neighbour& found : lists[q])
        shared += std::ranges::binary_search(row, std::int64_t{found.node}) ? 1 : 0;
    }
  }
  const double per_list = 1000.0 / (rounds * lists_a_round);
  const double agreement = static_cast<double>(shared) / static_cast<double>(rounds * lists_a_round * k);
  fmt::print("{:>5} {:>8.2f} ({:>5.2f}) {:>8.2f} ({:>5.2f}) {:>6.1f}x {:>10.5f}\n", k, ours.processor * per_list,
             ours.wall * per_list, theirs.processor * per_list, theirs.wall * per_list,
             theirs.processor / ours.processor, agreement);
  return theirs.processor >= 2 * ours.processor && agreement > 0.999;
}

bool run_exact_benchmark() {
  void* set_blas_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (set_blas_threads == nullptr) {
    fmt::print("faiss is not running on OpenBLAS, so the comparison would not be fair. Install libopenblas-dev.\n");
    return false;
  }
  reinterpret_cast<void (*)(int)>(set_blas_threads)(1);
  omp_set_num_threads(1);

  const auto points = std::make_shared<Dataset>(generate_points({.n = 1'000'000, .d = 16}, {}));
  faiss::IndexFlatL2 flat(static_cast<std::int64_t>(points->dim()));
  flat.add(static_cast<std::int64_t>(points->size()), points->vectors.contiguous().data());
  const ExactSearch exact(points);
  const Point first = (*points)[0];
  Spent setup;
  setup.on([&] { return exact.nearest({&first, 1}, 1, {.threads = 1}); });

  fmt::print("Milliseconds of processor time (wall time) a list, after {:.2f} s to set up the filter.\n",
             setup.processor);
  fmt::print("{:>5} {:>16} {:>16} {:>7} {:>10}\n", "k", "Nearwalk", "faiss flat", "ratio", "agreement");
  const bool short_lists = compare_lists(exact, flat, 20);
  return compare_lists(exact, flat, 2000) && short_lists;
}

}  // namespace
}  // namespace nearwalk

int main() { return nearwalk::run_exact_benchmark() ? 0 : 1; }
