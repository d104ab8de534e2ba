#pragma once

#include <vector>

#include "app/figure/figure_options.h"
#include "app/session/statistics.h"
#include "render/chart/chart.h"
#include "render/paint/page.h"
#include "render/scene/showing.h"

namespace nearwalk {

/// What a figure is of.
struct FigureSubject {
  Showing showing;
  std::shared_ptr<const Evaluation> evaluation;  ///< Of the last search's settings.
  std::vector<Trial> trials;
  std::optional<Chart> chart;  ///< If there is one, the figure is of this chart alone.

  /// Measures what the panels need and the subject lacks.
  void measure_for(const FigureOptions& options, const Job& job);
};

/// The charts among a figure's panels.
[[nodiscard]] std::vector<Chart> charts_of(const FigureSubject& subject, const FigureOptions& options);

/// Views and charts in a lettered grid, over one legend. The page keeps all that it needs.
[[nodiscard]] Page figure_page(const FigureSubject& subject, const FigureOptions& options, const Job& job = {});

}  // namespace nearwalk
