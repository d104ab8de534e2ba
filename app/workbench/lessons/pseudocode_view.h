#pragma once

#include "app/lesson/pseudocode.h"
#include "app/workbench/widgets/panel.h"

namespace nearwalk {

/// The search in words, with the line that is running marked.
class PseudocodeView : public Panel {
 public:
  explicit PseudocodeView(Session& session);

 protected:
  void refresh(unsigned changes) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  Pseudocode code_;
};

}  // namespace nearwalk
