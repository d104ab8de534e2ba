#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QFileDialog>
#include <QFileInfo>
#include <QFontDatabase>
#include <QFormLayout>
#include <QGuiApplication>
#include <QLabel>
#include <QMainWindow>
#include <QMenu>
#include <QMimeData>
#include <QPainter>
#include <QProgressBar>
#include <QPushButton>
#include <QSettings>
#include <cmath>

#include "app/figure/figure.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/chart/csv.h"
#include "render/paint/chart_painter.h"

namespace nearwalk {
namespace {

/// Draws a figure in the background, and puts it on the clipboard as a picture and as SVG.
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

/// A page, fitted to the widget, over a chequered ground that shows what is transparent.
class PagePreview : public QWidget {
 public:
  void show_image(QImage image) {
    image_ = std::move(image);
    update();
  }

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    QRectF area({}, QSizeF(image_.size()).scaled(size(), Qt::KeepAspectRatio));
    area.moveCenter(QRectF(rect()).center());
    painter.fillRect(area, Qt::white);
    painter.fillRect(area, QBrush(QColor(200, 200, 200), Qt::DiagCrossPattern));
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(area, image_);
  }

 private:
  QImage image_;
};

class ExportDialog : public QDialog {
 public:
  ExportDialog(QWidget* parent, Session& session, std::optional<Chart> chart)
      : QDialog(parent),
        session_(session),
        chart_(std::move(chart)),
        preview_task_(session.events),
        export_task_(session.events, {.saves = true}) {
    setObjectName("export");
    setWindowTitle(chart_ ? "Export a chart" : "Export a figure");
    setAttribute(Qt::WA_DeleteOnClose);
    options_.set("size", "column");
    try {
      const std::string own = chart_ ? "" : session.viewer.scene().figure;
      const std::string kept = own.empty() ? QSettings().value(remembered_as()).toString().toStdString() : own;
      if (!kept.empty()) options_ = FigureOptions(kept);
    } catch (const std::exception& error) {
      session.events.tell({Notice::Kind::warning, error.what()});
    }
    if (chart_) options_.set("panels", "distance");
    if (const ResponseCurves& curves = session.response.curves(); session.viewer.scene().figure.empty()) {
      const bool touched = !curves.empty() && curves.front().against->name != "beam";
      options_.set("against", touched && !chart_ ? std::string(curves.front().against->name) : "");
    }
    const QString opened = parent->window()->property("figurePath").toString();
    if (!chart_ && !opened.isEmpty()) path_ = opened;

    auto* row = new QHBoxLayout(this);
    row->addLayout(make_form());
    row->addWidget(preview_, 1);
    preview_->setObjectName("preview");
    preview_->setMinimumSize(420, 360);
    resize(std::min(1080, parent->window()->width()), std::min(680, parent->window()->height()));
    preview_task_.on_failure = [this](const std::string& message) { message_->setText(to_qt(message)); };
    export_task_.on_failure = [this](const std::string& message) {
      message_->setText(to_qt(message));
      session_.events.tell_unsaved(message);  // Here the next preview replaces it.
    };
    export_task_.on_progress = [this] {
      progress_->setVisible(export_task_.busy());
      progress_->setValue(static_cast<int>(100 * export_task_.progress().share));
      close_->setText(export_task_.busy() ? "Cancel" : "Close");
    };
    subscription_ = session.events.subscribe([this](unsigned changes) {
      if ((changes & (change::search | change::view)) != 0) refresh_preview();
    });
  }

  void reject() override { export_task_.busy() ? export_task_.cancel() : QDialog::reject(); }

 protected:
  void resizeEvent(QResizeEvent* /*event*/) override { refresh_preview(); }

 private:
  [[nodiscard]] QString remembered_as() const { return chart_ ? "chart-figure" : "figure"; }

