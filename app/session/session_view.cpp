// The session's commands for how, and at which moment, the searches are shown.

#include <cmath>

#include "app/session/session.h"

namespace nearwalk {

void Session::set_view(const View& view) {
  if (view == shown_.view) return;
  const View before = std::exchange(shown_.view, view);
  // A camera that was put by hand means nothing in another view's world.
  if (view.kind != before.kind && view.camera_mode == CameraMode::free) shown_.view.camera_mode = CameraMode::fit;
  if (needs_placing_again(before, view) && ready() && !arrival_.scene) start_search();
  refresh_backdrops(view.layers != before.layers);
  announce(change::view);
}

void Session::move_camera(const Camera& camera) {
  View moved = shown_.view;
  moved.camera_mode = CameraMode::free;
  moved.camera = camera;
  set_view(moved);
}

void Session::set_timeline(Timeline timeline) {
  shown_.timeline = timeline;
  announce(change::view | change::playhead);
}

void Session::set_overlay(const std::string& name, std::optional<Overlay> overlay) {
  if (overlay) {
    overlays_[name] = std::move(*overlay);
  } else if (overlays_.erase(name) == 0) {
    return;
  }
  shown_.overlays.clear();
  for (const auto& [key, kept] : overlays_) shown_.overlays.push_back(kept);
  announce(change::view);
}

void Session::set_surface(const Surface& surface) {
  if (surface == std::exchange(surface_, surface)) return;
  refresh_backdrops(false);
}

void Session::set_theme(ThemeKind kind) {
  theme_ = theme_of(kind);
  announce(change::theme);
}

void Session::play() {
  if (shown_.playhead >= static_cast<double>(shown_.length())) seek(0);
  target_.reset();
  playing_ = ready();
  announce(change::playhead);
}

void Session::pause() {
  // The step under way is finished, so that a still picture is always of a whole step.
  if (std::exchange(playing_, false)) target_ = std::ceil(shown_.playhead);
  announce(change::playhead);
}

void Session::seek(double playhead) {
  playing_ = false;
  target_.reset();
  shown_.playhead = std::clamp(playhead, 0.0, static_cast<double>(shown_.length()));
  if (shown_.view.camera_mode == CameraMode::follow) refresh_backdrops(false);
  announce(change::playhead);
}

void Session::step(int by) {
  const double from = target_.value_or(std::ceil(shown_.playhead));
  seek(by > 0 ? from + by - 1 : from + by);
  if (by > 0 && shown_.playhead < static_cast<double>(shown_.length())) target_ = shown_.playhead + 1;
  announce(change::playhead);
}

void Session::set_speed(double speed) {
  speed_ = std::clamp(speed, 0.125, 16.0);
  announce(change::playhead);
}

void Session::advance(double seconds) {
  if (!moving()) return;
  // A step takes over a second, unless the whole search would then take over half a minute.
  const auto length = static_cast<double>(shown_.length());
  const double steps_a_second = speed_ * (playing_ ? std::max(0.8, length / 30) : 1.6);
  const double end = target_.value_or(length);
  shown_.playhead = std::min(end, shown_.playhead + seconds * steps_a_second);
  if (shown_.playhead >= end) {
    playing_ = false;
    target_.reset();
  }
  if (shown_.view.camera_mode == CameraMode::follow) refresh_backdrops(false);
  announce(change::playhead);
}

}  // namespace nearwalk
