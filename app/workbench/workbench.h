#pragma once

#include <QKeySequence>
#include <QString>
#include <functional>

#include "app/session/session.h"

class QAction;
class QMainWindow;
class QMenu;
class QTabWidget;
class QWidget;

namespace nearwalk {

class Pointer;

/// What a feature is given to put itself in the window. Everything here outlives the window's widgets.
struct Workbench {
  Session& session;
  QMainWindow& window;
  Pointer* pointer = nullptr;  ///< The view's.
  QTabWidget* tabs = nullptr;
  QMenu* file = nullptr;
  QMenu* edit = nullptr;
  QMenu* view = nullptr;
  QMenu* search = nullptr;
  QMenu* teach = nullptr;
  QMenu* experiments = nullptr;
  QMenu* help = nullptr;

  /// Opens a file as File ▸ Open does. A feature with a kind of file of its own wraps it.
  std::function<void(const QString& path)> open;
  /// Shows the first slide of a lesson of ours, counted from 0.
  std::function<void(std::size_t lesson)> begin_lesson;
  /// Adds a scrolling tab to the right-hand dock, and gives its index.
  int add_tab(const QString& title, QWidget* panel) const;
  /// Brings a tab to the front, and its dock back if that was hidden.
  void show_tab(int index) const;
};

/// Adds an item to a menu.
QAction* add_action(QMenu* menu, const QString& text, const QKeySequence& keys, std::function<void()> act);

/// Puts every feature in the window.
void add_features(Workbench& workbench);

}  // namespace nearwalk