  QFormLayout* make_form() {
    auto* form = new QFormLayout;
    add_option(form, "Size", "size", {"column", "double", "slide", "84x60mm", "120x120mm", "900x900", "1920x1080"});
    add_option(form, "Trim the height", "trim", {"auto", "yes", "no"}, false);
    add_option(form, "Resolution (dpi)", "dpi", {"auto", "150", "300", "600"});
    add_option(form, "Font", "font", QFontDatabase::families(QFontDatabase::Latin));
    add_option(form, "Font size (pt)", "font-size", {"auto", "7", "8", "9", "10", "12", "18"});
    add_option(form, "Theme", "theme", {"white", "dark", "transparent", "grey"}, false);
    if (!chart_) {
      add_option(form, "Panels", "panels",
                 {"view", "view,distance", "view,distance,recall,steps", "distance", "recall", "steps", "cost",
                  "response", "view,response", "view,needed-path", "needed-path", "in-degrees"});
      QStringList numbers{""};
      for (const Setting& setting : setting_table()) {
        if (has_response(setting) && setting.in_effect(session_.request.settings())) numbers << to_qt(setting.name);
      }
      add_option(form, "Curves against", "against", numbers);
      add_option(form, "Strip of steps", "steps", {"", "0,last", "0,2,last", "1,2,3,last"});
      add_option(form, "Caption", "caption", {"no", "yes"}, false);
      QPushButton* layers =
          push_button("Layers, legend and labels", "Choose what is drawn, here and in the window.", [] {});
      layers->setMenu(new QMenu(layers));
      add_layer_items(layers->menu(), session_);
      form->addRow("Include", layers);
      add_option(form, "Animation (s)", "seconds", {"auto", "5", "10", "20"});
      add_option(form, "Frames a second", "fps", {"10", "20", "25", "50"});
    }
    add_option(form, "Carry the scene", "embed-scene", {"yes", "no"}, false);
    message_->setObjectName("message");
    message_->setFixedSize(330, 72);
    progress_->setAccessibleName("Progress of the export");
    progress_->hide();
    form->addRow(message_);
    form->addRow(progress_);
    form->addRow(push_button("Export…", "PDF, SVG or PNG; GIF or MP4 for an animation; CSV for a chart's numbers.",
                             [this] { choose_file(); }));
    form->addRow(push_button("Copy as picture", "Put the figure on the clipboard.", [this] {
      copy_figure(export_task_, subject(), options_, [this] { message_->setText("Copied."); });
    }));
    if (!chart_)
      form->addRow(push_button("Copy as command", "Put the line that draws this figure on the clipboard.",
                               [this] { copy_command(); }));
    form->addRow(close_ = push_button("Close", "", [this] { reject(); }));
    return form;
  }

  void add_option(QFormLayout* form, const QString& label, std::string_view name, const QStringList& suggestions,
                  bool editable = true) {
    auto* box = new QComboBox;
    box->setObjectName(to_qt(name));
    box->setAccessibleName(label);
    box->setToolTip(tooltip_of(std::ranges::find(figure_option_table(), name, &FigureOption::name)->help));
    box->setEditable(editable);
    if (editable) box->setCompleter(nullptr);
    box->setFixedWidth(210);
    box->addItems(suggestions);
    box->setCurrentText(to_qt(options_.text(name)));
    connect(box, &QComboBox::currentTextChanged, this, [this, name](const QString& text) {
      options_.set(name, QString(text).trimmed().toStdString());
      refresh_preview();
    });
    form->addRow(label, box);
  }

  [[nodiscard]] FigureSubject subject() const {
    const Statistics& statistics = session_.statistics;
    return {session_.viewer.shown(), statistics.complete() ? statistics.evaluation() : nullptr, statistics.trials(),
            chart_, session_.response.curves()};
  }

  void refresh_preview() {
    const QSizeF room = QSizeF(preview_->size().expandedTo({200, 200})) * devicePixelRatioF();
    preview_task_.start(
        [this, of = subject(), options = options_, room](const Job& job, const Task::Deliver& deliver) mutable {
          options.check();
          of.measure_for(options, job);
          Page page = figure_page(of, options, job);
          const QSizeF millimetres = page.size * 25.4 / 96;
          const QSize pixels = (page.size * page.dpi / 96).toSize();
          const std::string size = fmt::format("{:.0f} × {:.0f} mm; as a PNG, {} × {} pixels.", millimetres.width(),
                                               millimetres.height(), pixels.width(), pixels.height());
          page.dpi = 96 * page.size.scaled(room, Qt::KeepAspectRatio).width() / page.size.width();
          deliver([this, size, options, image = page_image(page)] {
            preview_->show_image(image);
            if (!export_task_.busy()) message_->setText(to_qt(size));
            QSettings().setValue(remembered_as(), to_qt(options.json()));
          });
        });
  }

