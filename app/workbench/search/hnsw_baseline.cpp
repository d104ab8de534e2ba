#include <QCheckBox>

#include "app/session/diagnosis_views.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/build/builders.h"
#include "core/engine/options.h"

namespace nearwalk {
namespace {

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

QWidget* make_hnsw_baseline(Session& session, ChartView& chart) {
  return new BaselineOption(session, chart, new QCheckBox("Add HNSW"));
}

}  // namespace nearwalk
