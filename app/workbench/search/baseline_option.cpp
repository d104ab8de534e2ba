#include <QCheckBox>

#include "app/session/diagnosis_views.h"
#include "app/workbench/diagnosis/sections.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/widgets/working_panel.h"
#include "core/index/hnsw_build.h"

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
    const auto engine = session_.engine();
    return {{engine->queries},
            fmt::format("{} {} {}", box_->isChecked(), recipe_of(engine->settings), engine->settings.top)};
  }

  [[nodiscard]] Task::Work begin() override {
    const auto engine = session_.engine();
    chart_.set_baselines({});
    if (built_on_.lock() != engine->points || recipe_ != recipe_of(engine->settings)) built_.reset();
    built_on_ = engine->points;
    recipe_ = recipe_of(engine->settings);
    if (!box_->isChecked()) return {};
    return [this, engine, built = built_](const Job& job, const Task::Deliver& deliver) {
      const auto graph =
          built ? built : std::make_shared<const Graph>(build_hnsw(*engine->points, engine->settings, job));
      deliver([this, graph] { built_ = graph; });
      std::ignore = hnsw_baseline(*engine, graph, job, [&](const std::vector<BaselinePoint>& curve) {
        deliver([this, series = baseline_series(curve, engine->settings)] { chart_.set_baselines({series}); });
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

QWidget* make_baseline_option(Session& session, ChartView& chart) {
  return new BaselineOption(session, chart, new QCheckBox("Compare with HNSW"));
}

}  // namespace nearwalk
