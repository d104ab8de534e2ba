#include "app/workbench/lessons/pseudocode_view.h"

#include <QPainter>

#include "app/figure/slide_painter.h"

namespace nearwalk {

PseudocodeView::PseudocodeView(Session& session) : Panel(session) {
  setAccessibleName("Pseudocode");
  setFixedHeight(215);
}

void PseudocodeView::refresh(unsigned changes) {
  if (!session_.ready()) return;
  const Showing& showing = session_.showing();
  const Pseudocode code = pseudocode_at(showing.main(), showing.playhead_of(showing.main()));
  if (std::exchange(code_, code) == code && (changes & change::theme) == 0) return;
  for (const auto& line : code.lines) {
    if (line.running) setAccessibleDescription(to_qt(line.text));
  }
  update();
}

void PseudocodeView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (!code_.lines.empty()) paint_pseudocode(painter, rect(), code_, {.theme = session_.theme(), .font_size = 14.5});
}

}  // namespace nearwalk
