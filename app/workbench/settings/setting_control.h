#pragma once

#include <functional>

#include "app/session/session.h"
#include "core/settings/setting.h"

class QWidget;

namespace nearwalk {

/// A row of the settings table as a widget, whose object name is the setting's.
struct SettingControl {
  const Setting* setting;
  QWidget* widget;
  std::function<void(const Settings&)> show;
};

[[nodiscard]] SettingControl make_setting_control(const Setting& setting, Session& session);

/// The presets, and a control for each setting that is in effect, by group.
[[nodiscard]] QWidget* make_settings_panel(Session& session);

}  // namespace nearwalk
