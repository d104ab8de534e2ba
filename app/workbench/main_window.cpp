#include "app/workbench/main_window.h"

#include <QAbstractButton>
#include <QAbstractItemView>
#include <QAbstractSlider>
#include <QApplication>
#include <QCloseEvent>
#include <QComboBox>
#include <QDockWidget>
#include <QLineEdit>
#include <QMenuBar>
#include <QMimeData>
#include <QScrollArea>
#include <QSettings>
#include <QStatusBar>
#include <QTabBar>
#include <QTabWidget>
#include <QVBoxLayout>

#include "app/workbench/centre/search_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"

namespace nearwalk {
namespace {

QString dropped_file(const QMimeData& data) { return data.hasUrls() ? data.urls().front().toLocalFile() : QString(); }

/// Whether a control has its own use for a key that would otherwise play the search.
bool wants_key(const QObject& control, int key) {
  if (key == Qt::Key_Space)
    return qobject_cast<const QAbstractButton*>(&control) != nullptr ||
           qobject_cast<const QComboBox*>(&control) != nullptr;
  const bool moves = key == Qt::Key_Left || key == Qt::Key_Right || key == Qt::Key_Home || key == Qt::Key_End;
  return moves && (qobject_cast<const QAbstractSlider*>(&control) != nullptr ||
                   qobject_cast<const QAbstractItemView*>(&control) != nullptr ||
                   qobject_cast<const QTabBar*>(&control) != nullptr || control.property("usesArrows").toBool());
}

}  // namespace

void prepare_workbench() {
  QCoreApplication::setOrganizationName("nearwalk");
  QCoreApplication::setApplicationName("nearwalk");
  QGuiApplication::setDesktopFileName("nearwalk");
  QSurfaceFormat format;
  format.setVersion(3, 3);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setRenderableType(QSurfaceFormat::OpenGL);
  format.setStencilBufferSize(8);
  QSurfaceFormat::setDefaultFormat(format);
}

MainWindow::MainWindow()
    : session_([this] { QMetaObject::invokeMethod(&mail_, "start", Qt::QueuedConnection); }),
      workbench_{session_, *this} {
  mail_.setSingleShot(true);
  connect(&mail_, &QTimer::timeout, this, [this] { session_.events.poll(); });
  const QSettings remembered;
  session_.viewer.set_theme(remembered.value("white").toBool() ? ThemeKind::white : ThemeKind::dark);
  use_slim_style();
  dress_application(session_.viewer.theme());
  subscription_ = session_.events.subscribe([this](unsigned changes) {
    if ((changes & change::theme) != 0) dress_application(session_.viewer.theme());
    if (closing_ && !session_.files.saving() && std::exchange(closing_, false) &&
        session_.events.notice().kind != Notice::Kind::error)
      close();
  });
  setWindowTitle("Nearwalk");
  setWindowIcon(QIcon::fromTheme("nearwalk"));
  setAcceptDrops(true);
  qApp->installEventFilter(this);

  add_menus();
  add_centre();
  workbench_.tabs = new QTabWidget;
  workbench_.tabs->setDocumentMode(true);
  workbench_.tabs->setAccessibleName("Panels");
  workbench_.tabs->tabBar()->setAccessibleName("Panels");
  QFont small = font();
  small.setPixelSize(12);
  workbench_.tabs->tabBar()->setFont(small);
  add_features(workbench_);
  workbench_.view->addSeparator();
  QDockWidget* left =
      add_dock("Settings", scrolling(make_settings_panel(session_)), Qt::LeftDockWidgetArea, Qt::Key_F9);
  QDockWidget* right = add_dock("Panels", workbench_.tabs, Qt::RightDockWidgetArea, Qt::Key_F10);
  left->setMinimumWidth(270);
  right->setMinimumWidth(310);
  workbench_.file->addSeparator();
  add_action(workbench_.file, "&Quit", Qt::CTRL | Qt::Key_Q, [this] { close(); });
  for (QMenu* menu : {workbench_.teach, workbench_.experiments}) menu->menuAction()->setVisible(!menu->isEmpty());
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addPermanentWidget(make_status_line(session_), 1);

  size_for_screen(*this, {1560, 940});
  resizeDocks({left, right}, {290, width() > 1400 ? 380 : 345}, Qt::Horizontal);
  restoreGeometry(remembered.value("geometry").toByteArray());
  restoreState(remembered.value("docks").toByteArray());
  workbench_.tabs->setCurrentIndex(remembered.value("tab").toInt());
  view_->setFocus();
}

MainWindow::~MainWindow() {
  // The widgets hold tasks and subscriptions of the session, which as a member would otherwise go first.
  qApp->removeEventFilter(this);
  session_.cancel();
  while (auto* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) delete child;
}

void MainWindow::add_menus() {
  workbench_.file = menuBar()->addMenu("&File");
  workbench_.edit = menuBar()->addMenu("&Edit");
  workbench_.view = menuBar()->addMenu("&View");
  workbench_.search = menuBar()->addMenu("&Search");
  workbench_.teach = menuBar()->addMenu("&Teach");
  workbench_.experiments = menuBar()->addMenu("E&xperiments");
  workbench_.help = menuBar()->addMenu("&Help");
}

void MainWindow::add_centre() {
  auto* centre = new QWidget;
  view_ = new SearchView(session_);
  workbench_.pointer = &view_->pointer();
  auto* column = new QVBoxLayout(centre);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(make_view_bar(session_));
  column->addWidget(make_notice_bar(session_));
  column->addWidget(view_, 1);
  column->addWidget(make_legend_bar(session_));
  column->addWidget(make_transport_bar(session_));
  setCentralWidget(centre);
}

QDockWidget* MainWindow::add_dock(const QString& title, QWidget* content, Qt::DockWidgetArea side,
                                  const QKeySequence& keys) {
  auto* dock = new QDockWidget(title, this);
  dock->setObjectName(title);
  dock->setTitleBarWidget(new QWidget);
  dock->setWidget(content);
  addDockWidget(side, dock);
  dock->toggleViewAction()->setShortcut(keys);
  workbench_.view->addAction(dock->toggleViewAction());
  return dock;
}

bool MainWindow::eventFilter(QObject* watched, QEvent* event) {
  if (event->type() != QEvent::ShortcutOverride) return false;
  const int key = static_cast<QKeyEvent*>(event)->key();
  // Esc in a field hands the keyboard back to the view.
  const auto* field = qobject_cast<QLineEdit*>(watched);
  if (field != nullptr && field->window() == this && key == Qt::Key_Escape) {
    view_->setFocus();
  } else if (!wants_key(*watched, key)) {
    return false;
  }
  event->accept();
  return true;
}

void MainWindow::closeEvent(QCloseEvent* event) {
  // It waits for a save, and stays open if that fails.
  closing_ = session_.files.saving();
  if (closing_) return event->ignore();
  QSettings remembered;
  remembered.setValue("geometry", saveGeometry());
  remembered.setValue("docks", saveState());
  remembered.setValue("tab", workbench_.tabs->currentIndex());
  remembered.sync();
  if (remembered.status() != QSettings::NoError)
    qWarning("nearwalk: The window's layout could not be saved in %s.", qPrintable(remembered.fileName()));
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!dropped_file(*event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) { workbench_.open(dropped_file(*event->mimeData())); }

}  // namespace nearwalk
