#pragma once

#include "app/session/session.h"

namespace nearwalk {

/// Try it yourself: the student walks the graph from the search's start, a click a hop, and is compared with the
/// algorithm. It ends when the search that is shown changes.
class StudentWalk {
 public:
  explicit StudentWalk(Session& session);

  void begin();
  void end();
  [[nodiscard]] bool active() const { return !path_.empty(); }

  /// Goes to a node, if an edge leads there from the last.
  void hop(NodeId node);
  /// The ends of the last node's edges; empty while they are being computed.
  [[nodiscard]] const std::vector<NodeId>& choices() const { return choices_; }
  /// How the last hop compares with the greedy choice, and the walk with the algorithm.
  [[nodiscard]] const std::string& verdict() const { return verdict_; }

  std::function<void()> on_change;

 private:
  void arrive(const std::string& remark);
  void take_choices(std::vector<NodeId> choices, const std::string& remark);
  [[nodiscard]] double distance_of(NodeId node) const;

  Session& session_;
  std::shared_ptr<const PlacedSearch> placed_;
  std::shared_ptr<const Engine> engine_;
  std::vector<NodeId> path_;
  std::vector<NodeId> choices_;
  std::size_t agreed_ = 0;
  std::string verdict_;
  Task task_;
  Events::Subscription subscription_;
};

}  // namespace nearwalk
