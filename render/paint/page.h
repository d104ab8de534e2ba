#pragma once

#include <QImage>
#include <QSizeF>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "render/look/theme.h"

class QPainter;

namespace nearwalk {

enum class PageFormat { png, svg, pdf };

/// By the file's extension, in any case.
[[nodiscard]] std::optional<PageFormat> page_format_of(const std::string& path);

/// A figure that can be painted on any device. Its unit is the device-independent pixel, 1/96 inch.
struct Page {
  QSizeF size;
  double dpi = 96;  ///< Of a PNG, and of any part of a vector figure that is rasterised.
  Colour background{1, 1, 1, 1};
  std::string title;
  std::string embedded;  ///< UTF-8 text that the file carries, and embedded_text() gives back: a scene.
  std::function<void(QPainter&)> paint;
};

/// The page's size times dpi / 96, rounded. A size that no picture can have, or beyond memory, is an InputError.
[[nodiscard]] QImage page_image(const Page& page);

/// The bytes of a file: SVG and PDF are true vectors, with real text.
[[nodiscard]] std::string encode_page(const Page& page, PageFormat format);

/// One PDF of several pages, with the title and the embedded text of the first.
[[nodiscard]] std::string encode_pdf(std::span<const Page> pages);

/// Writes atomically, in the format that the extension names; another extension is an InputError.
void save_page(const Page& page, const std::string& path);

/// While it lives, what is painted goes into a named group of an SVG. Other devices ignore it.
class PaintGroup {
 public:
  PaintGroup(QPainter& painter, std::string_view name);
  ~PaintGroup();
  PaintGroup(const PaintGroup&) = delete;
  PaintGroup& operator=(const PaintGroup&) = delete;

 private:
  QPainter& painter_;
};

inline constexpr const char* embedded_element = "nearwalk:text";
inline constexpr const char* embedded_png_key = "Nearwalk";

/// What Page::embedded was, if these are the bytes of a figure that carries it. A PNG that is cut short or damaged
/// before the end of that text is an InputError.
[[nodiscard]] std::optional<std::string> embedded_text(std::string_view bytes);

/// A new Qt application adopts the user's locale for the whole process, with every library in it. This returns to
/// decimal points and to the system's messages in English, as the commands without Qt have them.
void leave_users_locale();

/// Text needs a Qt application. While it lives there is one, on the offscreen platform unless one existed already.
class OffscreenQt {
 public:
  OffscreenQt();
  ~OffscreenQt();

 private:
  struct Application;
  std::unique_ptr<Application> application_;
};

}  // namespace nearwalk
