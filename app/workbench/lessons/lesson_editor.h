#pragma once

#include <QWidget>

#include "app/workbench/lessons/lesson_document.h"

class QLineEdit;

namespace nearwalk {

class SlideEditor;

/// The controls that change a lesson: its title, its order, and the fields of the current slide.
class LessonEditor : public QWidget {
 public:
  LessonEditor(Session& session, LessonDocument& document);

  void show_lesson();
  /// Adds the scene that is shown, after the current slide.
  void add_slide();

 private:
  void change_slides(const std::function<void(std::vector<Slide>&, std::size_t)>& change, int moved_by = 0);
  void move_slide(int by);
  void remove_slide();

  Session& session_;
  LessonDocument& document_;
  LessonPlayer& player_;
  QLineEdit* title_;
  SlideEditor* slide_;
};

}  // namespace nearwalk
