#pragma once

#include <QWidget>
#include <optional>

#include "app/session/session.h"
#include "core/theory/theorems.h"

class QLabel;
class QPushButton;

namespace nearwalk {

/// Whether one theorem holds. It unfolds to its conditions and costs, and a button that applies what it calls for.
class TheoremCard : public QWidget {
 public:
  explicit TheoremCard(Session& session);

  void show_theorem(const Theorem& theorem);
  void unfold(bool open);

 private:
  void apply_prescription();

  Session& session_;
  QPushButton* title_;
  QLabel* verdict_;
  QWidget* details_;
  QLabel* claim_;
  QLabel* conditions_;
  QLabel* costs_;
  QLabel* advice_;
  QPushButton* apply_;
  Theorem theorem_;
};

}  // namespace nearwalk
