// "Why is this document not returned?"

#include <algorithm>

#include "core/diagnose/losses.h"
#include "core/diagnose/reach.h"
#include "core/io/words.h"

namespace nearwalk {
namespace {

/// 1 for the nearest. Points that tie share a rank.
std::size_t true_rank(const OneSearch& search, Neighbour point, const Job& job) {
  const Dataset& among = search.engine->truth->among()->points();
  std::vector<float> keys(among.size());
  job.check();
  among.all_keys(search.trace.query, keys.data());
  std::size_t rank = 1;
  for (NodeId node = 0; node < keys.size(); ++node) rank += keys[node] < point.key && !among.is_deleted(node) ? 1 : 0;
  return rank;
}

std::string reason_of_loss(const Engine& engine, const Loss& loss) {
  const std::size_t candidates = candidate_count(engine, engine.search);
  const std::string too_low = candidates > engine.search.top ? fmt::format("the {} that are re-ranked", candidates)
                                                             : fmt::format("the best {}", candidates);
  switch (loss.stage) {
    case LossStage::reduction:
      return fmt::format("after the {} it is not among {}", engine.reduction->name(), too_low);
    case LossStage::codes:
      return fmt::format("by its code it is not among {}", too_low);
    case LossStage::graph:
      return "no way in the graph leads to it, whatever the beam";
    case LossStage::filter:
      if (!engine.search.allowed) return "nearer points that the truth does not list take its place";
      return fmt::format("points that fail the filter are in the way{}",
                         loss.beam ? fmt::format("; a beam of {} finds it", *loss.beam) : ", whatever the beam");
    case LossStage::beam:
      break;
  }
  return fmt::format("a beam of {} ends before it; {}", engine.search.beam,
                     loss.beam ? fmt::format("one of {} finds it", *loss.beam) : "it takes a very wide one");
}

void find_way(const OneSearch& search, Absence& absence, const Job& job) {
  const NodeId goal = search.engine->graph->holder_of(absence.loss.neighbour.node);
  UnboundedWalk unbounded(search);
  const auto position = unbounded.walk_to(goal, widest_trial, job);
  if (!position) return;
  absence.path = unbounded.path_to(*position);
  const auto expanded = [&](const Neighbour& on_path) {
    return std::ranges::any_of(search.trace.steps,
                               [&](const Step& step) { return step.layer == 0 && step.node == on_path.node; });
  };
  absence.walked = static_cast<std::size_t>(std::ranges::find_if_not(absence.path, expanded) - absence.path.begin());
}

}  // namespace

std::string_view Absence::name() const {
  constexpr std::array names{"returned", "deleted", "filtered_out", "not_near_enough"};
  return reason == Reason::lost ? loss_stage_names[static_cast<std::size_t>(loss.stage)]
                                : names.at(static_cast<std::size_t>(reason));
}

Absence explain_absence(const OneSearch& search, const std::string& id, const Job& job) {
  const Engine& engine = *search.engine;
  const Dataset& points = *engine.points;
  const auto node = points.node_with_id(id);
  if (!node) {
    throw InputError("--expect {}: none of the {} points has this id, so no search can return it.", excerpt(id),
                     points.size());
  }
  Absence absence{.loss = {search.query_position.value_or(0), {points.key(search.trace.query, *node), *node}}};
  const Neighbour point = absence.loss.neighbour;
  const std::size_t rank = absence.loss.rank = true_rank(search, point, job);
  const std::string standing =
      fmt::format("{} is number {} by true distance ({:.4g})", id, rank, distance_of_key(points.metric, point.key));
  const std::vector<Neighbour>& answers = search.trace.answers;
  const auto answer = std::ranges::find(answers, *node, &Neighbour::node);
  if (answer != answers.end()) {
    absence.sentence = fmt::format("{}, and is returned as answer {}.", standing, answer - answers.begin() + 1);
    return absence;
  }
  if (points.is_deleted(*node)) {
    absence.reason = Absence::Reason::deleted;
    absence.sentence = fmt::format("{} is not returned because it is deleted.", id);
    return absence;
  }
  if (!engine.search.passes(*node)) {
    absence.reason = Absence::Reason::filtered_out;
    absence.sentence = fmt::format("{} is not returned because it fails the filter.", id);
    return absence;
  }
  const Losses losses = rank <= engine.search.top ? losses_of(search, job) : Losses();
  auto loss = std::ranges::find(losses.lost, *node, [](const Loss& one) { return one.neighbour.node; });
  if (loss == losses.lost.end()) {
    absence.reason = Absence::Reason::farther;
    absence.sentence =
        rank <= engine.search.top
            ? fmt::format("{}, but others that are exactly as near fill the {} places.", standing, engine.search.top)
            : fmt::format("{}, and only {} {} asked for, so the index is not at fault.", standing, engine.search.top,
                          engine.search.top == 1 ? "is" : "are");
    return absence;
  }
  absence.reason = Absence::Reason::lost;
  absence.loss = *loss;
  absence.loss.rank = rank;
  absence.sentence = fmt::format("{}, but {}.", standing, reason_of_loss(engine, *loss));
  if (loss->stage != LossStage::graph) find_way(search, absence, job);
  return absence;
}

}  // namespace nearwalk
