#include "app/figure/slide_painter.h"

#include <QPainter>
#include <cmath>

#include "app/figure/html_page.h"
#include "app/lesson/lesson_player.h"
#include "app/session/live_charts.h"
#include "app/session/scene_file.h"
#include "core/io/words.h"
#include "core/runtime/atomic_file.h"
#include "render/paint/chart_painter.h"
#include "render/paint/drawing_painter.h"
#include "render/paint/legend.h"
#include "render/paint/lettering.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

QStringList paragraphs_wrapped(const Lettering& lettering, const std::string& text, double width, int most) {
  QStringList lines;
  for (const QString& paragraph : to_qt(text).split('\n')) {
    if (lines.size() < most) lines << lettering.wrapped(paragraph, width, most - static_cast<int>(lines.size()));
  }
  return lines;
}

/// A slide's search, and all of its text but the footer and the legend.
std::pair<ShownScene, SlideText> run_slide(const Slide& slide, const Scene& scene, Pipeline& pipeline, const Job& job) {
  const ShownScene shown = run_scene(scene, pipeline, job);
  const bool charted = slide.aside == Aside::recall || slide.aside == Aside::steps || slide.aside == Aside::cost;
  const Measurements measured = measure_for_caption(
      slide.caption, shown, charted || needs_evaluation(slide.caption, shown, shown.searches.size() - 1), job);
  std::vector<Trial> trials;
  for (std::size_t i = 0; i < shown.searches.size(); ++i) {
    if (const auto& many = measured.evaluations[i]) trials.push_back(trial_of(shown.engine(i).settings, *many));
  }
  SlideText text{.title = slide.title,
                 .caption = filled_caption(slide.caption, shown, measured),
                 .step = step_sentence(shown),
                 .chart = aside_chart(slide.aside, shown, measured.evaluations.back().get(), trials)};
  if (slide.aside == Aside::code) text.code = pseudocode_of(shown);
  if (slide.aside == Aside::response) {
    ResponseCurves curves = plan_response(shown, first_slider(slide));
    measure_response(curves, pipeline, job);
    text.response = response_charts(curves);
  }
  return {shown, text};
}

void save_lesson_page(const Lesson& lesson, const std::string& path, ThemeKind theme, const Job& job) {
  AtomicFile file(path);
  Pipeline pipeline;
  HtmlPage page(lesson.title, theme);
  for (std::size_t done = 0; const Slide& slide : lesson.slides) {
    job.progress("Making slides", done++, lesson.slides.size());
    Scene scene = slide.scene;
    if (slide.play) scene.step.reset();
    auto [shown, text] = run_slide(slide, scene, pipeline, job.quietly());
    if (text.response.empty() && text.chart) text.response = {*text.chart};
    page.add({shown, text.title, text.caption, text.response, slide.play, text.code.has_value(),
              160'000 / std::min<std::size_t>(lesson.slides.size(), 4)},
             job.quietly());
  }
  file.write(page.text(scene_text(lesson.slides[0].scene, path, job)));
  file.commit();
}

Page slide_page(const Slide& slide, const std::string& footer, Pipeline& pipeline, const Job& job) {
  Scene scene = slide.scene;
  if (slide.play) scene.step.reset();
  // A camera that follows would end on the last few nodes, where a page should show the whole way.
  if (slide.play && scene.view.camera_mode == CameraMode::follow) scene.view.camera_mode = CameraMode::fit;
  ShownScene shown;
  SlideText text;
  std::tie(shown, text) = run_slide(slide, scene, pipeline, job);
  const QSizeF size(1280, 720);
  const SlideLayout layout(size, shown.searches.size(), 0, ThemeKind::white);
  const Backdrops backdrops = make_backdrops(shown, layout.surface(), {}, job);
  text.footer = footer;
  text.legend = legend_of(frame_of(shown, backdrops, layout.surface()).pictures());
  return {.size = size, .dpi = 144, .paint = [=](QPainter& painter) {
            paint_slide_text(painter, layout, text);
            const Frame frame = frame_of(shown, backdrops, layout.surface());
            painter.translate(layout.view.topLeft());
            paint_drawing(painter, frame.titles, layout.style);
            for (const Pane& pane : frame.panes) {
              painter.translate(pane.corner.x, pane.corner.y);
              paint_picture(painter, pane.picture, pane.playhead, layout.style, 144);
              painter.translate(-pane.corner.x, -pane.corner.y);
            }
            painter.translate(-layout.view.topLeft());
          }};
}

}  // namespace

SlideLayout::SlideLayout(QSizeF size, std::size_t panes, std::size_t slider_rows, ThemeKind theme)
    : em(std::max(6.0, std::min(size.height() / 35, size.width() / 52))) {
  const double split = std::floor(size.width() * (panes > 1 ? 0.66 : 0.62));
  const double margin = 0.9 * em;
  const double legend_room = std::ceil((size.width() > 58 * em ? 4.6 : 5.6) * em);
  view = {0, 0, split, size.height() - legend_room};
  legend = {margin / 2, view.bottom() + em / 6, split - margin, legend_room};
  footer = {split + margin, size.height() - 1.5 * em, size.width() - split - 2 * margin, 1.2 * em};
  sliders = {footer.left(), footer.top() - 1.5 * em * static_cast<double>(slider_rows), footer.width(),
             1.5 * em * static_cast<double>(slider_rows)};
  words = {footer.left(), margin, footer.width(), sliders.top() - margin - em / 3};
  style = {.theme = theme_of(theme), .font_size = 0.74 * em, .mark_scale = em / (panes > 1 ? 23 : 19)};
}

