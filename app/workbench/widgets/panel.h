#pragma once

#include <QWidget>
#include <memory>
#include <string>
#include <vector>

#include "app/session/session.h"

class QLabel;
class QProgressBar;
class QPushButton;
class QTimer;
class QVBoxLayout;

namespace nearwalk {

/// A widget that shows part of the session. It hears of changes only while it is visible, and of those that it missed
/// when it is shown again, so a hidden panel costs nothing.
class Panel : public QWidget {
 public:
  explicit Panel(Session& session);

 protected:
  /// `changes` are of namespace `change`; the first call has them all.
  virtual void refresh(unsigned changes) = 0;
  void showEvent(QShowEvent* event) override;

  Session& session_;

 private:
  unsigned missed_ = change::all;
  Events::Subscription subscription_;
};

/// A panel whose content is computed in spare time, while it is visible, and again only when its subject changes.
/// Its first row shows the progress, with a button to cancel the work or take it up again.
class WorkingPanel : public Panel {
 public:
  [[nodiscard]] bool working() const { return task_.busy(); }

 protected:
  /// What a result is about. The stages are not kept alive by it.
  struct Subject {
    std::vector<std::weak_ptr<const void>> stages;
    std::string key;
  };

  /// `name` is the object's and the overlay's; `heading` begins the first row.
  WorkingPanel(Session& session, const QString& name, QWidget* heading);

  /// These two are asked only while the session is ready.
  [[nodiscard]] virtual Subject subject() const = 0;
  /// Clears the old result, and gives the work for the new one, or none.
  [[nodiscard]] virtual Task::Work begin() = 0;

  /// Begins again if the subject has changed.
  void follow_subject();
  void restart();
  /// Words that stand until the result replaces them, or until the work is stopped.
  void say_meanwhile(QLabel* label, const QString& words);
  /// Drawn in the view while the panel is visible and its subject is shown.
  void set_overlay(std::optional<Overlay> overlay);

  void refresh(unsigned changes) override;
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

  QVBoxLayout* column_;

 private:
  void stop();
  void show_progress();

  std::optional<Subject> subject_;
  std::optional<Overlay> overlay_;
  bool stopped_ = false;  ///< Cancelled by the user, or failed.
  QLabel* waiting_label_ = nullptr;
  QString waiting_words_;
  QProgressBar* progress_;
  QPushButton* button_;
  QTimer* grace_;  ///< Work that is over before it runs out shows no progress, which would only flicker.
  Task task_;
};

}  // namespace nearwalk
