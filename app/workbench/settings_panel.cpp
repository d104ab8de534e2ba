#include <QAbstractItemView>
#include <QCheckBox>
#include <QComboBox>
#include <QCompleter>
#include <QFileDialog>
#include <QFileInfo>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSettings>
#include <QSlider>
#include <QStringListModel>
#include <QToolButton>
#include <QVBoxLayout>
#include <functional>

#include "app/session/scene.h"
#include "app/session/session.h"
#include "app/session/slider_stops.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/settings/setting.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// A row of the settings table as a widget, whose object name is the setting's.
struct SettingControl {
  const Setting* setting;
  QWidget* widget;
  std::function<void(const Settings&)> show;
};

using Show = std::function<void(const Settings&)>;

/// Lets the wheel scroll the panel, where it would change a setting in passing.
class WheelGuard : public QObject {
 public:
  explicit WheelGuard(QWidget* guarded) : QObject(guarded) { guarded->installEventFilter(this); }
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() != QEvent::Wheel) return false;
    event->ignore();
    return true;
  }
};

QLineEdit* add_entry(QHBoxLayout* row, const Setting& setting, Session& session) {
  auto* entry = new QLineEdit;
  entry->setAccessibleName(to_qt(setting.label));
  QObject::connect(entry, &QLineEdit::editingFinished, entry, [entry, &setting, &session] {
    if (!entry->isModified()) return;
    entry->setModified(false);
    const Events::Batch batch(session.events);
    session.touch(setting);
    session.request.set(setting.name, entry->text().trimmed().toStdString());
  });
  QObject::connect(entry, &QLineEdit::textEdited, entry, [&setting, &session] { session.touch(setting); });
  row->addWidget(entry);
  return entry;
}

Show add_number(QHBoxLayout* row, const Setting& setting, Session& session) {
  const std::vector<double> stops = slider_stops(setting);
  auto* slider = new QSlider(Qt::Horizontal);
  slider->setAccessibleName(to_qt(setting.label));
  slider->setRange(0, static_cast<int>(stops.size()) - 1);
  slider->setFocusPolicy(Qt::TabFocus);
  new WheelGuard(slider);
  QObject::connect(slider, &QSlider::valueChanged, slider, [stops, &setting, &session](int stop) {
    const Events::Batch batch(session.events);
    session.touch(setting);
    session.request.set(setting.name, fmt::format("{}", stops[stop]),
                        QGuiApplication::mouseButtons() != Qt::NoButton ? setting.name : "");
  });
  QObject::connect(slider, &QSlider::sliderPressed, slider, [&setting, &session] { session.touch(setting); });
  QObject::connect(slider, &QSlider::sliderReleased, slider, [&session] { session.request.end_gesture(); });
  row->addWidget(slider, 1);
  QLineEdit* entry = add_entry(row, setting, session);
  entry->setAlignment(Qt::AlignRight);
  entry->setFixedWidth(74);
  return [slider, entry, stops, &setting](const Settings& settings) {
    const QSignalBlocker blocker(slider);
    if (!slider->isSliderDown()) slider->setValue(nearest_stop(stops, setting, settings));
    if (!entry->isModified()) entry->setText(to_qt(slider_text(setting, settings)));
  };
}

Show add_choice(QHBoxLayout* row, const Setting& setting, Session& session) {
  QComboBox* box = choice_box(to_qt(setting.label), [&setting, &session](int index) {
    session.request.set(setting.name, setting.choices[index]);
  });
  for (std::size_t i = 0; i < setting.choices.size(); ++i) {
    box->addItem(to_qt(i < setting.words.size() ? setting.words[i] : setting.choices[i]), to_qt(setting.choices[i]));
    box->setItemData(box->count() - 1, tooltip_of(fmt::format("--{} {}", setting.name, setting.choices[i]), false),
                     Qt::ToolTipRole);
  }
  box->setMinimumWidth(100);
  box->view()->setMinimumWidth(box->view()->sizeHintForColumn(0) + 8);
  QObject::connect(box, &QComboBox::highlighted, box, [&setting, &session] { session.touch(setting); });
  new WheelGuard(box);
  row->addWidget(box, 1);
  return [box, &setting](const Settings& settings) {
    box->setCurrentIndex(box->findData(to_qt(setting.text(settings))));
    box->setToolTip(tooltip_of(fmt::format("{}\n--{} {}", setting.help, setting.name, setting.text(settings))));
  };
}

Show add_flag(QHBoxLayout* row, const Setting& setting, Session& session) {
  auto* box = new QCheckBox(to_qt(setting.label));
  box->setFocusPolicy(Qt::TabFocus);
  QObject::connect(box, &QCheckBox::clicked, box,
                   [&setting, &session](bool on) { session.request.set(setting.name, on ? "true" : "false"); });
  row->addWidget(box, 1);
  return [box, &setting](const Settings& settings) { box->setChecked(std::get<bool>(setting.value(settings))); };
}

/// The first few labels that begin with what has been typed.
QStringList labels_beginning(const Engine& engine, const std::string& typed) {
  QStringList found;
  for (const Dataset* rows : {engine.queries.get(), engine.points.get()}) {
    for (std::size_t i = 0; i < std::min<std::size_t>(rows->labels.size(), 2000000) && found.size() < 30; ++i) {
      if (rows->labels[i].starts_with(typed)) found << to_qt(rows->labels[i]);
    }
  }
  found.removeDuplicates();
  return found;
}

