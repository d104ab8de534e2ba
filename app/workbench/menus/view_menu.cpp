#include <QMainWindow>
#include <QMenu>
#include <QSettings>

#include "app/session/pointer.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// An item with a tick, which `is_on` decides each time that the menu opens.
QAction* add_switch(QMenu* menu, const QString& text, const QKeySequence& keys, const std::function<bool()>& is_on,
                    const std::function<void(bool)>& turn) {
  QAction* action = add_action(menu, text, keys, [is_on, turn] { turn(!is_on()); });
  action->setCheckable(true);
  QObject::connect(menu, &QMenu::aboutToShow, action, [action, is_on] { action->setChecked(is_on()); });
  return action;
}

template <class Value>
void add_view_switch(QMenu* menu, Session& session, const QString& text, const QKeySequence& keys, Value View::*member,
                     Value on, Value off) {
  add_switch(
      menu, text, keys, [&session, member, on] { return session.viewer.view().*member == on; },
      [&session, member, on, off](bool turn_on) {
        View view = session.viewer.view();
        view.*member = turn_on ? on : off;
        session.viewer.set_view(view);
      });
}

}  // namespace

void add_layer_items(QMenu* menu, Session& session) {
  menu->setToolTipsVisible(true);
  for (std::size_t i = 0; i < layer_choices().size(); ++i) {
    const auto layer = static_cast<Layer>(i);
    if (layer == Layer::path || layer == Layer::query || layer == Layer::step_caps || layer == Layer::classes)
      menu->addSeparator();
    add_switch(
        menu, to_qt(layer_choices()[i].label), {}, [&session, layer] { return session.viewer.view().layers[layer]; },
        [&session, layer](bool on) {
          View view = session.viewer.view();
          view.layers.set(layer, on);
          session.viewer.set_view(view);
        })
        ->setToolTip(tooltip_of(layer_choices()[i].help));
  }
}

void add_view_menu(Workbench& workbench) {
  Session& session = workbench.session;
  QMenu* menu = workbench.view;
  for (std::size_t i = 1; i < view_choices().size(); ++i) {
    const auto kind = static_cast<ViewKind>(i);
    add_switch(
        menu, to_qt(view_choices()[i].label), QString::number(i),
        [&session, kind] { return session.viewer.ready() && session.viewer.shown().main().projection->kind() == kind; },
        [&session, kind](bool /*on*/) {
          View view = session.viewer.view();
          view.kind = kind;
          session.viewer.set_view(view);
        });
  }
  menu->addSeparator();
  add_view_switch(menu, session, "&Log radius", Qt::Key_L, &View::log_radius, true, false);
  add_view_switch(menu, session, "Axes from the &data", {}, &View::basis, Basis::data, Basis::search);
  add_view_switch(menu, session, "Draw as &edition 1 did", {}, &View::edition, 1, latest_edition);
  add_layer_items(menu->addMenu("L&ayers"), session);
  menu->addSeparator();
  add_view_switch(menu, session, "&Follow the search", Qt::Key_F, &View::camera_mode, CameraMode::follow,
                  CameraMode::fit);
  add_view_switch(menu, session, "&Whole search", Qt::Key_0, &View::camera_mode, CameraMode::fit, CameraMode::fit);
  add_action(menu, "Zoom &in", {}, [&session] {
    Pointer(session).zoom(1.4);
  })->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
  add_action(menu, "Zoom &out", Qt::Key_Minus, [&session] { Pointer(session).zoom(1 / 1.4); });
  menu->addSeparator();
  add_switch(
      menu, "White &theme", Qt::Key_T, [&session] { return session.viewer.theme().kind == ThemeKind::white; },
      [&session](bool white) {
        session.viewer.set_theme(white ? ThemeKind::white : ThemeKind::dark);
        QSettings().setValue("white", white);
      });
  add_switch(
      menu, "F&ull screen", Qt::Key_F11, [&workbench] { return workbench.window.isFullScreen(); },
      [&workbench](bool /*on*/) {
        workbench.window.setWindowState(workbench.window.windowState() ^ Qt::WindowFullScreen);
      });
}

}  // namespace nearwalk
