#include "app/session/response.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "app/session/slider_stops.h"

namespace nearwalk {
namespace {

std::string stamps_of_files(const Settings& settings) {
  std::string stamps;
  for (const Setting& setting : setting_table()) {
    if (setting.field.kind != SettingKind::file || setting.text(settings).empty()) continue;
    std::error_code missing;
    stamps += fmt::format("{}@{};", std::filesystem::file_size(setting.text(settings), missing),
                          std::filesystem::last_write_time(setting.text(settings), missing).time_since_epoch().count());
  }
  return stamps;
}

}  // namespace

Response::Response(Events& events, const Viewer& viewer, Pipeline& pipeline)
    : events_(events),
      viewer_(viewer),
      pipeline_(pipeline),
      touched_(&setting_named("beam")),
      task_(events, {.spare_time = true}) {
  task_.on_failure = [this](const std::string& message) {
    stopped_ = true;
    events_.tell({Notice::Kind::error, message});
  };
}

void Response::set_against(const Setting& setting) {
  if (!has_response(setting)) return;
  const Events::Batch batch(events_);
  touched_ = &setting;
  stopped_ = false;
  follow();
  events_.announce(change::response);
}

void Response::set_watched(const std::string& by, bool watched, bool with_beams) {
  if (watched) {
    watchers_[by] = with_beams;
  } else {
    watchers_.erase(by);
  }
  follow();
}

std::vector<Chart> Response::charts(const Settings& asked) const {
  return curves_.empty() ? response_charts({}) : response_charts(curves_, number_of(*curves_.front().against, asked));
}

void Response::follow() {
  constexpr std::size_t most_known = 5000;
  const ShownScene& shown = viewer_.shown();
  const bool watched = viewer_.ready() && !watchers_.empty();
  const bool with_beams = std::ranges::any_of(watchers_, [](const auto& watcher) { return watcher.second; });
  const Setting& beam = setting_named("beam");
  const Setting& against = touched_->in_effect(shown.setup.settings) ? *touched_ : beam;
  const std::string files = stamps_of_files(shown.setup.settings);
  std::string plan = fmt::format("{} {} {} {}", watched, with_beams, against.name, files);
  for (const Settings& pane : shown.setup.panes()) plan += statistics_key(pane) + "|";
  if (plan == std::exchange(plan_, plan)) return;

  const Events::Batch batch(events_);
  task_.cancel();
  stopped_ = false;
  if (files != std::exchange(files_, files) || known_.size() > most_known) known_.clear();
  curves_ = watched ? plan_response(shown, against) : ResponseCurves();
  beams_ = watched && with_beams && &against != &beam ? plan_response(shown, beam) : ResponseCurves();
  fill_in();
}

void Response::fill_in() {
  for (ResponseCurves* curves : {&curves_, &beams_}) {
    for (ResponseCurve& curve : *curves) {
      for (ResponseStop& stop : curve.stops) {
        const auto found = stop.measured ? known_.end() : known_.find(stop.key);
        if (found != known_.end()) stop.measured = found->second;
      }
    }
  }
  events_.announce(change::response);
}

void Response::take(const Settings& settings, const Evaluation& evaluation) {
  const std::string key = statistics_key(settings);
  if (known_.contains(key)) return;
  known_[key] = {trial_of(settings, evaluation), evaluation.search_seconds + evaluation.lazy_seconds};
  fill_in();
}

void Response::go_on() {
  if (stopped_ || task_.busy() || (is_complete(curves_) && is_complete(beams_))) return;
  ResponseCurves all = curves_;
  all.insert(all.end(), beams_.begin(), beams_.end());
  task_.start(
      [this, all = std::move(all)](const Job& job, const Task::Deliver& deliver) {
        ResponseCurves curves = all;
        measure_response(curves, pipeline_, job, [&](const ResponseStop& stop) {
          deliver([this, key = stop.key, measured = stop.measured.value_or(Measured())] {
            known_[key] = measured;
            fill_in();
          });
        });
      },
      viewer_.shown().setup.settings.threads);
}

void Response::stop() {
  stopped_ = true;
  task_.cancel();
}

}  // namespace nearwalk
