#pragma once

#include <QWidget>
#include <array>
#include <functional>

#include "app/lesson/lesson.h"

class QCheckBox;
class QComboBox;
class QLineEdit;
class QPlainTextEdit;

namespace nearwalk {

/// The fields of one slide: its title, caption, sliders and aside.
class SlideEditor : public QWidget {
 public:
  SlideEditor();

  void show_slide(const Slide& slide);
  std::function<void(const Slide&)> on_edit;

 private:
  void edited();

  Slide slide_;
  bool filling_ = false;
  QLineEdit* title_;
  QPlainTextEdit* caption_;
  QComboBox* aside_;
  std::array<QComboBox*, 3> sliders_{};
  QCheckBox* play_;
};

}  // namespace nearwalk
