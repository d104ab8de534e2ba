#include <QBoxLayout>
#include <QComboBox>
#include <QLabel>

#include "app/session/diagnosis_views.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/settings/setting.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// Marks in the view where the search fails, as its query or its start is moved.
class FailureMapSection final : public WorkingPanel {
 public:
  explicit FailureMapSection(Session& session)
      : WorkingPanel(session, "failure map", heading_label("Failure map")),
        caption_(plain_label()),
        choice_(choice_box("Failure map", [this](int /*chosen*/) { choose(); })) {
    choice_->addItems({"None", "Queries that fail from this start", "Starts that fail for this query"});
    caption_->setObjectName("words");
    column_->addWidget(choice_);
    column_->addWidget(caption_);
  }

 private:
  enum Kind { none, queries, starts };

  /// A map covers all of the globe, of which a view that is fitted to the search may show a corner.
  void choose() {
    follow_subject();
    if (choice_->currentIndex() == none || !session_.viewer.ready()) return;
    const Camera camera = session_.viewer.shown().camera();
    if (camera.zoom > 1) session_.viewer.move_camera({.look = camera.look, .up = camera.up});
  }

  // Dragging the start leaves the map of starts as it is, and dragging the query the map of queries.
  [[nodiscard]] Subject subject() const override {
    const OneSearch& search = session_.viewer.shown().main_run();
    Settings settings = search.engine->settings;
    const int kind = choice_->currentIndex();
    settings.start = kind == starts ? "" : fmt::format("{} {}", search.trace.start(), search.trace.steps.front().layer);
    return {{search.engine->graph, search.engine->queries},
            std::to_string(kind) + statistics_key(settings) +
                (kind == starts ? stage_key(settings, {Stage::one_query}) : "")};
  }

  [[nodiscard]] Task::Work begin() override {
    const int kind = choice_->currentIndex();
    say_meanwhile(caption_, "Searching…");
    caption_->setVisible(kind != none);
    if (kind == none) return {};
    return [this, kind, search = session_.viewer.shown().main_run()](const Job& job, const Task::Deliver& deliver) {
      const auto hand_over = [&](const Overlay& overlay) {
        deliver([this, overlay] {
          caption_->setText(to_qt(overlay.note));
          set_overlay(overlay);
        });
      };
      hand_over(
          failure_overlay(search, kind == starts ? Layer::failing_starts : Layer::failing_queries, job, hand_over));
    };
  }

  QLabel* caption_;
  QComboBox* choice_;
};

}  // namespace

QWidget* make_failure_map_section(Session& session) { return new FailureMapSection(session); }

}  // namespace nearwalk
