#pragma once

#include <deque>
#include <string>

#include "app/session/scene.h"

namespace nearwalk {

/// The setups before and after the present one.
class History {
 public:
  /// Notes the setup that is being left. Changes that follow one another in one named gesture count as one.
  void leave(const Setup& present, std::string_view gesture) {
    future_.clear();
    if (gesture.empty() || gesture != gesture_) past_.push_back(present);
    if (past_.size() > 500) past_.pop_front();
    gesture_ = gesture;
  }
  void end_gesture() { gesture_.clear(); }

  /// Forgets a step from `good` that led nowhere.
  void fall_back_to(const Setup& good) {
    if (past_.empty() || past_.back() != good) return;
    past_.pop_back();
    gesture_.clear();
  }

  [[nodiscard]] bool can_undo() const { return !past_.empty(); }
  [[nodiscard]] bool can_redo() const { return !future_.empty(); }
  [[nodiscard]] Setup undo(const Setup& present) { return move(past_, future_, present); }
  [[nodiscard]] Setup redo(const Setup& present) { return move(future_, past_, present); }

 private:
  Setup move(std::deque<Setup>& from, std::deque<Setup>& to, const Setup& present) {
    gesture_.clear();
    to.push_back(present);
    Setup next = std::move(from.back());
    from.pop_back();
    return next;
  }

  std::deque<Setup> past_;
  std::deque<Setup> future_;
  std::string gesture_;
};

}  // namespace nearwalk
