#pragma once

#include <functional>
#include <span>
#include <vector>

#include "render/chart/chart.h"
#include "render/drawing/picture.h"
#include "render/paint/lettering.h"

namespace nearwalk {

/// Samples with their names, flowed into rows: the legend of a chart, and that of a view.
class LegendLayout {
 public:
  struct Entry {
    QString text;
    std::function<void(QPainter&, QPointF left_middle)> paint_sample;  ///< A remark has none.
    bool begins_row = false;
    QPointF at;
    double narrowing = 0;  ///< How much less room its sample takes than the spacing gives.
  };
  /// In the painter's units.
  struct Spacing {
    double sample = 0;  ///< From an entry's left edge to its text.
    double gap = 0;     ///< Between entries.
    double row = 0;
  };

  /// Rows of at most `room` across, unless one entry is wider.
  LegendLayout(std::vector<Entry> entries, const PaintStyle& style, Spacing spacing, double room);

  /// Cuts short the names that are too wide, and counts the entries beyond `most_rows` in place of showing them.
  void confine(int most_rows);
  void centre_rows();

  [[nodiscard]] QSizeF size() const { return size_; }
  /// Whether every name is there in full.
  [[nodiscard]] bool complete() const { return complete_; }
  void paint(QPainter& painter, QPointF corner) const;

  static constexpr double type_scale = 0.9;

 private:
  [[nodiscard]] double width_of(const Entry& entry) const;
  void flow();
  void align_in_columns();

  std::vector<Entry> entries_;
  Theme theme_;
  Lettering lettering_;
  Spacing spacing_;
  double room_;
  QSizeF size_{0, 0};
  bool complete_ = true;
};

/// The named series of one or more charts, each once; with `stacked`, one in each row.
[[nodiscard]] LegendLayout chart_legend(std::span<const Chart> charts, const PaintStyle& style, double room,
                                        int most_rows, bool stacked = false);
/// Whether one legend can serve them all: some name recurs, and none with a different look.
[[nodiscard]] bool share_a_legend(std::span<const Chart> charts);

/// A view's legend: centred rows, then the notes in small type.
void paint_legend(QPainter& painter, const QRectF& area, const Legend& legend, const PaintStyle& style);
[[nodiscard]] double legend_height(const Legend& legend, double width, const PaintStyle& style);

}  // namespace nearwalk
