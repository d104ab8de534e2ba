#include <QMenu>
#include <QTimer>

#include "app/workbench/workbench.h"

namespace nearwalk {
namespace {

/// The present settings on a graph that is built by insertions.
Settings on_growing_graph(const Session& session) {
  Settings settings = session.request.settings();
  if (settings.graph != GraphKind::vamana) settings.graph = GraphKind::hnsw;
  return settings;
}

void watch_next_insertion(Session& session) {
  if (!session.viewer.ready() || session.searching()) return;
  const Engine& engine = *session.viewer.engine();
  const std::size_t size = engine.points->size();
  auto node = static_cast<NodeId>(
      engine.settings.inserted > 0 ? std::min<std::size_t>(engine.settings.inserted, size - 1) : size / 2);
  if (engine.graph->insertion) node = engine.graph->insertion->next.value_or(engine.graph->insertion->node);
  Scene scene = session.viewer.scene();
  scene.setup.settings = on_growing_graph(session);
  scene.setup.settings.insert = engine.points->id_text(node);
  session.request.show(scene, true);
}

/// Moves the slider of --inserted on whenever its graph is shown, until the end or until something else is changed.
void add_growth(QMenu* menu, Session& session) {
  auto* timer = new QTimer(menu);
  const auto asked = std::make_shared<Settings>();
  const auto go_to = [&session, asked](std::int64_t inserted) {
    Settings settings = on_growing_graph(session);
    settings.insert.clear();
    settings.inserted = inserted;
    session.request.apply(settings, "growth");
    *asked = session.request.settings();
  };
  QObject::connect(timer, &QTimer::timeout, menu, [&session, timer, asked, go_to] {
    if (session.request.settings() != *asked || asked->inserted == 0) return timer->stop();
    if (session.searching() || session.viewer.busy()) return;
    const std::int64_t next = asked->inserted + 1 + asked->inserted / 16;
    go_to(next < std::ssize(*session.viewer.engine()->points) ? next : 0);
  });
  add_action(menu, "&Grow the graph, or stop", Qt::Key_G, [&session, timer, go_to] {
    if (timer->isActive() || !session.viewer.ready()) return timer->stop();
    go_to(session.request.settings().inserted + 1);
    timer->start(100);
  });
}

}  // namespace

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
  add_action(menu, "Watch the next &insertion", Qt::Key_W, [&session] { watch_next_insertion(session); });
  add_growth(menu, session);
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
