#include <QApplication>
#include <QOpenGLContext>

#include "app/session/scene.h"
#include "app/workbench/main_window.h"
#include "app/workbench/workbench.h"
#include "core/runtime/process.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

constexpr const char* without_a_window = "`nearwalk figure -o search.png` draws a search without a display or OpenGL.";

/// Qt aborts when it cannot reach the display. This says so in its place, and keeps its other remarks to itself.
void refuse_on_fatal(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
  if (type != QtFatalMsg) return;
  fmt::print(stderr, "nearwalk: The window cannot be opened on this display ({}). {}\n",
             message.section('.', 0, 0).toStdString(), without_a_window);
  exit_at_once(2);
}

void require_display() {
  for (const char* variable : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
    if (environment_has(variable)) return;
  }
  throw InputError("There is no display to open a window on. {}", without_a_window);
}

}  // namespace

void run_workbench(const Opening& opening, const std::stop_token& stop) {
  require_display();
  prepare_workbench();
  std::string name = "nearwalk";
  std::array<char*, 2> arguments = {name.data(), nullptr};
  int count = 1;
  qInstallMessageHandler(refuse_on_fatal);
  const QApplication application(count, arguments.data());
  leave_users_locale();
  if (QOpenGLContext context; !context.create() || context.format().version() < qMakePair(3, 3)) {
    throw InputError("The window needs OpenGL 3.3, which this display does not offer. {}", without_a_window);
  }
  qInstallMessageHandler(nullptr);

  MainWindow window;
  if (opening.welcome) show_welcome(window.workbench());
  window.show();
  Session& session = window.session();
  if (opening.choose_graph) {
    session.first_graph.open(opening.scene, opening.play);
  } else if (opening.file.empty()) {
    session.request.show(opening.scene, opening.play);
  } else {
    window.workbench().open(QString::fromStdString(opening.file));
  }
  // If the first thing asked for fails, the window opens on the first preset, under the notice that says why.
  const auto rescue = session.events.subscribe([&session](unsigned changes) {
    if ((changes & (change::progress | change::notice)) == 0 || session.viewer.ready() || session.searching()) return;
    const Notice why = session.events.notice();
    session.request.show(presets().front().scene, false);
    session.events.tell(why);
  });
  const std::stop_callback on_signal(stop, [&window] {
    QMetaObject::invokeMethod(
        &window, [] { QApplication::exit(); }, Qt::QueuedConnection);
  });
  QApplication::exec();
}

}  // namespace nearwalk
