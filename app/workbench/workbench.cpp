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

}  // namespace nearwalk
