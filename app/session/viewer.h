#pragma once

#include <map>

#include "app/session/scene.h"
#include "app/session/task.h"

namespace nearwalk {

/// What is shown: the searches that last arrived, how they are looked at, and the backdrop behind them.
class Viewer {
 public:
  /// `misplaced` is called when a new view needs the searches placed again.
  Viewer(Events& events, std::function<void()> misplaced);

  [[nodiscard]] bool ready() const { return !shown_.searches.empty(); }
  [[nodiscard]] const ShownScene& shown() const { return shown_; }
  /// The engine of the last pane; null until ready().
  [[nodiscard]] std::shared_ptr<const Engine> engine() const { return ready() ? shown_.main_run().engine : nullptr; }
  /// What is shown, as it would be saved.
  [[nodiscard]] Scene scene() const;

  [[nodiscard]] const View& view() const { return shown_.view; }
  void set_view(const View& view);
  void move_camera(const Camera& camera);
  void set_timeline(Timeline timeline);
  /// Draws an overlay until it is taken away with nothing, or the search changes.
  void set_overlay(const std::string& name, std::optional<Overlay> overlay);
  [[nodiscard]] const Theme& theme() const { return theme_; }
  void set_theme(ThemeKind kind);

  void set_surface(const Surface& surface);
  /// Valid until the next command or poll().
  [[nodiscard]] Frame frame() const { return frame_of(shown_, backdrops_, surface_); }
  /// Changes whenever the still drawings do, other than by the camera.
  [[nodiscard]] std::uint64_t still_version() const { return still_version_; }

  // For the session and its playback.
  [[nodiscard]] const Surface& surface() const { return surface_; }
  [[nodiscard]] bool busy() const { return backdrop_task_.busy(); }
  /// A small backdrop comes with its search, so that nothing flickers; a large one follows it, unless it is of a map
  /// that has moved. For any thread.
  [[nodiscard]] static Backdrops quick_backdrops(const ShownSearches& arrived, const Layout* map_shown,
                                                 const Surface& surface, const Job& job);
  /// Shows new searches. They take the present view and timeline, unless they come as a `whole_scene`.
  void take(ShownScene arrived, Backdrops backdrops, bool whole_scene, bool refit);
  /// Gives up a view for which the searches could not be placed.
  void fall_back();
  void set_playhead(double playhead);

 private:
  void refresh_backdrops(bool outdated);

  Events& events_;
  std::function<void()> misplaced_;
  ShownScene shown_;
  View placed_for_;
  std::map<std::string, Overlay> overlays_;
  Theme theme_ = theme_of(ThemeKind::dark);
  Surface surface_;
  Backdrops backdrops_;
  std::uint64_t still_version_ = 1;
  bool backdrops_behind_ = false;
  Task backdrop_task_{events_};
};

}  // namespace nearwalk
