#include <QLabel>
#include <QVBoxLayout>
#include <cmath>

#include "app/session/live_charts.h"
#include "app/workbench/search/beam_list.h"
#include "app/workbench/search/cost_curves.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/scene/narration.h"
#include "render/scene/wording.h"

namespace nearwalk {
namespace {

/// This search above, and many searches below.
class SearchPanel : public Panel {
 public:
  explicit SearchPanel(Session& session)
      : Panel(session),
        tally_(plain_label({}, true)),
        distance_(new ChartView(session_, "Distance by step", 140)),
        beam_(new BeamList),
        recall_text_(heading_label({})),
        means_(plain_label({}, true)),
        recall_(new ChartView(session_, "Recall as queries come in", 92)),
        steps_(new ChartView(session_, "Steps of a search", 92)),
        cost_(new ChartView(session_, "Error against distance computations", 120)) {
    cost_->setObjectName("cost");
    recall_text_->setObjectName("recall");
    distance_->on_scrub = [this](double x) { session_.seek(std::round(playhead_at(session_.showing(), x))); };
    cost_->on_click = [this](ChartHit hit) { return_to(hit); };
    cost_->setToolTip("A point for each setting tried. Click one to return to it.");

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 8, 8, 4);
    column->setSpacing(3);
    const auto add_heading = [&](const QString& title, QLabel* beside) {
      auto* row = new QHBoxLayout;
      row->addWidget(heading_label(title));
      beside->setWordWrap(false);
      beside->setMinimumWidth(80);
      beside->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
      row->addWidget(beside, 1);
      column->addLayout(row);
    };
    add_heading("This search", tally_);
    column->addWidget(distance_, 4);
    column->addWidget(beam_);
    column->addSpacing(6);
    add_heading("Many searches", recall_text_);
    column->addWidget(means_);
    column->addWidget(recall_, 2);
    column->addWidget(steps_, 2);
    column->addWidget(cost_, 4);
    column->addLayout(make_cost_curves(session_, *cost_));
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::playhead | change::theme)) != 0)
      show_search((changes & (change::search | change::theme)) != 0);
    if ((changes & change::statistics) != 0) show_statistics();
  }

 private:
  void show_search(bool is_new) {
    const Showing& showing = session_.showing();
    // The cursor moves a step at a time, so that the chart is not painted again for every frame.
    const double playhead = std::ceil(showing.playhead);
    if (std::exchange(shown_playhead_, playhead) == playhead && !is_new && session_.moving()) return;
    Showing at_step = showing;
    at_step.playhead = playhead;
    distance_->set_chart(distance_chart(at_step));
    if (!session_.ready()) return;
    const std::size_t step = at_step.step_of(showing.main());
    tally_->setText(to_qt(tally(showing.main(), step)));
    beam_->show_step(showing.main(), step, session_.theme());
  }

  void show_statistics() {
    const Statistics& statistics = session_.statistics();
    const Evaluation* evaluation = statistics.evaluation().get();
    recall_->set_chart(recall_chart(evaluation));
    steps_->set_chart(steps_histogram(evaluation));
    cost_->set_chart(cost_chart(statistics.trials(), evaluation != nullptr));
    const Settings& settings = session_.settings();
    const std::string at_top = settings.top > 1 || !settings.generated() ? fmt::format("@{}", settings.top) : "";
    recall_text_->setText(evaluation == nullptr
                              ? ""
                              : to_qt(fmt::format("recall{} {:.3f} ({:.3f}–{:.3f})", at_top, evaluation->recall,
                                                  evaluation->recall_interval.low, evaluation->recall_interval.high)));
    if (evaluation == nullptr) return means_->setText(" ");

    means_->setText(to_qt(fmt::format(
        "{}{} queries · {:.1f} steps · {} distances{}", with_commas(evaluation->results.size()),
        statistics.complete() ? "" : " of " + with_commas(statistics.planned()), evaluation->steps,
        with_commas(static_cast<std::size_t>(std::llround(evaluation->distances))),
        settings.c > 1 || settings.planted > 0 ? fmt::format(" · within c·R: {:.3f}", evaluation->success) : "")));
  }

  void return_to(ChartHit hit) {
    const std::vector<Trial>& trials = session_.statistics().trials();
    if (hit.series != 0 || hit.point >= trials.size()) return;
    session_.apply(Setup{session_.settings(), {trials[hit.point].settings}}.panes().front());
  }

  QLabel* tally_;
  ChartView* distance_;
  BeamList* beam_;
  QLabel* recall_text_;
  QLabel* means_;
  ChartView* recall_;
  ChartView* steps_;
  ChartView* cost_;
  double shown_playhead_ = -1;
};

}  // namespace

void add_search_panel(Workbench& workbench) { workbench.add_tab("Search", new SearchPanel(workbench.session)); }

}  // namespace nearwalk
