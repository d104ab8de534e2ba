#pragma once

#include <span>
#include <vector>

#include "render/paint/chart_painter.h"
#include "render/paint/lettering.h"

namespace nearwalk {

/// The named series of one or more charts, each once, laid out in rows.
class ChartLegend {
 public:
  /// Rows of at most `room` across; with `stacked`, one entry in each. Entries beyond `most_rows` are counted, not
  /// shown.
  ChartLegend(std::span<const Chart> charts, const PaintStyle& style, double room, int most_rows, bool stacked = false);

  [[nodiscard]] QSizeF size() const { return size_; }
  /// Whether every name is there in full.
  [[nodiscard]] bool complete() const { return complete_; }
  void paint(QPainter& painter, QPointF corner) const;

  /// Whether one legend can serve them all: some name recurs, and none with a different look.
  [[nodiscard]] static bool shared_by(std::span<const Chart> charts);

 private:
  struct Entry {
    std::optional<Series> sample;  ///< Without its points. A remark has none.
    QString text;
    QPointF at;
  };

  [[nodiscard]] double width_of(const Entry& entry) const;
  void flow(double room, bool stacked);
  void align_in_columns(double room);
  void paint_sample(QPainter& painter, const Series& series, const QRectF& box) const;

  PaintStyle style_;
  Lettering lettering_;
  std::vector<Entry> entries_;
  double sample_width_ = 0;  ///< In units of the font size.
  QSizeF size_{0, 0};
  bool complete_ = true;
};

/// As paint_chart(), for a panel whose legend is elsewhere.
void paint_chart_without_legend(QPainter& painter, const QRectF& area, const Chart& chart, const PaintStyle& style);

}  // namespace nearwalk
