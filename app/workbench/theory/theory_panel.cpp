#include <QComboBox>
#include <QLabel>
#include <QVBoxLayout>

#include "app/experiments/theory_charts.h"
#include "app/workbench/theory/theorem_card.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/settings/setting.h"
#include "render/chart/axis.h"

namespace nearwalk {
namespace {

std::string regime_in_words(const Situation& at) {
  const bool dense = at.regime == Regime::dense;
  return fmt::format("{} regime: d = {} {} log₂ n = {:.1f}", dense ? "Dense" : "Sparse", at.d, dense ? "≤" : ">",
                     std::log2(static_cast<double>(at.n)));
}

std::string threshold_in_words(const Situation& at) {
  if (!at.uniform) return "The theorems are about points uniform on a sphere, which these are not.";
  if (!at.threshold) return "The theorems are about the threshold graph, or the kNN graph that is like it.";
  const std::optional<double> M = at.M();
  if (!M) return "Edges reach beyond 90°, which no M describes.";
  if (at.given.graph == GraphKind::knn)
    return fmt::format("With k = {} this graph is like G(M) at M = {:.3g}.", at.given.k, *M);
  return fmt::format("At M = {:.3g} a node expects {} neighbours.", *M, readable_number(at.threshold->degree, 3));
}

/// One chart of measurement against theory, and the theorems below it.
class TheoryPanel : public Panel {
 public:
  explicit TheoryPanel(Session& session)
      : Panel(session),
        regime_(heading_label({})),
        summary_(plain_label()),
        choice_(choice_box("Theory chart", [this](int /*index*/) { update_chart(); })),
        chart_(new ChartView(session, "Measurement against theory", 270)),
        status_(plain_label({}, true)),
        theorems_(new QVBoxLayout) {
    for (const TheoryChart& chart : theory_charts()) choice_->addItem(to_qt(chart.label));
    chart_->setMaximumHeight(320);
    choice_->setObjectName("theory_choice");
    chart_->setObjectName("theory_chart");
    status_->setObjectName("theory_status");
    task_.on_progress = [this] { show_status(); };
    task_.on_failure = [this](const std::string& message) { chart_->set_chart({.empty_text = message}); };

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 8, 8, 8);
    column->setSpacing(5);
    column->addWidget(regime_);
    column->addWidget(summary_);
    column->addSpacing(4);
    column->addWidget(choice_);
    column->addWidget(chart_);
    column->addWidget(status_);
    column->addSpacing(4);
    theorems_->setSpacing(0);
    column->addLayout(theorems_);
    column->addWidget(plain_label(
        "The theorems are asymptotic. Here ≪ is read as <, so one that holds is no promise of recall.", true));
    column->addStretch(1);
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::search | change::theme)) == 0 || !session_.viewer.ready()) return;
    show_theorems(situation_of(session_.viewer.engine()->parameters()));
    update_chart();
  }

  void showEvent(QShowEvent* event) override {
    Panel::showEvent(event);
    update_chart();
  }

  void hideEvent(QHideEvent* /*event*/) override {
    if (task_.busy()) charted_.clear();
    task_.cancel();
  }

 private:
  [[nodiscard]] const TheoryChart& chosen() const { return theory_charts()[choice_->currentIndex()]; }

  void show_theorems(const Situation& situation) {
    regime_->setText(to_qt(regime_in_words(situation)));
    summary_->setText(to_qt(threshold_in_words(situation) + " " + long_links_verdict(situation)));
    const std::vector<Theorem> theorems = theorems_for(situation);
    while (cards_.size() < theorems.size()) theorems_->addWidget(cards_.emplace_back(new TheoremCard(session_)));
    const bool other_regime = std::exchange(shown_regime_, situation.regime) != situation.regime;
    const std::string_view main_theorem = situation.regime == Regime::dense ? "theorem1" : "theorem2";
    for (std::size_t i = 0; i < theorems.size(); ++i) {
      cards_[i]->show_theorem(theorems[i]);
      if (other_regime) cards_[i]->unfold(theorems[i].id == main_theorem);
    }
  }

  /// Measures again, unless nothing but the query that is shown has changed.
  void update_chart() {
    const std::shared_ptr<const Engine> engine = session_.viewer.engine();
    if (!engine) return;
    const std::string wanted = fmt::format("{} {} {}", chosen().name, static_cast<const void*>(engine->points.get()),
                                           statistics_key(engine->settings));
    if (std::exchange(charted_, wanted) == wanted) return;
    if (std::exchange(shown_chart_, &chosen()) != &chosen()) chart_->set_chart({.empty_text = "Measuring…"});
    task_.start(
        [this, engine, &chart = chosen()](const Job& job, const Task::Deliver& deliver) {
          deliver([this, made = chart.of(*engine, job)] { chart_->set_chart(made); });
        },
        engine->settings.threads);
  }

  void show_status() {
    const Task::Progress& progress = task_.progress();
    if (!task_.busy()) return status_->setText(to_qt(chosen().help));
    status_->setText(progress.activity.empty()
                         ? "Measuring…"
                         : to_qt(fmt::format("{}… {:.0f}%", progress.activity, 100 * progress.share)));
  }

  QLabel* regime_;
  QLabel* summary_;
  QComboBox* choice_;
  ChartView* chart_;
  QLabel* status_;
  QVBoxLayout* theorems_;
  std::vector<TheoremCard*> cards_;
  Regime shown_regime_ = Regime::automatic;
  const TheoryChart* shown_chart_ = nullptr;
  std::string charted_;  ///< What the chart that is shown, or is being made, depends on.
  Task task_{session_.events, {.spare_time = true}};
};

}  // namespace

void add_theory_panel(Workbench& workbench) { workbench.add_tab("Theory", new TheoryPanel(workbench.session)); }

}  // namespace nearwalk
