#include "app/session/session.h"

#include <fmt/ranges.h>

#include "app/session/scene_file.h"
#include "app/session/scene_memory.h"
#include "core/io/file_kind.h"
#include "render/drawing/wording.h"

namespace nearwalk {

Session::Session(std::function<void()> wake)
    : events(std::move(wake)),
      request(events, [this] { take_request(); }),
      viewer(events,
             [this] {
               if (!request.arrival().scene) start_search();
             }),
      memory_(std::make_shared<SceneMemory>()) {
  for (Task* task :
       {&map_task_, &files.opening_, &files.saving_, &statistics.task(), &response.task(), &first_graph.task()})
    task->on_progress = [this] { events.announce(change::progress); };
  search_task_.on_progress = [this] {
    if (map_moved_ && !search_task_.busy()) start_search();
    events.announce(change::progress);
  };
  search_task_.on_failure = [this](const std::string& message) {
    fall_back();
    events.tell({Notice::Kind::error, message});
  };
  search_task_.on_plot = [this](const std::string& curve, double x, double y) {
    std::vector<ChartPoint>& points = curves_[curve];
    if (!points.empty() && x <= points.back().x) points.clear();
    points.push_back({x, y});
    events.announce(change::curves);
  };
  subscription_ = events.subscribe([this](unsigned changes) {
    if ((changes & change::statistics) != 0) look_for_miss();
    if ((changes & (change::search | change::statistics | change::progress | change::response)) != 0) use_spare_time();
  });
}

void Session::use_spare_time() {
  if (searching()) return;
  first_graph.check_request();  // What was asked for may have failed.
  const std::shared_ptr<const Evaluation> evaluation = statistics.evaluation();
  if (!viewer.ready() || !evaluation) return;
  if (statistics.complete()) response.take(request.settings(), *evaluation);
  if (!first_graph.pending()) return statistics.complete() ? response.go_on() : void();
  if (!statistics.complete() && evaluation->results.size() < queries_to_choose_on) return;
  // More figures for a graph that is about to go would only delay the better one.
  if (evaluation->recall < promised_recall) statistics.task().cancel();
  first_graph.go_on(*evaluation);
}

void Session::touch(const Setting& setting) {
  const Events::Batch batch(events);
  if (setting.stage <= Stage::search && first_graph.pending()) {
    first_graph.give_way();
    if (viewer.ready() && !searching()) statistics.measure(request.settings(), viewer.engine());
  }
  response.set_against(setting);
}

void Session::take_request() {
  seeking_miss_ = false;
  files.opening_.cancel();
  first_graph.check_request();
  statistics.expect(request.settings());
  if (!statistics.complete()) response.task().cancel();
  start_search();
}

void Session::start_search() {
  map_moved_ = false;
  const Arrival& arrival = request.arrival();
  Scene wanted = arrival.scene.value_or(Scene{{}, viewer.view(), viewer.shown().timeline, playback.place_to_keep()});
  wanted.setup = request.setup();
  if (arrival.play) wanted.step = 0;
  if (arrival.refit && wanted.view.camera_mode == CameraMode::free) wanted.view.camera_mode = CameraMode::fit;
  const auto map_shown = viewer.ready() ? viewer.shown().main().search.layout : nullptr;
  search_task_.start(
      [this, wanted, map_shown, surface = viewer.surface()](const Job& job, const Task::Deliver& deliver) {
        const ShownScene arrived = run_scene(wanted, pipeline_, job, memory_.get());
        deliver([this, arrived, backdrops = Viewer::quick_backdrops(arrived, map_shown.get(), surface, job)] {
          take_search(arrived, backdrops);
        });
      },
      request.settings().threads);
}

void Session::take_search(ShownScene arrived, Backdrops backdrops) {
  const Arrival arrival = request.fulfil(*arrived.main_run().engine);
  const std::vector<std::string> known = viewer.ready() ? viewer.engine()->warnings : std::vector<std::string>();
  const bool afresh = arrival.scene || arrival.play;
  const auto length = static_cast<double>(arrived.length());
  if (!afresh) arrived.playhead = std::min(playback.place_to_keep().value_or(length), length);
  viewer.take(std::move(arrived), std::move(backdrops), arrival.scene.has_value(), arrival.refit);
  playback.resume(afresh ? arrival.play : playback.playing());

  std::vector<std::string> warnings = arrival.warnings;
  warnings.insert(warnings.end(), viewer.engine()->warnings.begin(), viewer.engine()->warnings.end());
  if (warnings != known || (events.notice().kind == Notice::Kind::warning && warnings.empty())) {
    events.tell({Notice::Kind::warning, fmt::format("{}", fmt::join(warnings, " "))});
  }
  statistics.measure(request.settings(), viewer.engine());
  response.follow();
  follow_map();
  if (arrival.done) arrival.done();
}

void Session::follow_map() {
  const std::shared_ptr<const Engine> engine = viewer.engine();
  const std::shared_ptr<const Layout>& layout = viewer.shown().main().search.layout;
  if (settling_points_.lock() != engine->points) {
    map_task_.cancel();
    map_moved_ = false;
  }
  if (!layout || layout->kept || map_moved_) return;
  const bool on_sphere = layout->surface == LayoutSurface::sphere;
  if (map_task_.busy() && settling_on_sphere_ == on_sphere) return;
  settling_on_sphere_ = on_sphere;
  settling_points_ = engine->points;
  const auto moved = [this] {
    map_moved_ = true;
    if (viewer.shown().main().search.layout && !search_task_.busy()) start_search();
  };
  map_task_.start(
      [memory = memory_, engine, surface = layout->surface, moved](const Job& job, const Task::Deliver& deliver) {
        memory->settle(*engine, surface, job, [&] { deliver(moved); });
      },
      request.settings().threads);
}

void Session::fall_back() {
  request.fall_back_to(viewer.shown().setup);
  if (!viewer.ready()) return;
  viewer.fall_back();
  statistics.measure(request.settings(), viewer.engine());
}

void Session::cancel() {
  const Events::Batch batch(events);
  seeking_miss_ = false;
  files.opening_.cancel();
  first_graph.give_way();
  response.stop();
  map_moved_ = false;
  map_task_.cancel();
  if (search_task_.busy()) {
    search_task_.cancel();
    fall_back();
  } else {
    statistics.task().cancel();
  }
  events.announce(change::statistics);
}

std::optional<Task::Progress> Session::activity() const {
  const std::pair<const Task*, const char*> tasks[] = {{&files.opening_, "Opening"},
                                                       {&map_task_, "Laying out the map"},
                                                       {&search_task_, "Searching"},
                                                       {&files.saving_, "Saving"},
                                                       {&statistics.task(), "Measuring"},
                                                       {&first_graph.task(), "Choosing a graph"},
                                                       {&response.task(), "Measuring the curves"}};
  for (const auto& [task, name] : tasks) {
    const bool unnamed = task->progress().activity.empty() || task == &statistics.task();
    if (task->busy()) return unnamed ? Task::Progress{name, task->progress().share} : task->progress();
  }
  return std::nullopt;
}

void Session::next_query(int by) {
  if (!viewer.ready()) return;
  const auto count = static_cast<std::int64_t>(viewer.engine()->queries->size());
  request.show_query(static_cast<std::size_t>(((request.settings().query + by) % count + count) % count));
}

void Session::next_miss() {
  if (!viewer.ready() || searching()) return;
  statistics.measure(request.settings(), viewer.engine());
  seeking_miss_ = true;
  look_for_miss();
}

void Session::look_for_miss() {
  if (!seeking_miss_ || !statistics.evaluation()) return;
  const std::vector<QueryResult>& results = statistics.evaluation()->results;
  const std::size_t after = static_cast<std::size_t>(request.settings().query) + 1;
  const std::size_t end = statistics.complete() ? after + results.size() : results.size();
  for (std::size_t position = after; position < end; ++position) {
    if (results[position % results.size()].recall < 1) return request.show_query(position % results.size());
  }
  if (!statistics.complete()) return;
  seeking_miss_ = false;
  events.tell({Notice::Kind::information,
               fmt::format("None of the {} measured queries misses. Try fewer neighbours or a narrower beam.",
                           with_commas(results.size()))});
}

void SessionFiles::open(const std::string& path, std::function<void()> opened) {
  opening_.start([this, path, opened = std::move(opened)](const Job& job, const Task::Deliver& deliver) {
    const FileKind kind = kind_of_file(path);
    const bool stored = kind == FileKind::scene || kind == FileKind::figure;
    Arrival arrival{.done = opened};
    const Scene scene = stored ? locate_files(read_scene(path), arrival.warnings, job) : scene_for_file(path);
    deliver([this, scene, stored, arrival] {
      stored ? request_.show(scene, false, arrival) : first_graph_.open(scene, true, arrival);
    });
  });
}

void SessionFiles::save_scene(const std::string& path, std::function<void()> saved) {
  if (!viewer_.ready()) return events_.tell_unsaved(path + " was not saved: no search is shown yet.");
  save(
      path, [path, scene = viewer_.scene()] { nearwalk::save_scene(scene, path); }, std::move(saved));
}

void SessionFiles::save(const std::string& path, std::function<void()> write, std::function<void()> saved) {
  saving_.start([this, path, write = std::move(write), saved = std::move(saved)](const Job& /*job*/,
                                                                                 const Task::Deliver& deliver) {
    write();
    deliver([this, path, saved] {
      events_.tell({Notice::Kind::information, fmt::format("Saved {}.", path)});
      if (saved) saved();
    });
  });
}

}  // namespace nearwalk
