#include <QMenu>

#include "app/workbench/workbench.h"

namespace nearwalk {

void add_search_menu(Workbench& workbench) {
  Session& session = workbench.session;
  QAction* undo = add_action(workbench.edit, "&Undo", Qt::CTRL | Qt::Key_Z, [&session] { session.request.undo(); });
  QAction* redo = add_action(workbench.edit, "&Redo", {}, [&session] { session.request.redo(); });
  redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
  workbench.edit->insertActions(workbench.edit->actions().front(), {undo, redo});
  const Events::Subscription subscription = session.events.subscribe([&session, undo, redo](unsigned /*changes*/) {
    undo->setEnabled(session.request.can_undo());
    redo->setEnabled(session.request.can_redo());
  });
  QObject::connect(undo, &QObject::destroyed, [subscription] {});  // Keeps it for as long as the items.

  QMenu* menu = workbench.search;
  add_action(menu, "&Play or pause", Qt::Key_Space, [&session] { session.playback.play_or_pause(); });
  add_action(menu, "Step &forward", {}, [&session] {
    session.playback.step(1);
  })->setShortcuts({Qt::Key_Right, Qt::Key_Period});
  add_action(menu, "Step &back", {}, [&session] {
    session.playback.step(-1);
  })->setShortcuts({Qt::Key_Left, Qt::Key_Comma});
  add_action(menu, "To the &start", Qt::Key_Home, [&session] { session.playback.seek(0); });
  add_action(menu, "To the &end", Qt::Key_End,
             [&session] { session.playback.seek(static_cast<double>(session.viewer.shown().length())); });
  add_action(menu, "F&aster", Qt::Key_BracketRight,
             [&session] { session.playback.set_speed(session.playback.speed() * 2); });
  add_action(menu, "S&lower", Qt::Key_BracketLeft,
             [&session] { session.playback.set_speed(session.playback.speed() / 2); });
  menu->addSeparator();
  add_action(menu, "&Next query", Qt::Key_N, [&session] { session.next_query(); });
  add_action(menu, "Pre&vious query", Qt::SHIFT | Qt::Key_N, [&session] { session.next_query(-1); });
  add_action(menu, "Next query that &misses", Qt::Key_M, [&session] { session.next_miss(); });
  menu->addSeparator();
  add_action(menu, "Pin and &compare", Qt::Key_P, [&session] { session.request.pin(); });
  add_action(menu, "&Unpin all", Qt::SHIFT | Qt::Key_P, [&session] { session.request.unpin_all(); });
  menu->addSeparator();
  add_action(menu, "Cancel the &work in flight", Qt::Key_Escape, [&session] {
    session.events.dismiss();
    session.cancel();
  });
}

}  // namespace nearwalk
