#include "app/workbench/widgets/widgets.h"

#include <QApplication>
#include <QComboBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QProxyStyle>
#include <QPushButton>
#include <QScreen>
#include <QScrollArea>
#include <QStyleOption>
#include <QToolTip>

#include "render/paint/pen.h"

namespace nearwalk {
namespace {

class SlimStyle : public QProxyStyle {
 public:
  SlimStyle() : QProxyStyle("fusion") {}

  void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                          const QWidget* widget) const override {
    if (control != CC_Slider) return QProxyStyle::drawComplexControl(control, option, painter, widget);
    const QPointF knob(QRectF(subControlRect(control, option, SC_SliderHandle, widget)).center().x(),
                       QRectF(option->rect).center().y());
    const QPalette& palette = option->palette;
    const auto track = [&](double to, const QColor& colour) {
      painter->setPen(QPen(colour, 3, Qt::SolidLine, Qt::RoundCap));
      painter->drawLine(QPointF(option->rect.left() + 5, knob.y()), QPointF(to, knob.y()));
    };
    QColor faint = palette.color(QPalette::Text);
    faint.setAlphaF(0.2F);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    track(option->rect.right() - 4, faint);
    track(knob.x(), palette.color(QPalette::Highlight));
    const bool focused = option->state.testFlag(State_HasFocus);
    painter->setPen(QPen(palette.color(QPalette::Highlight), focused ? 3 : 1.5));
    painter->setBrush(QColor(0xF2, 0xF4, 0xF8));
    painter->drawEllipse(knob, 5.5, 5.5);
    painter->restore();
  }

  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    QProxyStyle::drawPrimitive(element, option, painter, widget);
    if (element != PE_IndicatorCheckBox) return;
    painter->save();
    painter->setPen(option->palette.color(option->state.testFlag(State_HasFocus) ? QPalette::Highlight
                                                                                 : QPalette::PlaceholderText));
    painter->setBrush(Qt::NoBrush);
    painter->drawRect(option->rect.adjusted(0, 0, -1, -1));
    painter->restore();
  }

  int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                QStyleHintReturn* more) const override {
    if (hint == SH_Slider_AbsoluteSetButtons) return Qt::LeftButton;
    if (hint == SH_ComboBox_Popup || hint == SH_UnderlineShortcut || hint == SH_EtchDisabledText) return 0;
    return QProxyStyle::styleHint(hint, option, widget, more);
  }

  int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override {
    if (metric == PM_ScrollBarExtent) return 10;
    if (metric == PM_TabBarTabHSpace) return 9;
    return QProxyStyle::pixelMetric(metric, option, widget);
  }
};

}  // namespace

QLabel* plain_label(const QString& text, bool faint) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setText(text);
  if (faint) label->setForegroundRole(QPalette::PlaceholderText);
  return label;
}

QLabel* heading_label(const QString& text) {
  QLabel* label = plain_label(text);
  QFont font = label->font();
  font.setWeight(QFont::DemiBold);
  label->setFont(font);
  return label;
}

QPushButton* push_button(const QString& text, const QString& help, std::function<void()> act) {
  auto* button = new QPushButton(text);
  button->setFocusPolicy(Qt::TabFocus);
  button->setToolTip(tooltip_of(help.toStdString()));
  button->setAccessibleDescription(help);
  QObject::connect(button, &QPushButton::clicked, button, [act = std::move(act)] { act(); });
  return button;
}

QComboBox* choice_box(const QString& name, std::function<void(int)> chosen) {
  auto* box = new QComboBox;
  box->setAccessibleName(name);
  box->setFocusPolicy(Qt::TabFocus);
  QObject::connect(box, &QComboBox::activated, box, std::move(chosen));
  return box;
}

QLayout* button_row(std::initializer_list<QWidget*> buttons) {
  auto* row = new QHBoxLayout;
  row->setSpacing(3);
  for (QWidget* button : buttons) {
    button->setMinimumWidth(36);
    row->addWidget(button);
  }
  return row;
}

QScrollArea* scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setWidget(content);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  area->setFocusPolicy(Qt::NoFocus);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  return area;
}

void size_for_screen(QWidget& window, QSize wanted) {
  const QSize frame(8, 44);  // A generous guess: the window manager tells the true one only once the window is shown.
  window.resize(wanted.boundedTo(window.screen()->availableSize() - frame));
}

QString tooltip_of(std::string_view text, bool wrap) {
  if (text.empty()) return {};
  return QString("<p style='white-space:%1'>%2</p>").arg(wrap ? "pre-wrap" : "pre", to_qt(text).toHtmlEscaped());
}

void dress_application(const Theme& theme) {
  const bool dark = theme.kind == ThemeKind::dark;
  QPalette palette(dark ? QColor(0x28, 0x31, 0x3F) : QColor(0xF4, 0xF5, 0xF8),
                   dark ? QColor(0x17, 0x1D, 0x27) : QColor(0xF3, 0xF4, 0xF7));
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, to_qt(theme.text));
    palette.setColor(QPalette::Disabled, role, to_qt(theme.faint_text.faded(0.6F)));
  }
  palette.setColor(QPalette::Base, to_qt(theme.background));
  palette.setColor(QPalette::AlternateBase, to_qt(theme.surface));
  palette.setColor(QPalette::ToolTipBase, palette.color(QPalette::Button));
  palette.setColor(QPalette::PlaceholderText, to_qt(theme.faint_text));
  palette.setColor(QPalette::Mid, to_qt(theme.grid));
  palette.setColor(QPalette::Highlight, dark ? QColor(0x2F, 0x86, 0xC4) : QColor(0x00, 0x72, 0xB2));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, to_qt(theme.look(Role::beam).colour));
  QApplication::setPalette(palette);
  QToolTip::setPalette(palette);
  QFont font = PaintStyle{}.typeface();
  font.setPixelSize(13);
  QApplication::setFont(font);
}

void use_slim_style() { QApplication::setStyle(new SlimStyle); }

}  // namespace nearwalk
