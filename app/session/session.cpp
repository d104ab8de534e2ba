// The session's flow: from the settings that are asked for to the searches that are shown.

#include "app/session/session.h"

#include <fmt/format.h>

#include "app/session/adjustment.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// The backdrop reaches beyond the picture, so that a camera that starts to move finds something there.
constexpr BackdropBudget window_budget{.margin = 120};

bool same_globe(const PlacedSearch& a, const PlacedSearch& b) {
  return a.projection->kind() == ViewKind::globe && b.projection->kind() == ViewKind::globe &&
         a.search.points == b.search.points;
}

/// What is still true of the old backdrops under new searches.
Backdrops carried_over(const Backdrops& old, const PlacedSearches& from, const PlacedSearches& to) {
  Backdrops kept(to.size());
  for (std::size_t i = 0; i < std::min({old.size(), from.size(), to.size()}); ++i) {
    if (!old[i] || !same_globe(*from[i], *to[i])) continue;
    const SearchRecord& before = from[i]->search;
    const SearchRecord& after = to[i]->search;
    const bool same_edges = before.graph == after.graph && before.long_links == after.long_links;
    kept[i] =
        same_edges
            ? old[i]
            : std::make_shared<const Backdrop>(Backdrop{
                  .dots = old[i]->dots, .classes = old[i]->classes, .in_view = old[i]->in_view, .note = old[i]->note});
  }
  return kept;
}

}  // namespace

Session::Session(std::function<void()> wake)
    : mailbox_(std::move(wake)), statistics_(mailbox_, [this] {
        announce(change::statistics);
        look_for_miss();
      }) {
  for (Task* task : {&search_task_, &backdrop_task_, &file_task_, &save_task_, &statistics_.task()}) {
    task->on_progress = [this] { announce(change::progress); };
    task->on_failure = [this](const std::string& message) { tell({Notice::Kind::error, message}); };
  }
  search_task_.on_failure = [this](const std::string& message) {
    fall_back();
    tell({Notice::Kind::error, message});
  };
  search_task_.on_plot = [this](const std::string& curve, double x, double y) {
    std::vector<ChartPoint>& points = curves_[curve];
    if (!points.empty() && x <= points.back().x) points.clear();
    points.push_back({x, y});
    announce(change::curves);
  };
  backdrop_task_.on_progress = [this] {
    if (!backdrop_task_.busy() && backdrops_behind_) refresh_backdrops(false);
  };
}

Session::~Session() = default;

void Session::poll() {
  ++announcing_;
  mailbox_.open();
  --announcing_;
  announce(0);
}

Session::Subscription Session::subscribe(std::function<void(unsigned)> listener) {
  auto subscription = std::make_shared<std::function<void(unsigned)>>(std::move(listener));
  listeners_.emplace_back(subscription);
  return subscription;
}

void Session::announce(unsigned changes) {
  // A listener may give commands of its own; what they change is announced after this round, not inside it.
  unannounced_ |= changes;
  if (announcing_ > 0) return;
  ++announcing_;
  while (const unsigned round = std::exchange(unannounced_, 0)) {
    listeners_.remove_if([](const auto& listener) { return listener.expired(); });
    for (const auto& weak : listeners_) {
      if (const auto listener = weak.lock()) (*listener)(round);
    }
  }
  --announcing_;
}

void Session::tell(Notice notice) {
  notice_ = std::move(notice);
  announce(change::notice);
}

void Session::apply(const Settings& settings, std::string_view gesture) {
  Setup wanted{adjusted(settings, setup_.settings, engine().get()), setup_.pinned};
  if (wanted == setup_) return;
  history_.leave(setup_, gesture);
  Arrival arrival = arrival_;
  arrival.refit = arrival.refit || settings.d != setup_.settings.d || settings.data != setup_.settings.data;
  ask_for(std::move(wanted), std::move(arrival));
}

void Session::set(std::string_view name, std::string_view text, std::string_view gesture) {
  Settings changed = setup_.settings;
  try {
    setting_named(name).parse(changed, text);
  } catch (const InputError& error) {
    tell({Notice::Kind::error, error.what()});
    return announce(change::setup);
  }
  apply(changed, gesture);
}

void Session::undo() {
  if (history_.can_undo()) ask_for(history_.undo(setup_), {});
}

void Session::redo() {
  if (history_.can_redo()) ask_for(history_.redo(setup_), {});
}

void Session::show(const Scene& scene, bool play) {
  if (ready()) history_.leave(setup_, {});
  Setup wanted = scene.setup;
  if (ready()) {
    wanted.settings.threads = setup_.settings.threads;
    wanted.settings.cache_mb = setup_.settings.cache_mb;
  }
  ask_for(std::move(wanted), {.scene = scene, .play = play});
}

void Session::ask_for(Setup setup, Arrival arrival) {
  ++announcing_;
  setup_ = std::move(setup);
  arrival_ = std::move(arrival);
  seeking_miss_ = false;
  file_task_.cancel();
  statistics_.expect(setup_.settings);
  start_search();
  if (notice_.kind != Notice::Kind::warning && !notice_.text.empty()) tell({});
  --announcing_;
  announce(change::setup);
}