Surface SlideLayout::surface() const {
  return {{view.width(), view.height()}, static_cast<float>(style.font_size), static_cast<float>(style.mark_scale)};
}

double paint_pseudocode(QPainter& painter, const QRectF& area, const Pseudocode& code, const PaintStyle& style) {
  double widest = 0;
  for (const auto& line : code.lines)
    widest = std::max(widest, Lettering(style).width(to_qt(line.text)) + (1 + 1.2 * line.indent) * style.font_size);
  const Lettering lettering(
      style, std::min({1.0, area.width() / widest,
                       area.height() / (1.6 * style.font_size * static_cast<double>(code.lines.size()))}));
  const double em = lettering.size();
  QRectF row(area.topLeft(), QSizeF(area.width(), 1.6 * em));
  for (const auto& line : code.lines) {
    if (line.running) {
      painter.fillRect(row, to_qt(style.theme.look(Role::path).colour.faded(0.25F)));
      painter.fillRect(QRectF(row.topLeft(), QSizeF(em / 5, row.height())), to_qt(style.theme.look(Role::path).colour));
    }
    lettering.paint(painter, {row.left() + (0.6 + 1.2 * line.indent) * em, row.center().y()}, to_qt(line.text),
                    Qt::AlignLeft, line.running ? style.theme.text : style.theme.faint_text);
    row.translate(0, row.height());
  }
  return row.top() - area.top();
}

std::vector<ChartFrame> paint_slide_text(QPainter& painter, const SlideLayout& layout, const SlideText& text) {
  const double em = layout.em;
  const Theme& theme = layout.style.theme;
  const auto sized = [&](double scale) { return PaintStyle{.theme = theme, .font_size = scale * em}; };
  QRectF room = layout.words;
  const Lettering title(sized(1.3), 1, true);
  room.setTop(room.top() +
              title.paint_lines(painter, room.topLeft(), title.wrapped(to_qt(text.title), room.width(), 3),
                                Qt::AlignLeft, theme.text) +
              em / 2);

  const Lettering step(sized(0.72));
  const int step_lines = text.response.empty() ? 5 : 3;
  room.setBottom(room.bottom() - step_lines * step.line_height());
  step.paint_lines(painter, room.bottomLeft(), step.wrapped(to_qt(text.step), room.width(), step_lines), Qt::AlignLeft,
                   theme.faint_text);

  // A long caption is set smaller before it may squeeze the chart.
  const double caption_room = room.height() - (!text.response.empty()    ? 13.5 * em
                                               : text.chart || text.code ? 8.5 * em
                                                                         : 0);
  double scale = 1;
  const auto lines_at = [&](double at, int most) {
    return paragraphs_wrapped(Lettering(sized(at)), text.caption, room.width(), most);
  };
  while (scale > 0.62 &&
         static_cast<double>(lines_at(scale, 100).size()) * Lettering(sized(scale)).line_height() > caption_room)
    scale -= 0.05;
  const Lettering caption(sized(scale));
  const QStringList lines = lines_at(scale, std::max(1, static_cast<int>(caption_room / caption.line_height())));
  room.setTop(room.top() + caption.paint_lines(painter, room.topLeft(), lines, Qt::AlignLeft, theme.text) + 0.6 * em);
  room.setBottom(room.bottom() - em / 2);
  room.setTop(std::max(room.top(), room.bottom() - (text.response.empty() ? 0.68 : 1.1) * room.width()));
  std::vector<ChartFrame> plots;
  if (text.code) {
    paint_pseudocode(painter, room, *text.code, sized(0.85));
  } else if (!text.response.empty()) {
    plots = paint_chart_stack(painter, room, text.response, sized(0.62));
  } else if (text.chart) {
    paint_chart(painter, room, *text.chart, sized(0.68));
  }

  const Lettering footer(sized(0.6));
  footer.paint(painter, {layout.footer.right(), layout.footer.center().y()},
               footer.elided(to_qt(text.footer), layout.footer.width()), Qt::AlignRight, theme.faint_text);
  double legend_scale = 0.74;
  while (legend_scale > 0.4 &&
         legend_height(text.legend, layout.legend.width(), sized(legend_scale)) > layout.legend.height() - em / 3)
    legend_scale -= 0.03;
  paint_legend(painter, layout.legend, text.legend, sized(legend_scale));
  return plots;
}

void save_slides(const Lesson& lesson, const std::string& path, const Job& job, ThemeKind page_theme) {
  if (lesson.slides.empty()) throw InputError("The lesson has no slides.");
  if (extension_of(path) == "html") return save_lesson_page(lesson, path, page_theme, job);
  if (page_format_of(path) != PageFormat::pdf)
    throw InputError("{}: slides are written as PDF or as a page, so the name must end in .pdf or .html.", path);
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
