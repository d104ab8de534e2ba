#include "app/workbench/diagnosis/query_table.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "app/workbench/widgets/widgets.h"
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {

void QueryTable::set_evaluation(const Dataset& queries, std::shared_ptr<const Evaluation> evaluation) {
  beginResetModel();
  evaluation_ = std::move(evaluation);
  labels_ = queries.labels;
  beams_.clear();
  put_in_order();
  endResetModel();
}

void QueryTable::set_survey(const MissSurvey& survey) {
  for (const ExplainedMiss& miss : survey.worst) beams_[miss.query] = miss.explanation.beam.width.value_or(0);
  if (sorted_by_ == beam) return sort(beam, direction_);
  if (!order_.empty()) Q_EMIT dataChanged(index(0, beam), index(rowCount() - 1, beam));
}

int QueryTable::row_of(NodeId query) const {
  const auto found = std::ranges::find(order_, query);
  return found == order_.end() ? -1 : static_cast<int>(found - order_.begin());
}

int QueryTable::rowCount(const QModelIndex& parent) const {
  return parent.isValid() ? 0 : static_cast<int>(order_.size());
}

int QueryTable::columnCount(const QModelIndex& parent) const { return parent.isValid() ? 0 : column_count; }

QVariant QueryTable::data(const QModelIndex& index, int role) const {
  const NodeId query = query_in(index.row());
  if (role == Qt::DisplayRole) return text_of(query, index.column());
  if (role == Qt::ToolTipRole && index.column() == label && !labels_.empty())
    return tooltip_of(shortened(labels_[query], 400));
  if (role == Qt::TextAlignmentRole)
    return (Qt::AlignVCenter | (index.column() == label ? Qt::AlignLeft : Qt::AlignRight)).toInt();
  return {};
}

QVariant QueryTable::headerData(int column, Qt::Orientation orientation, int role) const {
  static constexpr std::array<std::pair<const char*, const char*>, column_count> headers = {{
      {"Query", "Its number, counted from 0."},
      {"Label", "Its label."},
      {"Recall", "The share of its true neighbours that were found."},
      {"Off by", "How much farther the first answer is than the true nearest."},
      {"Cost", "Distance computations."},
      {"Needs", "The smallest beam that finds all of its true neighbours."},
  }};
  if (orientation != Qt::Horizontal) return {};
  if (role == Qt::DisplayRole) return headers.at(column).first;
  return role == Qt::ToolTipRole ? headers.at(column).second : QVariant();
}

void QueryTable::sort(int column, Qt::SortOrder order) {
  beginResetModel();
  sorted_by_ = column;
  direction_ = order;
  put_in_order();
  endResetModel();
}

double QueryTable::value_of(NodeId query, int column) const {
  const QueryResult& result = evaluation_->results[query];
  if (column == recall) return result.recall;
  if (column == excess) return result.answer_distance - result.nearest_distance;
  if (column == distances) return result.distances;
  if (column != beam) return query;
  const std::size_t* known = beams_.find(query);
  if (known == nullptr) return 0;
  return *known == 0 ? INFINITY : static_cast<double>(*known);
}

QString QueryTable::text_of(NodeId query, int column) const {
  if (column == label) return labels_.empty() ? QString() : to_qt(shortened(labels_[query], 80));
  const double value = value_of(query, column);
  if (column == recall) return QString::number(value, 'f', 2);
  if ((column == excess || column == beam) && value == 0) return {};
  if (std::isinf(value)) return column == beam ? "none" : "∞";
  return column == excess && value < 100 ? QString::number(value, 'g', 3) : QString::number(value, 'f', 0);
}

void QueryTable::put_in_order() {
  order_ = evaluation_ ? worst_queries_first(*evaluation_) : std::vector<NodeId>();
  std::ranges::stable_sort(order_, [&](NodeId a, NodeId b) {
    if (direction_ == Qt::DescendingOrder) std::swap(a, b);
    if (sorted_by_ == label && !labels_.empty()) return labels_[a] < labels_[b];
    return value_of(a, sorted_by_) < value_of(b, sorted_by_);
  });
}

}  // namespace nearwalk
