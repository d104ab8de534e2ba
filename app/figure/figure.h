#pragma once

#include <vector>

#include "app/figure/figure_options.h"
#include "app/session/response_curve.h"
#include "app/session/scene.h"
#include "app/session/statistics.h"
#include "render/chart/chart.h"
#include "render/drawing/shown_searches.h"
#include "render/paint/page.h"
#include "render/paint/pen.h"

namespace nearwalk {

/// What a figure is of.
struct FigureSubject {
  ShownScene shown;
  std::shared_ptr<const Evaluation> evaluation;  ///< Of the last search's settings.
  std::vector<Trial> trials;
  std::optional<Chart> chart;        ///< If there is one, the figure is of this chart alone.
  ResponseCurves response;           ///< As far as it is known. Curves against another setting are of no use.
  std::optional<Chart> needed_path;  ///< The diagnosis of the last search, and of its graph.
  std::optional<Chart> in_degrees;

  /// Measures what the panels need and the subject lacks.
  void measure_for(const FigureOptions& options, const Job& job);
};

/// The charts among a figure's panels.
[[nodiscard]] std::vector<Chart> charts_of(const FigureSubject& subject, const FigureOptions& options);

/// Views and charts in a lettered grid, over one legend. The page keeps all that it needs.
[[nodiscard]] Page figure_page(const FigureSubject& subject, const FigureOptions& options, const Job& job = {});

/// What searches look like as a figure, with its legend below. The page keeps all that it needs.
[[nodiscard]] Page view_page(const ShownScene& shown, QSizeF size, const PaintStyle& style = {}, const Job& job = {});

/// Refuses a file name whose extension names no kind of figure.
void check_figure_path(const std::string& path);

/// Writes PNG, SVG or PDF, which carry `scene` with these options; an animation of the whole search as GIF or MP4; or
/// the charts' numbers as CSV.
void save_figure(FigureSubject subject, Scene scene, const FigureOptions& options, const std::string& path,
                 const Job& job);

/// The line that draws the same figure.
[[nodiscard]] std::string figure_command_line(const Scene& scene, const FigureOptions& options,
                                              const std::string& path);

}  // namespace nearwalk
