#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QTabWidget>
#include <QTableView>
#include <QVBoxLayout>

#include "app/session/diagnosis_views.h"
#include "app/workbench/diagnosis/query_table.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// The queries, worst first, and what their misses have in common.
class QueriesSection final : public WorkingPanel {
 public:
  explicit QueriesSection(Session& session)
      : WorkingPanel(session, "queries", heading_label("Queries")),
        model_(new QueryTable(this)),
        table_(new QTableView),
        words_(plain_label()) {
    words_->setObjectName("words");
    words_->setAlignment(Qt::AlignTop);
    words_->setMinimumHeight(3 * words_->fontMetrics().lineSpacing());
    arrange_table();
    const auto replay = [this](const QModelIndex& index) {
      session_.request.show_query(model_->query_in(index.row()));
    };
    connect(table_, &QTableView::clicked, this, replay);
    connect(table_, &QTableView::activated, this, replay);
    connect(model_, &QueryTable::modelReset, this, [this] { mark_shown_query(); });
    column_->addWidget(table_);
    column_->addWidget(words_);
  }

 private:
  void arrange_table() {
    table_->setModel(model_);
    table_->setAccessibleName("Queries, worst first");
    table_->setFocusPolicy(Qt::TabFocus);
    table_->setTabKeyNavigation(false);
    table_->setSelectionBehavior(QAbstractItemView::SelectRows);
    table_->setSelectionMode(QAbstractItemView::SingleSelection);
    table_->setAutoScroll(false);
    table_->setShowGrid(false);
    table_->setWordWrap(false);
    table_->setAlternatingRowColors(true);
    table_->setFrameShape(QFrame::NoFrame);
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setMinimumSectionSize(20);
    table_->verticalHeader()->setDefaultSectionSize(20);
    table_->horizontalHeader()->setMinimumSectionSize(30);
    table_->horizontalHeader()->setHighlightSections(false);
    table_->horizontalHeader()->setSortIndicator(QueryTable::recall, Qt::AscendingOrder);
    table_->setSortingEnabled(true);
    table_->setFixedHeight(table_->horizontalHeader()->sizeHint().height() + 6 * 20);
  }

  void refresh(unsigned changes) override {
    if ((changes & (change::statistics | change::search)) == 0 || !session_.viewer.ready()) return;
    follow_subject();
    // Sorting again for each batch of a million queries would hold up the window.
    const auto& evaluation = session_.statistics.evaluation();
    if (evaluation && 2 * std::ssize(evaluation->results) > 3 * model_->rowCount()) list_queries();
    if ((changes & change::search) != 0) mark_shown_query();
  }

  [[nodiscard]] Subject subject() const override {
    const Statistics& statistics = session_.statistics;
    if (statistics.complete()) return {{statistics.evaluation()}, "complete"};
    return {{session_.viewer.engine()->queries}, statistics_key(session_.request.settings())};
  }

  [[nodiscard]] Task::Work begin() override {
    list_queries();
    const bool complete = session_.statistics.complete();
    say_meanwhile(words_, complete ? "Explaining the misses…" : "Measuring…");
    if (!complete) return {};
    const auto engine = session_.viewer.engine();
    const std::size_t most = all_edges_are_cheap(*engine) ? 1000 : 20;
    return [this, engine, most, evaluation = session_.statistics.evaluation()](const Job& job,
                                                                               const Task::Deliver& deliver) {
      const auto hand_over = [&](const MissSurvey& survey) {
        deliver([this, survey] {
          model_->set_survey(survey);
          words_->setText(to_qt(survey.in_words()));
        });
      };
      hand_over(survey_misses(*engine, *evaluation, most, job, hand_over));
    };
  }

  void list_queries() {
    const auto queries = session_.viewer.engine()->queries;
    model_->set_evaluation(*queries, session_.statistics.evaluation());
    const bool labelled = !queries->labels.empty();
    table_->setColumnHidden(QueryTable::label, !labelled);
    for (int column = 0; column < QueryTable::column_count; ++column) {
      const bool narrow = labelled && column != QueryTable::label;
      table_->horizontalHeader()->setSectionResizeMode(column,
                                                       narrow ? QHeaderView::Interactive : QHeaderView::Stretch);
      if (narrow) table_->setColumnWidth(column, column == QueryTable::recall || column == QueryTable::beam ? 56 : 46);
    }
  }

  void mark_shown_query() {
    const auto position = session_.viewer.ready() ? session_.viewer.shown().main_run().query_position : std::nullopt;
    const int row = position ? model_->row_of(*position) : -1;
    if (row < 0) return table_->clearSelection();
    table_->setCurrentIndex(model_->index(row, 0));
  }

  QueryTable* model_;
  QTableView* table_;
  QLabel* words_;
};

}  // namespace

void add_diagnosis_panel(Workbench& workbench) {
  Session& session = workbench.session;
  auto* panel = new QWidget;
  auto* column = new QVBoxLayout(panel);
  column->setContentsMargins(8, 6, 8, 4);
  column->setSpacing(8);
  column->addWidget(make_losses_section(session));
  column->addWidget(make_tuning_section(session));
  // The table comes before the explanation, so that its rows stay under the pointer while that changes in length.
  column->addWidget(new QueriesSection(session));
  column->addWidget(make_explanation_section(session));
  column->addWidget(make_failure_map_section(session));
  column->addWidget(make_graph_section(session));
  column->addStretch();
  const int tab = workbench.add_tab("Diagnosis", panel);
  add_action(workbench.search, "Wh&y did it miss?", Qt::CTRL | Qt::Key_D,
             [&workbench, tab] { workbench.show_tab(tab); });
}

}  // namespace nearwalk
