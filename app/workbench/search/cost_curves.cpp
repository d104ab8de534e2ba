#include <QCheckBox>
#include <QHBoxLayout>

#include "app/session/diagnosis_views.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/build/builders.h"
#include "core/engine/options.h"

namespace nearwalk {
namespace {

class BeamsOption final : public WorkingPanel {
 public:
  BeamsOption(Session& session, ChartView& chart, QCheckBox* box)
      : WorkingPanel(session, "beams", box), chart_(chart), box_(box) {
    box->setFocusPolicy(Qt::TabFocus);
    box->setToolTip(
        tooltip_of("Measures this graph over a range of beams. Click a point of the curve to use its beam."));
    connect(box, &QCheckBox::toggled, this, [this] { follow_subject(); });
  }

 private:
  [[nodiscard]] Subject subject() const override {
    const auto engine = session_.viewer.engine();
    Settings any_beam = engine->settings;
    any_beam.beam = 1;
    return {{engine->graph, engine->queries}, fmt::format("{} {}", box_->isChecked(), statistics_key(any_beam))};
  }

  [[nodiscard]] Task::Work begin() override {
    chart_.set_curve(objectName(), {});
    if (!box_->isChecked()) return {};
    return [this, engine = session_.viewer.engine()](const Job& job, const Task::Deliver& deliver) {
      std::ignore = beam_curve(*engine, job,
                               [&](const std::vector<BeamPoint>& curve) { deliver([this, curve] { take(curve); }); });
    };
  }

  void take(const std::vector<BeamPoint>& curve) {
    const auto use = [this, curve](std::size_t point) {
      session_.request.set("beam", std::to_string(curve[point].beam));
    };
    chart_.set_curve(objectName(), ChartView::Curve{beam_series(curve), use});
  }

  ChartView& chart_;
  QCheckBox* box_;
};

class BaselineOption final : public WorkingPanel {
 public:
  BaselineOption(Session& session, ChartView& chart, QCheckBox* box)
      : WorkingPanel(session, "baseline", box), chart_(chart), box_(box) {
    box->setFocusPolicy(Qt::TabFocus);
    box->setToolTip(
        tooltip_of("Builds an HNSW graph of these points with hnswlib, and measures it over a range of ef."));
    connect(box, &QCheckBox::toggled, this, [this] { follow_subject(); });
  }

 private:
  [[nodiscard]] static std::string recipe_of(const Settings& settings) {
    return fmt::format("{} {} {}", settings.hnsw_m, settings.ef_construction, settings.seed);
  }

  [[nodiscard]] Subject subject() const override {
    const auto engine = session_.viewer.engine();
    return {{engine->queries},
            fmt::format("{} {} {}", box_->isChecked(), recipe_of(engine->settings), engine->settings.top)};
  }

  [[nodiscard]] Task::Work begin() override {
    const auto engine = session_.viewer.engine();
    chart_.set_curve(objectName(), {});
    if (built_on_.lock() != engine->points || recipe_ != recipe_of(engine->settings)) built_.reset();
    built_on_ = engine->points;
    recipe_ = recipe_of(engine->settings);
    if (!box_->isChecked()) return {};
    return [this, engine, built = built_](const Job& job, const Task::Deliver& deliver) {
      const auto graph =
          built ? built
                : std::make_shared<const Graph>(hnsw_graph(*engine->points, hnsw_options(engine->settings), job));
      deliver([this, graph] { built_ = graph; });
      std::ignore = hnsw_baseline(*engine, graph, job, [&](const std::vector<BeamPoint>& curve) {
        deliver([this, series = baseline_series(curve, engine->settings)] {
          chart_.set_curve(objectName(), ChartView::Curve{series});
        });
      });
    };
  }

  ChartView& chart_;
  QCheckBox* box_;
  std::shared_ptr<const Graph> built_;  ///< Kept for other queries and another K, since building is the slow part.
  std::weak_ptr<const Dataset> built_on_;
  std::string recipe_;
};

}  // namespace

QLayout* make_cost_curves(Session& session, ChartView& chart) {
  auto* row = new QHBoxLayout;
  row->addWidget(new BeamsOption(session, chart, new QCheckBox("Other beams")));
  row->addWidget(new BaselineOption(session, chart, new QCheckBox("Compare with HNSW")));
  return row;
}

}  // namespace nearwalk
