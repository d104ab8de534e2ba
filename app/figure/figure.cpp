#include "app/figure/figure.h"

#include <QPainter>
#include <cmath>

#include "app/session/diagnosis_views.h"
#include "app/session/live_charts.h"
#include "render/drawing/answer_row.h"
#include "render/drawing/placed_search.h"
#include "render/paint/chart_painter.h"
#include "render/paint/drawing_painter.h"
#include "render/paint/legend.h"
#include "render/paint/lettering.h"

namespace nearwalk {
namespace {

/// One search at one moment, or one chart.
struct Cell {
  std::string title;
  std::string subtitle;
  std::optional<Chart> chart;
  std::size_t pane = 0;
  double playhead = 0;
  Camera camera;
  QRectF area;  ///< Below the heading.
  std::shared_ptr<const Backdrop> backdrop;
  std::vector<Chart> stacked;  ///< Below `chart`, over the same axis.
};

std::vector<Cell> cells_of(const FigureSubject& subject, const FigureOptions& options) {
  std::vector<Cell> cells;
  ShownScene shown = subject.shown;
  const std::vector<FigurePanel> panels = options.panels();
  const std::vector<double> strip = options.strip();
  const std::size_t views =
      !subject.chart && std::ranges::count(panels, FigurePanel::view) > 0 ? shown.searches.size() : 0;
  for (std::size_t pane = 0; pane < views; ++pane) {
    const PlacedSearch& placed = *shown.searches[pane];
    for (const double step : strip.empty() ? std::vector{subject.shown.playhead} : strip) {
      shown.playhead = std::min(step, static_cast<double>(shown.length()));
      const std::size_t at = shown.step_of(placed);
      std::string title = views > 1 ? placed.search.title : "";
      if (!strip.empty() || views == 1) title += fmt::format("{}step {}", title.empty() ? "" : ", ", at);
      cells.push_back({title, tally(placed, at), {}, pane, shown.playhead_of(placed), shown.camera()});
    }
  }
  for (Chart& chart : charts_of(subject, options)) {
    const std::string title = std::exchange(chart.title, {});
    if (chart.stacking == Stacking::middle || chart.stacking == Stacking::bottom) {
      cells.back().stacked.push_back(std::move(chart));
    } else {
      cells.push_back({title, "", std::move(chart)});
    }
  }
  return cells;
}

class Composition {
 public:
  Composition(const FigureSubject& subject, const FigureOptions& options, const Job& job)
      : shown_(subject.shown),
        cells_(cells_of(subject, options)),
        size_(options.size()),
        style_(options.style()),
        dpi_(options.dpi()) {
    const double em = style_.font_size;
    const bool has_view = !cells_.front().chart;
    if (options.caption() && has_view)
      caption_ = Lettering(style_).wrapped(to_qt(narrate(shown_.main(), shown_.step_of(shown_.main()))),
                                           size_.width() - 2 * em, 3);
    // Room for three lines is kept, so that the frames of an animation do not jump.
    const double caption_height =
        caption_.isEmpty() ? 0 : (size_.width() > 75 * em ? 2 : 3) * Lettering(style_).line_height() + em / 2;
    // The legend tells what the backdrops leave out, and they depend on the room that it leaves: so first a guess.
    legend_ = legend_of(pictures());
    const double notes_room = has_view ? 2.2 * em : 0;
    arrange(size_.height() - caption_height - legend_height(legend_, size_.width(), style_) - notes_room);
    for (Cell& cell : cells_) {
      if (!cell.chart)
        cell.backdrop = std::make_shared<const Backdrop>(
            make_backdrop(picture(cell).placed, picture(cell).viewport, shown_.view.layers,
                          {.margin = static_cast<float>(notes_room)}, job));
    }
    legend_ = legend_of(pictures());
    double below = legend_height(legend_, size_.width(), style_) + (has_view ? em / 2 : 0);
    // The notes change as a camera follows, and an animation should not jump with them.
    if (has_view && shown_.view.camera_mode == CameraMode::follow) {
      Legend fullest = legend_;
      if (shown_.view.edition >= 2) fullest = legend_of(pictures_from_afar());
      fullest.notes.clear();
      below = std::max(below, legend_height(fullest, size_.width(), style_) + notes_room);
    }
    caption_top_ = arrange(size_.height() - caption_height - below);
    legend_top_ = caption_top_ + caption_height + em / 3;
    if (options.trimmed()) trimmed_ = std::max(0.0, cells_.front().area.top() - heading_height());
  }

  [[nodiscard]] QSizeF size() const { return {size_.width(), size_.height() - 2 * trimmed_}; }

