#include "render/paint/svg_engine.h"

#include <QBuffer>
#include <QPainter>
#include <QPainterPath>
#include <cmath>
#include <stdexcept>

namespace nearwalk {
namespace {

QString svg_number(double value) { return QString::number(std::round(value * 1000) / 1000 + 0.0, 'g', 10); }

QString svg_matrix(const QTransform& m) {
  return QString::asprintf("matrix(%.8g %.8g %.8g %.8g %.8g %.8g)", m.m11(), m.m12(), m.m21(), m.m22(), m.dx(), m.dy());
}

QString svg_path(const QPainterPath& path) {
  QString data;
  QPointF start;
  for (int i = 0; i < path.elementCount(); ++i) {
    const QPainterPath::Element element = path.elementAt(i);
    if (element.isMoveTo()) start = element;
    data += QLatin1Char("MLC "[element.type]) + svg_number(element.x) + ' ' + svg_number(element.y);
    const bool last = i + 1 == path.elementCount() || path.elementAt(i + 1).isMoveTo();
    if (last && !element.isMoveTo() && start == QPointF(element)) data += 'Z';
  }
  return data;
}

double svg_scale(const QTransform& transform) { return std::sqrt(std::abs(transform.determinant())); }

/// Such a transform can be applied to the coordinates, which leaves an editor plain shapes.
bool keeps_circles(const QTransform& m) {
  return std::abs(m.m11() - m.m22()) + std::abs(m.m12() + m.m21()) <= 1e-9 * svg_scale(m);
}

QString svg_font_families(const QFont& font) {
  QString family = fit_for_xml(font.family());
  family.replace('\\', "\\\\").replace('\'', "\\'");
  return '\'' + family + "', 'Helvetica Neue', Arial, 'DejaVu Sans', sans-serif";
}

}  // namespace

QString fit_for_xml(const QString& text) {
  QList<uint> codes = text.toUcs4();
  for (uint& code : codes) code = code < 0x20 ? ' ' : code == 0xFFFE || code == 0xFFFF ? 0xFFFD : code;
  const std::u32string wide(codes.begin(), codes.end());
  return QString::fromStdU32String(wide);
}

SvgEngine::SvgEngine(QXmlStreamWriter& xml)
    : QPaintEngine(PaintEngineFeatures(AllFeatures) & ~(PatternBrush | PerspectiveTransform | ConicalGradientFill |
                                                        PorterDuff | ObjectBoundingModeGradients)),
      xml_(xml) {}

SvgEngine* SvgEngine::of(const QPainter& painter) { return dynamic_cast<SvgEngine*>(painter.paintEngine()); }

QString SvgEngine::new_id(const QString& wanted) {
  QString stem;
  for (const QChar letter : wanted.toLower())
    stem += letter.unicode() < 128 && letter.isLetterOrNumber() ? letter : u'-';
  if (stem.isEmpty() || !stem.front().isLetter()) stem.prepend("group-");
  QString id = stem;
  for (int copy = 2; ids_.contains(id); ++copy) id = stem + '-' + QString::number(copy);
  ids_.insert(id);
  return id;
}

void SvgEngine::open_group(const QString& name) {
  close_clip();
  xml_.writeStartElement("g");
  xml_.writeAttribute("id", new_id(name));
  xml_.writeAttribute("inkscape:label", fit_for_xml(name));
  if (depth_++ == 0) xml_.writeAttribute("inkscape:groupmode", "layer");
}

void SvgEngine::close_group() {
  close_clip();
  xml_.writeEndElement();
  --depth_;
}

bool SvgEngine::end() {
  close_clip();
  return true;
}

void SvgEngine::updateState(const QPaintEngineState& changed) {
  if (changed.state() & (DirtyClipPath | DirtyClipRegion | DirtyClipEnabled)) close_clip();
}

// A clip is a group inside the named ones, opened only when something is drawn, so that the two always nest.
void SvgEngine::close_clip() {
  if (clip_open_) xml_.writeEndElement();
  clip_open_ = false;
  clip_stale_ = true;
}

void SvgEngine::apply_clip() {
  if (!std::exchange(clip_stale_, false) || !painter()->hasClipping()) return;
  const QString id = new_id("clip-" + QString::number(++clips_));
  const QPainterPath clip = painter()->combinedTransform().map(painter()->clipPath());
  xml_.writeStartElement("clipPath");
  xml_.writeAttribute("id", id);
  xml_.writeEmptyElement("path");
  xml_.writeAttribute("d", svg_path(clip));
  if (clip.fillRule() == Qt::OddEvenFill) xml_.writeAttribute("clip-rule", "evenodd");
  xml_.writeEndElement();
  xml_.writeStartElement("g");
  xml_.writeAttribute("clip-path", "url(#" + id + ')');
  clip_open_ = true;
}

QString SvgEngine::paint_of(const QBrush& brush, const QTransform& transform) {
  const QGradient* gradient = brush.gradient();
  if (gradient == nullptr) return brush.style() == Qt::NoBrush ? "none" : brush.color().name();
  const auto write_point = [&](const char* x, const char* y, QPointF point) {
    xml_.writeAttribute(x, svg_number(point.x()));
    xml_.writeAttribute(y, svg_number(point.y()));
  };
  if (gradient->type() == QGradient::RadialGradient) {
    const auto& radial = static_cast<const QRadialGradient&>(*gradient);
    xml_.writeStartElement("radialGradient");
    write_point("cx", "cy", radial.center());
    write_point("fx", "fy", radial.focalPoint());
    xml_.writeAttribute("r", svg_number(radial.radius()));
  } else {
    const auto& linear = static_cast<const QLinearGradient&>(*gradient);
    xml_.writeStartElement("linearGradient");
    write_point("x1", "y1", linear.start());
    write_point("x2", "y2", linear.finalStop());
  }
  const QString id = new_id("gradient");
  xml_.writeAttribute("id", id);
  xml_.writeAttribute("gradientUnits", "userSpaceOnUse");
  xml_.writeAttribute("gradientTransform", svg_matrix(brush.transform() * transform));
  for (const auto& [offset, colour] : gradient->stops()) {
    xml_.writeEmptyElement("stop");
    xml_.writeAttribute("offset", svg_number(offset));
    xml_.writeAttribute("stop-color", colour.name());
    write_opacity("stop-opacity", colour.alphaF());
  }
  xml_.writeEndElement();
  return "url(#" + id + ')';
}

void SvgEngine::write_opacity(const QString& attribute, double opacity) {
  if (opacity < 1) xml_.writeAttribute(attribute, svg_number(opacity));
}

void SvgEngine::write_stroke(const QPen& pen, const QString& paint, double scale) {
  const double width = pen.isCosmetic() ? (pen.widthF() > 0 ? pen.widthF() : 1) : pen.widthF() * scale;
  xml_.writeAttribute("stroke", paint);
  xml_.writeAttribute("stroke-width", svg_number(width));
  write_opacity("stroke-opacity", pen.brush().gradient() != nullptr ? 1 : pen.color().alphaF());
  if (pen.capStyle() != Qt::FlatCap) {
    xml_.writeAttribute("stroke-linecap", pen.capStyle() == Qt::RoundCap ? "round" : "square");
  }
  if (pen.joinStyle() == Qt::RoundJoin) xml_.writeAttribute("stroke-linejoin", "round");
  if (pen.joinStyle() == Qt::BevelJoin) xml_.writeAttribute("stroke-linejoin", "bevel");
  if (pen.style() == Qt::SolidLine) return;
  QStringList dashes;
  for (const double dash : pen.dashPattern()) dashes << svg_number(dash * width);
  xml_.writeAttribute("stroke-dasharray", dashes.join(' '));
  if (pen.dashOffset() != 0) xml_.writeAttribute("stroke-dashoffset", svg_number(pen.dashOffset() * width));
}

void SvgEngine::start_shape(const QString& element, const QBrush& brush, const QTransform& transform) {
  apply_clip();
  const QPen pen = state->pen();
  const QString fill = paint_of(brush, transform);
  const QString stroke = pen.style() == Qt::NoPen ? QString() : paint_of(pen.brush(), transform);
  xml_.writeEmptyElement(element);
  xml_.writeAttribute("fill", fill);
  if (brush.style() == Qt::SolidPattern) write_opacity("fill-opacity", brush.color().alphaF());
  if (!stroke.isEmpty()) write_stroke(pen, stroke, svg_scale(transform));
  write_opacity("opacity", state->opacity());
}

void SvgEngine::write_path(const QPainterPath& path, const QBrush& brush) {
  if (path.isEmpty()) return;
  const bool plain = keeps_circles(state->transform()) || state->pen().isCosmetic();
  const QTransform applied = plain ? state->transform() : QTransform();
  start_shape("path", brush, applied);
  if (!plain) xml_.writeAttribute("transform", svg_matrix(state->transform()));
  if (brush.style() != Qt::NoBrush && path.fillRule() == Qt::OddEvenFill) xml_.writeAttribute("fill-rule", "evenodd");
  xml_.writeAttribute("d", svg_path(applied.map(path)));
}

void SvgEngine::drawPath(const QPainterPath& path) { write_path(path, state->brush()); }

void SvgEngine::drawEllipse(const QRectF& bounds) {
  const QTransform transform = state->transform();
  if (!qFuzzyCompare(bounds.width(), bounds.height()) || !keeps_circles(transform)) {
    return QPaintEngine::drawEllipse(bounds);
  }
  start_shape("circle", state->brush(), transform);
  xml_.writeAttribute("cx", svg_number(transform.map(bounds.center()).x()));
  xml_.writeAttribute("cy", svg_number(transform.map(bounds.center()).y()));
  xml_.writeAttribute("r", svg_number(bounds.width() / 2 * svg_scale(transform)));
}

void SvgEngine::drawPolygon(const QPointF* points, int count, PolygonDrawMode mode) {
  QPainterPath path;
  path.addPolygon(QList<QPointF>(points, points + count));
  path.setFillRule(mode == OddEvenMode ? Qt::OddEvenFill : Qt::WindingFill);
  if (mode != PolylineMode) path.closeSubpath();
  write_path(path, mode == PolylineMode ? QBrush() : state->brush());
}

void SvgEngine::drawImage(const QRectF& target, const QImage& image, const QRectF& source,
                          Qt::ImageConversionFlags /*flags*/) {
  QBuffer png;
  if (!image.copy(source.toAlignedRect()).save(&png, "PNG"))
    throw std::runtime_error("A picture within the SVG could not be encoded.");
  apply_clip();
  xml_.writeEmptyElement("image");
  xml_.writeAttribute("width", svg_number(target.width()));
  xml_.writeAttribute("height", svg_number(target.height()));
  xml_.writeAttribute("transform", svg_matrix(QTransform::fromTranslate(target.x(), target.y()) * state->transform()));
  xml_.writeAttribute("preserveAspectRatio", "none");
  write_opacity("opacity", state->opacity());
  xml_.writeAttribute("xlink:href", "data:image/png;base64," + QString::fromLatin1(png.data().toBase64()));
}

void SvgEngine::drawPixmap(const QRectF& target, const QPixmap& pixmap, const QRectF& source) {
  drawImage(target, pixmap.toImage(), source, Qt::AutoColor);
}

void SvgEngine::drawTextItem(const QPointF& origin, const QTextItem& item) {
  if (item.text().isEmpty()) return QPaintEngine::drawTextItem(origin, item);
  write_text(origin, item.text(), item.font(), Qt::AlignLeft, state->pen().color(), QPen(Qt::transparent));
}

void SvgEngine::write_text(QPointF anchor, const QString& text, const QFont& font, Qt::Alignment align,
                           const QColor& colour, const QPen& halo) {
  syncState();
  apply_clip();
  const QTransform transform = QTransform::fromTranslate(anchor.x(), anchor.y()) * painter()->combinedTransform();
  const double scale = svg_scale(transform);
  xml_.writeStartElement("text");
  if (keeps_circles(transform) && transform.m12() == 0 && transform.m11() > 0) {
    xml_.writeAttribute("x", svg_number(transform.dx()));
    xml_.writeAttribute("y", svg_number(transform.dy()));
  } else {
    xml_.writeAttribute("transform", svg_matrix(QTransform::fromScale(1 / scale, 1 / scale) * transform));
  }
  const int size = font.pixelSize() > 0 ? font.pixelSize() : qRound(font.pointSizeF() * 96 / 72);
  xml_.writeAttribute("font-family", svg_font_families(font));
  xml_.writeAttribute("font-size", svg_number(size * scale));
  if (font.weight() != QFont::Normal) xml_.writeAttribute("font-weight", QString::number(font.weight()));
  if (font.italic()) xml_.writeAttribute("font-style", "italic");
  if (!align.testFlag(Qt::AlignLeft))
    xml_.writeAttribute("text-anchor", align.testFlag(Qt::AlignRight) ? "end" : "middle");
  xml_.writeAttribute("fill", colour.name());
  write_opacity("fill-opacity", colour.alphaF());
  write_opacity("opacity", painter()->opacity());
  if (halo.color().alpha() > 0) {
    write_stroke(halo, halo.color().name(), scale);
    xml_.writeAttribute("paint-order", "stroke");
  }
  xml_.writeAttribute("xml:space", "preserve");
  xml_.writeCharacters(fit_for_xml(text));
  xml_.writeEndElement();
}

int SvgDevice::metric(PaintDeviceMetric metric) const {
  switch (metric) {
    case PdmWidth:
      return static_cast<int>(std::ceil(size_.width()));
    case PdmHeight:
      return static_cast<int>(std::ceil(size_.height()));
    case PdmWidthMM:
      return qRound(size_.width() * 25.4 / 96);
    case PdmHeightMM:
      return qRound(size_.height() * 25.4 / 96);
    case PdmNumColors:
      return std::numeric_limits<int>::max();
    case PdmDepth:
      return 32;
    case PdmDevicePixelRatio:
      return 1;
    case PdmDevicePixelRatioScaled:
      return static_cast<int>(devicePixelRatioFScale());
    default:
      return 96;
  }
}

}  // namespace nearwalk
