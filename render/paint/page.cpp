#include "render/paint/page.h"

#include <fmt/core.h>

#include <QBuffer>
#include <QFileInfo>
#include <QGuiApplication>
#include <QLocale>
#include <QPainter>
#include <QPdfWriter>
#include <QXmlStreamWriter>
#include <array>
#include <clocale>
#include <cmath>
#include <string>

#include "core/io/png_text.h"
#include "core/runtime/atomic_file.h"
#include "core/runtime/error.h"
#include "core/runtime/memory.h"
#include "render/paint/pen.h"
#include "render/paint/svg_engine.h"

namespace nearwalk {
namespace {

constexpr double units_per_inch = 96;
constexpr double points_per_unit = 72 / units_per_inch;
constexpr double longest_page = 200 * units_per_inch;  // The limit of PDF 1.4.
constexpr double longest_picture = 32767;              // QPainter's, in pixels.

// Its content is Base64, which takes any text through XML, PDF and PNG unchanged.
constexpr const char* embedded_namespace = "urn:nearwalk:figure:1";

void write_embedded(QXmlStreamWriter& xml, const std::string& text) {
  xml.writeStartElement(embedded_element);
  xml.writeAttribute("xmlns:nearwalk", embedded_namespace);
  xml.writeCharacters(QString::fromLatin1(QByteArray::fromStdString(text).toBase64()));
  xml.writeEndElement();
}

/// An XMP packet, which is where PDF keeps metadata.
QByteArray embedded_packet(const std::string& text) {
  QByteArray packet;
  QXmlStreamWriter xml(&packet);
  xml.writeStartElement("x:xmpmeta");
  xml.writeAttribute("xmlns:x", "adobe:ns:meta/");
  xml.writeStartElement("rdf:RDF");
  xml.writeAttribute("xmlns:rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#");
  xml.writeStartElement("rdf:Description");
  xml.writeAttribute("rdf:about", "");
  write_embedded(xml, text);
  xml.writeEndDocument();
  return packet;
}

void require_page_size(const Page& page) {
  const auto fits = [](double side) { return side >= 1 && side <= longest_page; };
  if (!fits(page.size.width()) || !fits(page.size.height())) {
    throw InputError("A figure of {:g} × {:g} pixels cannot be made: each side must be from 1 to {:g} (200 inches).",
                     page.size.width(), page.size.height(), longest_page);
  }
}

void paint_page(QPainter& painter, const Page& page) {
  painter.save();
  painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing | QPainter::SmoothPixmapTransform |
                         QPainter::LosslessImageRendering);
  if (page.paint) page.paint(painter);
  painter.restore();
}

void paint_vector_page(QPainter& painter, const Page& page) {
  if (page.background.alpha > 0) {
    const PaintGroup group(painter, "Background");
    painter.fillRect(QRectF({0, 0}, page.size), to_qt(page.background));
  }
  paint_page(painter, page);
}

std::string encode_png(const Page& page) {
  QImage image = page_image(page);
  if (page.background.alpha >= 1) image.convertTo(QImage::Format_RGB32);
  if (!page.title.empty()) image.setText("Title", to_qt(page.title));
  if (!page.embedded.empty()) image.setText(embedded_png_key, QString::fromLatin1(embedded_packet(page.embedded)));
  QBuffer png;
  if (!image.save(&png, "PNG")) throw std::runtime_error("The picture could not be encoded as PNG.");
  return png.data().toStdString();
}

std::string encode_svg(const Page& page) {
  require_page_size(page);
  QByteArray bytes;
  QXmlStreamWriter xml(&bytes);
  xml.setAutoFormatting(true);
  xml.setAutoFormattingIndent(1);
  xml.writeStartDocument();
  xml.writeStartElement("svg");
  xml.writeAttribute("xmlns", "http://www.w3.org/2000/svg");
  xml.writeAttribute("xmlns:xlink", "http://www.w3.org/1999/xlink");
  xml.writeAttribute("xmlns:inkscape", "http://www.inkscape.org/namespaces/inkscape");
  xml.writeAttribute("width", QString::number(page.size.width()));
  xml.writeAttribute("height", QString::number(page.size.height()));
  xml.writeAttribute("viewBox", QString("0 0 %1 %2").arg(page.size.width()).arg(page.size.height()));
  if (!page.title.empty()) xml.writeTextElement("title", fit_for_xml(to_qt(page.title)));
  if (!page.embedded.empty()) {
    xml.writeStartElement("metadata");
    write_embedded(xml, page.embedded);
    xml.writeEndElement();
  }
  {
    SvgDevice device(xml, page.size);
    QPainter painter(&device);
    paint_vector_page(painter, page);
  }
  xml.writeEndDocument();
  if (xml.hasError()) throw std::runtime_error("The figure could not be encoded as SVG.");
  return bytes.toStdString();
}

QSizeF in_whole_points(const Page& page) {
  return {std::ceil(page.size.width() * points_per_unit), std::ceil(page.size.height() * points_per_unit)};
}

/// Qt makes pages of whole points. The true sizes are written over those, in as many bytes, so that no offset moves.
void trim_media_boxes(std::string& pdf, std::span<const Page> pages) {
  std::size_t at = 0;
  for (const Page& page : pages) {
    const QSizeF whole = in_whole_points(page);
    const QSizeF exact = page.size * points_per_unit;
    const std::string written = fmt::format("/MediaBox [0 0 {:f} {:f}", whole.width(), whole.height());
    at = pdf.find(written, at);
    if (at == std::string::npos) return;
    const std::string wanted = fmt::format("/MediaBox [0 0 {:f} {:f}", exact.width(), exact.height());
    pdf.replace(at, written.size(), fmt::format("{:{}}", wanted, written.size()));
    at += written.size();
  }
}

/// Qt embeds only the glyphs that are used, but tags only a font's descriptor as a subset, so checkers take the font
/// for a whole one. Its own name gets the tag here, in the room of spaces that PDF does not need.
void tag_font_subsets(std::string& pdf) {
  constexpr std::string_view descriptor = "<< /Type /FontDescriptor\n/FontName /";
  constexpr std::string_view name = "/BaseFont/";
  for (std::size_t at = pdf.find("<< /Type /Font\n"); at != std::string::npos;
       at = pdf.find("<< /Type /Font\n", at + 1)) {
    const std::size_t described = pdf.rfind(descriptor, at);
    const std::size_t length = pdf.find("endobj", at) - at;
    if (described == std::string::npos) continue;
    const std::string tag = pdf.substr(described + descriptor.size(), 7);
    std::string font;
    for (const char letter : pdf.substr(at, length)) {
      if (letter == '/' && (font.ends_with(' ') || font.ends_with('\n'))) font.pop_back();
      font += letter;
    }
    const std::size_t named = font.find(name);
    if (!tag.ends_with('+') || named == std::string::npos || font.size() + tag.size() > length ||
        font.compare(named + name.size(), tag.size(), tag) == 0) {
      continue;
    }
    pdf.replace(at, length, fmt::format("{:>{}}", font.insert(named + name.size(), tag), length));
  }
}

std::optional<std::string> find_embedded(std::string_view bytes) {
  const std::size_t close = bytes.rfind(fmt::format("</{}>", embedded_element));
  const std::size_t open = close == std::string_view::npos ? close : bytes.rfind('>', close);
  if (open == std::string_view::npos) return std::nullopt;
  const QByteArray base64 = QByteArray::fromStdString(std::string(bytes.substr(open + 1, close - open - 1)));
  return QByteArray::fromBase64(base64).toStdString();
}

/// On a server or in a container, Qt warns that it has no runtime folder, which painting does not need.
void report_unless_about_the_desktop(QtMsgType /*type*/, const QMessageLogContext& /*context*/,
                                     const QString& message) {
  if (!message.startsWith("QStandardPaths:")) fmt::print(stderr, "{}\n", message.toStdString());
}

}  // namespace

