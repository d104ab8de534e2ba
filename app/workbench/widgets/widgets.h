#pragma once

#include <QSize>
#include <QString>
#include <functional>
#include <string_view>

#include "render/look/theme.h"

class QComboBox;
class QLabel;
class QLayout;
class QPushButton;
class QScrollArea;
class QWidget;

// Qt's widgets, made as the whole window uses them. A click on a control leaves the keyboard with the view, so that
// space and the arrows still play the search; Tab reaches every control.

namespace nearwalk {

/// Wraps, and never reads its text as HTML.
[[nodiscard]] QLabel* plain_label(const QString& text = {}, bool faint = false);
[[nodiscard]] QLabel* heading_label(const QString& text);
[[nodiscard]] QPushButton* push_button(const QString& text, const QString& help, std::function<void()> act);
/// `chosen` hears what the user picks, and not what the program sets.
[[nodiscard]] QComboBox* choice_box(const QString& name, std::function<void(int)> chosen);
/// Buttons side by side, which shrink to fit a dock.
[[nodiscard]] QLayout* button_row(std::initializer_list<QWidget*> buttons);
/// Scrolls up and down only.
[[nodiscard]] QScrollArea* scrolling(QWidget* content);

/// Gives a window that is not yet shown the size `wanted`, or as much as its screen has room for with a title bar.
void size_for_screen(QWidget& window, QSize wanted);

/// Plain text as a tooltip, which Qt would otherwise read as HTML.
[[nodiscard]] QString tooltip_of(std::string_view text, bool wrap = true);

/// Gives the whole application the colours and the typeface of a theme.
void dress_application(const Theme& theme);

/// Fusion, with flat sliders that jump to a click, and check boxes that can be seen on a dark ground.
void use_slim_style();

}  // namespace nearwalk
