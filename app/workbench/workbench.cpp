#include "app/workbench/workbench.h"

#include <QMenu>
#include <QScrollArea>
#include <QTabWidget>

#include "app/workbench/widgets.h"

namespace nearwalk {

int Workbench::add_tab(const QString& title, QWidget* panel) const {
  panel->setAccessibleName(title);
  return tabs->addTab(scrolling(panel), title);
}

QAction* add_action(QMenu* menu, const QString& text, const QKeySequence& keys, std::function<void()> act) {
  QAction* action = menu->addAction(text);
  action->setShortcut(keys);
  QObject::connect(action, &QAction::triggered, menu, [act = std::move(act)] { act(); });
  return action;
}

}  // namespace nearwalk
