#include "app/session/viewer.h"

#include <utility>

namespace nearwalk {
namespace {

/// The backdrop reaches beyond the picture, so that a camera that starts to move finds something there.
constexpr BackdropBudget window_budget{.margin = 120};

bool same_world(const PlacedSearch& a, const PlacedSearch& b) { return a.projection->same_world(*b.projection); }

/// What is still true of the old backdrops under new searches.
Backdrops carried_over(const Backdrops& old, const PlacedSearches& from, const PlacedSearches& to) {
  Backdrops kept(to.size());
  for (std::size_t i = 0; i < std::min({old.size(), from.size(), to.size()}); ++i) {
    if (!old[i] || !same_world(*from[i], *to[i])) continue;
    const SearchRecord& before = from[i]->search;
    const SearchRecord& after = to[i]->search;
    const bool same_edges = before.graph == after.graph && before.long_links == after.long_links;
    Backdrop backdrop = *old[i];
    if (!same_edges) {
      backdrop.edges = backdrop.links = {};
      backdrop.lens.reset();
    }
    kept[i] = std::make_shared<const Backdrop>(std::move(backdrop));
  }
  return kept;
}

}  // namespace

Viewer::Viewer(Events& events, std::function<void()> misplaced) : events_(events), misplaced_(std::move(misplaced)) {
  backdrop_task_.on_progress = [this] {
    if (!backdrop_task_.busy() && backdrops_behind_) refresh_backdrops(false);
  };
}

Scene Viewer::scene() const {
  Scene scene{shown_.setup, shown_.view, shown_.timeline, shown_.playhead, shown_.figure};
  if (shown_.playhead >= static_cast<double>(shown_.length())) scene.step.reset();
  // An overlay is over the last search only, and a layer would be over all.
  for (const Overlay& overlay : shown_.overlays) {
    if (overlay.layer && shown_.searches.size() == 1) scene.view.layers.set(*overlay.layer, true);
  }
  return scene;
}

void Viewer::set_view(const View& view) {
  if (view == shown_.view) return;
  const View before = std::exchange(shown_.view, view);
  // A camera that was put by hand means nothing in another view's world.
  if (view.kind != before.kind && view.camera_mode == CameraMode::free) shown_.view.camera_mode = CameraMode::fit;
  if (needs_placing_again(before, view) && ready()) misplaced_();
  refresh_backdrops(view.layers != before.layers);
  events_.announce(change::view);
}

void Viewer::move_camera(const Camera& camera) {
  View moved = shown_.view;
  moved.camera_mode = CameraMode::free;
  moved.camera = camera;
  set_view(moved);
}

void Viewer::set_timeline(Timeline timeline) {
  shown_.timeline = timeline;
  events_.announce(change::view | change::playhead);
}

void Viewer::set_overlay(const std::string& name, std::optional<Overlay> overlay) {
  if (overlay) {
    overlays_[name] = std::move(*overlay);
  } else if (overlays_.erase(name) == 0) {
    return;
  }
  shown_.overlays.clear();
  for (const auto& [key, kept] : overlays_) shown_.overlays.push_back(kept);
  events_.announce(change::view);
}

void Viewer::set_surface(const Surface& surface) {
  if (surface == std::exchange(surface_, surface)) return;
  refresh_backdrops(false);
}

void Viewer::set_theme(ThemeKind kind) {
  theme_ = theme_of(kind);
  events_.announce(change::theme);
}

Backdrops Viewer::quick_backdrops(const ShownSearches& arrived, const Layout* map_shown, const Surface& surface,
                                  const Job& job) {
  const Dataset& points = arrived.main().points();
  const bool small = points.size() <= 20000 && points.size() * points.dim() <= 400000;
  const Layout* map = arrived.main().search.layout.get();
  return small || (map != nullptr && map != map_shown) ? make_backdrops(arrived, surface, window_budget, job)
                                                       : Backdrops();
}

void Viewer::take(ShownScene arrived, Backdrops backdrops, bool whole_scene, bool refit) {
  if (!backdrops_.empty() && backdrops_.back() && same_world(shown_.main(), arrived.main()))
    arrived.main().cloud->adopt(backdrops_.back()->cloud);
  backdrops_ = backdrops.empty() ? carried_over(backdrops_, shown_.searches, arrived.searches) : std::move(backdrops);
  placed_for_ = arrived.view;
  if (!whole_scene) {
    arrived.view = shown_.view;
    arrived.timeline = shown_.timeline;
    arrived.figure = shown_.figure;
  }
  if (refit && arrived.view.camera_mode == CameraMode::free) arrived.view.camera_mode = CameraMode::fit;
  if (ready() && !whole_scene && arrived.setup == shown_.setup) {
    arrived.overlays = std::move(shown_.overlays);
  } else {
    overlays_.clear();
  }
  shown_ = std::move(arrived);
  refresh_backdrops(true);
  events_.announce(change::search | change::view | change::backdrop | change::playhead);
}

void Viewer::fall_back() {
  if (needs_placing_again(placed_for_, shown_.view)) {
    shown_.view = placed_for_;
    refresh_backdrops(true);
  }
  events_.announce(change::view);
}

void Viewer::set_playhead(double playhead) {
  shown_.playhead = std::clamp(playhead, 0.0, static_cast<double>(shown_.length()));
  if (shown_.view.camera_mode == CameraMode::follow) refresh_backdrops(false);
  events_.announce(change::playhead);
}

void Viewer::refresh_backdrops(bool outdated) {
  if (outdated) ++still_version_;
  // A camera in motion would cancel every backdrop before it was done, so one for an older camera may finish.
  backdrops_behind_ = backdrop_task_.busy() && !outdated;
  if (!ready() || backdrops_behind_) return;
  backdrop_task_.start([this, shown = shown_, surface = surface_](const Job& job, const Task::Deliver& deliver) {
    deliver([this, made = make_backdrops(shown, surface, window_budget, job)] {
      backdrops_ = made;
      ++still_version_;
      events_.announce(change::backdrop);
    });
  });
}

}  // namespace nearwalk
