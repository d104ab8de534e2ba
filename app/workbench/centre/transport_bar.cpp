#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QSlider>
#include <QToolButton>
#include <cmath>

#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/drawing/placed_search.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

enum class Glyph { first, back, play, pause, forward, last };

/// Painted, so that it is sharp at any scale and takes the theme's colour.
class TransportButton : public QToolButton {
 public:
  TransportButton(Glyph glyph, const QString& name, const QString& key, std::function<void()> act) : glyph_(glyph) {
    setAccessibleName(name);
    setToolTip(name + " (" + key + ")");
    setFixedSize(30, 28);
    setAutoRaise(glyph != Glyph::play);
    setFocusPolicy(Qt::TabFocus);
    connect(this, &QToolButton::clicked, this, [act = std::move(act)] { act(); });
  }

  void set_glyph(Glyph glyph) {
    if (std::exchange(glyph_, glyph) != glyph) update();
  }

 protected:
  void paintEvent(QPaintEvent* event) override {
    QToolButton::paintEvent(event);
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(QRectF(rect()).center());
    if (glyph_ == Glyph::first || glyph_ == Glyph::back) painter.scale(-1, 1);
    const QColor ink = palette().color(QPalette::ButtonText);
    painter.setPen(Qt::NoPen);
    painter.setBrush(ink);
    if (glyph_ == Glyph::pause) {
      painter.drawRects({QRectF(-5, -6, 3.5, 12), QRectF(1.5, -6, 3.5, 12)});
    } else if (glyph_ == Glyph::play) {
      painter.drawPolygon(QPolygonF({{-4, -7}, {7, 0}, {-4, 7}}));
    } else {
      painter.setPen(QPen(ink, 2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
      painter.drawPolyline(QPolygonF({{-3, -5}, {2, 0}, {-3, 5}}));
      if (glyph_ == Glyph::first || glyph_ == Glyph::last) painter.drawLine(QPointF(5, -5), QPointF(5, 5));
    }
  }

 private:
  Glyph glyph_;
};

class TransportBar : public Panel {
 public:
  explicit TransportBar(Session& session)
      : Panel(session), caption_(plain_label()), scrubber_(new QSlider(Qt::Horizontal)), count_(new QLabel) {
    caption_->setObjectName("caption");
    QFont font = caption_->font();
    font.setPixelSize(14);
    caption_->setFont(font);
    caption_->setFixedHeight(3 * QFontMetrics(font).lineSpacing());
    caption_->setAlignment(Qt::AlignCenter);
    scrubber_->setAccessibleName("Step");
    scrubber_->setFocusPolicy(Qt::TabFocus);
    connect(scrubber_, &QSlider::valueChanged, this, [this](int step) { session_.playback.seek(step); });
    speed_ = choice_box("Speed", [this](int index) { session_.playback.set_speed(std::exp2(index - 3)); });
    speed_->addItems({"⅛×", "¼×", "½×", "1×", "2×", "4×", "8×", "16×"});
    speed_->setToolTip("Speed ([ and ])");
    play_ = new TransportButton(Glyph::play, "Play or pause", "Space", [this] { session_.playback.play_or_pause(); });

    auto* row = new QHBoxLayout;
    row->setSpacing(2);
    row->addWidget(new TransportButton(Glyph::first, "To the start", "Home", [this] { session_.playback.seek(0); }));
    row->addWidget(new TransportButton(Glyph::back, "Step back", "←", [this] { session_.playback.step(-1); }));
    row->addWidget(play_);
    row->addWidget(new TransportButton(Glyph::forward, "Step forward", "→", [this] { session_.playback.step(1); }));
    row->addWidget(new TransportButton(Glyph::last, "To the end", "End",
                                       [this] { session_.playback.seek(scrubber_->maximum()); }));
    row->addSpacing(6);
    row->addWidget(scrubber_, 1);
    row->addWidget(count_);
    row->addWidget(speed_);
    row->addSpacing(6);
    row->addWidget(
        push_button("Next query", "Play the search for the next query. (N)", [this] { session_.next_query(); }));
    row->addWidget(push_button("Next miss", "Play the next search that does not find the true nearest. (M)",
                               [this] { session_.next_miss(); }));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(10, 4, 10, 6);
    column->setSpacing(2);
    column->addWidget(caption_);
    column->addLayout(row);
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::playhead)) == 0) return;
    const ShownScene& shown = session_.viewer.shown();
    const auto step = static_cast<int>(std::ceil(shown.playhead));
    const QSignalBlocker blocker(scrubber_);
    scrubber_->setRange(0, static_cast<int>(shown.length()));
    scrubber_->setValue(step);
    count_->setText(QString("%1 of %2").arg(step).arg(shown.length()));
    count_->setAlignment(Qt::AlignCenter);
    count_->setFixedWidth(count_->fontMetrics().horizontalAdvance(QString("%1 of %1").arg(shown.length())) + 20);
    speed_->setCurrentIndex(static_cast<int>(std::lround(std::log2(session_.playback.speed()))) + 3);
    play_->set_glyph(session_.playback.playing() ? Glyph::pause : Glyph::play);
    if (!session_.viewer.ready()) return;
    const std::string whose = shown.searches.size() > 1 ? "In the last pane. " : "";
    QString caption = to_qt(whose + narrate(shown.main(), shown.step_of(shown.main())));
    caption_->setText(caption.replace(" rad", "\u00a0rad"));  // A number and its unit stay on one line.
  }

 private:
  QLabel* caption_;
  QSlider* scrubber_;
  QLabel* count_;
  QComboBox* speed_;
  TransportButton* play_;
};

}  // namespace

QWidget* make_transport_bar(Session& session) { return new TransportBar(session); }

}  // namespace nearwalk
