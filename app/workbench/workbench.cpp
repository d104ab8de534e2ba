#include "app/workbench/workbench.h"

#include <QMenu>
#include <QScrollArea>
#include <QTabWidget>

#include "app/workbench/widgets/widgets.h"

namespace nearwalk {

int Workbench::add_tab(const QString& title, QWidget* panel) const {
  panel->setAccessibleName(title);
  return tabs->addTab(scrolling(panel), title);
}

void Workbench::show_tab(int index) const {
  tabs->parentWidget()->show();
  tabs->setCurrentIndex(index);
}

QAction* add_action(QMenu* menu, const QString& text, const QKeySequence& keys, std::function<void()> act) {
  QAction* action = menu->addAction(text);
  action->setShortcut(keys);
  // Not in the menu's context: a menu cuts its connections to an item that is moved within it.
  QObject::connect(action, &QAction::triggered, action, [act = std::move(act)] { act(); });
  return action;
}

// Each add_NAME is in NAME.cpp, in the folder of its subject.
void add_file_menu(Workbench&);
void add_export_menu(Workbench&);
void add_search_menu(Workbench&);
void add_view_menu(Workbench&);
void add_search_panel(Workbench&);
void add_diagnosis_panel(Workbench&);
void add_theory_panel(Workbench&);
void add_experiments_window(Workbench&);
void add_code_panel(Workbench&);
void add_lesson_panel(Workbench&);
void add_reduction_panel(Workbench&);
void add_help_menu(Workbench&);

void add_features(Workbench& workbench) {
  // In the order of the tabs, and of the menus' items.
  add_file_menu(workbench);
  add_export_menu(workbench);
  add_search_menu(workbench);
  add_view_menu(workbench);
  add_search_panel(workbench);
  add_diagnosis_panel(workbench);
  add_theory_panel(workbench);
  add_experiments_window(workbench);
  add_lesson_panel(workbench);
  add_code_panel(workbench);
  add_reduction_panel(workbench);
  add_help_menu(workbench);
}

}  // namespace nearwalk
