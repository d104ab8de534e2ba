#include <QMainWindow>
#include <QMessageBox>

#include "app/workbench/workbench.h"
#include "core/runtime/version.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

void show_help(QWidget* parent, const QString& title, const QString& html) {
  auto* box = new QMessageBox(QMessageBox::NoIcon, title, html, QMessageBox::Close, parent);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->open();
}

QString mouse_and_keys() {
  const std::pair<QString, QString> rows[] = {
      {"Click, or drag the star", "Place the query (Ctrl and the arrows)"},
      {"Shift-click a node", "Start there"},
      {"Hover", "Read a node's distance, rank and links (I, for each node of the step)"},
      {"Drag", "Turn or pan the view (Shift and the arrows)"},
      {"Wheel", "Zoom (+ and −; 0 frames the search, F follows it)"},
      {"Right-click a chart", "Export or copy it"},
      {"Space", "Play or pause ([ and ] change the speed)"},
      {"← →, Home, End", "Step, or go to either end"},
      {"N, M", "Next query; next query that misses"},
      {QString("1 to %1").arg(view_choices().size() - 1), "Choose the view"},
      {"P", "Pin this search, and compare the next with it"},
      {"Tab", "Go from control to control"},
      {"Esc", "Cancel the work in flight"}};
  QString html = "<table cellpadding='4'>";
  for (const auto& [input, effect] : rows)
    html += QString("<tr><td><nobr><b>%1</b></nobr></td><td><nobr>%2</nobr></td></tr>").arg(input, effect);
  return html + "</table>";
}

}  // namespace

void add_help_menu(Workbench& workbench) {
  QWidget* window = &workbench.window;
  add_action(workbench.help, "&Mouse and keys", Qt::Key_F1,
             [window] { show_help(window, "Mouse and keys", mouse_and_keys()); });
  add_action(workbench.help, "&About Nearwalk", {}, [window] {
    show_help(
        window, "About Nearwalk",
        QString("<h3>Nearwalk %1</h3><p>Graph-based nearest-neighbour search, as it happens.</p><p>After L. "
                "Prokhorenkova and "
                "A. Shekhovtsov, <i>Graph-based Nearest Neighbor Search: From Practice to Theory</i>, ICML 2020.</p>")
            .arg(to_qt(release_version)));
  });
}

}  // namespace nearwalk
