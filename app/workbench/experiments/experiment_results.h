#pragma once

#include <QWidget>
#include <map>

#include "app/session/session.h"
#include "app/workbench/experiments/experiment_order.h"

class QGridLayout;
class QLabel;
class QVBoxLayout;

namespace nearwalk {

class ChartView;

/// The findings, charts and files of a run, a section for each experiment.
class ExperimentResults : public QWidget {
 public:
  explicit ExperimentResults(Session& session);

  void clear();
  void show_report(const ExperimentReport& report);

 private:
  struct Section {
    QWidget* widget = nullptr;
    QLabel* findings = nullptr;
    QGridLayout* grid = nullptr;
    QLabel* notes = nullptr;
    std::vector<ChartView*> charts;
  };

  Section add_section(const std::string& name);

  Session& session_;
  QVBoxLayout* column_;
  QLabel* nothing_yet_;
  std::map<std::string, Section> sections_;
};

}  // namespace nearwalk
