#include <QComboBox>
#include <QGuiApplication>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QScreen>
#include <QTabWidget>
#include <QVBoxLayout>

#include "app/workbench/lessons/lesson_document.h"
#include "app/workbench/lessons/slide_editor.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// Plays a lesson, and edits it.
class LessonPanel : public QWidget {
 public:
  explicit LessonPanel(Session& session) : session_(session), document_(session, this), column_(new QVBoxLayout(this)) {
    QComboBox* lessons = choice_box("Lessons", [this](int index) { document_.begin(built_in_.at(index)); });
    lessons->setPlaceholderText("Choose a lesson");
    lessons->setMinimumWidth(100);
    for (const Lesson& lesson : built_in_)
      lessons->addItem(QString("%1. %2").arg(lessons->count() + 1).arg(to_qt(lesson.title)));
    column_->addWidget(lessons);
    slides_->setAccessibleName("Slides");
    slides_->setFixedHeight(104);
    slides_->setFocusPolicy(Qt::TabFocus);
    slides_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(slides_, &QListWidget::currentRowChanged, this, [this](int row) { player().go_to(row); });
    column_->addWidget(slides_);
    add_buttons(
        {push_button("Back", "The slide before. (Page Up)", [this] { player().turn(-1); }),
         push_button("Next", "The next slide. (Page Down)", [this] { player().turn(1); }),
         push_button("Present", "Show the lesson, or this scene, on the full screen. (F5)", [this] { present(); })});
    QFont font = caption_->font();
    font.setPixelSize(15);
    caption_->setFont(font);
    caption_->setObjectName("lesson-caption");
    caption_->setAlignment(Qt::AlignTop);
    caption_->setMinimumHeight(130);
    column_->addWidget(caption_, 1);
    add_editing();
    player().on_change = [this] { show_lesson(); };
    show_lesson();
  }

  [[nodiscard]] LessonDocument& document() { return document_; }
  [[nodiscard]] LessonPlayer& player() { return document_.player(); }
  [[nodiscard]] const std::vector<Lesson>& built_in() const { return built_in_; }
  void present() {
    document_.present(static_cast<int>(std::max<qsizetype>(0, QGuiApplication::screens().indexOf(screen()))));
  }

  void add_slide() {
    if (!session_.ready()) return;
    Lesson lesson = player().lesson();
    if (lesson.title.empty()) lesson.title = "My lesson";
    const std::size_t position = lesson.slides.empty() ? 0 : player().position() + 1;
    lesson.slides.insert(lesson.slides.begin() + static_cast<std::ptrdiff_t>(position), slide_of(session_.scene()));
    document_.edit(lesson, position);
  }

 private:
  void add_buttons(std::initializer_list<QWidget*> buttons) {
    auto* row = new QHBoxLayout;
    row->setSpacing(3);
    for (QWidget* button : buttons) {
      button->setMinimumWidth(36);
      row->addWidget(button);
    }
    column_->addLayout(row);
  }

  void add_editing() {
    column_->addWidget(state_);
    title_->setAccessibleName("Title of the lesson");
    title_->setPlaceholderText("Title of the lesson");
    connect(title_, &QLineEdit::textEdited, this, [this](const QString& text) {
      document_.edit({text.toStdString(), player().lesson().slides}, player().position());
    });
    column_->addWidget(title_);
    add_buttons(
        {push_button("Add slide", "Add the scene that is shown, after this slide. (Ctrl+M)", [this] { add_slide(); }),
         push_button(
             "Update", "Give this slide the scene that is shown.",
             [this] { change_slides([this](auto& slides, std::size_t at) { slides[at].scene = session_.scene(); }); }),
         push_button("Up", "Move this slide up.", [this] { move_slide(-1); }),
         push_button("Down", "Move this slide down.", [this] { move_slide(1); }),
         push_button("Remove", "Take this slide out.", [this] {
           change_slides(
               [](auto& slides, std::size_t at) { slides.erase(slides.begin() + static_cast<std::ptrdiff_t>(at)); });
           player().go_to(player().position());
         })});
    editor_->on_edit = [this](const Slide& slide) {
      change_slides([&](auto& slides, std::size_t at) { slides[at] = slide; });
    };
    column_->addWidget(editor_);
    add_buttons({push_button("New", "Begin an empty lesson.", [this] { document_.begin({}); }),
                 push_button("Save…", "Save the lesson to a file.", [this] { document_.save_as(); }),
                 push_button("PDF slides…", "Export a page for each slide.", [this] { document_.export_pdf(); })});
    auto* progress = new QProgressBar;
    progress->setAccessibleName("Progress of the slides");
    QPushButton* cancel = push_button("Cancel", "Stop making the slides.", [this] { document_.task().cancel(); });
    add_buttons({progress, cancel});
    document_.task().on_progress = [this, progress, cancel] {
      progress->setValue(static_cast<int>(100 * document_.task().progress().share));
      progress->setVisible(document_.task().busy());
      cancel->setVisible(document_.task().busy());
    };
    document_.task().on_progress();
  }

