#include "app/lesson/lesson_player.h"

#include "app/session/live_charts.h"
#include "render/drawing/placed_search.h"

namespace nearwalk {

LessonPlayer::LessonPlayer(Session& session) : session_(session), task_(session.events, {.spare_time = true}) {
  subscription_ = session.events.subscribe([this](unsigned changes) {
    if ((changes & change::search) != 0) {
      arrived_ = true;
      measure();
    }
    if ((changes & (change::search | change::statistics | change::setup)) != 0 && on_change) on_change();
  });
}

void LessonPlayer::set_lesson(Lesson lesson, std::size_t position) {
  lesson_ = std::move(lesson);
  position_ = std::min(position, std::max<std::size_t>(lesson_.slides.size(), 1) - 1);
  if (slide() != nullptr) slide_settings_ = slide()->scene.setup.settings;
  measure();
  if (on_change) on_change();
}

void LessonPlayer::go_to(std::size_t position) {
  if (lesson_.slides.empty()) return;
  position_ = std::min(position, lesson_.slides.size() - 1);
  arrived_ = false;
  session_.request.show(slide()->scene, slide()->play);
  if (slide()->aside == Aside::response) session_.response.set_against(first_slider(*slide()));
  slide_settings_ = session_.request.settings();
  if (on_change) on_change();
}

void LessonPlayer::turn(int by) {
  const std::size_t next = position_ + static_cast<std::size_t>(by);
  if (next < lesson_.slides.size()) go_to(next);
}

void LessonPlayer::measure() {
  if (slide() == nullptr || !arrived_ || !session_.viewer.ready()) return;
  std::string key = slide()->caption;
  for (const OneSearch& run : *session_.viewer.shown().runs) key += statistics_key(run.engine->settings);
  if (key == std::exchange(measured_key_, key)) return;
  measured_ = {};
  task_.start([this, caption = slide()->caption, shown = session_.viewer.shown()](const Job& job,
                                                                                  const Task::Deliver& deliver) {
    deliver([this, measured = measure_for_caption(caption, shown, false, job)] {
      measured_ = measured;
      if (on_change) on_change();
    });
  });
}

std::string LessonPlayer::caption() const {
  if (slide() == nullptr || !arrived_ || !session_.viewer.ready()) return {};
  Measurements measured = measured_;
  measured.evaluations.resize(session_.viewer.shown().searches.size());
  measured.evaluations.back() = session_.statistics.evaluation();
  return filled_caption(slide()->caption, session_.viewer.shown(), measured);
}

std::string step_sentence(const ShownScene& shown) {
  if (shown.searches.empty() || !(shown.view.layers[Layer::start] || shown.view.layers[Layer::path])) return {};
  return narrate(shown.main(), shown.step_of(shown.main()));
}

const Setting& first_slider(const Slide& slide) {
  for (const std::string& name : slide.sliders) {
    const Setting& setting = setting_named(name);
    if (has_response(setting) && setting.in_effect(slide.scene.setup.settings)) return setting;
  }
  return setting_named("beam");
}

std::optional<Chart> aside_chart(Aside aside, const ShownScene& shown, const Evaluation* evaluation,
                                 std::span<const Trial> trials) {
  if (aside == Aside::distance) return distance_chart(shown);
  if (aside == Aside::recall) return recall_chart(evaluation);
  if (aside == Aside::steps) return steps_histogram(evaluation);
  if (aside == Aside::cost) return cost_chart(trials, evaluation != nullptr);
  return std::nullopt;
}

}  // namespace nearwalk
