#pragma once

#include <QMainWindow>
#include <QTimer>

#include "app/workbench/workbench.h"

class QDockWidget;

namespace nearwalk {

class SearchView;

/// The workbench: settings on the left, the view in the middle, and panels on the right.
class MainWindow : public QMainWindow {
 public:
  MainWindow();
  ~MainWindow() override;

  [[nodiscard]] Session& session() { return session_; }
  [[nodiscard]] Workbench& workbench() { return workbench_; }

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void add_menus();
  void add_centre();
  QDockWidget* add_dock(const QString& title, QWidget* content, Qt::DockWidgetArea side, const QKeySequence& keys);

  /// Other threads start it by name. A lambda would cross Qt's queue, where ThreadSanitizer loses sight of it.
  QTimer mail_;
  Session session_;
  Workbench workbench_;
  Events::Subscription subscription_;
  SearchView* view_ = nullptr;
  bool closing_ = false;
};

/// Sets the names under which the layout is remembered, and asks for OpenGL 3.3. Call it before making the application.
void prepare_workbench();

}  // namespace nearwalk