  void change_slides(const std::function<void(std::vector<Slide>&, std::size_t)>& change, int moved_by = 0) {
    if (player().slide() == nullptr) return;
    Lesson lesson = player().lesson();
    change(lesson.slides, player().position());
    document_.edit(lesson, player().position() + static_cast<std::size_t>(moved_by));
  }

  void move_slide(int by) {
    const std::size_t to = player().position() + static_cast<std::size_t>(by);
    if (to < player().lesson().slides.size())
      change_slides([to](auto& slides, std::size_t at) { std::swap(slides[at], slides[to]); }, by);
  }

  void show_lesson() {
    const Lesson& lesson = player().lesson();
    const QSignalBlocker blocker(slides_);
    const auto count = static_cast<int>(lesson.slides.size());
    while (slides_->count() > count) delete slides_->takeItem(count);
    while (slides_->count() < count) slides_->addItem(QString());
    for (int i = 0; i < count; ++i)
      slides_->item(i)->setText(to_qt(fmt::format("{}. {}", i + 1, lesson.slides[i].title)));
    slides_->setCurrentRow(static_cast<int>(player().position()));
    caption_->setText(count == 0
                          ? "Choose a lesson above, or set up a search and add it as the first slide of your own."
                          : to_qt(player().caption()));
    if (title_->text() != to_qt(lesson.title)) title_->setText(to_qt(lesson.title));
    state_->setText(document_.unsaved() ? "Edit (not saved)" : "Edit");
    editor_->setVisible(count > 0);
    if (count > 0) editor_->show_slide(*player().slide());
  }

  Session& session_;
  LessonDocument document_;
  std::vector<Lesson> built_in_ = built_in_lessons();
  QVBoxLayout* column_;
  QListWidget* slides_ = new QListWidget;
  QLabel* caption_ = plain_label();
  QLabel* state_ = heading_label({});
  QLineEdit* title_ = new QLineEdit;
  SlideEditor* editor_ = new SlideEditor;
};

}  // namespace

void add_lesson_panel(Workbench& workbench) {
  auto* panel = new LessonPanel(workbench.session);
  const int tab = workbench.add_tab("Lesson", panel);
  const auto shown = [&workbench, panel, tab]() -> LessonPanel& {
    workbench.tabs->setCurrentIndex(tab);
    return *panel;
  };
  workbench.open = [shown, other = workbench.open](const QString& path) {
    is_lesson_file(path.toStdString()) ? shown().document().open(path) : other(path);
  };

  QMenu* menu = workbench.teach;
  int number = 0;
  for (const Lesson& lesson : panel->built_in()) {
    add_action(menu, QString("&%1. %2").arg(++number).arg(to_qt(lesson.title)), {},
               [shown, &lesson] { shown().document().begin(lesson); });
  }
  menu->addSeparator();
  add_action(menu, "&Next slide", Qt::Key_PageDown, [shown] { shown().player().turn(1); });
  add_action(menu, "&Slide before", Qt::Key_PageUp, [shown] { shown().player().turn(-1); });
  add_action(menu, "&Add this scene as a slide", Qt::CTRL | Qt::Key_M, [shown] { shown().add_slide(); });
  add_action(menu, "&Present", Qt::Key_F5, [panel] { panel->present(); });
  QMenu* monitors = menu->addMenu("Present &on");
  QObject::connect(monitors, &QMenu::aboutToShow, monitors, [panel, monitors] {
    monitors->clear();
    int index = 0;
    for (const QScreen* screen : QGuiApplication::screens())
      add_action(monitors, screen->name(), {}, [panel, at = index++] { panel->document().present(at); });
  });
}

}  // namespace nearwalk
