#pragma once

#include "app/session/viewer.h"

namespace nearwalk {

/// Moves the viewer's playhead. A front calls advance() for each frame while moving() holds, and need do nothing
/// otherwise.
class Playback {
 public:
  Playback(Events& events, Viewer& viewer) : events_(events), viewer_(viewer) {}

  void play();
  void pause();
  void play_or_pause() { playing_ ? pause() : play(); }
  void seek(double playhead);
  /// One step on, animated, or one back.
  void step(int by);
  void set_speed(double speed);
  void advance(double seconds);

  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] bool playing() const { return playing_; }
  [[nodiscard]] bool moving() const { return playing_ || target_.has_value(); }

  // For the session, as other searches take the place of these.
  /// Where they should stand: nothing for their end.
  [[nodiscard]] std::optional<double> place_to_keep() const;
  void resume(bool playing);

 private:
  [[nodiscard]] double playhead() const { return viewer_.shown().playhead; }
  [[nodiscard]] double length() const { return static_cast<double>(viewer_.shown().length()); }

  Events& events_;
  Viewer& viewer_;
  bool playing_ = false;
  std::optional<double> target_;  ///< The step at which it comes to rest, while it is not playing.
  double speed_ = 1;
};

}  // namespace nearwalk
