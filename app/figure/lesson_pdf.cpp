#include "app/figure/lesson_pdf.h"

#include <QPainter>

#include "app/figure/slide_painter.h"
#include "app/figure/still_painter.h"
#include "app/lesson/lesson_player.h"
#include "app/session/live_charts.h"
#include "core/io/atomic_file.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

Page slide_page(const Slide& slide, const std::string& footer, Pipeline& pipeline, const Job& job) {
  SceneState scene = slide.scene;
  if (slide.play) scene.step.reset();
  // A camera that follows would end on the last few nodes, where a page should show the whole way.
  if (slide.play && scene.view.camera_mode == CameraMode::follow) scene.view.camera_mode = CameraMode::fit;
  const Showing showing = showing_of(scene, pipeline, job);
  const bool charted = slide.aside == Aside::recall || slide.aside == Aside::steps || slide.aside == Aside::cost;
  const Measurements measured = measure_for_caption(
      slide.caption, showing, charted || needs_evaluation(slide.caption, showing, showing.layouts.size() - 1), job);
  std::vector<Trial> trials;
  for (std::size_t i = 0; i < showing.layouts.size(); ++i) {
    if (const auto& many = measured.evaluations[i])
      trials.push_back(trial_of(showing.layouts[i]->search.engine->settings, *many));
  }
  const QSizeF size(1280, 720);
  const SlideLayout layout(size, showing.layouts.size(), 0, ThemeKind::white);
  const Backdrops backdrops = make_backdrops(showing, layout.surface(), {}, job);
  SlideText text{slide.title,
                 footer,
                 filled_caption(slide.caption, showing, measured),
                 step_sentence(showing),
                 key_of(frame_of(showing, backdrops, layout.surface()).pictures()),
                 aside_chart(slide.aside, showing, measured.evaluations.back().get(), trials)};
  if (slide.aside == Aside::code) text.code = pseudocode_at(showing.main(), showing.playhead_of(showing.main()));
  return {.size = size, .dpi = 144, .paint = [=](QPainter& painter) {
            paint_slide_text(painter, layout, text);
            const Frame frame = frame_of(showing, backdrops, layout.surface());
            painter.translate(layout.view.topLeft());
            paint_scene(painter, frame.titles, layout.style);
            for (const Pane& pane : frame.panes) {
              painter.translate(pane.corner.x, pane.corner.y);
              paint_still(painter, pane.picture, layout.style, 144);
              paint_scene(painter, search_scene(pane.picture, pane.playhead), layout.style);
              painter.translate(-pane.corner.x, -pane.corner.y);
            }
            painter.translate(-layout.view.topLeft());
          }};
}

}  // namespace

void save_lesson_pdf(const Lesson& lesson, const std::string& path, const Job& job) {
  if (page_format_of(path) != PageFormat::pdf)
    throw InputError("{}: slides are written as PDF, so the name must end in .pdf.", path);
  if (lesson.slides.empty()) throw InputError("The lesson has no slides.");
  AtomicFile file(path);
  Pipeline pipeline;
  std::vector<Page> pages;
  for (const Slide& slide : lesson.slides) {
    job.progress("Making slides", pages.size(), lesson.slides.size());
    pages.push_back(slide_page(slide,
                               fmt::format("{} of {} · {}", pages.size() + 1, lesson.slides.size(), lesson.title),
                               pipeline, job.quietly()));
  }
  pages.front().title = lesson.title;
  file.write(encode_pdf(pages));
  job.check();
  file.commit();
}

}  // namespace nearwalk
