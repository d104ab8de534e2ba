#include "app/workbench/lessons/lesson_document.h"

#include <QCoreApplication>
#include <QFileDialog>
#include <QMessageBox>
#include <QProcess>

#include "app/figure/slide_painter.h"
#include "render/paint/pen.h"

namespace nearwalk {

LessonDocument::LessonDocument(Session& session, QWidget* parent)
    : session_(session), parent_(parent), player_(session), draft_(session), task_(session.events, {.saves = true}) {
  if (!QFile::exists(draft_.path())) return;
  read(draft_.path(), [this](const Lesson& lesson, const std::vector<std::string>& /*warnings*/) {
    player_.set_lesson(lesson, 0);
    session_.events.tell(
        {Notice::Kind::information, fmt::format("Your unsaved lesson “{}” is back in the Lesson tab.", lesson.title)});
  });
}

void LessonDocument::read(const QString& path, const Reader& take) {
  task_.start([this, path, take](const Job& job, const Task::Deliver& deliver) {
    Lesson lesson;
    std::vector<std::string> warnings;
    const auto failure = failure_of([&] { lesson = read_lesson(path.toStdString(), warnings, job); });
    deliver([this, take, lesson, warnings, failure] {
      failure ? session_.events.tell({Notice::Kind::error, *failure}) : take(lesson, warnings);
    });
  });
}

bool LessonDocument::may_leave() {
  if (!unsaved() || player_.lesson().slides.empty()) return true;
  const auto answer = QMessageBox::question(parent_, "Unsaved lesson", "This lesson has changes that are not saved.",
                                            QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
  if (answer == QMessageBox::Save) save_as();
  return answer == QMessageBox::Discard;
}

void LessonDocument::take(const Lesson& lesson, const QString& path) {
  saved_ = lesson;
  path_ = path;
  draft_.keep({});
  player_.set_lesson(lesson, 0);
  player_.go_to(0);
  if (lesson.slides.empty() && !path.isEmpty())
    session_.events.tell({Notice::Kind::information, "This lesson has no slides yet."});
}

void LessonDocument::begin(const Lesson& lesson) {
  if (may_leave()) take(lesson, {});
}

void LessonDocument::open(const QString& path) {
  if (!may_leave()) return;
  read(path, [this, path](const Lesson& lesson, const std::vector<std::string>& warnings) {
    take(lesson, path);
    if (!warnings.empty()) session_.events.tell({Notice::Kind::information, warnings.front()});
  });
}

void LessonDocument::edit(Lesson lesson, std::size_t position) {
  player_.set_lesson(std::move(lesson), position);
  draft_.keep(unsaved() ? std::optional(player_.lesson()) : std::nullopt);
}

QString LessonDocument::ask_for_path(const QString& title, const QString& suffix, const QString& suggestion) {
  QFileDialog dialog(parent_, title, {}, "*" + suffix);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(suffix);
  dialog.selectFile(suggestion.isEmpty() ? "lesson" + suffix : suggestion);
  return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().front() : QString();
}

void LessonDocument::save_as() {
  const QString path = ask_for_path("Save the lesson", to_qt(lesson_extension), path_);
  if (path.isEmpty()) return;
  const Lesson& lesson = player_.lesson();
  const auto write = [path, lesson] { save_lesson(lesson, path.toStdString()); };
  session_.files.save(path.toStdString(), write, [this, path, lesson] {
    saved_ = lesson;
    path_ = path;
    edit(player_.lesson(), player_.position());
  });
}

void LessonDocument::export_slides(const QString& suffix) {
  const std::string path = ask_for_path("Export the slides", suffix, {}).toStdString();
  if (path.empty()) return;
  task_.start([this, path, lesson = player_.lesson()](const Job& job, const Task::Deliver& deliver) {
    save_slides(lesson, path, job);
    deliver([this, path] { session_.events.tell({Notice::Kind::information, fmt::format("Saved {}.", path)}); });
  });
}

void LessonDocument::present(int monitor) {
  const Lesson lesson =
      player_.slide() != nullptr ? player_.lesson() : Lesson{"Nearwalk", {slide_of(session_.viewer.scene())}};
  const QString path = LessonDraft::folder() + "/presenting" + to_qt(lesson_extension);
  QStringList words = {
      "present", path, "--slide", QString::number(player_.position() + 1), "--monitor", QString::number(monitor + 1)};
  if (session_.viewer.theme().kind == ThemeKind::white) words << "--white";
  session_.playback.pause();
  // GLFW and Qt each want the main thread, so the presenter is a process of its own.
  task_.start([lesson, path, words](const Job& job, const Task::Deliver& /*deliver*/) {
    save_lesson(lesson, path.toStdString(), job);
    if (!QProcess::startDetached(QCoreApplication::applicationFilePath(), words))
      throw std::runtime_error("The presenter could not be started.");
  });
}

}  // namespace nearwalk
