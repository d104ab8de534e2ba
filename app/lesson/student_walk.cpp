#include "app/lesson/student_walk.h"

#include "render/drawing/wording.h"

namespace nearwalk {

StudentWalk::StudentWalk(Session& session) : session_(session), task_(session.events) {
  subscription_ = session.events.subscribe([this](unsigned changes) {
    if ((changes & change::search) != 0 && active() && session_.viewer.engine()->settings != engine_->settings) end();
  });
}

double StudentWalk::distance_of(NodeId node) const { return placed_->points().distance(placed_->trace().query, node); }

void StudentWalk::begin() {
  if (!session_.viewer.ready()) return;
  placed_ = session_.viewer.shown().searches.back();
  engine_ = session_.viewer.engine();
  path_ = {placed_->trace().start()};
  agreed_ = 0;
  session_.playback.seek(0);
  arrive("Click a ringed node to hop there, and try to reach the point nearest to the star.");
}

void StudentWalk::end() {
  task_.cancel();
  path_.clear();
  choices_.clear();
  verdict_.clear();
  placed_.reset();
  engine_.reset();
  session_.viewer.set_overlay("attempt", {});
  if (on_change) on_change();
}

void StudentWalk::hop(NodeId node) {
  if (choices_.empty()) return;
  if (std::ranges::count(choices_, node) == 0) {
    verdict_ =
        fmt::format("No edge leads from here to {}. Click a ringed node.", node_in_words(placed_->points(), node));
    if (on_change) on_change();
    return;
  }
  const NodeId greedy = std::ranges::min(choices_, {}, [&](NodeId choice) { return distance_of(choice); });
  const bool stuck = distance_of(greedy) >= distance_of(path_.back());
  const bool agrees = !stuck && distance_of(node) <= distance_of(greedy);
  agreed_ += agrees ? 1 : 0;
  path_.push_back(node);
  const auto in_words = [&](NodeId at) { return distance_in_words(placed_->points().metric, distance_of(at)); };
  arrive(fmt::format("You are at {}. {}", in_words(node),
                     agrees  ? "Greedy search would have hopped there too."
                     : stuck ? "Greedy search would have stopped before this hop."
                             : fmt::format("Greedy search would have taken {}, at {}.",
                                           node_in_words(placed_->points(), greedy), in_words(greedy))));
}

void StudentWalk::arrive(const std::string& remark) {
  choices_.clear();
  task_.start([this, remark, engine = engine_, node = path_.back()](const Job& job, const Task::Deliver& deliver) {
    std::vector<NodeId> ends;
    for (const Edges* edges : {engine->graph->local.get(), engine->links.get()}) {
      if (edges == nullptr) continue;
      const NodeList list = edges->of(node, job);
      ends.insert(ends.end(), list.begin(), list.end());
    }
    deliver([this, ends, remark] { take_choices(ends, remark); });
  });
}

void StudentWalk::take_choices(std::vector<NodeId> choices, const std::string& remark) {
  const double here = distance_of(path_.back());
  const bool arrived = here <= placed_->nearest_distance();
  choices_ = arrived ? std::vector<NodeId>() : std::move(choices);
  const std::string algorithm =
      fmt::format("The algorithm takes {} and {} it; press play to watch.",
                  counted(placed_->trace().steps.size(), "step"), placed_->search.found ? "finds" : "misses");
  verdict_ = remark;
  if (arrived) {
    verdict_ = fmt::format("You reached the true nearest in {}, {} of them the greedy choice. {}",
                           counted(path_.size() - 1, "hop"), agreed_, algorithm);
  } else if (std::ranges::none_of(choices_, [&](NodeId choice) { return distance_of(choice) < here; })) {
    verdict_ += " This is a local optimum: every edge leads away from the query. " + algorithm;
  }
  constexpr int student = 2;
  Overlay overlay{.paths = {{Role::path, path_, true, student}}, .note = "Green: your path. Rings: where you can hop."};
  for (const NodeId choice : choices_) {
    overlay.paths.push_back({Role::examined, {path_.back(), choice}, false});
    overlay.marks.push_back({Role::current, choice, {}, {}, student});
  }
  overlay.marks.push_back({Role::beam, path_.back(), {}, "you", student});
  session_.viewer.set_overlay("attempt", overlay);
  if (on_change) on_change();
}

}  // namespace nearwalk
