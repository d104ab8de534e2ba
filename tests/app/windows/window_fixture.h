#pragma once

#include <gtest/gtest.h>

#include <QAbstractButton>
#include <QApplication>
#include <QOpenGLWidget>
#include <QSettings>
#include <QTabWidget>
#include <QTest>
#include <filesystem>
#include <iostream>
#include <memory>

#include "app/workbench/main_window.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {

/// The real window, on the display of xvfb-run, with settings and drafts of its own.
class Window : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    static std::string name = "nearwalk";
    static std::array<char*, 2> arguments = {name.data(), nullptr};
    static int count = 1;
    prepare_workbench();
    application = std::make_unique<QApplication>(count, arguments.data());
    qInstallMessageHandler([](QtMsgType /*type*/, const QMessageLogContext& /*context*/, const QString& message) {
      if (message.startsWith("OpenGL error")) ADD_FAILURE() << message.toStdString();
      std::cerr << message.toStdString() << '\n';
    });
  }
  static void TearDownTestSuite() { application.reset(); }

  void SetUp() override {
    QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, QString::fromStdString(folder.path("config")));
    qputenv("XDG_DATA_HOME", folder.path("data").c_str());
    open_window();
  }

  void open_window() {
    window.reset();
    window = std::make_unique<MainWindow>();
    window->show();
    window->activateWindow();
    // A headless Wayland compositor has no keyboard, and so no active window.
    ASSERT_TRUE(QGuiApplication::platformName() == "wayland" ? QTest::qWaitForWindowExposed(window.get(), 60000)
                                                             : QTest::qWaitForWindowActive(window.get(), 60000));
    session().request.show({{{.n = 600, .query_count = 100, .k = 5, .start = "hemisphere", .query = 7}}}, false);
    rest();
  }

  Session& session() { return window->session(); }
  QOpenGLWidget* view() { return window->findChild<QOpenGLWidget*>(); }

  template <class Done>
  [[nodiscard]] static bool eventually(Done done) {
    return QTest::qWaitFor(done, 120000);
  }

  /// Waits until nothing is being computed or animated.
  void rest() {
    ASSERT_TRUE(eventually([&] { return session().idle() && !session().playback.moving(); }));
  }

  /// The widget of this type with this object name, or the first inside whatever has the name.
  template <class Widget>
  Widget* named(const QString& name) {
    auto* found = window->findChild<QWidget*>(name);
    if (found == nullptr) throw std::runtime_error("no widget " + name.toStdString());
    return qobject_cast<Widget*>(found) != nullptr ? qobject_cast<Widget*>(found) : found->findChild<Widget*>();
  }

  void press(const QString& text) {
    for (QAbstractButton* button : window->findChildren<QAbstractButton*>()) {
      if (button->isVisible() && button->text() == text) return QTest::mouseClick(button, Qt::LeftButton);
    }
    ADD_FAILURE() << "no button " << text.toStdString();
  }

  void open_tab(const QString& title) {
    QTabWidget* tabs = window->workbench().tabs;
    for (int i = 0; i < tabs->count(); ++i) {
      if (tabs->tabText(i) == title) tabs->setCurrentIndex(i);
    }
  }

  static inline std::unique_ptr<QApplication> application;
  ScratchFolder folder;
  std::unique_ptr<MainWindow> window;
};

}  // namespace nearwalk::test
