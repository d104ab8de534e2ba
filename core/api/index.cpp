#include <cmath>
#include <stdexcept>

#include "core/engine/pipeline.h"
#include "core/measure/evaluation.h"
#include "core/settings/setting.h"
#include "include/nearwalk/nearwalk.h"

namespace nearwalk::api {

struct Index::Parts {
  std::shared_ptr<const Engine> engine;

  [[nodiscard]] Job job() const { return {.threads = engine->settings.threads}; }

  [[nodiscard]] std::vector<float> checked(Point query) const {
    const Dataset& points = *engine->points;
    if (query.size() != points.dim())
      throw InputError("The query has {} coordinates, but the points have {}.", query.size(), points.dim());
    double squares = 0;
    for (const double value : query) squares += value * value;
    const bool angular = points.metric == Metric::angular;
    if (!std::isfinite(squares) || (angular && squares == 0))
      throw InputError("The query holds nan or inf, or has no direction.");
    if (!angular && squares > 1e37) throw InputError("The query is too long for its distances to fit in a float.");
    std::vector<float> ready(query.begin(), query.end());
    for (float& value : ready) value = angular ? static_cast<float>(value / std::sqrt(squares)) : value;
    return ready;
  }

  [[nodiscard]] std::vector<Match> matches(const std::vector<Neighbour>& found) const {
    std::vector<Match> matches;
    matches.reserve(found.size());
    for (const Neighbour& one : found)
      matches.push_back({engine->points->id(one.node), distance_of_key(engine->points->metric, one.key)});
    return matches;
  }
};

namespace {

/// InputError is not installed, so it leaves the library as a standard exception.
template <class Work>
auto with_standard_errors(Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace

Index::Index(const std::map<std::string, std::string>& settings)
    : parts_(with_standard_errors([&] {
        Settings parsed;
        for (const auto& [name, text] : settings) setting_named(name).parse(parsed, text);
        return std::make_shared<const Parts>(Parts{Pipeline().build(parsed, {.threads = parsed.threads})});
      })) {}

std::size_t Index::size() const { return parts_->engine->points->size(); }
std::size_t Index::dim() const { return parts_->engine->points->dim(); }
std::vector<std::string> Index::warnings() const { return parts_->engine->warnings; }

Walked Index::search(std::span<const float> query, std::size_t number) const {
  const Dataset& points = *parts_->engine->points;
  const Trace trace = with_standard_errors([&] {
    Trace made = parts_->engine->searcher().trace(parts_->checked(query), number, parts_->job());
    made.require_room_for_beams(2 * sizeof(std::int64_t));
    return made;
  });
  Walked walked{parts_->matches(trace.answers), {}, trace.probes.size()};
  for (const Step& step : trace.steps) {
    walked.steps.push_back({points.id(step.node)});
    for (const Neighbour& kept : trace.beam_after(walked.steps.size()))
      walked.steps.back().beam.push_back(points.id(kept.node));
  }
  return walked;
}

std::vector<Match> Index::nearest(std::span<const float> query, std::size_t count) const {
  return with_standard_errors([&] {
    const std::vector<float> ready = parts_->checked(query);
    const Point point = ready;
    return parts_->matches(parts_->engine->exact->nearest({&point, 1}, count, parts_->job()).front());
  });
}

Measured Index::evaluate() const {
  const Evaluation all = with_standard_errors([&] { return nearwalk::evaluate(*parts_->engine, parts_->job()); });
  return {all.results.size(), all.recall, all.recall_interval.low, all.recall_interval.high, all.steps,
          all.distances,      all.degree};
}

}  // namespace nearwalk::api