Show add_text(QHBoxLayout* row, const Setting& setting, Session& session) {
  QLineEdit* entry = add_entry(row, setting, session);
  if (setting.name == "start" || setting.name == "query-label") {
    auto* words = new QStringListModel(entry);
    entry->setCompleter(new QCompleter(words, entry));
    QObject::connect(
        entry->completer(), qOverload<const QString&>(&QCompleter::activated), entry,
        [&setting, &session](const QString& word) { session.request.set(setting.name, word.toStdString()); });
    if (setting.name == "start") {
      words->setStringList({"auto", "random", "hemisphere", "entry"});
      entry->completer()->setCompletionMode(QCompleter::UnfilteredPopupCompletion);
      QPushButton* more =
          push_button("…", "Choose a kind of start, or type a node's id.", [entry] { entry->completer()->complete(); });
      more->setAccessibleName("Kinds of start");
      more->setFixedWidth(26);
      row->addWidget(more);
    } else {
      QObject::connect(entry, &QLineEdit::textEdited, entry, [words, &session](const QString& typed) {
        if (session.viewer.ready())
          words->setStringList(labels_beginning(*session.viewer.engine(), typed.toStdString()));
      });
    }
  }
  return [entry, &setting](const Settings& settings) {
    if (!entry->isModified()) entry->setText(to_qt(setting.text(settings)));
    if (!entry->hasFocus()) entry->setCursorPosition(0);
  };
}

Show add_file(QHBoxLayout* row, const Setting& setting, Session& session) {
  QPushButton* button = push_button({}, {}, [] {});
  button->setAccessibleName(to_qt(setting.label));
  button->setMinimumWidth(60);
  auto* menu = new QMenu(button);
  button->setMenu(menu);
  add_action(menu, "Choose a file…", {}, [button, &setting, &session] {
    const QString now = to_qt(setting.text(session.request.settings()));
    const QString path = setting.name == "map"
                             ? QFileDialog::getSaveFileName(button, to_qt(setting.label), now, {}, nullptr,
                                                            QFileDialog::DontConfirmOverwrite)
                             : QFileDialog::getOpenFileName(button, to_qt(setting.label), now);
    if (path.isEmpty()) return;
    setting.name == "data" || setting.name == "index" ? session.files.open(path.toStdString())
                                                      : session.request.set(setting.name, path.toStdString());
  });
  add_action(menu, "None", {}, [&setting, &session] { session.request.set(setting.name, ""); });
  row->addWidget(button, 1);
  return [button, &setting](const Settings& settings) {
    const QString name = QFileInfo(to_qt(setting.text(settings))).fileName();
    button->setText(name.isEmpty() ? "none"
                                   : button->fontMetrics().elidedText(name, Qt::ElideMiddle, 135).replace("&", "&&"));
    button->setToolTip(tooltip_of(name.isEmpty() ? std::string(setting.help) : setting.text(settings)));
  };
}

SettingControl make_setting_control(const Setting& setting, Session& session) {
  auto* widget = new QWidget;
  widget->setObjectName(to_qt(setting.name));
  widget->setToolTip(tooltip_of(fmt::format("{}\n--{}{}{}", setting.help, setting.name,
                                            setting.symbol.empty() ? "" : " · in the paper: ", setting.symbol)));
  auto* row = new QHBoxLayout(widget);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(4);
  const SettingKind kind = setting.field.kind;
  QLabel* label = plain_label();
  label->setFixedWidth(94);
  row->addWidget(label);
  label->setVisible(kind != SettingKind::flag);
  const auto add = kind == SettingKind::flag     ? add_flag
                   : kind == SettingKind::choice ? add_choice
                   : kind == SettingKind::text   ? add_text
                   : kind == SettingKind::file   ? add_file
                                                 : add_number;
  return {&setting, widget, [label, &setting, show = add(row, setting, session)](const Settings& settings) {
            label->setText(to_qt(slider_label(setting, settings)));
            show(settings);
          }};
}

class SettingsPanel : public Panel {
 public:
  explicit SettingsPanel(Session& session) : Panel(session), presets_(presets()), column_(new QVBoxLayout(this)) {
    column_->setContentsMargins(10, 5, 8, 8);
    column_->setSpacing(3);
    preset_ = choice_box("Preset", [this](int index) { session_.first_graph.open(presets_[index].scene); });
    preset_->setPlaceholderText("Presets");
    preset_->setMaxVisibleItems(20);
    for (const NamedScene& preset : presets_) {
      preset_->addItem(to_qt(preset.name));
      preset_->setItemData(preset_->count() - 1, tooltip_of(preset.help), Qt::ToolTipRole);
    }
    column_->addWidget(preset_);
    for (const std::string_view group :
         {"Data", "Graph", "Building", "Long links", "Search", "Filter", "Queries", "Speed"})
      add_group(group);
    column_->addStretch();
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::setup | change::search)) == 0) return;
    const Settings settings = session_.request.in_force();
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
    const auto same = std::ranges::find(presets_, session_.request.setup(),
                                        [](const NamedScene& preset) { return preset.scene.setup; });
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
