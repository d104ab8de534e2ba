#include <fmt/format.h>

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QPushButton>

#include "app/session/diagnosis_views.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/settings/setting.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// Why the search that is shown missed, and the way that it should have taken.
class ExplanationSection final : public WorkingPanel {
 public:
  explicit ExplanationSection(Session& session)
      : WorkingPanel(session, "explanation", heading_label("This search")),
        words_(plain_label()),
        chart_(new ChartView(session, "Distance along the needed path", 150)),
        whole_(new QCheckBox("Whole path")) {
    words_->setObjectName("words");
    words_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    chart_->setMaximumHeight(170);
    apply_ = push_button("Use beam", "Searches again with the beam that this query needs.",
                         [this] { session_.request.set("beam", std::to_string(needed_)); });
    apply_->setObjectName("apply");
    whole_->setFocusPolicy(Qt::TabFocus);
    whole_->setToolTip("Charts the path from its start to the true neighbour, and not only around its hill.");
    connect(whole_, &QCheckBox::toggled, this, [this] { show_chart(); });

    auto* row = new QHBoxLayout;
    row->addWidget(apply_);
    row->addWidget(push_button("Next miss", "Shows the next query that fails.", [this] { session_.next_miss(); }));
    row->addStretch();
    row->addWidget(whole_);
    column_->addLayout(row);
    column_->addWidget(words_);
    column_->addWidget(chart_);
  }

 private:
  [[nodiscard]] Subject subject() const override {
    const auto engine = session_.viewer.engine();
    return {{engine->graph, engine->queries},
            statistics_key(engine->settings) + stage_key(engine->settings, {Stage::one_query})};
  }

  // The old words stay, greyed, so that the panel keeps its height while a slider moves.
  [[nodiscard]] Task::Work begin() override {
    for (QWidget* stale : std::initializer_list<QWidget*>{words_, apply_}) stale->setEnabled(false);
    around_hill_ = all_the_way_ = {};
    show_chart();
    if (session_.viewer.shown().main_run().insertion) {
      words_->setText("An insertion is shown, which has no misses to explain.");
      return {};
    }
    return [this, search = session_.viewer.shown().main_run()](const Job& job, const Task::Deliver& deliver) {
      deliver([this, search, told = explain(search, job)] { take(search, told); });
    };
  }

  void take(const OneSearch& search, const Explanation& told) {
    words_->setText(to_qt(fmt::format("{}", fmt::join(explanation_in_words(search, told), " "))));
    words_->setEnabled(true);
    needed_ = told.beam.width.value_or(0);
    const bool settable = needed_ > 0 && static_cast<double>(needed_) <= setting_named("beam").range.greatest;
    apply_->setEnabled(settable && std::cmp_not_equal(needed_, search.engine->settings.beam));
    apply_->setText(settable ? QString("Use beam %1").arg(needed_) : "Use beam");
    around_hill_ = needed_path_chart(search, told, false);
    all_the_way_ = needed_path_chart(search, told, true);
    whole_->setVisible(told.hill && told.path.size() > short_path);
    chart_->setVisible(!told.path.empty());
    show_chart();
    if (search.engine->settings.expect.empty()) set_overlay(needed_path_overlay(search, told));
  }

  void show_chart() { chart_->set_chart(whole_->isChecked() ? all_the_way_ : around_hill_); }

  QLabel* words_;
  ChartView* chart_;
  QCheckBox* whole_;
  QPushButton* apply_;
  std::size_t needed_ = 0;
  Chart around_hill_;
  Chart all_the_way_;
};

}  // namespace

QWidget* make_explanation_section(Session& session) { return new ExplanationSection(session); }

}  // namespace nearwalk
