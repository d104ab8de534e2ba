#pragma once

#include <QPaintDevice>
#include <QPaintEngine>
#include <QSet>
#include <QXmlStreamWriter>

namespace nearwalk {

/// Writes what is painted as SVG elements. Qt's own generator has no named groups, clipping or anchored text.
class SvgEngine : public QPaintEngine {
 public:
  explicit SvgEngine(QXmlStreamWriter& xml);

  /// The painter's engine, if it is one of these.
  [[nodiscard]] static SvgEngine* of(const QPainter& painter);

  void open_group(const QString& name);
  void close_group();
  /// `anchor` is on the baseline. A `halo` of a transparent colour is left out.
  void write_text(QPointF anchor, const QString& text, const QFont& font, Qt::Alignment align, const QColor& colour,
                  const QPen& halo);

  bool begin(QPaintDevice* /*device*/) override { return true; }
  bool end() override;
  [[nodiscard]] Type type() const override { return User; }
  void updateState(const QPaintEngineState& changed) override;
  void drawPath(const QPainterPath& path) override;
  void drawEllipse(const QRectF& bounds) override;
  void drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) override;
  void drawImage(const QRectF& target, const QImage& image, const QRectF& source,
                 Qt::ImageConversionFlags flags) override;
  void drawPixmap(const QRectF& target, const QPixmap& pixmap, const QRectF& source) override;
  void drawTextItem(const QPointF& origin, const QTextItem& item) override;
  using QPaintEngine::drawEllipse;
  using QPaintEngine::drawPolygon;

 private:
  QString new_id(const QString& wanted);
  void apply_clip();
  void close_clip();
  /// The value of a fill or a stroke. A gradient is defined first.
  QString paint_of(const QBrush& brush, const QTransform& transform);
  /// Starts an element with the pen and `brush`, for coordinates that have been through `transform`.
  void start_shape(const QString& element, const QBrush& brush, const QTransform& transform);
  void write_path(const QPainterPath& path, const QBrush& brush);
  void write_opacity(const QString& attribute, double opacity);
  void write_stroke(const QPen& pen, const QString& paint, double scale);

  QXmlStreamWriter& xml_;
  QSet<QString> ids_;
  int clips_ = 0;
  int depth_ = 0;
  bool clip_stale_ = false;
  bool clip_open_ = false;
};

/// A surface of `size` device-independent pixels, whose elements go into the open element of `xml`.
class SvgDevice : public QPaintDevice {
 public:
  SvgDevice(QXmlStreamWriter& xml, QSizeF size) : engine_(xml), size_(size) {}
  [[nodiscard]] QPaintEngine* paintEngine() const override { return &engine_; }

 protected:
  [[nodiscard]] int metric(PaintDeviceMetric metric) const override;

 private:
  mutable SvgEngine engine_;
  QSizeF size_;
};

/// Without the characters that XML forbids.
[[nodiscard]] QString fit_for_xml(const QString& text);

}  // namespace nearwalk
