#include <QComboBox>
#include <QEvent>
#include <QHeaderView>
#include <QLabel>
#include <QStackedWidget>
#include <QStandardItemModel>
#include <QStyledItemDelegate>
#include <QTreeView>
#include <QVBoxLayout>
#include <algorithm>
#include <cmath>

#include "app/session/live_charts.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/drawing/placed_search.h"
#include "render/drawing/wording.h"
#include "render/look/theme.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

constexpr int beam_row_height = 16;

class TightRows : public QStyledItemDelegate {
 public:
  using QStyledItemDelegate::QStyledItemDelegate;
  [[nodiscard]] QSize sizeHint(const QStyleOptionViewItem& /*option*/, const QModelIndex& /*index*/) const override {
    return {0, beam_row_height};
  }
};

/// The beam after a step, nearest first, with what will become of each node.
class BeamList : public QTreeView {
 public:
  BeamList();
  void show_step(const PlacedSearch& placed, std::size_t step, const Theme& theme);
  /// Takes the height of up to ten rows, within `room`.
  void fit(std::size_t rows, int room);

 private:
  QStandardItemModel rows_{0, 3};
};

BeamList::BeamList() {
  setAccessibleName("The beam");
  setModel(&rows_);
  rows_.setHorizontalHeaderLabels({"The beam", "Distance", "State"});
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setEditTriggers(NoEditTriggers);
  setSelectionMode(NoSelection);
  setFocusPolicy(Qt::TabFocus);
  setFrameShape(NoFrame);
  setItemDelegate(new TightRows(this));
  header()->setStretchLastSection(false);
  header()->setSectionResizeMode(0, QHeaderView::Stretch);
  header()->resizeSection(1, 92);
  header()->resizeSection(2, 86);
}

void BeamList::fit(std::size_t rows, int room) {
  const int heading = header()->sizeHint().height();
  const int fitting = std::max(3, (room - heading) / beam_row_height);
  setFixedHeight(heading + beam_row_height * std::min(fitting, static_cast<int>(std::clamp<std::size_t>(rows, 1, 10))));
}

void BeamList::show_step(const PlacedSearch& placed, std::size_t step, const Theme& theme) {
  constexpr std::size_t most_rows = 300;
  const Trace& trace = placed.trace();
  const Dataset& points = placed.points();
  const bool reranked = step > trace.steps.size() && !trace.reranked.empty();
  const std::vector<Neighbour> beam = reranked ? trace.reranked : trace.beam_after(step);
  NodeSet expanded;
  for (std::size_t i = 1; i <= std::min(step, trace.steps.size()); ++i) {
    if (placed.layer(i) == placed.layer(step)) expanded.insert(trace.steps[i - 1].node);
  }
  const std::size_t count = std::min(beam.size(), most_rows);
  rows_.setRowCount(static_cast<int>(count + (beam.size() > count ? 1 : 0)));
  const auto set = [&](std::size_t row, int column, const std::string& text, Colour colour) {
    const QModelIndex cell = rows_.index(static_cast<int>(row), column);
    rows_.setData(cell, to_qt(text));
    rows_.setData(cell, to_qt(colour), Qt::ForegroundRole);
  };
  for (std::size_t row = 0; row < count; ++row) {
    const NodeId node = beam[row].node;
    const bool right = !placed.search.nearest.empty() && placed.search.passes(node) &&
                       points.key(trace.query, node) <= placed.search.nearest.back().key;
    const bool next = step < trace.steps.size() && trace.steps[step].node == node;
    const bool done = !next && expanded.contains(node);
    const Colour ink = right ? theme.look(Role::nearest).colour : theme.text;
    set(row, 0, fmt::format("{}  {}{}", points.id_text(node), label_in_words(points.label(node)), right ? " ◆" : ""),
        ink);
    set(row, 1, distance_in_words(points.metric, points.distance(trace.query, node)), ink);
    set(row, 2,
        reranked ? "re-ranked"
        : next   ? "next"
        : done   ? "expanded"
                 : "waiting",
        theme.look(done ? Role::expanded : Role::beam).colour);
  }
  for (int column = 0; beam.size() > count && column < 3; ++column) {
    set(count, column, column == 0 ? fmt::format("{} more", with_commas(beam.size() - count)) : "", theme.faint_text);
  }
}

