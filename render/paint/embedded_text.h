#pragma once

#include <optional>
#include <string>
#include <string_view>

class QByteArray;
class QXmlStreamWriter;

// The text that a figure carries. Every format has the same XML element: SVG as it is, PDF and PNG in an XMP packet.

namespace nearwalk {

inline constexpr const char* embedded_png_key = "Nearwalk";

void write_embedded(QXmlStreamWriter& xml, const std::string& text);

/// An XMP packet, which is where PDF keeps metadata.
[[nodiscard]] QByteArray embedded_packet(const std::string& text);

/// What Page::embedded was, if these are the bytes of a figure that carries it. A PNG that is cut short or damaged
/// before the end of that text is an InputError.
[[nodiscard]] std::optional<std::string> embedded_text(std::string_view bytes);

}  // namespace nearwalk
