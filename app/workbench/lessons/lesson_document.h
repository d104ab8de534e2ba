#pragma once

#include "app/lesson/lesson_player.h"
#include "app/workbench/lessons/lesson_draft.h"

class QWidget;

namespace nearwalk {

/// The lesson that the workbench has open: where it is saved, whether it has changed, and what can be done with it.
class LessonDocument {
 public:
  /// Brings back the unsaved lesson of an earlier window, if there is one. Dialogs open over `parent`.
  LessonDocument(Session& session, QWidget* parent);

  [[nodiscard]] LessonPlayer& player() { return player_; }
  [[nodiscard]] bool unsaved() const { return player_.lesson() != saved_; }
  [[nodiscard]] Task& task() { return task_; }

  /// These two first ask about a lesson that is not saved.
  void begin(const Lesson& lesson);
  void open(const QString& path);
  /// Takes a changed lesson, with the slide that is now the current one.
  void edit(Lesson lesson, std::size_t position);
  void save_as();
  /// ".pdf" or ".html".
  void export_slides(const QString& suffix);
  /// Starts the presenter on this lesson, or on the scene that is shown if there is none.
  void present(int monitor);

 private:
  using Reader = std::function<void(const Lesson&, const std::vector<std::string>& warnings)>;

  void read(const QString& path, const Reader& take);
  [[nodiscard]] bool may_leave();
  void take(const Lesson& lesson, const QString& path);
  [[nodiscard]] QString ask_for_path(const QString& title, const QString& suffix, const QString& suggestion);

  Session& session_;
  QWidget* parent_;
  LessonPlayer player_;
  Lesson saved_;
  QString path_;
  LessonDraft draft_;
  Task task_;
};

}  // namespace nearwalk
