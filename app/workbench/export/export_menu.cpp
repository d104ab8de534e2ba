#include "app/workbench/export/export_menu.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMainWindow>
#include <QMenu>
#include <QMimeData>

#include "app/figure/figure_file.h"
#include "app/workbench/export/export_dialog.h"
#include "render/chart/csv.h"
#include "render/paint/chart_painter.h"

namespace nearwalk {

void copy_figure(Task& task, const FigureSubject& subject, const FigureOptions& options,
                 const std::function<void()>& copied) {
  task.start([of = subject, options, copied](const Job& job, const Task::Deliver& deliver) mutable {
    of.measure_for(options, job);
    const Page page = figure_page(of, options, job);
    deliver([copied, image = page_image(page), svg = encode_page(page, PageFormat::svg)] {
      auto* data = new QMimeData;
      data->setImageData(image);
      data->setData("image/svg+xml", QByteArray::fromStdString(svg));
      QGuiApplication::clipboard()->setMimeData(data);
      copied();
    });
  });
}

void add_chart_exports(QMenu* menu, Session& session, const Chart& chart) {
  add_action(menu, "Export chart…", {},
             [parent = menu->parentWidget(), &session, chart] { open_export_dialog(parent, session, chart); });
  add_action(menu, "Copy as picture", {}, [chart] {
    QGuiApplication::clipboard()->setImage(page_image(chart_page({&chart, 1})));
  });
  add_action(menu, "Copy the numbers", {}, [chart] { QGuiApplication::clipboard()->setText(to_qt(chart_csv(chart))); });
}

void add_export_menu(Workbench& workbench) {
  Session& session = workbench.session;
  add_action(workbench.file, "&Export figure…", Qt::CTRL | Qt::Key_E,
             [&workbench] { open_export_dialog(&workbench.window, workbench.session); });
  const auto task = std::make_shared<Task>(session.mailbox());
  task->on_failure = [&session](const std::string& message) { session.tell({Notice::Kind::error, message}); };
  workbench.edit->addSeparator();
  add_action(workbench.edit, "&Copy the view", Qt::CTRL | Qt::Key_C, [&session, task] {
    FigureOptions options;
    options.set("size", "1600x1600");
    if (session.ready())
      copy_figure(*task, {session.showing()}, options, [&session] {
        session.tell({Notice::Kind::information, "Copied the view."});
      });
  });
  add_action(workbench.edit, "Copy as co&mmand", Qt::CTRL | Qt::SHIFT | Qt::Key_C, [&session] {
    const std::string line = figure_command_line(session.scene(), {}, "figure.pdf");
    QGuiApplication::clipboard()->setText(to_qt(line));
    session.tell({Notice::Kind::information, "Copied: " + line});
  });
}

}  // namespace nearwalk
