#include "app/workbench/lessons/lesson_draft.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "render/paint/pen.h"

namespace nearwalk {

QString LessonDraft::folder() {
  return QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/nearwalk";
}

LessonDraft::LessonDraft(Session& session) : task_(std::make_unique<Task>(session.events)) {
  QDir().mkpath(folder());
  const QString extension = to_qt(lesson_extension);
  QStringList names = QDir(folder()).entryList({"draft-*" + extension}, QDir::Files, QDir::Time);
  names << "draft-" + QUuid::createUuid().toString(QUuid::Id128) + extension;
  for (const QString& name : names) {
    path_ = folder() + "/" + name;
    lock_ = std::make_unique<QLockFile>(path_ + ".lock");
    lock_->setStaleLockTime(0);  // Stale only once its process is gone.
    if (lock_->tryLock()) break;
  }
  task_->on_failure = [&session](const std::string& message) {
    session.events.tell({Notice::Kind::warning, "The lesson's safety copy is not up to date.  " + message});
  };
}

LessonDraft::~LessonDraft() {
  const bool unfinished = task_->busy();
  task_.reset();
  try {
    if (unfinished) last_write_();
  } catch (const std::exception& error) {
    fmt::print(stderr, "nearwalk: {}\n", error.what());
  }
}

void LessonDraft::keep(std::optional<Lesson> lesson) {
  last_write_ = [lesson = std::move(lesson), path = path_] {
    if (lesson) return save_lesson(*lesson, path.toStdString());
    if (!QFile::remove(path) && QFile::exists(path)) throw InputError("{} cannot be removed.", path.toStdString());
  };
  task_->start([write = last_write_](const Job& /*job*/, const Task::Deliver& /*deliver*/) { write(); });
}

}  // namespace nearwalk
