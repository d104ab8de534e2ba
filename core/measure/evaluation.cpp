#include "core/measure/evaluation.h"

#include <cmath>

#include "core/io/id_writer.h"
#include "core/runtime/job.h"

namespace nearwalk {
namespace {

/// Whether an answer solves c,R-ANN. One as near as the true nearest always does, whatever rounding did to R.
bool within_c_r(const SuccessRule& rule, Metric metric, Neighbour answer, Neighbour nearest) {
  if (answer.key <= nearest.key) return true;
  if (metric == Metric::angular && rule.distance == SphereDistance::euclidean) metric = Metric::l2;
  const double radius = rule.radius > 0 ? rule.radius : distance_of_key(metric, nearest.key);
  return distance_of_key(metric, answer.key) <= rule.c * radius;
}

QueryResult judge(const Engine& engine, const Outcome& outcome, std::span<const Neighbour> nearest) {
  if (nearest.empty()) return {.recall = 1, .success = true};
  const Metric metric = engine.points->metric;
  const std::size_t found = count_found(outcome.answers, nearest);
  const bool answered = !outcome.answers.empty();
  return {.recall = static_cast<float>(found) / static_cast<float>(nearest.size()),
          .success = answered && within_c_r(engine.success, metric, outcome.answers.front(), nearest.front()),
          .steps = static_cast<std::uint32_t>(outcome.steps),
          .distances = static_cast<std::uint32_t>(outcome.distances),
          .answer_distance = answered ? static_cast<float>(distance_of_key(metric, outcome.answers.front().key))
                                      : std::numeric_limits<float>::infinity(),
          .nearest_distance = static_cast<float>(distance_of_key(metric, nearest.front().key))};
}

/// An evaluation under way.
class Evaluator {
 public:
  Evaluator(const Engine& engine, const Job& job) : engine_(engine), job_(job.quietly()) {
    const auto count = static_cast<double>(engine.queries->size());
    require_memory(count * (4.0 * static_cast<double>(engine.search.top) + sizeof(QueryResult)),
                   fmt::format("--top {} for {} queries", engine.search.top, count));
    total_.results.reserve(engine.queries->size());
    total_.answers.reserve(engine.queries->size() * engine.search.top);
    total_.degree = mean_degree_of(engine, job);
  }

  [[nodiscard]] const Evaluation& total() const { return total_; }
  [[nodiscard]] Evaluation take() { return std::move(total_); }

  /// Measures the next `count` queries, and returns about how much memory each took.
  std::size_t measure(std::size_t count) {
    const std::size_t first = total_.results.size();
    const ExactSearch::Lists nearest = engine_.truth->nearest(first, first + count, engine_.search.top, job_);
    const Stopwatch lazy;
    const PreparedIndex ready = walk_in_lockstep(engine_, engine_.search, *engine_.queries, first, first + count, job_);
    if (ready.bytes > 0) total_.lazy_seconds += lazy.seconds();

    const std::vector<Outcome> outcomes = search(ready, first, count);
    engine_.points->vectors.require_intact();
    engine_.walked()->vectors.require_intact();
    // A walk has room for all of its starts, also where they repeat.
    std::size_t bytes = ready.bytes + 8 * count * engine_.search.start_samples;
    for (std::size_t i = 0; i < count; ++i) {
      add(outcomes[i], nearest[i]);
      bytes += 16 * outcomes[i].distances + 32 * nearest[i].size();
    }
    update_means();
    return 1 + bytes / count;
  }

 private:
  std::vector<Outcome> search(const Index& ready, std::size_t first, std::size_t count) {
    const Job fitting = on_threads_that_fit(job_, VisitedBits::bytes_for(ready.points->size()));
    std::vector<std::unique_ptr<Searcher>> searchers(std::min(thread_count(fitting), count));
    for (auto& searcher : searchers) searcher = std::make_unique<Searcher>(ready, engine_.search);
    std::vector<Outcome> outcomes(count);
    for (Outcome& outcome : outcomes) outcome.answers.reserve(engine_.search.top);

    const Stopwatch searching;
    parallel_for(count, 8, fitting, [&](std::size_t begin, std::size_t end, std::size_t thread) {
      for (std::size_t i = begin; i < end; ++i) {
        outcomes[i] = searchers[thread]->search((*engine_.queries)[first + i], first + i, job_);
      }
    });
    total_.search_seconds += searching.seconds();
    return outcomes;
  }

