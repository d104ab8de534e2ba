#pragma once

#include <QLockFile>
#include <QString>
#include <memory>
#include <optional>

#include "app/lesson/lesson.h"
#include "app/session/session.h"

namespace nearwalk {

/// A copy of the lesson that has not been saved, which outlives a closed window or a crash. Each window has its own,
/// under a lock; one that is not locked is taken over by the next window that opens.
class LessonDraft {
 public:
  explicit LessonDraft(Session& session);
  /// Finishes the last write.
  ~LessonDraft();

  /// Where drafts are kept.
  [[nodiscard]] static QString folder();
  [[nodiscard]] const QString& path() const { return path_; }

  /// Writes the lesson in the background; with nothing, removes the draft.
  void keep(std::optional<Lesson> lesson);

 private:
  QString path_;
  std::unique_ptr<QLockFile> lock_;
  std::function<void()> last_write_;
  std::unique_ptr<Task> task_;
};

}  // namespace nearwalk