  void paint(QPainter& painter) const {
    painter.translate(0, -trimmed_);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const Cell& cell = cells_[i];
      std::optional<PaintGroup> group;
      if (cells_.size() > 1) group.emplace(painter, fmt::format("panel-{}", letter(i)));
      paint_heading(painter, i);
      if (cell.chart) {
        std::vector<Chart> stack = cell.stacked;
        stack.insert(stack.begin(), *cell.chart);
        paint_chart_stack(painter, cell.area, stack, style_);
        continue;
      }
      painter.save();
      painter.translate(cell.area.topLeft());
      paint_picture(painter, picture(cell), cell.playhead, style_, dpi_);
      paint_answers(painter, cell);
      painter.restore();
    }
    if (!caption_.isEmpty()) {
      const PaintGroup group(painter, "caption");
      Lettering(style_).paint_lines(painter, {size_.width() / 2, caption_top_ + style_.font_size / 3}, caption_,
                                    Qt::AlignHCenter, style_.theme.text);
    }
    paint_legend(painter, {0, legend_top_, size_.width(), size_.height() - legend_top_}, legend_, style_);
    painter.translate(0, trimmed_);
  }

 private:
  static std::string letter(std::size_t index) {
    return std::string(1 + index / 26, static_cast<char>('a' + index % 26));
  }

  [[nodiscard]] float row_height(const Cell& cell) const {
    return answer_row_height(shown_.searches, shown_.view.layers, {cell.area.width(), cell.area.height()},
                             static_cast<float>(style_.font_size));
  }

  void paint_answers(QPainter& painter, const Cell& cell) const {
    const float height = row_height(cell);
    if (height == 0) return;
    Drawing row{{cell.area.width(), cell.area.height()}};
    add_answer_row(row, *shown_.searches[cell.pane], cell.playhead, {0, row.size.y - height}, {row.size.x, height},
                   static_cast<float>(style_.font_size));
    const PaintGroup group(painter, "row");
    paint_drawing(painter, row, style_);
  }

  [[nodiscard]] Picture picture(const Cell& cell) const {
    const PlacedSearch& placed = *shown_.searches[cell.pane];
    return {placed,
            cell.backdrop.get(),
            Viewport(cell.camera, {cell.area.width(), cell.area.height() - row_height(cell)},
                     placed.projection->spherical()),
            layers_above_row(shown_.view.layers, row_height(cell)),
            cell.pane + 1 == shown_.searches.size() ? std::span(shown_.overlays) : std::span<const Overlay>(),
            static_cast<float>(style_.font_size),
            static_cast<float>(style_.mark_scale)};
  }

  [[nodiscard]] std::vector<Picture> pictures() const {
    std::vector<Picture> pictures;
    for (const Cell& cell : cells_) {
      if (!cell.chart) pictures.push_back(picture(cell));
    }
    return pictures;
  }

  /// As a camera that follows sees them at first, when they may have a lens.
  [[nodiscard]] std::vector<Picture> pictures_from_afar() const {
    std::vector<Picture> afar = pictures();
    for (Picture& picture : afar)
      picture.viewport = {camera_of(shown_.view, picture.placed, 0), picture.viewport.size(),
                          picture.viewport.spherical()};
    return afar;
  }

  [[nodiscard]] double heading_height() const {
    return cells_.size() > 1 ? 2.8 * style_.font_size : cells_.front().chart ? 1.7 * style_.font_size : 0;
  }

  /// Puts the cells in the grid that makes them largest, and gives the place of its lower edge.
  double arrange(double height) {
    height = std::max(height, size_.height() * 0.4);
    const auto count = static_cast<double>(cells_.size());
    const auto cell_size = [&](double columns) {
      return QSizeF(size_.width() / columns, height / std::ceil(count / columns) - heading_height());
    };
    const auto side = [&](double columns) {
      return std::min(cell_size(columns).width(), cell_size(columns).height()) *
             (std::fmod(count, columns) == 0 ? 1.2 : 1);
    };
    std::size_t columns = cells_.size();
    for (std::size_t fewer = columns; fewer >= 1; --fewer)
      columns = side(static_cast<double>(fewer)) > side(static_cast<double>(columns)) ? fewer : columns;
    QSizeF cell = cell_size(static_cast<double>(columns)).expandedTo({2, 2});
    if (count > 1) cell.setHeight(std::min(cell.height(), 1.05 * cell.width()));
    const double pitch = cell.height() + heading_height();
    const double used = pitch * std::ceil(count / static_cast<double>(columns));
    const double gutter = count > 1 || cells_.front().chart ? std::min(style_.font_size / 3, cell.width() / 4) : 0;
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const std::size_t row = i / columns;
      const QPointF corner(cell.width() * static_cast<double>(i % columns),
                           (height - used) / 2 + pitch * static_cast<double>(row) + heading_height());
      cells_[i].area = QRectF(corner, cell).adjusted(gutter, 0, -gutter, -std::min(gutter, cell.height() / 2));
    }
    style_.mark_scale =
        std::max(0.62 * std::min(1.0, style_.font_size / 12), std::min(cell.width(), cell.height()) / 640);
    return (height + used) / 2;
  }

