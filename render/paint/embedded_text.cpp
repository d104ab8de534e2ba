#include "render/paint/embedded_text.h"

#include <fmt/core.h>

#include <QXmlStreamWriter>

#include "core/io/png_text.h"

namespace nearwalk {
namespace {

// Its content is Base64, which takes any text through XML, PDF and PNG unchanged.
constexpr const char* embedded_element = "nearwalk:text";
constexpr const char* embedded_namespace = "urn:nearwalk:figure:1";

std::optional<std::string> find_embedded(std::string_view bytes) {
  const std::size_t close = bytes.rfind(fmt::format("</{}>", embedded_element));
  const std::size_t open = close == std::string_view::npos ? close : bytes.rfind('>', close);
  if (open == std::string_view::npos) return std::nullopt;
  const QByteArray base64 = QByteArray::fromStdString(std::string(bytes.substr(open + 1, close - open - 1)));
  return QByteArray::fromBase64(base64).toStdString();
}

}  // namespace

void write_embedded(QXmlStreamWriter& xml, const std::string& text) {
  xml.writeStartElement(embedded_element);
  xml.writeAttribute("xmlns:nearwalk", embedded_namespace);
  xml.writeCharacters(QString::fromLatin1(QByteArray::fromStdString(text).toBase64()));
  xml.writeEndElement();
}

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

std::optional<std::string> embedded_text(std::string_view bytes) {
  if (!bytes.starts_with("\x89PNG")) return find_embedded(bytes);
  return find_embedded(png_text(bytes, embedded_png_key).value_or(""));
}

}  // namespace nearwalk
