#include <QPainter>

#include "app/workbench/widgets/panel.h"
#include "app/workbench/workbench.h"
#include "render/paint/legend.h"

namespace nearwalk {
namespace {

class LegendBar : public Panel {
 public:
  explicit LegendBar(Session& session) : Panel(session) { setAccessibleName("Legend"); }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::view | change::backdrop | change::theme)) == 0) return;
    Legend legend = legend_of(session_.viewer.frame().pictures());
    if (legend == legend_ && (changes & change::theme) == 0) return;
    legend_ = std::move(legend);
    setAccessibleDescription(to_qt(legend_.notes));
    // The bar grows at once, but shrinks only with a new kind of picture: the view would jump with every note.
    const auto kind = session_.viewer.ready() ? session_.viewer.shown().main().projection->kind() : ViewKind::automatic;
    fit(std::exchange(kind_, kind) != kind || legend_.entries.empty());
    update();
  }

  void resizeEvent(QResizeEvent* /*event*/) override { fit(std::exchange(width_, width()) != width()); }

  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.fillRect(rect(), to_qt(session_.viewer.theme().background));
    paint_legend(painter, QRectF(rect()).adjusted(0, 2, 0, 0), legend_, paint_style());
  }

 private:
  [[nodiscard]] PaintStyle paint_style() const { return {.theme = session_.viewer.theme(), .font_size = 13}; }

  void fit(bool may_shrink) {
    Legend noted = legend_;
    if (noted.notes.empty()) noted.notes = "-";
    const int needed = static_cast<int>(legend_height(noted, width(), paint_style())) + 8;
    setFixedHeight(may_shrink ? needed : std::max(needed, minimumHeight()));
  }

  Legend legend_;
  ViewKind kind_ = ViewKind::automatic;
  int width_ = 0;
};

}  // namespace

QWidget* make_legend_bar(Session& session) { return new LegendBar(session); }

}  // namespace nearwalk
