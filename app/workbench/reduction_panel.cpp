#include <QLabel>
#include <QPushButton>
#include <QVBoxLayout>

#include "app/session/live_charts.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/reduce/reduction.h"

namespace nearwalk {
namespace {

/// The data before and after the map, and the map's training.
class ReductionPanel : public Panel {
 public:
  explicit ReductionPanel(Session& session)
      : Panel(session),
        name_(heading_label({})),
        summary_(plain_label({}, true)),
        before_(new ChartView(session, "The data before the map", 140)),
        after_(new ChartView(session, "The data after the map", 140)),
        distances_(new ChartView(session, "Distance to the nearest neighbour", 150)),
        loss_(new ChartView(session, "Loss of the learned map", 120)),
        task_(session.events, {.spare_time = true}) {
    name_->setObjectName("reduction_name");
    summary_->setObjectName("reduction_summary");
    loss_->setObjectName("reduction_loss");
    task_.on_failure = [this](const std::string& message) { summary_->setText(to_qt(message)); };

    auto* choices = new QHBoxLayout;
    add_choice(choices, "None", "none", "Walk among the points as they are.");
    add_choice(choices, "PCA", "pca", "Keep the directions in which the points vary most.");
    add_choice(choices, "Learned", "learned", "Train the paper's map, which spreads the points evenly over a sphere.");
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 8, 8, 4);
    column->setSpacing(3);
    column->addLayout(choices);
    column->addWidget(name_);
    column->addWidget(summary_);
    for (ChartView* chart : {before_, after_, distances_, loss_}) column->addWidget(chart, 1);
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & change::search) != 0 && session_.viewer.ready()) show_engine(session_.viewer.engine());
    if ((changes & (change::curves | change::search | change::setup)) != 0) show_loss((changes & change::curves) != 0);
  }

 private:
  void add_choice(QHBoxLayout* row, const QString& text, const char* value, const QString& help) {
    QPushButton* button = push_button(text, help, [this, value] {
      // The preset would go on choosing the reduction itself.
      session_.request.set("preset", "none", "reduce");
      session_.request.set("reduce", value, "reduce");
      session_.request.end_gesture();
    });
    button->setObjectName(QString("reduce_") + value);
    row->addWidget(button);
  }

  void show_engine(const std::shared_ptr<const Engine>& engine) {
    if (std::exchange(shown_, engine->mapped).lock() == engine->mapped) return;
    std::string name = engine->reduction ? engine->reduction->name() : "No reduction";
    name.front() = static_cast<char>(std::toupper(name.front()));
    name_->setText(to_qt(name));
    show_charts({.summary = "Measuring…"});
    task_.start([this, engine](const Job& job, const Task::Deliver& deliver) {
      deliver([this, charts = reduction_charts(*engine, job)] { show_charts(charts); });
    });
  }

  void show_charts(const ReductionCharts& charts) {
    summary_->setText(to_qt(charts.summary));
    before_->set_chart(charts.before);
    after_->set_chart(charts.after);
    distances_->set_chart(charts.distances);
  }

  /// A map that is being trained is not yet the engine's, so its loss comes from the session.
  void show_loss(bool plotted) {
    const auto live = session_.curves().find(std::string(loss_curve));
    if (!session_.searching() || session_.request.settings().reduce != Reduce::learned) {
      loss_->set_chart(loss_chart(session_.viewer.ready() ? session_.viewer.engine()->reduction.get() : nullptr));
    } else if (plotted && live != session_.curves().end()) {
      loss_->set_chart(loss_chart(live->second, session_.request.settings().epochs));
    }
  }

  QLabel* name_;
  QLabel* summary_;
  ChartView* before_;
  ChartView* after_;
  ChartView* distances_;
  ChartView* loss_;
  std::weak_ptr<const Dataset> shown_;
  Task task_;
};

}  // namespace

void add_reduction_panel(Workbench& workbench) {
  workbench.add_tab("Reduction", new ReductionPanel(workbench.session));
}

}  // namespace nearwalk