  void paint_heading(QPainter& painter, std::size_t index) const {
    if (heading_height() == 0) return;
    const Cell& cell = cells_[index];
    const double em = style_.font_size;
    const QPointF top(cell.area.center().x(), cell.area.top() - heading_height());
    const Lettering bold(style_, 1, true);
    const Lettering small(style_, 0.88);
    const std::string title = cells_.size() > 1 ? fmt::format("({}) {}", letter(index), cell.title) : cell.title;
    bold.paint(painter, top + QPointF(0, 0.85 * em), bold.elided(to_qt(title), cell.area.width()), Qt::AlignCenter,
               style_.theme.text);
    small.paint(painter, top + QPointF(0, 2.05 * em), small.elided(to_qt(cell.subtitle), cell.area.width()),
                Qt::AlignCenter, style_.theme.faint_text);
  }

  ShownScene shown_;
  std::vector<Cell> cells_;
  QSizeF size_;
  PaintStyle style_;
  double dpi_;
  Legend legend_;
  QStringList caption_;
  double caption_top_ = 0;
  double legend_top_ = 0;
  double trimmed_ = 0;  ///< Off the top, and as much off the bottom.
};

void measure_curves(FigureSubject& subject, const Setting& against, const Job& job) {
  ResponseCurves& curves = subject.response;
  if (curves.empty() || curves.front().against != &against) curves = plan_response(subject.shown, against);
  if (curves.empty()) throw InputError("--against {0}: --{0} has no effect with the other settings.", against.name);
  Pipeline pipeline;
  measure_response(curves, pipeline, job);
}

}  // namespace

void FigureSubject::measure_for(const FigureOptions& options, const Job& job) {
  const std::vector<FigurePanel> panels = options.panels();
  if (chart) return;
  const auto has = [&](FigurePanel panel) { return std::ranges::count(panels, panel) > 0; };
  if (has(FigurePanel::needed_path) && !needed_path)
    needed_path = needed_path_chart(shown.main_run(), explain(shown.main_run(), job), false);
  if (has(FigurePanel::in_degrees) && !in_degrees)
    in_degrees = in_degree_chart(report_graph(*shown.main_run().engine, job));
  const Setting* against = options.against();
  if (has(FigurePanel::response) || (has(FigurePanel::cost) && against != nullptr))
    measure_curves(*this, against != nullptr ? *against : setting_named("beam"), job);
  if (!has(FigurePanel::recall) && !has(FigurePanel::steps) && !has(FigurePanel::cost)) return;
  const bool with_trials = trials.empty() && has(FigurePanel::cost);
  for (const OneSearch& run : *shown.runs) {
    const bool last = &run == &shown.main_run();
    if (!with_trials && (!last || evaluation)) continue;
    const Engine& engine = *run.engine;
    const auto measured = last && evaluation ? evaluation : std::make_shared<const Evaluation>(evaluate(engine, job));
    if (with_trials) trials.push_back(trial_of(engine.settings, *measured));
    if (last) evaluation = measured;
  }
}

std::vector<Chart> charts_of(const FigureSubject& subject, const FigureOptions& options) {
  if (subject.chart) return {*subject.chart};
  std::vector<Chart> charts;
  const auto add = [&](const char* title, Chart chart) {
    chart.title = title;
    charts.push_back(std::move(chart));
  };
  for (const FigurePanel panel : options.panels()) {
    if (panel == FigurePanel::distance) add("distance to the query", distance_chart(subject.shown));
    if (panel == FigurePanel::recall) add("recall", recall_chart(subject.evaluation.get()));
    if (panel == FigurePanel::steps) add("steps of a search", steps_histogram(subject.evaluation.get()));
    if (panel == FigurePanel::needed_path) add("the path it needed", subject.needed_path.value_or(Chart()));
    if (panel == FigurePanel::in_degrees) add("in-degrees", subject.in_degrees.value_or(Chart()));
    if (panel == FigurePanel::cost) add("error against cost", cost_chart(subject.trials, true));
    if (panel == FigurePanel::cost && options.against() != nullptr) {
      charts.back().y.log = true;
      for (const ResponseCurve& curve : subject.response) charts.back().series.push_back(cost_series(curve));
    }
    if (panel != FigurePanel::response) continue;
    for (Chart& chart : response_charts(subject.response)) {
      chart.title = fmt::format("recall and cost against {}", subject.response.at(0).against->name);
      charts.push_back(std::move(chart));
    }
  }
  return charts;
}

Page figure_page(const FigureSubject& subject, const FigureOptions& options, const Job& job) {
  const auto composition = std::make_shared<const Composition>(subject, options, job);
  return {.size = composition->size(),
          .dpi = options.dpi(),
          .background = options.style().theme.background,
          .title = subject.chart ? subject.chart->title : "Nearwalk search",
          .paint = [composition](QPainter& painter) { composition->paint(painter); }};
}

Page view_page(const ShownScene& shown, QSizeF size, const PaintStyle& style, const Job& job) {
  FigureOptions options;
  options.set("size", fmt::format("{}x{}", size.width(), size.height()));
  options.set("font-size", fmt::format("{}", style.font_size * 72 / 96));
  return figure_page({shown}, options, job);
}

}  // namespace nearwalk
