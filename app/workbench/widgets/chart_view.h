#pragma once

#include <functional>

#include <map>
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
  /// A curve that is drawn after the series of set_chart(), and kept when that is called again.
  struct Curve {
    Series series;
    std::function<void(std::size_t point)> on_click;
  };
  /// Adds or replaces the curve of this name; with nothing, takes it away.
  void set_curve(const QString& name, std::optional<Curve> curve);
  [[nodiscard]] const Chart& chart() const { return chart_; }
  [[nodiscard]] const ChartFrame& frame() const { return frame_; }

  std::function<void(ChartHit)> on_click;  ///< On a point. Where the mouse scrubs, by the keyboard only.
  std::function<void(double x)> on_scrub;  ///< A click or a drag anywhere.
  std::function<void()> on_release;

 protected:
  void refresh(unsigned changes) override;
  void paintEvent(QPaintEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  void hover(std::optional<ChartHit> hit);
  void click(ChartHit hit);

  Chart chart_;
  std::map<QString, Curve> curves_;
  ChartFrame frame_;
  std::optional<ChartHit> hovered_;
};

}  // namespace nearwalk
