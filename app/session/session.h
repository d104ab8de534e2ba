#pragma once

#include "app/session/first_graph.h"
#include "app/session/playback.h"
#include "app/session/request.h"
#include "app/session/response.h"
#include "app/session/statistics.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// Opens and saves in the background.
class SessionFiles {
 public:
  SessionFiles(Events& events, Request& request, const Viewer& viewer, FirstGraph& first_graph)
      : events_(events), request_(request), viewer_(viewer), first_graph_(first_graph) {}

  /// A scene, a figure that carries one, vectors or an index. `opened` is called once it is shown.
  void open(const std::string& path, std::function<void()> opened = {});
  void save_scene(const std::string& path, std::function<void()> saved = {});
  /// Runs `write` after the saves before it, even if the window closes, and tells how it went.
  void save(const std::string& path, std::function<void()> write, std::function<void()> saved);
  [[nodiscard]] bool saving() const { return saving_.busy(); }

 private:
  friend class Session;

  Events& events_;
  Request& request_;
  const Viewer& viewer_;
  FirstGraph& first_graph_;
  Task opening_{events_};
  Task saving_{events_, {.saves = true}};
};

/// The state of a window; it knows no widgets. It owns the parts, and runs what the request asks for: the single search
/// first, for the viewer, then the statistics, then their curves. Commands return at once. What is shown stays until
/// its successor is ready, and if that fails the request goes back to it. Use it from one thread.
class Session {
  Pipeline pipeline_;  // It outlives the parts, whose threads use it.

 public:
  /// `wake` is called, from any thread, when events.poll() has results to take in.
  explicit Session(std::function<void()> wake = {});

  Events events;
  Request request;
  Viewer viewer;
  Playback playback{events, viewer};
  Statistics statistics{events};
  Response response{events, viewer, pipeline_};
  FirstGraph first_graph{events, request, pipeline_};
  SessionFiles files{events, request, viewer, first_graph};

  /// Hears that the user has a hand on a setting's control, before it has moved.
  void touch(const Setting& setting);

  void next_query(int by = 1);
  /// Waits for the statistics, if they have not yet come to one.
  void next_miss();

  /// Whether what is shown is not yet what is asked for.
  [[nodiscard]] bool searching() const { return search_task_.busy() || files.opening_.busy(); }
  [[nodiscard]] bool idle() const { return !activity() && !viewer.busy(); }
  [[nodiscard]] std::optional<Task::Progress> activity() const;
  /// The points of the curves that the making of the engine has drawn, such as a training loss, by name.
  [[nodiscard]] const std::map<std::string, std::vector<ChartPoint>>& curves() const { return curves_; }
  /// Stops the work in flight, and goes back to the settings that are shown.
  void cancel();

 private:
  void take_request();
  void start_search();
  void take_search(ShownScene arrived, Backdrops backdrops);
  void follow_map();
  void fall_back();
  void look_for_miss();
  void use_spare_time();

  std::shared_ptr<SceneMemory> memory_;
  bool seeking_miss_ = false;
  std::map<std::string, std::vector<ChartPoint>> curves_;
  Events::Subscription subscription_;
  Task search_task_{events};
  Task map_task_{events};  ///< Lets the map settle, while searches come and go on it.
  bool settling_on_sphere_ = false;
  std::weak_ptr<const Dataset> settling_points_;
  bool map_moved_ = false;  ///< Since the last search was started.
};

}  // namespace nearwalk
