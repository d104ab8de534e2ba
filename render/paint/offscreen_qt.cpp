#include "render/paint/offscreen_qt.h"

#include <fmt/core.h>

#include <QGuiApplication>
#include <QLocale>
#include <array>
#include <clocale>
#include <string>

namespace nearwalk {
namespace {

/// On a server or in a container, Qt warns that it has no runtime folder, which painting does not need.
void report_unless_about_the_desktop(QtMsgType /*type*/, const QMessageLogContext& /*context*/,
                                     const QString& message) {
  if (!message.startsWith("QStandardPaths:")) fmt::print(stderr, "{}\n", message.toStdString());
}

}  // namespace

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
