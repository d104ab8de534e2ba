#pragma once

#include <QRectF>
#include <optional>

#include "app/lesson/caption.h"
#include "app/lesson/lesson.h"
#include "render/chart/chart.h"
#include "render/paint/chart_painter.h"
#include "render/paint/drawing_painter.h"

namespace nearwalk {

/// All that is on a slide but its view.
struct SlideText {
  std::string title;
  std::string footer;  ///< The lesson and the slide's number.
  std::string caption;
  std::string step;  ///< The sentence about the step, or a notice.
  Legend legend;
  std::optional<Chart> chart;
  std::optional<Pseudocode> code;
  std::vector<Chart> response;  ///< If it is not empty, it takes the place of `chart`.
};

/// Where the parts of a slide go, in the presenter and in a PDF. The view fills the left, and words the right.
struct SlideLayout {
  /// `sliders` is the number of rows to keep free for them.
  SlideLayout(QSizeF size, std::size_t panes, std::size_t sliders, ThemeKind theme);

  PaintStyle style;  ///< Of the view: its labels and marks.
  double em = 0;     ///< The size of the caption's type.
  QRectF view;
  QRectF legend;
  QRectF words;  ///< Title and caption, then the chart or the code, then the sentence about the step.
  QRectF sliders;
  QRectF footer;

  [[nodiscard]] Surface surface() const;
};

/// Gives where the plots of `response` came to lie.
std::vector<ChartFrame> paint_slide_text(QPainter& painter, const SlideLayout& layout, const SlideText& text);

/// Gives the height that it took.
double paint_pseudocode(QPainter& painter, const QRectF& area, const Pseudocode& code, const PaintStyle& style);

/// A PDF with every search at its end, unless its slide stands at a step; or, by the name, one page that plays them.
void save_slides(const Lesson& lesson, const std::string& path, const Job& job, ThemeKind page_theme = ThemeKind::dark);

}  // namespace nearwalk
