#pragma once

#include <QAbstractTableModel>
#include <memory>

#include "core/diagnose/worst_queries.h"

namespace nearwalk {

/// The measured queries, a row each. Rows that sort alike stay worst first.
class QueryTable : public QAbstractTableModel {
 public:
  enum Column { number, label, recall, excess, distances, beam, column_count };

  using QAbstractTableModel::QAbstractTableModel;

  /// The evaluation may be null.
  void set_evaluation(const Dataset& queries, std::shared_ptr<const Evaluation> evaluation);
  void set_survey(const MissSurvey& survey);

  [[nodiscard]] NodeId query_in(int row) const { return order_[row]; }
  /// −1 if it has not been measured.
  [[nodiscard]] int row_of(NodeId query) const;

  [[nodiscard]] int rowCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] int columnCount(const QModelIndex& parent = {}) const override;
  [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
  [[nodiscard]] QVariant headerData(int column, Qt::Orientation orientation, int role) const override;
  void sort(int column, Qt::SortOrder order) override;

 private:
  [[nodiscard]] double value_of(NodeId query, int column) const;
  [[nodiscard]] QString text_of(NodeId query, int column) const;
  void put_in_order();

  std::shared_ptr<const Evaluation> evaluation_;
  std::vector<std::string> labels_;
  NodeMap<std::size_t> beams_;  ///< Of the misses that are explained; 0 if none helps.
  std::vector<NodeId> order_;
  int sorted_by_ = recall;
  Qt::SortOrder direction_ = Qt::AscendingOrder;
};

}  // namespace nearwalk