std::optional<PageFormat> page_format_of(const std::string& path) {
  const QString extension = QFileInfo(to_qt(path)).suffix().toLower();
  if (extension == "png") return PageFormat::png;
  if (extension == "svg") return PageFormat::svg;
  if (extension == "pdf") return PageFormat::pdf;
  return std::nullopt;
}

QImage page_image(const Page& page) {
  require_page_size(page);
  const double scale = page.dpi / units_per_inch;
  const double width = std::round(page.size.width() * scale);
  const double height = std::round(page.size.height() * scale);
  const std::string picture = fmt::format("A picture of {:g} × {:g} pixels", width, height);
  if (!(std::min(width, height) >= 1 && std::max(width, height) <= longest_picture)) {
    throw InputError("{} cannot be made: each side must be from 1 to {:g}. Change the size or the dpi.", picture,
                     longest_picture);
  }
  require_memory(2 * 4 * width * height, picture);  // Encoding takes a second copy.
  QImage image(static_cast<int>(width), static_cast<int>(height), QImage::Format_ARGB32_Premultiplied);
  if (image.isNull()) throw InputError("{} does not fit in memory.", picture);
  const auto set_dpi = [&](double dpi) {
    image.setDotsPerMeterX(qRound(dpi / 0.0254));
    image.setDotsPerMeterY(qRound(dpi / 0.0254));
  };
  image.fill(to_qt(page.background));
  set_dpi(units_per_inch);  // Or a font given in points would be scaled twice.
  {
    QPainter painter(&image);
    painter.scale(scale, scale);
    paint_page(painter, page);
  }
  set_dpi(page.dpi);
  return image;
}

