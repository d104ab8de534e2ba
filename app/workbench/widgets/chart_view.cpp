#include "app/workbench/widgets/chart_view.h"

#include <QMenu>
#include <QMouseEvent>
#include <QPainter>

#include "app/workbench/workbench.h"

namespace nearwalk {

ChartView::ChartView(Session& session, const QString& name, int least_height) : Panel(session) {
  setAccessibleName(name);
  setMinimumHeight(least_height);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setMouseTracking(true);
  setFocusPolicy(Qt::TabFocus);
  setProperty("usesArrows", true);
}

void ChartView::set_chart(Chart chart) {
  chart_ = std::move(chart);
  for (const auto& [name, curve] : curves_) chart_.series.push_back(curve.series);
  if (hovered_ &&
      (hovered_->series >= chart_.series.size() || hovered_->point >= chart_.series[hovered_->series].points.size()))
    hovered_.reset();
  update();
}

void ChartView::set_curve(const QString& name, std::optional<Curve> curve) {
  chart_.series.resize(chart_.series.size() - curves_.size());
  curves_.erase(name);
  if (curve) curves_.emplace(name, std::move(*curve));
  set_chart(chart_);
}

void ChartView::click(ChartHit hit) {
  const std::size_t own = chart_.series.size() - curves_.size();
  if (hit.series < own) return on_click ? on_click(hit) : void();
  // A copy, since what a click does may replace the curve.
  const auto act = std::next(curves_.begin(), static_cast<std::ptrdiff_t>(hit.series - own))->second.on_click;
  if (act) act(hit.point);
}

void ChartView::refresh(unsigned changes) {
  if ((changes & change::theme) != 0) update();
}

void ChartView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  frame_ = paint_chart(painter, rect(), chart_, {.theme = session_.viewer.theme(), .font_size = 11.5}, hovered_);
  if (!hasFocus()) return;
  painter.setPen(palette().color(QPalette::Highlight));
  painter.setBrush(Qt::NoBrush);
  painter.drawRect(rect().adjusted(0, 0, -1, -1));
}

void ChartView::hover(std::optional<ChartHit> hit) {
  if (hit == std::exchange(hovered_, hit)) return;
  setCursor(hit && on_click ? Qt::PointingHandCursor : Qt::ArrowCursor);
  update();
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
  const bool scrubbing = on_scrub && event->buttons().testFlag(Qt::LeftButton) && !frame_.plot.isEmpty();
  hover(scrubbing ? std::nullopt : frame_.hit(chart_, event->position()));
  if (scrubbing) on_scrub(frame_.x_at(event->position().x()));
}

void ChartView::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
  if (hovered_ && event->button() == Qt::LeftButton && !on_scrub) click(*hovered_);
}

void ChartView::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (on_release) on_release();
}

void ChartView::keyPressEvent(QKeyEvent* event) {
  ChartHit hit = hovered_.value_or(ChartHit{});
  const int key = event->key();
  if (hovered_ && (key == Qt::Key_Up || key == Qt::Key_Down)) hit = {(hit.series + 1) % chart_.series.size(), 0};
  const std::size_t count = chart_.series.empty() ? 0 : chart_.series[hit.series].points.size();
  if (count == 0 || !(key == Qt::Key_Return || (key >= Qt::Key_Left && key <= Qt::Key_Down))) return event->ignore();
  if (hovered_ && key == Qt::Key_Right) hit.point = (hit.point + 1) % count;
  if (hovered_ && key == Qt::Key_Left) hit.point = (hit.point + count - 1) % count;
  hover(hit);
  if (key == Qt::Key_Return) click(hit);
}

void ChartView::leaveEvent(QEvent* /*event*/) { hover({}); }

void ChartView::contextMenuEvent(QContextMenuEvent* event) {
  Chart titled = chart_;
  titled.stacking = Stacking::alone;
  if (titled.title.empty()) titled.title = accessibleName().toStdString();
  auto* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  add_chart_exports(menu, session_, titled);
  menu->popup(event->globalPos());
}

}  // namespace nearwalk
