#include "app/workbench/search/beam_list.h"

#include <QHeaderView>
#include <unordered_set>

#include "render/paint/pen.h"
#include "render/scene/wording.h"

namespace nearwalk {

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
  setFixedHeight(96);
  header()->setStretchLastSection(false);
  header()->setSectionResizeMode(0, QHeaderView::Stretch);
  header()->resizeSection(1, 92);
  header()->resizeSection(2, 86);
}

void BeamList::show_step(const Layout& layout, std::size_t step, const Theme& theme) {
  constexpr std::size_t most_rows = 300;
  const Trace& trace = layout.trace();
  const Dataset& points = layout.points();
  const bool reranked = step > trace.steps.size();
  const std::vector<Neighbour> beam = reranked ? trace.reranked : trace.beam_after(step);
  std::unordered_set<NodeId> expanded;
  for (std::size_t i = 1; i <= std::min(step, trace.steps.size()); ++i) {
    if (layout.layer(i) == layout.layer(step)) expanded.insert(trace.steps[i - 1].node);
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
    const bool right =
        !layout.search.nearest.empty() && points.key(trace.query, node) <= layout.search.nearest.back().key;
    const bool next = step < trace.steps.size() && trace.steps[step].node == node;
    const bool done = !next && expanded.contains(node);
    const Colour ink = right ? theme.look(Role::nearest).colour : theme.text;
    set(row, 0, fmt::format("{}  {}{}", points.id(node), label_in_words(points.label(node)), right ? " ◆" : ""), ink);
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

}  // namespace nearwalk
