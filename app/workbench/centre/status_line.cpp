#include <QHBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>

#include "app/session/live_charts.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

class StatusLine : public Panel {
 public:
  explicit StatusLine(Session& session)
      : Panel(session),
        summary_(plain_label({}, true)),
        activity_(plain_label({}, true)),
        bar_(new QProgressBar),
        cancel_(push_button("Cancel", "Stop the work in flight. (Esc)", [&session] { session.cancel(); })) {
    summary_->setWordWrap(false);
    summary_->setMinimumWidth(100);
    activity_->setWordWrap(false);
    bar_->setAccessibleName("Progress");
    bar_->setFixedSize(120, 8);
    bar_->setTextVisible(false);
    cancel_->setFlat(true);
    setFixedHeight(22);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 0, 4, 0);
    row->addWidget(summary_, 1);
    for (QWidget* part : std::initializer_list<QWidget*>{activity_, bar_, cancel_}) row->addWidget(part);
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::statistics)) != 0 && session_.viewer.ready()) {
      const Dataset& points = *session_.viewer.engine()->points;
      summary_->setText(to_qt(summary_of(*session_.viewer.engine(), session_.statistics.evaluation().get())));
      window()->setWindowTitle(points.name.empty() ? "Nearwalk" : to_qt(points.name + " — Nearwalk"));
    }
    if ((changes & change::progress) == 0) return;
    const auto progress = session_.activity();
    for (QWidget* part : std::initializer_list<QWidget*>{activity_, bar_, cancel_})
      part->setVisible(progress.has_value());
    if (!progress) return;
    activity_->setText(to_qt(progress->activity));
    bar_->setValue(static_cast<int>(100 * progress->share));
  }

 private:
  QLabel* summary_;
  QLabel* activity_;
  QProgressBar* bar_;
  QPushButton* cancel_;
};

}  // namespace

QWidget* make_status_line(Session& session) { return new StatusLine(session); }

}  // namespace nearwalk
