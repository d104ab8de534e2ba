#include "app/workbench/export_menu.h"

#include <QClipboard>
#include <QFileDialog>
#include <QGuiApplication>
#include <QMainWindow>
#include <QMenu>

#include "app/figure/view_page.h"
#include "render/paint/chart_painter.h"

namespace nearwalk {
namespace {

void export_page(QWidget* parent, Session& session, const Page& page) {
  const QString path = QFileDialog::getSaveFileName(parent, "Export", "figure.pdf", "Figures (*.pdf *.svg *.png)");
  try {
    if (!path.isEmpty()) save_page(page, path.toStdString());
  } catch (const std::exception& error) {
    session.tell({Notice::Kind::error, error.what()});
  }
}

}  // namespace

void add_chart_exports(QMenu* menu, Session& session, const Chart& chart) {
  const Page page = chart_page({&chart, 1});
  add_action(menu, "Export chart…", {},
             [parent = menu->parentWidget(), &session, page] { export_page(parent, session, page); });
  add_action(menu, "Copy chart", {}, [page] { QGuiApplication::clipboard()->setImage(page_image(page)); });
}

void add_export_menu(Workbench& workbench) {
  add_action(workbench.file, "&Export figure…", Qt::CTRL | Qt::Key_E, [&workbench] {
    if (workbench.session.ready())
      export_page(&workbench.window, workbench.session, view_page(workbench.session.showing(), {900, 900}));
  });
}

}  // namespace nearwalk
