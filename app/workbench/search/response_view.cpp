#include <fmt/format.h>

#include <QVBoxLayout>
#include <array>

#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"

namespace nearwalk {
namespace {

/// Recall, steps and distance computations over one axis, along which the mouse moves the slider.
class ResponseView : public Panel {
 public:
  explicit ResponseView(Session& session)
      : Panel(session),
        charts_{new ChartView(session, "Recall against the slider", 66),
                new ChartView(session, "Steps against the slider", 56),
                new ChartView(session, "Distance computations against the slider", 86)} {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    const std::array shares = {9, 6, 9};
    for (std::size_t i = 0; i < charts_.size(); ++i) {
      ChartView* chart = charts_[i];
      chart->setToolTip(tooltip_of("What the slider that you touched last does. Click or drag here to move it."));
      chart->on_scrub = [this](double x) { move_slider(x, "curve"); };
      chart->on_release = [this] { session_.request.end_gesture(); };
      chart->on_click = [this, chart](ChartHit hit) {
        move_slider(chart->chart().series[hit.series].points[hit.point].x, {});
      };
      column->addWidget(chart, shares[i]);
    }
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::response | change::setup)) == 0) return;
    std::vector<Chart> charts = session_.response.charts(session_.request.in_force());
    for (std::size_t i = 0; i < charts_.size(); ++i) charts_[i]->set_chart(std::move(charts[i]));
  }

  void showEvent(QShowEvent* event) override {
    session_.response.set_watched(watcher(), true, true);
    Panel::showEvent(event);
  }

  void hideEvent(QHideEvent* /*event*/) override { session_.response.set_watched(watcher(), false); }

 private:
  [[nodiscard]] std::string watcher() const { return fmt::format("{}", fmt::ptr(this)); }

  void move_slider(double x, std::string_view gesture) {
    const ResponseCurves& curves = session_.response.curves();
    if (curves.empty()) return;
    session_.request.set(curves.back().against->name, fmt::format("{}", response_value_at(curves, x)), gesture);
  }

  std::array<ChartView*, 3> charts_;
};

}  // namespace

QWidget* make_response_view(Session& session) { return new ResponseView(session); }

}  // namespace nearwalk
