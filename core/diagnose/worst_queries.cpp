#include "core/diagnose/worst_queries.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

#include "core/runtime/job.h"

namespace nearwalk {
namespace {

ExplainedMiss explain_query(const std::shared_ptr<const Engine>& engine, NodeId query, const Job& job) {
  ExplainedMiss miss{query, explain(search_for_query(engine, query, job), job)};
  miss.explanation.path = std::vector<Neighbour>();
  miss.explanation.hill.reset();
  return miss;
}

}  // namespace

std::vector<NodeId> worst_queries_first(const Evaluation& evaluation) {
  std::vector<NodeId> order = first_nodes(evaluation.results.size());
  std::ranges::stable_sort(order, {}, [&](NodeId query) {
    const QueryResult& result = evaluation.results[query];
    return std::tuple(result.recall, result.nearest_distance - result.answer_distance, -std::int64_t{result.distances});
  });
  return order;
}

std::optional<std::size_t> MissSurvey::beam_for(int percent) const {
  std::vector<std::size_t> beams;
  for (const ExplainedMiss& miss : worst) {
    if (const auto width = miss.explanation.beam.width) beams.push_back(*width);
  }
  if (beams.empty()) return std::nullopt;
  std::ranges::sort(beams);
  return beams[(beams.size() * percent + 99) / 100 - 1];
}

std::vector<std::pair<Cause, std::size_t>> MissSurvey::causes() const {
  std::vector<std::pair<Cause, std::size_t>> counts;
  for (const ExplainedMiss& miss : worst) {
    const auto known = std::ranges::find(counts, miss.explanation.cause, &std::pair<Cause, std::size_t>::first);
    ++(known != counts.end() ? *known : counts.emplace_back(miss.explanation.cause, 0)).second;
  }
  std::ranges::stable_sort(counts, std::greater(), &std::pair<Cause, std::size_t>::second);
  return counts;
}

std::string MissSurvey::in_words() const {
  if (misses == 0)
    return queries == 1 ? "The one query succeeds." : fmt::format("None of the {} queries fails.", queries);
  std::string text = fmt::format("{} of {} queries {}", misses, queries, misses == 1 ? "fails" : "fail");
  if (worst.empty()) return text + '.';
  if (worst.size() < misses) text += fmt::format(". Of the worst {}", worst.size());
  // In the order of Cause.
  constexpr std::array phrases{"that a second search found",  "with an unreachable neighbour",
                               "at a local optimum",          "among ties",
                               "at an edge that LLF skipped", "by approximate distances",
                               "at faiss's step limit",       "with nearer answers than the truth lists",
                               "with no room in the beam"};
  const char* before = ":";
  for (const auto& [cause, count] : causes()) {
    text += fmt::format("{} {} {}", std::exchange(before, ","), count, phrases.at(static_cast<std::size_t>(cause)));
  }
  const auto half = beam_for(50);
  const auto most = beam_for(90);
  if (!half || !most) return text + '.';
  return fmt::format("{}. Where a beam helps, {} is enough for half and {} for nine in ten.", text, *half, *most);
}

MissSurvey survey_misses(const Engine& engine, const Evaluation& evaluation, std::size_t most, const Job& job,
                         const std::function<void(const MissSurvey&)>& so_far) {
  const auto misses = std::ranges::count_if(evaluation.results, [](const QueryResult& one) { return one.recall < 1; });
  MissSurvey survey{.queries = evaluation.results.size(), .misses = static_cast<std::size_t>(misses)};
  const std::vector<NodeId> order = worst_queries_first(evaluation);
  const std::size_t count = std::min(most, survey.misses);
  const auto shared = std::make_shared<const Engine>(engine);
  const Job quiet = job.quietly();
  // An unbounded walk may come to hold every node.
  const Job fitting = on_threads_that_fit(job, 100 * static_cast<double>(engine.points->size()));
  while (survey.worst.size() < count) {
    const std::size_t first = survey.worst.size();
    job.progress("Explaining the misses", first, count);
    survey.worst.resize(std::min(count, first + std::max(thread_count(fitting), first / 4)));
    parallel_for(survey.worst.size() - first, 1, fitting,
                 [&](std::size_t at, std::size_t /*end*/, std::size_t /*thread*/) {
                   survey.worst[first + at] = explain_query(shared, order[first + at], quiet);
                 });
    if (so_far) so_far(survey);
  }
  return survey;
}

}  // namespace nearwalk