  void choose_file() {
    QFileDialog dialog(this, "Export", {},
                       chart_ ? "PDF (*.pdf);;SVG (*.svg);;PNG (*.png);;Numbers (*.csv)"
                              : "PDF (*.pdf);;SVG (*.svg);;PNG (*.png);;A page that plays (*.html);;Animation "
                                "(*.gif);;Video (*.mp4);;A chart's numbers (*.csv)");
    dialog.setAcceptMode(QFileDialog::AcceptSave);

    connect(&dialog, &QFileDialog::filterSelected, &dialog,
            [&dialog](const QString& filter) { dialog.setDefaultSuffix(filter.right(4).left(3)); });
    dialog.setDirectory(recent_folder());
    dialog.setDefaultSuffix(QFileInfo(path_).suffix());
    dialog.selectNameFilter(dialog.nameFilters().filter("*." + QFileInfo(path_).suffix()).value(0));
    dialog.selectFile(path_);
    if (dialog.exec() != QDialog::Accepted) return;
    path_ = dialog.selectedFiles().front();
    export_task_.start([this, of = subject(), scene = session_.viewer.scene(), options = options_,
                        path = path_.toStdString()](const Job& job, const Task::Deliver& deliver) {
      options.check();
      save_figure(of, scene, options, path, job);
      deliver([this, path, opens = options.carries_scene() && page_format_of(path)] {
        if (opens) remember_file(to_qt(path));
        message_->setText(to_qt("Saved " + path + (opens ? ". Open it to draw it again." : ".")));
      });
    });
  }

  void copy_command() {
    QGuiApplication::clipboard()->setText(
        to_qt(figure_command_line(session_.viewer.scene(), options_, path_.toStdString())));
    const ShownScene& shown = session_.viewer.shown();
    const auto in_scene = [&](const Overlay& overlay) {
      return overlay.layer ? shown.searches.size() == 1 : overlay.marks.empty() && overlay.paths.empty();
    };
    message_->setText(std::ranges::all_of(shown.overlays, in_scene)
                          ? "Copied the command."
                          : "Copied the command. It draws the search, but not the diagnosis that is laid over it.");
  }

  Session& session_;
  std::optional<Chart> chart_;
  FigureOptions options_;
  QString path_ = "figure.pdf";
  PagePreview* preview_ = new PagePreview;
  QLabel* message_ = plain_label({}, true);
  QProgressBar* progress_ = new QProgressBar;
  QPushButton* close_ = nullptr;
  Task preview_task_;
  Task export_task_;
  Events::Subscription subscription_;
};

}  // namespace

void open_export_dialog(QWidget* parent, Session& session, std::optional<Chart> chart) {
  if (!session.viewer.ready()) return;
  if (!chart) session.playback.seek(std::ceil(session.viewer.shown().playhead));
  (new ExportDialog(parent, session, std::move(chart)))->open();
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
  const auto task = std::make_shared<Task>(session.events);
  workbench.edit->addSeparator();
  add_action(workbench.edit, "&Copy the view", Qt::CTRL | Qt::Key_C, [&session, task] {
    FigureOptions options;
    options.set("size", "1600x1600");
    if (session.viewer.ready())
      copy_figure(*task, {session.viewer.shown()}, options, [&session] {
        session.events.tell({Notice::Kind::information, "Copied the view."});
      });
  });
  add_action(workbench.edit, "Copy as co&mmand", Qt::CTRL | Qt::SHIFT | Qt::Key_C, [&session] {
    const std::string line = figure_command_line(session.viewer.scene(), {}, "figure.pdf");
    QGuiApplication::clipboard()->setText(to_qt(line));
    session.events.tell({Notice::Kind::information, "Copied: " + line});
  });
}

}  // namespace nearwalk
