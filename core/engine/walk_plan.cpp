#include "core/engine/walk_plan.h"

#include <charconv>
#include <numeric>

#include "core/space/random.h"

namespace nearwalk {
namespace {

NodeId start_with_id(const std::string& text, const Dataset& points) {
  std::int64_t id = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), id);
  if (error != std::errc() || rest != text.data() + text.size()) {
    throw InputError("--start {} is not accepted: give auto, random, hemisphere, entry or a node's id.", text);
  }
  if (const auto node = points.node_with_id(id)) return *node;
  if (points.ids.empty()) throw InputError("--start {} is not a node: ids run from 0 to {}.", id, points.size() - 1);
  throw InputError("--start {} is not the id of a point of {}. Rows held out as queries are not points.", id,
                   points.name);
}

}  // namespace

WalkPlan::WalkPlan(const Engine& engine) : engine_(engine), hemisphere_(engine.settings.start == "hemisphere") {
  const Settings& settings = engine.settings;
  const Graph& graph = *engine.graph;
  if (settings.start == "entry" && !graph.entry) {
    throw InputError("--start entry needs a graph with an entry point, such as --graph hnsw; the {} has none.",
                     graph.name);
  }
  if (settings.start == "entry" || settings.start == "auto") {
    fixed_ = graph.entry;
    if (fixed_) options_.top_layer = static_cast<int>(graph.upper.size());
  } else if (settings.start != "random" && !hemisphere_) {
    fixed_ = start_with_id(settings.start, *engine.points);
  }
  options_.set_width(settings.beam, settings.top, graph.stop_rule);
  options_.long_links_first = settings.llf;
  options_.long_steps = settings.long_steps;
}

void WalkPlan::choose_starts(Point query, std::size_t number, std::vector<NodeId>& starts, const Job& job) const {
  starts.clear();
  if (fixed_) return starts.push_back(*fixed_);

  const Dataset& points = *engine_.points;
  Random random(engine_.settings.seed, Purpose::start, number);
  const auto draw = [&] { return static_cast<NodeId>(random.below(points.size())); };
  const auto faces_away = [&](NodeId node) {
    return std::inner_product(query.begin(), query.end(), points[node].begin(), 0.0) <= 0;
  };
  // A hemisphere may hold no point at all, as beside a single cluster; any node must do then.
  constexpr int most_draws = 1000;
  for (int sample = 0; sample < engine_.settings.start_samples; ++sample) {
    job.check();
    NodeId node = draw();
    for (int draws = 1; hemisphere_ && draws < most_draws && faces_away(node); ++draws) node = draw();
    starts.push_back(node);
  }
}

}  // namespace nearwalk
