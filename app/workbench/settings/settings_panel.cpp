#include <QComboBox>
#include <QLabel>
#include <QSettings>
#include <QToolButton>
#include <QVBoxLayout>

#include "app/session/presets.h"
#include "app/workbench/settings/setting_control.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

class SettingsPanel : public Panel {
 public:
  explicit SettingsPanel(Session& session) : Panel(session), presets_(presets()), column_(new QVBoxLayout(this)) {
    column_->setContentsMargins(10, 5, 8, 8);
    column_->setSpacing(3);
    preset_ = choice_box("Preset", [this](int index) { session_.show(presets_[index].scene, true); });
    preset_->setPlaceholderText("Presets");
    preset_->setMaxVisibleItems(20);
    for (const NamedScene& preset : presets_) {
      preset_->addItem(to_qt(preset.name));
      preset_->setItemData(preset_->count() - 1, tooltip_of(preset.help), Qt::ToolTipRole);
    }
    column_->addWidget(preset_);
    for (const std::string_view group : {"Data", "Graph", "Long links", "Search", "Queries", "Speed"}) add_group(group);
    column_->addStretch();
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & change::setup) == 0) return;
    const Settings& settings = session_.settings();
    for (const SettingControl& control : controls_) {
      const Setting& setting = *control.setting;
      // A rare setting that is not at its default stays in sight, as it changes the result.
      const bool folded =
          setting.rare && !more_.at(setting.group)->isChecked() && setting.value(settings) == setting.value(Settings{});
      control.widget->setVisible(setting.in_effect(settings) && (!folded || control.widget->underMouse()));
      control.show(settings);
    }
    for (const auto& [group, more] : more_) {
      const auto offers = [&, name = group](bool rare_only) {
        return std::ranges::any_of(setting_table(), [&](const Setting& setting) {
          return setting.group == name && setting.in_effect(settings) && (setting.rare || !rare_only);
        });
      };
      more->parentWidget()->setVisible(offers(false));
      more->setVisible(offers(true));
    }
    const auto same =
        std::ranges::find(presets_, session_.setup(), [](const NamedScene& preset) { return preset.scene.setup; });
    preset_->setCurrentIndex(same == presets_.end() ? -1 : static_cast<int>(same - presets_.begin()));
  }

 private:
  void add_group(std::string_view group) {
    auto* more = new QToolButton;
    const QString remembered = "more/" + to_qt(group);
    more->setAccessibleName("More settings of " + to_qt(group));
    more->setText("more");
    more->setToolTip("Show the rarer settings");
    more->setCheckable(true);
    more->setChecked(QSettings().value(remembered).toBool());
    more->setAutoRaise(true);
    more->setFocusPolicy(Qt::TabFocus);
    more->setFixedHeight(20);
    connect(more, &QToolButton::toggled, this, [this, remembered](bool on) {
      QSettings().setValue(remembered, on);
      refresh(change::setup);
    });
    more_[group] = more;
    auto* heading = new QHBoxLayout(new QWidget);
    heading->setContentsMargins(0, 8, 0, 0);
    heading->addWidget(heading_label(to_qt(group)), 1);
    heading->addWidget(more);
    column_->addWidget(heading->parentWidget());
    for (const Setting& setting : setting_table()) {
      if (setting.group != group) continue;
      controls_.push_back(make_setting_control(setting, session_));
      column_->addWidget(controls_.back().widget);
    }
  }

  std::vector<NamedScene> presets_;
  QVBoxLayout* column_;
  QComboBox* preset_;
  std::vector<SettingControl> controls_;
  std::map<std::string_view, QToolButton*> more_;
};

}  // namespace

QWidget* make_settings_panel(Session& session) { return new SettingsPanel(session); }

}  // namespace nearwalk
