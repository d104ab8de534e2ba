#include "app/workbench/lessons/slide_editor.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QScopedValueRollback>
#include <QVBoxLayout>

#include "app/lesson/caption.h"
#include "app/workbench/widgets/widgets.h"
#include "core/settings/setting.h"
#include "render/paint/pen.h"

namespace nearwalk {

SlideEditor::SlideEditor()
    : title_(new QLineEdit), caption_(new QPlainTextEdit), play_(new QCheckBox("Play from the start")) {
  title_->setObjectName("slide-title");
  title_->setAccessibleName("Title of the slide");
  title_->setPlaceholderText("Title of the slide");
  caption_->setObjectName("slide-caption");
  caption_->setAccessibleName("Caption");
  caption_->setPlaceholderText("Caption");
  caption_->setTabChangesFocus(true);
  caption_->setFixedHeight(96);
  connect(title_, &QLineEdit::textEdited, this, [this] { edited(); });
  connect(caption_, &QPlainTextEdit::textChanged, this, [this] { edited(); });
  connect(play_, &QCheckBox::clicked, this, [this] { edited(); });

  QComboBox* numbers = choice_box("Insert a live number", [this](int index) {
    caption_->insertPlainText("{" + to_qt(caption_names()[index].name) + "}");
  });
  connect(numbers, &QComboBox::activated, numbers, [numbers] { numbers->setCurrentIndex(-1); });
  numbers->setPlaceholderText("Insert a live number");
  numbers->setMinimumWidth(80);
  for (const Choice& name : caption_names()) numbers->addItem(to_qt(name.label));
  aside_ = choice_box("Beside the view", [this](int /*index*/) { edited(); });
  aside_->setToolTip("What the presenter shows beside the view");
  aside_->setMinimumWidth(80);
  for (const Choice& aside : aside_choices()) aside_->addItem(to_qt(aside.label));

  auto* choices = new QHBoxLayout;
  choices->addWidget(numbers);
  choices->addWidget(aside_);
  auto* sliders = new QHBoxLayout;
  for (QComboBox*& box : sliders_) {
    box = choice_box("A slider of the slide", [this](int /*index*/) { edited(); });
    box->setToolTip("A slider that the presenter shows");
    box->setMinimumWidth(60);
    box->addItem("no slider");
    for (const Setting& setting : setting_table()) {
      if (setting.field.kind == SettingKind::integer || setting.field.kind == SettingKind::real)
        box->addItem(to_qt(setting.name));
    }
    sliders->addWidget(box);
  }
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(title_);
  column->addWidget(caption_);
  column->addLayout(choices);
  column->addLayout(sliders);
  column->addWidget(play_);
}

void SlideEditor::show_slide(const Slide& slide) {
  if (std::exchange(slide_, slide) == slide) return;
  const QScopedValueRollback filling(filling_, true);
  title_->setText(to_qt(slide.title));
  caption_->setPlainText(to_qt(slide.caption));
  aside_->setCurrentIndex(static_cast<int>(slide.aside));
  for (std::size_t i = 0; i < sliders_.size(); ++i)
    sliders_[i]->setCurrentText(i < slide.sliders.size() ? to_qt(slide.sliders[i]) : "no slider");
  play_->setChecked(slide.play);
}

void SlideEditor::edited() {
  if (filling_) return;
  slide_.title = title_->text().toStdString();
  slide_.caption = caption_->toPlainText().toStdString();
  slide_.aside = static_cast<Aside>(aside_->currentIndex());
  slide_.play = play_->isChecked();
  slide_.sliders.clear();
  for (const QComboBox* box : sliders_) {
    if (box->currentIndex() > 0) slide_.sliders.push_back(box->currentText().toStdString());
  }
  on_edit(slide_);
}

}  // namespace nearwalk
