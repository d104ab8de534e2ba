#pragma once

#include <QProxyStyle>

namespace nearwalk {

/// Fusion, with flat sliders that jump to a click, and check boxes that can be seen on a dark ground.
class SlimStyle : public QProxyStyle {
 public:
  SlimStyle() : QProxyStyle("fusion") {}

  void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                          const QWidget* widget) const override;
  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override;
  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* more) const override;
  int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override;
};

}  // namespace nearwalk
