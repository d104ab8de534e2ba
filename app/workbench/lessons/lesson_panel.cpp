#include <QCheckBox>
#include <QComboBox>
#include <QGuiApplication>
#include <QLabel>
#include <QListWidget>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QScreen>
#include <QTabWidget>
#include <QVBoxLayout>
#include <cmath>

#include "app/workbench/lessons/lesson_document.h"
#include "app/workbench/lessons/lesson_editor.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// Plays a lesson. Its editor unfolds in place of what stands beside the view.
class LessonPanel : public Panel {
 public:
  explicit LessonPanel(Session& session) : Panel(session), document_(session, this) {
    lessons_->setPlaceholderText("Choose a lesson");
    lessons_->setMinimumWidth(100);
    for (const Lesson& lesson : built_in_) {
      lessons_->addItem(QString("%1. %2").arg(lessons_->count() + 1).arg(to_qt(lesson.title)));
    }
    slides_->setAccessibleName("Slides");
    slides_->setFixedHeight(104);
    slides_->setFocusPolicy(Qt::TabFocus);
    slides_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(slides_, &QListWidget::currentRowChanged, this, [this](int row) { player().go_to(row); });
    QFont font = caption_->font();
    font.setPixelSize(15);
    caption_->setFont(font);
    caption_->setObjectName("lesson-caption");
    caption_->setAlignment(Qt::AlignTop);
    caption_->setMinimumHeight(130);
    chart_->setMaximumHeight(230);
    response_->setMaximumHeight(300);
    response_->hide();
    editing_->setFocusPolicy(Qt::TabFocus);
    connect(editing_, &QCheckBox::toggled, this, [this] { show_lesson(); });

    auto* column = new QVBoxLayout(this);
    column->addWidget(lessons_);
    column->addWidget(slides_);
    column->addLayout(button_row(
        {push_button("Back", "The slide before. (Page Up)", [this] { player().turn(-1); }),
         push_button("Next", "The next slide, or the next lesson. (Page Down)", [this] { go_on(); }),
         push_button("Present", "Show the lesson, or this scene, on the full screen. (F5)", [this] { present(); }),
         push_button("PDF…", "Export a page for each slide.", [this] { document_.export_slides(".pdf"); }),
         push_button("Web…", "Export one file that plays the slides in a browser.",
                     [this] { document_.export_slides(".html"); })}));
    column->addLayout(make_progress());
    for (QWidget* part : std::initializer_list<QWidget*>{caption_, code_, chart_, response_}) column->addWidget(part);
    column->addStretch(1);
    column->addWidget(editing_);
    column->addWidget(editor_);
    player().on_change = [this] { show_lesson(); };
    show_lesson();
  }

  [[nodiscard]] LessonDocument& document() { return document_; }
  [[nodiscard]] LessonPlayer& player() { return document_.player(); }
  [[nodiscard]] LessonEditor& editor() { return *editor_; }
  [[nodiscard]] const std::vector<Lesson>& built_in() const { return built_in_; }

  void begin(std::size_t lesson) {
    document_.begin(built_in_.at(lesson));
    editing_->setChecked(document_.unsaved());
  }

  /// From the last slide of a lesson of ours, to the next lesson.
  void go_on() {
    const bool last = player().position() + 1 >= player().lesson().slides.size();
    const int lesson = lessons_->currentIndex();
    last&& lesson >= 0 && lesson + 1 < lessons_->count() ? begin(lesson + 1) : player().turn(1);
  }

  void present() {
    document_.present(static_cast<int>(std::max<qsizetype>(0, QGuiApplication::screens().indexOf(screen()))));
  }

 protected:
  void refresh(unsigned /*changes*/) override {
    const double step = std::ceil(session_.viewer.shown().playhead);
    if (std::exchange(charted_step_, step) != step) show_aside();
  }

