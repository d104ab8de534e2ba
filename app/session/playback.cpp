#include "app/session/playback.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace nearwalk {

void Playback::play() {
  if (playhead() >= length()) seek(0);
  resume(viewer_.ready());
}

void Playback::pause() {
  // The step under way is finished, so that a still picture is always of a whole step.
  if (std::exchange(playing_, false)) target_ = std::ceil(playhead());
  events_.announce(change::playhead);
}

void Playback::seek(double playhead) {
  playing_ = false;
  target_.reset();
  viewer_.set_playhead(playhead);
}

void Playback::step(int by) {
  const double from = target_.value_or(std::ceil(playhead()));
  seek(by > 0 ? from + by - 1 : from + by);
  if (by > 0 && playhead() < length()) target_ = playhead() + 1;
  events_.announce(change::playhead);
}

void Playback::set_speed(double speed) {
  speed_ = std::clamp(speed, 0.125, 16.0);
  events_.announce(change::playhead);
}

void Playback::advance(double seconds) {
  if (!moving()) return;
  // A step takes over a second, unless the whole search would then take over half a minute.
  const double steps_a_second = speed_ * (playing_ ? std::max(0.8, length() / 30) : 1.6);
  const double end = target_.value_or(length());
  const double next = playhead() + seconds * steps_a_second;
  next < end ? viewer_.set_playhead(next) : seek(end);
}

std::optional<double> Playback::place_to_keep() const {
  return !moving() && playhead() >= length() ? std::nullopt : std::optional(target_.value_or(playhead()));
}

void Playback::resume(bool playing) {
  target_.reset();
  playing_ = playing;
  events_.announce(change::playhead);
}

}  // namespace nearwalk
