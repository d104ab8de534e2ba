#include "app/workbench/widgets/slim_style.h"

#include <QPainter>
#include <QStyleOption>

namespace nearwalk {

void SlimStyle::drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                                   const QWidget* widget) const {
  if (control != CC_Slider) return QProxyStyle::drawComplexControl(control, option, painter, widget);
  const QPointF knob(QRectF(subControlRect(control, option, SC_SliderHandle, widget)).center().x(),
                     QRectF(option->rect).center().y());
  const QPalette& palette = option->palette;
  const auto track = [&](double to, const QColor& colour) {
    painter->setPen(QPen(colour, 3, Qt::SolidLine, Qt::RoundCap));
    painter->drawLine(QPointF(option->rect.left() + 5, knob.y()), QPointF(to, knob.y()));
  };
  QColor faint = palette.color(QPalette::Text);
  faint.setAlphaF(0.2F);
  painter->save();
  painter->setRenderHint(QPainter::Antialiasing);
  track(option->rect.right() - 4, faint);
  track(knob.x(), palette.color(QPalette::Highlight));
  const bool focused = option->state.testFlag(State_HasFocus);
  painter->setPen(QPen(palette.color(QPalette::Highlight), focused ? 3 : 1.5));
  painter->setBrush(QColor(0xF2, 0xF4, 0xF8));
  painter->drawEllipse(knob, 5.5, 5.5);
  painter->restore();
}

void SlimStyle::drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                              const QWidget* widget) const {
  QProxyStyle::drawPrimitive(element, option, painter, widget);
  if (element != PE_IndicatorCheckBox) return;
  painter->save();
  painter->setPen(
      option->palette.color(option->state.testFlag(State_HasFocus) ? QPalette::Highlight : QPalette::PlaceholderText));
  painter->setBrush(Qt::NoBrush);
  painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
  painter->restore();
}

int SlimStyle::styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                         QStyleHintReturn* more) const {
  if (hint == SH_Slider_AbsoluteSetButtons) return Qt::LeftButton;
  if (hint == SH_ComboBox_Popup || hint == SH_UnderlineShortcut || hint == SH_EtchDisabledText) return 0;
  return QProxyStyle::styleHint(hint, option, widget, more);
}

int SlimStyle::pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const {
  if (metric == PM_ScrollBarExtent) return 10;
  if (metric == PM_TabBarTabHSpace) return 9;
  return QProxyStyle::pixelMetric(metric, option, widget);
}

}  // namespace nearwalk
