// --preset fast against hnswlib and faiss HNSW:
//   bench_fast [--cache FOLDER] [--reuse] [--no-faiss] [ROW...]
// The rows are build, approximate and those of `races`; all run if none is named, and approximate-N takes N points.
// The peers' indexes and the true neighbours are kept in the folder. --reuse keeps ours too. The rows of GloVe need
// glove.fbin and glove-queries.fbin there, which tests/bench/real_vectors.py makes.

#include <malloc.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <set>

#include "core/runtime/job.h"
#include "core/runtime/simd.h"
#include "tests/bench/fast/workload.h"

namespace nearwalk::bench {
namespace {

struct Goal {
  std::string_view row;
  const char* workload;
  std::size_t top;
  double recall;
};

constexpr Goal races[] = {
    {"fashion", "fashion", 1, 0.99}, {"top10", "fashion", 10, 0.99}, {"rotated", "rotated", 1, 0.99},
    {"glove95", "glove", 10, 0.95},  {"glove99", "glove", 10, 0.99}, {"uniform", "uniform-1000000", 1, 0.99},
};

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double status_megabytes(std::string_view label) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != label;) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes * 1024 / 1e6;
}

/// Runs in a process of its own, so that the peak of memory is that of one build.
void build_and_save(const std::string& who, const std::string& name, const std::string& folder) {
  Workload workload(name, folder);
  std::ofstream("/proc/self/clear_refs") << 5;  // Forgets the peak of reading the file.
  const double loaded = status_megabytes("VmRSS:");
  const double before = processor_seconds();
  const Stopwatch wall;
  const auto report = [&](const std::string& what) {
    const double peak = status_megabytes("VmHWM:");
    fmt::print("  build {} of {}: {:.1f} s of processor, {:.1f} s of wall; peak {:.0f} MB, {:.0f} MB above the data\n",
               what, name, processor_seconds() - before, wall.seconds(), peak, peak - loaded);
  };
  if (who == "approximate") return report(workload.approximate_graph()->graph->name);
  const auto built = workload.contender(who, false);
  report(who);
  built->save(workload.file("draft"));
  std::filesystem::rename(workload.file("draft"), workload.file(who));
}

/// One contender in a row.
struct Runner {
  std::unique_ptr<Contender> index;
  double megabytes = 0;  ///< Of the loaded index, with its vectors.
  std::size_t beam = 0;
  std::size_t misses = 0;
  std::vector<double> speeds;  ///< Queries a second of processor time, in each turn.
};

/// The searches of one row: who is fastest at the narrowest beam that gives the recall.
class Race {
 public:
  Race(const Workload& workload, const Goal& goal)
      : engine_(workload.engine()),
        top_(goal.top),
        recall_(goal.recall),
        keys_(workload.true_keys(top_)),
        found_(keys_.size() * top_) {}

  /// Doubles, then halves the gap until it is within 2%. It gives the widest that it tries if none is enough.
  [[nodiscard]] std::size_t narrowest_beam(Contender& index) {
    std::size_t failing = top_ - 1;
    std::size_t reaching = std::max<std::size_t>(top_, 8);
    for (; !reaches_recall(index, reaching); reaching *= 2) {
      if (reaching >= 4096) return reaching;
      failing = reaching;
    }
    while (reaching - failing > std::max<std::size_t>(1, reaching / 50)) {
      const std::size_t middle = (failing + reaching) / 2;
      (reaches_recall(index, middle) ? reaching : failing) = middle;
    }
    return reaching;
  }

  /// They take turns, so that a busy machine slows all alike.
  void run(std::span<Runner> runners) {
    constexpr std::size_t turn = 1000;
    constexpr std::size_t least_turns = 10;
    for (Runner& runner : runners) runner.index->set_width(runner.beam, top_);
    for (bool again = false; runners.front().speeds.size() < least_turns; again = true) {
      for (std::size_t first = 0; first < keys_.size(); first += turn) {
        const std::size_t last = std::min(first + turn, keys_.size());
        for (Runner& runner : runners) {
          const double before = processor_seconds();
          search(*runner.index, first, last);
          runner.speeds.push_back(static_cast<double>(last - first) / (processor_seconds() - before));
          runner.misses += again ? 0 : misses(first, last);
        }
      }
    }
  }

 private:
  void search(Contender& index, std::size_t first, std::size_t last) {
    for (std::size_t query = first; query < last; ++query) {
      index.search((*engine_.queries)[query], std::span(found_).subspan(query * top_, top_));
    }
  }

  [[nodiscard]] std::size_t misses(std::size_t first, std::size_t last) const {
    std::size_t count = 0;
    for (std::size_t at = first * top_; at < last * top_; ++at) {
      const bool answered = found_[at] < engine_.points->size();
      count += answered && engine_.points->key((*engine_.queries)[at / top_], found_[at]) <= keys_[at / top_] ? 0 : 1;
    }
    return count;
  }

  bool reaches_recall(Contender& index, std::size_t beam) {
    index.set_width(beam, top_);
    const auto allowed = static_cast<std::size_t>(std::lround((1 - recall_) * static_cast<double>(found_.size())));
    std::size_t missed = 0;
    for (std::size_t query = 0; query < keys_.size() && missed <= allowed; ++query) {
      search(index, query, query + 1);
      missed += misses(query, query + 1);
    }
    return missed <= allowed;
  }