  void add(const Outcome& outcome, std::span<const Neighbour> nearest) {
    const QueryResult& result = total_.results.emplace_back(judge(engine_, outcome, nearest));
    for (const Neighbour& answer : outcome.answers) total_.answers.push_back(answer.node);
    total_.answers.resize(total_.results.size() * engine_.search.top, no_answer);
    asked_ += nearest.size();
    total_.short_answers += outcome.answers.size() < nearest.size() ? 1 : 0;
    found_ += std::lround(static_cast<double>(result.recall) * static_cast<double>(nearest.size()));
    successes_ += result.success ? 1 : 0;
    steps_ += outcome.steps;
    distances_ += outcome.distances;
    reranked_ += outcome.reranked;
  }

  void update_means() {
    const auto mean = [&](std::size_t sum) {
      return static_cast<double>(sum) / static_cast<double>(total_.results.size());
    };
    total_.recall = asked_ == 0 ? 1 : static_cast<double>(found_) / static_cast<double>(asked_);
    // A query is the trial, since its K answers are found or missed together more often than by chance.
    total_.recall_interval = wilson_interval(total_.recall, total_.results.size());
    total_.success = mean(successes_);
    total_.steps = mean(steps_);
    total_.distances = mean(distances_);
    total_.reranked = mean(reranked_);
  }

  const Engine& engine_;
  Job job_;
  Evaluation total_;
  std::size_t asked_ = 0;
  std::size_t found_ = 0;
  std::size_t successes_ = 0;
  std::size_t steps_ = 0;
  std::size_t distances_ = 0;
  std::size_t reranked_ = 0;
};

}  // namespace

double mean_degree_of(const Index& index, const Job& job) {
  const Edges& edges = *index.graph->local;
  if (edges.lazy() || index.points->deleted.empty()) return edges.mean_degree(job);
  std::size_t ends = 0;
  std::size_t present = 0;
  for (NodeId node = 0; node < index.points->size(); ++node) {
    const std::size_t degree = edges.of(node, job).size();
    ends += degree;
    present += degree > 0 || !index.points->is_deleted(node) ? 1 : 0;
  }
  return static_cast<double>(ends) / static_cast<double>(std::max<std::size_t>(present, 1));
}

Interval wilson_interval(double share, std::size_t trials) {
  if (trials == 0) return {};
  constexpr double z = 1.959963984540054;
  const double weight = z * z / static_cast<double>(trials);
  const double centre = (share + weight / 2) / (1 + weight);
  const double half = std::sqrt(weight * share * (1 - share) + weight * weight / 4) / (1 + weight);
  return {share <= 0 ? 0 : centre - half, share >= 1 ? 1 : centre + half};
}

Evaluation evaluate(const Engine& engine, const Job& job, const std::function<void(const Evaluation&)>& so_far) {
  constexpr std::size_t largest_batch = 2048;
  const std::size_t batch_bytes = engine.cache_bytes / 4;
  const std::size_t count = engine.queries->size();
  if (count >= 100) {
    engine.exact->expect_many_queries();
    engine.truth->among()->expect_many_queries();
  }
  Evaluator evaluator(engine, job);
  // Where each step of a batch is a pass over the points, every batch costs as much as a hundred more queries.
  const bool scans = engine.graph->local->lists_a_pass() > 1;
  std::size_t batch = std::clamp<std::size_t>(batch_bytes / least_bytes_in_lockstep(engine, engine.search, job), 1,
                                              so_far && scans ? 4 : 16);
  for (std::size_t done = 0; done < count; done = evaluator.total().results.size()) {
    job.progress("Searching", done, count);
    const std::size_t bytes_a_query = evaluator.measure(std::min(batch, count - done));
    if (so_far) so_far(evaluator.total());
    batch = std::clamp<std::size_t>(batch_bytes / bytes_a_query, 1,
                                    std::min(batch * (so_far && !scans ? 2 : 16), largest_batch));
  }
  engine.save_lists();
  return evaluator.take();
}

}  // namespace nearwalk
