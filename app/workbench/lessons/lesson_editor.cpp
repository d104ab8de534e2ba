#include "app/workbench/lessons/lesson_editor.h"

#include <QLineEdit>
#include <QPushButton>
#include <QVBoxLayout>

#include "app/workbench/lessons/slide_editor.h"
#include "app/workbench/widgets/widgets.h"
#include "render/paint/pen.h"

namespace nearwalk {

LessonEditor::LessonEditor(Session& session, LessonDocument& document)
    : session_(session),
      document_(document),
      player_(document.player()),
      title_(new QLineEdit),
      slide_(new SlideEditor) {
  title_->setAccessibleName("Title of the lesson");
  title_->setPlaceholderText("Title of the lesson");
  connect(title_, &QLineEdit::textEdited, this, [this](const QString& text) {
    document_.edit({text.toStdString(), player_.lesson().slides}, player_.position());
  });
  slide_->on_edit = [this](const Slide& slide) {
    change_slides([&](auto& slides, std::size_t at) { slides[at] = slide; });
  };
  const auto update_slide = [this] {
    change_slides([this](auto& slides, std::size_t at) { slides[at].scene = session_.viewer.scene(); });
  };

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(title_);
  column->addLayout(button_row(
      {push_button("Add slide", "Add the scene that is shown, after this slide. (Ctrl+M)", [this] { add_slide(); }),
       push_button("Update", "Give this slide the scene that is shown.", update_slide),
       push_button("Up", "Move this slide up.", [this] { move_slide(-1); }),
       push_button("Down", "Move this slide down.", [this] { move_slide(1); }),
       push_button("Remove", "Take this slide out.", [this] { remove_slide(); })}));
  column->addWidget(slide_);
  column->addLayout(button_row({push_button("New", "Begin an empty lesson.", [this] { document_.begin({}); }),
                                push_button("Save…", "Save the lesson to a file.", [this] { document_.save_as(); })}));
}

void LessonEditor::show_lesson() {
  if (title_->text() != to_qt(player_.lesson().title)) title_->setText(to_qt(player_.lesson().title));
  slide_->setVisible(player_.slide() != nullptr);
  if (player_.slide() != nullptr) slide_->show_slide(*player_.slide());
}

void LessonEditor::add_slide() {
  if (!session_.viewer.ready()) return;
  Lesson lesson = player_.lesson();
  if (lesson.title.empty()) lesson.title = "My lesson";
  const std::size_t position = lesson.slides.empty() ? 0 : player_.position() + 1;
  lesson.slides.insert(lesson.slides.begin() + static_cast<std::ptrdiff_t>(position),
                       slide_of(session_.viewer.scene()));
  document_.edit(lesson, position);
}

void LessonEditor::change_slides(const std::function<void(std::vector<Slide>&, std::size_t)>& change, int moved_by) {
  if (player_.slide() == nullptr) return;
  Lesson lesson = player_.lesson();
  change(lesson.slides, player_.position());
  document_.edit(lesson, player_.position() + static_cast<std::size_t>(moved_by));
}

void LessonEditor::move_slide(int by) {
  const std::size_t to = player_.position() + static_cast<std::size_t>(by);
  if (to >= player_.lesson().slides.size()) return;
  change_slides([to](auto& slides, std::size_t at) { std::swap(slides[at], slides[to]); }, by);
}

void LessonEditor::remove_slide() {
  change_slides([](auto& slides, std::size_t at) { slides.erase(slides.begin() + static_cast<std::ptrdiff_t>(at)); });
  player_.go_to(player_.position());
}

}  // namespace nearwalk