void Session::start_search() {
  Scene wanted = arrival_.scene.value_or(Scene{.view = shown_.view, .timeline = shown_.timeline});
  wanted.setup = setup_;
  const bool at_end = !moving() && shown_.playhead >= static_cast<double>(shown_.length());
  if (!arrival_.scene && !at_end) wanted.step = shown_.playhead;
  if (arrival_.play) wanted.step = 0;
  if (arrival_.refit && wanted.view.camera_mode == CameraMode::free) wanted.view.camera_mode = CameraMode::fit;
  search_task_.start(
      [this, wanted, pipeline = pipeline_, surface = surface_](const Job& job, const Task::Deliver& deliver) {
        const ShownScene arrived = run_scene(wanted, *pipeline, job);
        // A small backdrop comes with its search, so that nothing flickers; a large one follows it.
        const Dataset& points = arrived.main().points();
        const bool small = points.size() <= 20000 && points.size() * points.dim() <= 400000;
        const Backdrops backdrops = small ? make_backdrops(arrived, surface, window_budget, job) : Backdrops();
        deliver([this, arrived, backdrops] { take_search(arrived, backdrops); });
      },
      setup_.settings.threads);
}

void Session::take_search(ShownScene arrived, Backdrops backdrops) {
  const Arrival arrival = std::exchange(arrival_, {});
  const std::vector<std::string> known = ready() ? engine()->warnings : std::vector<std::string>();
  const bool at_end = !moving() && shown_.playhead >= static_cast<double>(shown_.length());
  const bool other_search = !ready() || setup_ != shown_setup_ || arrival.scene;
  backdrops_ = backdrops.empty() ? carried_over(backdrops_, shown_.searches, arrived.searches) : std::move(backdrops);
  shown_.searches = std::move(arrived.searches);
  shown_.runs = arrived.runs;
  shown_setup_ = setup_;
  placed_for_ = arrived.view;
  const auto length = static_cast<double>(shown_.length());
  if (arrival.scene) {
    shown_.view = arrived.view;
    shown_.timeline = arrived.timeline;
    figure_ = arrival.scene->figure;
  }
  if (arrival.refit && shown_.view.camera_mode == CameraMode::free) shown_.view.camera_mode = CameraMode::fit;
  if (arrival.scene || arrival.play) playing_ = arrival.play;
  shown_.playhead = arrival.scene || arrival.play ? arrived.playhead
                    : at_end                      ? length
                                                  : std::min(target_.value_or(shown_.playhead), length);
  target_.reset();
  if (other_search) {
    overlays_.clear();
    shown_.overlays.clear();
  }

  std::vector<std::string> warnings = arrival.warnings;
  warnings.insert(warnings.end(), engine()->warnings.begin(), engine()->warnings.end());
  if (warnings != known || (notice_.kind == Notice::Kind::warning && warnings.empty())) {
    tell({Notice::Kind::warning, fmt::format("{}", fmt::join(warnings, " "))});
  }
  refresh_backdrops(true);
  statistics_.measure(setup_.settings, engine());
  announce(change::search | change::view | change::backdrop | change::playhead);
  if (arrival.done) arrival.done();
}

void Session::fall_back() {
  arrival_ = {};
  if (!ready()) return;
  history_.fall_back_to(shown_setup_);
  setup_ = shown_setup_;
  if (needs_placing_again(placed_for_, shown_.view)) {
    shown_.view = placed_for_;
    refresh_backdrops(true);
  }
  statistics_.measure(setup_.settings, engine());
  announce(change::setup | change::view);
}

void Session::cancel() {
  ++announcing_;
  seeking_miss_ = false;
  file_task_.cancel();
  if (search_task_.busy()) {
    search_task_.cancel();
    fall_back();
  } else {
    statistics_.task().cancel();
  }
  --announcing_;
  announce(change::statistics);
}

void Session::refresh_backdrops(bool outdated) {
  if (outdated) ++still_version_;
  // A camera in motion would cancel every backdrop before it was done, so one for an older camera may finish.
  backdrops_behind_ = backdrop_task_.busy() && !outdated;
  if (!ready() || backdrops_behind_) return;
  backdrop_task_.start([this, shown = shown_, surface = surface_](const Job& job, const Task::Deliver& deliver) {
    deliver([this, made = make_backdrops(shown, surface, window_budget, job)] {
      backdrops_ = made;
      ++still_version_;
      announce(change::backdrop);
    });
  });
}

std::optional<Task::Progress> Session::activity() const {
  const std::pair<const Task*, const char*> tasks[] = {{&file_task_, "Opening"},
                                                       {&search_task_, "Searching"},
                                                       {&save_task_, "Saving"},
                                                       {&statistics_.task(), "Measuring"}};
  for (const auto& [task, name] : tasks) {
    const bool unnamed = task->progress().activity.empty() || task == &statistics_.task();
    if (task->busy()) return unnamed ? Task::Progress{name, task->progress().share} : task->progress();
  }
  return std::nullopt;
}

}  // namespace nearwalk
