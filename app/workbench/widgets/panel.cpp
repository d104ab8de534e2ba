#include "app/workbench/widgets/panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QTimer>
#include <algorithm>

#include "app/workbench/widgets/widgets.h"

namespace nearwalk {

Panel::Panel(Session& session)
    : session_(session), subscription_(session.events.subscribe([this](unsigned changes) {
        missed_ |= changes;
        if (isVisible()) refresh(std::exchange(missed_, 0));
      })) {}

void Panel::showEvent(QShowEvent* /*event*/) {
  if (missed_ != 0) refresh(std::exchange(missed_, 0));
}

WorkingPanel::WorkingPanel(Session& session, const QString& name, QWidget* heading)
    : Panel(session),
      column_(new QVBoxLayout(this)),
      progress_(new QProgressBar),
      task_(session.events, {.spare_time = true}) {
  setObjectName(name);
  grace_ = new QTimer(this);
  grace_->setSingleShot(true);
  connect(grace_, &QTimer::timeout, this, [this] { show_progress(); });
  button_ =
      push_button("Cancel", "Stops this computation, or takes it up again.", [this] { stopped_ ? restart() : stop(); });
  button_->setObjectName("cancel");
  button_->setFixedHeight(22);
  progress_->setTextVisible(false);
  progress_->setFixedSize(40, 6);
  progress_->setAccessibleName(name + " progress");
  heading->setMinimumHeight(22);

  auto* row = new QHBoxLayout;
  row->addWidget(heading, 1);
  row->addWidget(progress_);
  row->addWidget(button_);
  column_->setContentsMargins(0, 0, 0, 0);
  column_->setSpacing(4);
  column_->addLayout(row);

  task_.on_progress = [this] { show_progress(); };
  task_.on_failure = [this](const std::string& message) {
    stop();
    session_.events.tell({Notice::Kind::error, message});
  };
  show_progress();
}

void WorkingPanel::follow_subject() {
  if (!session_.viewer.ready()) return;
  const Subject now = subject();
  const auto same = [](const auto& a, const auto& b) { return a.lock() == b.lock(); };
  if (!subject_ || subject_->key != now.key || !std::ranges::equal(subject_->stages, now.stages, same)) restart();
}

void WorkingPanel::restart() {
  if (!session_.viewer.ready()) return;
  subject_ = subject();
  stopped_ = false;
  task_.cancel();
  set_overlay({});
  grace_->start(300);
  if (Task::Work work = begin()) task_.start(std::move(work), session_.request.settings().threads);
  show_progress();
}

void WorkingPanel::stop() {
  stopped_ = true;
  task_.cancel();
  if (waiting_label_ != nullptr && waiting_label_->text() == waiting_words_) waiting_label_->setText("Stopped.");
}

void WorkingPanel::say_meanwhile(QLabel* label, const QString& words) {
  waiting_label_ = label;
  label->setText(waiting_words_ = words);
}

void WorkingPanel::set_overlay(std::optional<Overlay> overlay) {
  overlay_ = std::move(overlay);
  session_.viewer.set_overlay(objectName().toStdString(), isVisible() ? overlay_ : std::nullopt);
}

void WorkingPanel::refresh(unsigned changes) {
  if ((changes & change::search) == 0) return;
  follow_subject();
  // The session drops every overlay with the search, also one that still holds.
  set_overlay(overlay_);
}

void WorkingPanel::showEvent(QShowEvent* event) {
  Panel::showEvent(event);
  WorkingPanel::refresh(change::search);
}

void WorkingPanel::hideEvent(QHideEvent* /*event*/) {
  if (task_.busy()) subject_.reset();
  task_.cancel();
  session_.viewer.set_overlay(objectName().toStdString(), {});
}

void WorkingPanel::show_progress() {
  const bool lasting = task_.busy() && !grace_->isActive();
  progress_->setVisible(lasting);
  progress_->setValue(static_cast<int>(100 * task_.progress().share));
  progress_->setToolTip(tooltip_of(task_.progress().activity));
  button_->setVisible(lasting || stopped_);
  button_->setText(stopped_ ? "Try again" : "Cancel");
}

}  // namespace nearwalk
