#pragma once

#include <optional>
#include <string>

#include "app/session/request.h"
#include "app/session/statistics.h"

namespace nearwalk {

/// The recall that a window arrives at by itself.
inline constexpr double promised_recall = 0.9;
inline constexpr std::size_t queries_to_choose_on = 1000;

/// `settings` with a graph that needs no building, so that a search of a file can be shown at once.
[[nodiscard]] Settings with_instant_graph(Settings settings);

/// Whether the setting says how to search, and not what to search or what for.
[[nodiscard]] bool is_of_method(const Setting& setting);

struct GraphChosen {
  Trial trial;
  bool reached = false;  ///< Whether its recall can be trusted on other queries. If not, it is the best.
  std::shared_ptr<const Engine> engine;  ///< Keeps the graph in the pipeline's memory.
};

/// Keeps the settings of `first` if they hold the promised recall with a margin for other queries. Otherwise it builds
/// a pruned graph, or a second and denser one, and takes the narrowest of a few beams that does.
[[nodiscard]] GraphChosen choose_graph(const Trial& first, Pipeline& pipeline, const Job& job);

/// "Chose a pruned graph of up to 31 neighbours and a beam of 20: recall 0.962 on 1,000 queries."
[[nodiscard]] std::string choice_in_words(const GraphChosen& chosen);

/// Leads a file that was opened with no method to a good one, as one step that can be undone.
class FirstGraph {
 public:
  FirstGraph(Events& events, Request& request, Pipeline& pipeline);

  /// Plays the scene, and chooses once its statistics are in. An index is left as it is.
  void open(const Scene& scene, bool play = true, Arrival arrival = {});
  /// Leaves the settings to the user from now on.
  void give_way();

  // For the session.
  /// Gives way if something else is asked for. Another query is not.
  void check_request();
  /// Hears the statistics of what is shown, and begins if it was waiting for them.
  void go_on(const Evaluation& evaluation);
  [[nodiscard]] bool pending() const { return key_.has_value(); }
  [[nodiscard]] Task& task() { return task_; }
  [[nodiscard]] const Task& task() const { return task_; }

 private:
  void take(const GraphChosen& chosen);
  /// Replaces what it said last, and leaves a warning about the file standing.
  void say(const std::string& words, Notice::Kind kind = Notice::Kind::information);

  Events& events_;
  Request& request_;
  Pipeline& pipeline_;
  std::optional<std::string> key_;  ///< Of the settings that it is to improve on.
  std::optional<Scene> opened_;
  std::string said_;
  Task task_;
};

}  // namespace nearwalk
