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
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// The report on the whole graph, made unasked where that is cheap.
class GraphSection final : public WorkingPanel {
 public:
  explicit GraphSection(Session& session)
      : WorkingPanel(session, "graph report", heading_label("The graph")),
        words_(plain_label()),
        mark_(new QCheckBox("Mark the unreachable nodes")),
        chart_(new ChartView(session, "Nodes by in-degree", 110)) {
    words_->setObjectName("words");
    words_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    chart_->setMaximumHeight(130);
    examine_ = push_button("Examine", "Computes every edge of the graph, which searches alone never do.", [this] {
      asked_for_ = session_.viewer.engine()->graph;
      restart();
    });
    examine_->setObjectName("examine");
    mark_->setFocusPolicy(Qt::TabFocus);
    connect(mark_, &QCheckBox::toggled, this, [this] { show_marks(); });
    for (QWidget* widget : std::initializer_list<QWidget*>{words_, examine_, mark_, chart_}) column_->addWidget(widget);
  }

 private:
  [[nodiscard]] Subject subject() const override {
    const auto engine = session_.viewer.engine();
    return {{engine->graph}, stage_key(engine->settings, {Stage::links})};
  }

  [[nodiscard]] Task::Work begin() override {
    const auto engine = session_.viewer.engine();
    const bool wanted = all_edges_are_cheap(*engine) || asked_for_.lock() == engine->graph;
    unreachable_.reset();
    say_meanwhile(words_, wanted ? "Examining…"
                                 : "Most edges of this graph have not been computed, and a report needs them all.");
    examine_->setText(to_qt("Examine all " + counted(engine->points->size(), "node")));
    examine_->setVisible(!wanted);
    mark_->hide();
    chart_->set_chart({});
    chart_->setVisible(wanted);
    if (!wanted) return {};
    return [this, engine](const Job& job, const Task::Deliver& deliver) {
      deliver([this, engine, report = report_graph(*engine, job)] { take(report, *engine); });
    };
  }

  void take(const GraphReport& report, const Engine& engine) {
    words_->setText(to_qt(fmt::format("{}", fmt::join(report_in_words(report, engine), " "))));
    chart_->set_chart(in_degree_chart(report));
    if (!report.unreachable.empty()) unreachable_ = unreachable_overlay(report);
    mark_->setVisible(unreachable_.has_value());
    show_marks();
  }

  void show_marks() { set_overlay(mark_->isChecked() ? unreachable_ : std::nullopt); }

  QLabel* words_;
  QCheckBox* mark_;
  ChartView* chart_;
  QPushButton* examine_;
  std::weak_ptr<const Graph> asked_for_;
  std::optional<Overlay> unreachable_;
};

}  // namespace

QWidget* make_graph_section(Session& session) { return new GraphSection(session); }

}  // namespace nearwalk
