#include "app/workbench/widgets/panel.h"

namespace nearwalk {

Panel::Panel(Session& session)
    : session_(session), subscription_(session.subscribe([this](unsigned changes) {
        missed_ |= changes;
        if (isVisible()) refresh(std::exchange(missed_, 0));
      })) {}

void Panel::showEvent(QShowEvent* /*event*/) {
  if (missed_ != 0) refresh(std::exchange(missed_, 0));
}

}  // namespace nearwalk