std::string encode_pdf(std::span<const Page> pages) {
  if (pages.empty()) throw InputError("A PDF needs at least one page.");
  for (const Page& page : pages) require_page_size(page);
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  QPdfWriter writer(&bytes);
  writer.setCreator("Nearwalk");
  writer.setTitle(to_qt(pages.front().title));
  writer.setResolution(static_cast<int>(units_per_inch));
  if (!pages.front().embedded.empty()) writer.setDocumentXmpMetadata(embedded_packet(pages.front().embedded));
  QPainter painter;
  for (const Page& page : pages) {
    const QPageSize whole(in_whole_points(page), QPageSize::Point, {}, QPageSize::ExactMatch);
    writer.setPageLayout(QPageLayout(whole, QPageLayout::Portrait, {}));
    if (!(painter.isActive() ? writer.newPage() : painter.begin(&writer))) {
      throw std::runtime_error("The figure could not be encoded as PDF.");
    }
    // PDF measures from the bottom, so the part of a point that is trimmed is at the top.
    painter.setTransform(
        QTransform::fromTranslate(0, in_whole_points(page).height() / points_per_unit - page.size.height()));
    paint_vector_page(painter, page);
  }
  if (!painter.end()) throw std::runtime_error("The figure could not be encoded as PDF.");
  std::string pdf = bytes.data().toStdString();
  trim_media_boxes(pdf, pages);
  tag_font_subsets(pdf);
  return pdf;
}

std::string encode_page(const Page& page, PageFormat format) {
  if (format == PageFormat::pdf) return encode_pdf({&page, 1});
  return format == PageFormat::png ? encode_png(page) : encode_svg(page);
}

void save_page(const Page& page, const std::string& path) {
  const auto format = page_format_of(path);
  if (!format) throw InputError("{}: a figure's name must end in .png, .svg or .pdf.", path);
  write_atomically(path, encode_page(page, *format));
}

PaintGroup::PaintGroup(QPainter& painter, std::string_view name) : painter_(painter) {
  if (SvgEngine* svg = SvgEngine::of(painter_)) svg->open_group(to_qt(name));
}

PaintGroup::~PaintGroup() {
  if (SvgEngine* svg = SvgEngine::of(painter_)) svg->close_group();
}

std::optional<std::string> embedded_text(std::string_view bytes) {
  if (!bytes.starts_with("\x89PNG")) return find_embedded(bytes);
  return find_embedded(png_text(bytes, embedded_png_key).value_or(""));
}

void leave_users_locale() {
  // LC_CTYPE stays, since typing accented letters depends on it.
  for (const int category : {LC_NUMERIC, LC_MESSAGES}) std::setlocale(category, "C");
  QLocale::setDefault(QLocale::c());
}

struct OffscreenQt::Application {
  std::array<std::string, 3> words = {"nearwalk", "-platform", "offscreen"};
  std::array<char*, 4> arguments = {words[0].data(), words[1].data(), words[2].data(), nullptr};
  int count = 3;
  QGuiApplication qt{count, arguments.data()};
};

OffscreenQt::OffscreenQt() {
  if (QCoreApplication::instance() != nullptr) return;
  // A desktop's theme could ask for a display.
  QGuiApplication::setDesktopSettingsAware(false);
  const QtMessageHandler earlier = qInstallMessageHandler(report_unless_about_the_desktop);
  application_ = std::make_unique<Application>();
  qInstallMessageHandler(earlier);
  QGuiApplication::setDesktopSettingsAware(true);
  leave_users_locale();
}

OffscreenQt::~OffscreenQt() = default;

}  // namespace nearwalk
