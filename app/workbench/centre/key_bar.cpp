#include <QPainter>

#include "app/workbench/centre/centre.h"
#include "app/workbench/widgets/panel.h"
#include "render/paint/scene_painter.h"

namespace nearwalk {
namespace {

class KeyBar : public Panel {
 public:
  explicit KeyBar(Session& session) : Panel(session) { setAccessibleName("Legend"); }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::view | change::backdrop | change::theme)) == 0) return;
    Key key = key_of(session_.frame().pictures());
    if (key == key_ && (changes & change::theme) == 0) return;
    key_ = std::move(key);
    setAccessibleDescription(to_qt(key_.notes));
    // The bar grows at once, but shrinks only with a new kind of picture: the view would jump with every note.
    const auto kind = session_.ready() ? session_.showing().main().projection->kind() : ViewKind::automatic;
    fit(std::exchange(kind_, kind) != kind || key_.legend.empty());
    update();
  }

  void resizeEvent(QResizeEvent* /*event*/) override { fit(std::exchange(width_, width()) != width()); }

  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.fillRect(rect(), to_qt(session_.theme().background));
    paint_key(painter, QRectF(rect()).adjusted(0, 2, 0, 0), key_, paint_style());
  }

 private:
  [[nodiscard]] PaintStyle paint_style() const { return {.theme = session_.theme(), .font_size = 13}; }

  void fit(bool may_shrink) {
    const int needed =
        static_cast<int>(key_height({key_.legend, key_.notes.empty() ? "-" : key_.notes}, width(), paint_style())) + 8;
    setFixedHeight(may_shrink ? needed : std::max(needed, minimumHeight()));
  }

  Key key_;
  ViewKind kind_ = ViewKind::automatic;
  int width_ = 0;
};

}  // namespace

QWidget* make_key_bar(Session& session) { return new KeyBar(session); }

}  // namespace nearwalk
