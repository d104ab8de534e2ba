#include "app/workbench/experiments/experiment_results.h"

#include <QGridLayout>
#include <QLabel>

#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/widgets/widgets.h"

namespace nearwalk {
namespace {

void show_as_lines(QLabel* label, const std::vector<std::string>& sentences) {
  QStringList lines;
  for (const std::string& sentence : sentences) {
    if (!sentence.empty()) lines << to_qt(sentence);
  }
  label->setText(lines.join('\n'));
  label->setVisible(!lines.empty());
}

}  // namespace

ExperimentResults::ExperimentResults(Session& session)
    : session_(session),
      column_(new QVBoxLayout(this)),
      nothing_yet_(plain_label("Findings and charts appear here.", true)) {
  nothing_yet_->setAlignment(Qt::AlignCenter);
  column_->addWidget(nothing_yet_);
}

void ExperimentResults::clear() {
  for (const auto& [name, section] : sections_) delete section.widget;
  sections_.clear();
  nothing_yet_->show();
}

ExperimentResults::Section ExperimentResults::add_section(const std::string& name) {
  Section section{new QWidget, plain_label(), new QGridLayout, plain_label({}, true)};
  auto* column = new QVBoxLayout(section.widget);
  column->setContentsMargins(0, 0, 0, 8);
  column->addWidget(heading_label(to_qt(name)));
  column->addWidget(section.findings);
  column->addLayout(section.grid, 1);
  column->addWidget(section.notes);
  section.grid->setSpacing(10);
  for (QLabel* label : {section.findings, section.notes}) {
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    label->setMinimumWidth(100);  // Or a long path would widen the page.
  }
  column_->addWidget(section.widget);
  return section;
}

void ExperimentResults::show_report(const ExperimentReport& report) {
  nothing_yet_->hide();
  if (!sections_.contains(report.name)) sections_[report.name] = add_section(report.name);
  Section& section = sections_[report.name];
  // Views are kept from one report to the next, since one of them may have its menu open.
  for (std::size_t i = 0; i < report.summary.charts.size(); ++i) {
    if (i == section.charts.size()) {
      section.charts.push_back(new ChartView(session_, to_qt(report.name), 290));
      section.grid->addWidget(section.charts.back(), static_cast<int>(i / 2), static_cast<int>(i % 2));
    }
    section.charts[i]->set_chart(report.summary.charts[i]);
  }
  show_as_lines(section.findings, joined(report.summary.findings, report.warnings));
  std::vector<std::string> notes = {report.summary.footnote};
  for (const std::string& file : report.files) notes.push_back("Wrote " + file);
  show_as_lines(section.notes, notes);
}

}  // namespace nearwalk