  const Engine& engine_;
  std::size_t top_;
  double recall_;
  std::vector<float> keys_;
  std::vector<NodeId> found_;
};

class Benchmark {
 public:
  Benchmark(std::string folder, bool reuse, bool with_faiss) : folder_(std::move(folder)), reuse_(reuse) {
    if (with_faiss) contenders_.emplace_back("faiss");
    std::filesystem::create_directories(folder_);
  }

  void run(const std::string& row) {
    fmt::print("{}\n", row);
    if (row == "build") {
      for (const std::string& who : contenders_) build(who, "fashion");
    } else if (const auto* goal = std::ranges::find(races, row, &Goal::row); goal != std::end(races)) {
      race(*goal);
    } else if (row.starts_with("approximate")) {
      build("approximate", "manifold" + (row == "approximate" ? "-1000000" : row.substr(row.find('-'))));
    } else {
      throw InputError("There is no row {}. The head of tests/bench/fast/main.cpp lists them.", row);
    }
    std::fflush(stdout);
  }

 private:
  void build(std::string who, std::string workload) {
    std::fflush(stdout);
    std::string program = "/proc/self/exe";
    std::string flag = "--child";
    const std::array<char*, 6> words{program.data(), flag.data(), who.data(), workload.data(), folder_.data(), nullptr};
    pid_t child = 0;
    int status = 0;
    if (posix_spawn(&child, words[0], nullptr, nullptr, words.data(), environ) != 0 || waitpid(child, &status, 0) < 0 ||
        status != 0) {
      throw std::runtime_error(fmt::format("The build of {} by {} failed.", workload, who));
    }
    built_.insert(who + workload);
  }

  void race(const Goal& goal) {
    const std::string name = goal.workload;
    Workload workload(name, folder_);
    Race race(workload, goal);
    std::vector<Runner> runners;
    for (const std::string& who : contenders_) {
      const bool stale = who == "nearwalk" && !reuse_ && !built_.contains(who + name);
      if (stale || !std::filesystem::exists(workload.file(who))) build(who, name);
      malloc_trim(0);
      const double before = status_megabytes("VmRSS:");
      Runner& runner = runners.emplace_back(Runner{workload.contender(who, true)});
      malloc_trim(0);
      runner.megabytes = status_megabytes("VmRSS:") - before;
      // A peer's beam holds for as long as its index does.
      const std::string beam_file = workload.file(fmt::format("{}-beam-{}", who, goal.row));
      if (who == "nearwalk" || built_.contains(who + name) || !(std::ifstream(beam_file) >> runner.beam)) {
        runner.beam = race.narrowest_beam(*runner.index);
        std::ofstream(beam_file) << runner.beam;
      }
    }
    race.run(runners);
    const auto answers = static_cast<double>(workload.engine().queries->size() * goal.top);
    for (std::size_t i = 0; i < runners.size(); ++i) {
      const Runner& runner = runners[i];
      std::vector<double> ratios(runner.speeds.size());
      std::ranges::transform(runner.speeds, runners[1].speeds, ratios.begin(), std::divides());
      fmt::print(
          "  {:8} beam {:4}  Recall@{} {:.4f}  {:6.0f} queries/s  {:5.2f} x hnswlib ({:.2f} to {:.2f})  {:.0f} bytes a "
          "point\n",
          contenders_[i], runner.beam, goal.top, 1 - static_cast<double>(runner.misses) / answers,
          median(runner.speeds), median(ratios), std::ranges::min(ratios), std::ranges::max(ratios),
          1e6 * runner.megabytes / static_cast<double>(workload.engine().points->size()));
    }
  }

  std::string folder_;
  bool reuse_;
  std::vector<std::string> contenders_{"nearwalk", "hnswlib"};
  std::set<std::string> built_;
};

void run_benchmark(const std::vector<std::string>& words) {
  if (words.size() == 4 && words[0] == "--child") return build_and_save(words[1], words[2], words[3]);
  std::string folder = "build/bench_fast_cache";
  bool reuse = false;
  bool with_faiss = true;
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (words[i] == "--cache") {
      folder = words.at(++i);
    } else if (words[i] == "--reuse") {
      reuse = true;
    } else if (words[i] == "--no-faiss") {
      with_faiss = false;
    } else {
      rows.push_back(words[i]);
    }
  }
  if (rows.empty()) {
    rows = {"build", "approximate"};
    for (const Goal& goal : races) {
      if (!goal.row.starts_with("glove") || std::filesystem::exists(folder + "/glove.fbin"))
        rows.emplace_back(goal.row);
    }
  }
  fmt::print("Kernels: {}\n",
             std::array{"portable", "AVX2", "AVX-512", "AVX-512 VNNI"}.at(static_cast<std::size_t>(best_simd)));
  Benchmark benchmark(folder, reuse, with_faiss);
  for (const std::string& row : rows) benchmark.run(row);
}

}  // namespace
}  // namespace nearwalk::bench

int main(int count, char** words) {
  try {
    nearwalk::bench::run_benchmark({words + 1, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