 private:
  QLayout* make_progress() {
    auto* progress = new QProgressBar;
    progress->setAccessibleName("Progress of the slides");
    QPushButton* cancel = push_button("Cancel", "Stop making the slides.", [this] { document_.task().cancel(); });
    QLayout* row = button_row({progress, cancel});
    document_.task().on_progress = [this, progress, cancel] {
      progress->setValue(static_cast<int>(100 * document_.task().progress().share));
      progress->setVisible(document_.task().busy());
      cancel->setVisible(document_.task().busy());
    };
    document_.task().on_progress();
    return row;
  }

  void show_lesson() {
    const Lesson& lesson = player().lesson();
    const auto ours = std::ranges::find(built_in_, lesson);
    lessons_->setCurrentIndex(ours == built_in_.end() ? -1 : static_cast<int>(ours - built_in_.begin()));
    const QSignalBlocker blocker(slides_);
    const auto count = static_cast<int>(lesson.slides.size());
    while (slides_->count() > count) delete slides_->takeItem(count);
    while (slides_->count() < count) slides_->addItem(QString());
    for (int i = 0; i < count; ++i)
      slides_->item(i)->setText(to_qt(fmt::format("{}. {}", i + 1, lesson.slides[i].title)));
    slides_->setCurrentRow(static_cast<int>(player().position()));
    caption_->setText(count == 0 ? "Choose a lesson above. To make your own, set up a search and press Add slide."
                                 : to_qt(player().caption()));
    const bool newly_unsaved = !std::exchange(was_unsaved_, document_.unsaved()) && document_.unsaved();
    if (count == 0 || newly_unsaved) editing_->setChecked(true);
    editing_->setText(document_.unsaved() ? "Edit (not saved)" : "Edit");
    editor_->setVisible(editing_->isChecked());
    editor_->show_lesson();
    show_aside();
  }

  void show_aside() {
    const Aside aside = player().slide() == nullptr || editing_->isChecked() ? Aside::none : player().slide()->aside;
    ShownScene shown = session_.viewer.shown();
    shown.playhead = std::ceil(shown.playhead);
    const Statistics& statistics = session_.statistics;
    const auto chart = aside_chart(aside, shown, statistics.evaluation().get(), statistics.trials());
    code_->setVisible(aside == Aside::code);
    response_->setVisible(aside == Aside::response);
    chart_->setVisible(chart.has_value());
    if (chart) chart_->set_chart(*chart);
  }

  LessonDocument document_;
  std::vector<Lesson> built_in_ = built_in_lessons();
  QComboBox* lessons_ = choice_box("Lessons", [this](int index) { begin(index); });
  QListWidget* slides_ = new QListWidget;
  QLabel* caption_ = plain_label();
  QWidget* code_ = make_pseudocode_view(session_);
  QWidget* response_ = make_response_view(session_);
  ChartView* chart_ = new ChartView(session_, "The slide's chart", 190);
  QCheckBox* editing_ = new QCheckBox("Edit");
  LessonEditor* editor_ = new LessonEditor(session_, document_);
  bool was_unsaved_ = false;
  double charted_step_ = -1;
};

}  // namespace

void add_lesson_panel(Workbench& workbench) {
  auto* panel = new LessonPanel(workbench.session);
  const int tab = workbench.add_tab("Lesson", panel);
  const auto shown = [&workbench, panel, tab]() -> LessonPanel& {
    workbench.show_tab(tab);
    return *panel;
  };
  workbench.open = [shown, other = workbench.open](const QString& path) {
    is_lesson_file(path.toStdString()) ? shown().document().open(path) : other(path);
  };

  workbench.begin_lesson = [shown](std::size_t lesson) { shown().begin(lesson); };

  QMenu* menu = workbench.teach;
  for (std::size_t i = 0; i < panel->built_in().size(); ++i) {
    add_action(menu, QString("&%1. %2").arg(i + 1).arg(to_qt(panel->built_in()[i].title)), {},
               [shown, i] { shown().begin(i); });
  }
  menu->addSeparator();
  add_action(menu, "&Next slide", Qt::Key_PageDown, [shown] { shown().go_on(); });
  add_action(menu, "&Slide before", Qt::Key_PageUp, [shown] { shown().player().turn(-1); });
  add_action(menu, "&Add this scene as a slide", Qt::CTRL | Qt::Key_M, [shown] { shown().editor().add_slide(); });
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
