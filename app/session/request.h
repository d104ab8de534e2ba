#pragma once

#include <deque>

#include "app/session/events.h"
#include "app/session/scene.h"

namespace nearwalk {

/// What to do when the searches that are asked for arrive.
struct Arrival {
  std::optional<Scene> scene;  ///< Whose view, timeline and step they take.
  bool play = false;
  bool refit = false;  ///< A camera that was put by hand frames the search again.
  std::vector<std::string> warnings;
  std::function<void()> done;
};

/// What is asked for, with undo. It runs nothing itself.
class Request {
 public:
  /// `asked` is called whenever there is something new to run.
  Request(Events& events, std::function<void()> asked) : events_(events), asked_(std::move(asked)) {}

  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Settings& settings() const { return setup_.settings; }

  /// The same, with what the index that is shown supplies in place of what was not asked for.
  [[nodiscard]] Settings in_force() const;

  /// Changes within one named gesture, such as the drag of a slider, are undone as one.
  void apply(const Settings& settings, std::string_view gesture = {});
  /// Sets one setting from typed text; text that is not accepted gives a notice.
  void set(std::string_view name, std::string_view text, std::string_view gesture = {});
  void end_gesture() { gesture_.clear(); }
  /// With `play`, the search plays from its start; else it stands at the scene's step.
  void show(const Scene& scene, bool play, Arrival arrival = {});
  /// `expected` is the id of a point whose absence is to be explained.
  void show_query(std::size_t position, const std::string& expected = {});
  /// Has `done` called when the searches that are being asked for are shown.
  void when_shown(std::function<void()> done) { arrival_.done = std::move(done); }
  /// Keeps the present settings beside whatever they are changed to.
  void pin();
  void unpin_all();

  void undo() { travel(past_, future_); }
  void redo() { travel(future_, past_); }
  [[nodiscard]] bool can_undo() const { return !past_.empty(); }
  [[nodiscard]] bool can_redo() const { return !future_.empty(); }

  // For the session, which runs it.
  [[nodiscard]] const Arrival& arrival() const { return arrival_; }
  /// Hears that the searches have come, the last of them from this engine.
  [[nodiscard]] Arrival fulfil(const Engine& engine);
  /// Goes back to what is shown, if anything is, and forgets the step that led nowhere.
  void fall_back_to(const Setup& shown);

 private:
  void remember(std::string_view gesture = {});
  void travel(std::deque<Setup>& from, std::deque<Setup>& to);
  void ask_for(Setup setup, Arrival arrival);

  Events& events_;
  std::function<void()> asked_;
  Setup setup_;
  Arrival arrival_;
  std::size_t shown_dim_ = 0;  ///< 0 until something is shown.
  Settings resolved_;
  std::deque<Setup> past_;
  std::deque<Setup> future_;
  std::string gesture_;
};

}  // namespace nearwalk
