#pragma once

#include <functional>

#include "app/workbench/widgets/panel.h"
#include "render/paint/chart_painter.h"

namespace nearwalk {

/// A chart in the session's theme, with values on hover, and a menu that exports or copies it.
/// With the keyboard in it, the arrows go from point to point and Enter clicks.
class ChartView : public Panel {
 public:
  /// `name` is for screen readers, and for the title of a chart that has none when it is exported.
  ChartView(Session& session, const QString& name, int least_height = 150);

  void set_chart(Chart chart);
  /// Series drawn after those of set_chart(), and kept when it is called again.
  void set_baselines(std::vector<Series> baselines);
  [[nodiscard]] const Chart& chart() const { return chart_; }
  [[nodiscard]] const ChartFrame& frame() const { return frame_; }

  std::function<void(ChartHit)> on_click;  ///< On a point.
  std::function<void(double x)> on_scrub;  ///< A click or a drag anywhere.

 protected:
  void refresh(unsigned changes) override;
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  void hover(std::optional<ChartHit> hit);

  Chart chart_;
  std::vector<Series> baselines_;
  ChartFrame frame_;
  std::optional<ChartHit> hovered_;
};

}  // namespace nearwalk
