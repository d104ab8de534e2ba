#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <string>

#include "app/session/history.h"
#include "app/session/scene.h"
#include "app/session/statistics.h"
#include "app/session/task.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// What a listener is told has changed: any of these, or-ed together.
namespace change {
inline constexpr unsigned setup = 1U << 0;   ///< The settings or the pins that are asked for.
inline constexpr unsigned search = 1U << 1;  ///< The searches that are shown, or their places.
inline constexpr unsigned view = 1U << 2;    ///< The view, its camera, the timeline or the overlays.
inline constexpr unsigned backdrop = 1U << 3;
inline constexpr unsigned playhead = 1U << 4;  ///< Also whether it is playing.
inline constexpr unsigned statistics = 1U << 5;
inline constexpr unsigned progress = 1U << 6;
inline constexpr unsigned notice = 1U << 7;
inline constexpr unsigned theme = 1U << 8;
inline constexpr unsigned curves = 1U << 9;
inline constexpr unsigned all = ~0U;
}  // namespace change

struct Notice {
  enum class Kind { information, warning, error };
  Kind kind = Kind::information;
  std::string text;  ///< Plain text; empty when there is no notice.
};

/// The state of a window, and the commands that change it; it knows no widgets. Commands return at once: the work goes
/// to background tasks, the single search first and the statistics after it. What is shown stays until its successor
/// is ready, and if that fails the settings go back to those that are shown. Use it from one thread.
class Session {
 public:
  /// `wake` is called, from any thread, when poll() has results to take in.
  explicit Session(std::function<void()> wake = {});
  ~Session();
  void poll();

  /// `listener` is called after each change for as long as the returned handle is kept.
  using Subscription = std::shared_ptr<std::function<void(unsigned changes)>>;
  [[nodiscard]] Subscription subscribe(std::function<void(unsigned changes)> listener);

  // What is asked for.
  [[nodiscard]] const Setup& setup() const { return setup_; }
  [[nodiscard]] const Settings& settings() const { return setup_.settings; }
  /// Changes within one named gesture, such as the drag of a slider, are undone as one.
  void apply(const Settings& settings, std::string_view gesture = {});
  /// Sets one setting from typed text; text that is not accepted gives a notice.
  void set(std::string_view name, std::string_view text, std::string_view gesture = {});
  void end_gesture() { history_.end_gesture(); }
  void undo();
  void redo();
  [[nodiscard]] const History& history() const { return history_; }
  void show_query(std::size_t position);
  void next_query(int by = 1);
  void next_miss();
  /// Keeps the present settings beside whatever they are changed to.
  void pin();
  void unpin_all();

  // Scenes and files.
  /// With `play`, the search plays from its start; else it stands at the scene's step.
  void show(const Scene& scene, bool play);
  /// A scene, a figure that carries one, vectors or an index. `opened` is called once it is shown.
  void open(const std::string& path, std::function<void()> opened = {});
  /// What is shown, as it would be saved.
  [[nodiscard]] Scene scene() const;
  void save(const std::string& path, std::function<void()> saved = {});

  // What is shown.
  [[nodiscard]] bool ready() const { return !shown_.searches.empty(); }
  [[nodiscard]] const ShownScene& shown() const { return shown_; }
  /// The engine of the last pane; null until ready().
  [[nodiscard]] std::shared_ptr<const Engine> engine() const { return ready() ? shown_.main_run().engine : nullptr; }
  [[nodiscard]] const View& view() const { return shown_.view; }
  void set_view(const View& view);
  void move_camera(const Camera& camera);
  void set_timeline(Timeline timeline);
  /// Draws an overlay until it is taken away with nothing, or the search changes.
  void set_overlay(const std::string& name, std::optional<Overlay> overlay);
  void set_surface(const Surface& surface);
  /// Valid until the next command or poll().
  [[nodiscard]] Frame frame() const { return frame_of(shown_, backdrops_, surface_); }
  /// Changes whenever the still drawings do, other than by the camera.
  [[nodiscard]] std::uint64_t still_version() const { return still_version_; }
  [[nodiscard]] const Theme& theme() const { return theme_; }
  void set_theme(ThemeKind kind);

  // Playback. A front calls advance() for each frame while moving() holds, and need do nothing otherwise.
  void play();
  void pause();
  void seek(double playhead);
  /// One step on, animated, or one back.
  void step(int by);
  void set_speed(double speed);
  void advance(double seconds);
  [[nodiscard]] double speed() const { return speed_; }
  [[nodiscard]] bool playing() const { return playing_; }
  [[nodiscard]] bool moving() const { return playing_ || target_.has_value(); }

  // Background work.
  [[nodiscard]] const Statistics& statistics() const { return statistics_; }
  /// The points of the curves that the making of the engine has drawn, such as a training loss, by name.
  [[nodiscard]] const std::map<std::string, std::vector<ChartPoint>>& curves() const { return curves_; }
  /// Whether what is shown is not yet what is asked for.
  [[nodiscard]] bool searching() const { return search_task_.busy() || file_task_.busy(); }
  [[nodiscard]] bool idle() const { return !activity() && !backdrop_task_.busy(); }
  [[nodiscard]] std::optional<Task::Progress> activity() const;
  /// Stops the work in flight, and goes back to the settings that are shown.
  void cancel();
  /// For the tasks of panels, which must not outlive the session.
  [[nodiscard]] Mailbox& mailbox() { return mailbox_; }
  [[nodiscard]] const std::shared_ptr<Pipeline>& pipeline() const { return pipeline_; }

  [[nodiscard]] const Notice& notice() const { return notice_; }
  void tell(Notice notice);

 private:
  /// What to do when the searches that are asked for arrive.
  struct Arrival {
    std::optional<Scene> scene;  ///< Whose view, timeline and step they take.
    bool play = false;
    bool refit = false;
    std::vector<std::string> warnings;
    std::function<void()> done;
  };

  void announce(unsigned changes);
  void ask_for(Setup setup, Arrival arrival);
  void start_search();
  void take_search(ShownScene arrived, Backdrops backdrops);
  void fall_back();
  void refresh_backdrops(bool outdated);
  void look_for_miss();

  Mailbox mailbox_;
  std::list<std::weak_ptr<std::function<void(unsigned)>>> listeners_;
  unsigned unannounced_ = 0;
  int announcing_ = 0;

  std::shared_ptr<Pipeline> pipeline_ = std::make_shared<Pipeline>();
  Setup setup_;
  Setup shown_setup_;
  Arrival arrival_;
  History history_;
  bool seeking_miss_ = false;
  std::string figure_;

  ShownScene shown_;
  View placed_for_;
  std::map<std::string, Overlay> overlays_;
  Backdrops backdrops_;
  Surface surface_;
  std::uint64_t still_version_ = 1;
  bool backdrops_behind_ = false;
  Theme theme_ = theme_of(ThemeKind::dark);
  Notice notice_;
  std::map<std::string, std::vector<ChartPoint>> curves_;

  bool playing_ = false;
  std::optional<double> target_;
  double speed_ = 1;

  Statistics statistics_;
  Task search_task_{mailbox_};
  Task backdrop_task_{mailbox_};
  Task file_task_{mailbox_};
  Task save_task_{mailbox_};
};

}  // namespace nearwalk