/// This search above, and many searches below.
class SearchPanel : public Panel {
 public:
  explicit SearchPanel(Session& session)
      : Panel(session),
        tally_(plain_label({}, true)),
        distance_(new ChartView(session_, "Distance by step", 90)),
        beam_(new BeamList),
        recall_text_(heading_label({})),
        means_(plain_label({}, true)),
        recall_(new ChartView(session_, "Recall as queries come in", 110)),
        steps_(new ChartView(session_, "Steps of a search", 110)),
        cost_(new ChartView(session_, "Error against distance computations", 110)) {
    cost_->setObjectName("cost");
    recall_text_->setObjectName("recall");
    distance_->on_scrub = [this](double x) {
      session_.playback.seek(std::round(playhead_at(session_.viewer.shown(), x)));
    };
    cost_->on_click = [this](ChartHit hit) { return_to(hit); };
    cost_->setToolTip("This graph at every beam, and a point for each setting tried. Click one to go there.");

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
    // The two share a part of fixed height, so that a wider beam moves no curve from under the mouse.
    auto* upper = new QVBoxLayout(upper_);
    upper->setContentsMargins(0, 0, 0, 0);
    upper->setSpacing(3);
    upper->addWidget(distance_, 1);
    upper->addWidget(beam_);
    upper_->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
    upper_->setMinimumHeight(170);
    upper_->installEventFilter(this);
    column->addWidget(upper_, 34);
    column->addSpacing(6);
    add_heading("Many searches", recall_text_);
    column->addWidget(means_);
    QWidget* response = make_response_view(session_);
    response->setObjectName("response");
    column->addWidget(response, 28);
    add_lower_charts(column);
  }

 protected:
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Resize) fit_beam();
    return false;
  }

  void refresh(unsigned changes) override {
    if ((changes & change::search) != 0) fit_beam();
    if ((changes & change::response) != 0) show_beam_curves();
    if ((changes & (change::search | change::playhead | change::theme)) != 0)
      show_search((changes & (change::search | change::theme)) != 0);
    if ((changes & change::statistics) != 0) show_statistics();
  }

 private:
  void add_lower_charts(QVBoxLayout* column) {
    auto* charts = new QStackedWidget;
    QWidget* baseline = make_hnsw_baseline(session_, *cost_);
    QComboBox* choice = choice_box("The lowest chart", [charts, baseline](int index) {
      charts->setCurrentIndex(index);
      baseline->setEnabled(index == 0);
    });
    choice->addItems({"Error against cost", "Steps of each search", "Recall so far"});
    for (ChartView* chart : {cost_, steps_, recall_}) charts->addWidget(chart);
    auto* row = new QHBoxLayout;
    row->addWidget(choice);
    row->addSpacing(6);
    row->addWidget(baseline, 1);
    column->addLayout(row);
    column->addWidget(charts, 15);
  }

  void fit_beam() {
    if (!session_.viewer.ready()) return;
    const SearchRecord& search = session_.viewer.shown().main().search;
    beam_->fit(std::max(search.beam, search.top), upper_->height() - 96);
  }

  void show_beam_curves() {
    const ResponseCurves& curves = session_.response.beam_curves();
    for (std::size_t i = 0; i < ShownSearches::most_panes; ++i) {
      std::optional<ChartView::Curve> shown;
      if (i < curves.size()) shown = {cost_series(curves[i]), [this, i](std::size_t point) { go_to_beam(i, point); }};
      cost_->set_curve(QString("beams %1").arg(i), std::move(shown));
    }
  }

  void go_to_beam(std::size_t curve, std::size_t point) {
    for (const ResponseStop& stop : session_.response.beam_curves().at(curve).stops) {
      if (stop.trial() != nullptr && point-- == 0) return take_method(stop.settings);
    }
  }

  void take_method(const Settings& settings) {
    session_.request.apply(Setup{session_.request.settings(), {settings}}.panes().front());
  }

  void show_search(bool is_new) {
    const ShownScene& shown = session_.viewer.shown();
    // The cursor moves a step at a time, so that the chart is not painted again for every frame.
    const double playhead = std::ceil(shown.playhead);
    if (std::exchange(shown_playhead_, playhead) == playhead && !is_new && session_.playback.moving()) return;
    ShownScene at_step = shown;
    at_step.playhead = playhead;
    distance_->set_chart(distance_chart(at_step));
    if (!session_.viewer.ready()) return;
    const std::size_t step = at_step.step_of(shown.main());
    tally_->setText(to_qt(tally(shown.main(), step)));
    beam_->show_step(shown.main(), step, session_.viewer.theme());
  }

  void show_statistics() {
    const Statistics& statistics = session_.statistics;
    const Evaluation* evaluation = statistics.evaluation().get();
    recall_->set_chart(recall_chart(evaluation));
    steps_->set_chart(steps_histogram(evaluation));
    Chart cost = cost_chart(statistics.trials(), evaluation != nullptr);
    cost.y.log = true;
    cost_->set_chart(std::move(cost));
    const Settings& settings = session_.request.settings();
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
    const std::vector<Trial>& trials = session_.statistics.trials();
    if (hit.series != 0 || hit.point >= trials.size()) return;
    take_method(trials[hit.point].settings);
  }

  QWidget* upper_ = new QWidget;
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
