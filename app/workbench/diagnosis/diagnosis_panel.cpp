#include <QTabWidget>
#include <QVBoxLayout>

#include "app/workbench/workbench.h"

namespace nearwalk {

void add_diagnosis_panel(Workbench& workbench) {
  Session& session = workbench.session;
  auto* panel = new QWidget;
  auto* column = new QVBoxLayout(panel);
  column->setContentsMargins(8, 6, 8, 4);
  column->setSpacing(8);
  // The table comes first, so that its rows stay under the pointer while the explanation changes in length.
  column->addWidget(make_queries_section(session));
  column->addWidget(make_explanation_section(session));
  column->addWidget(make_failure_map_section(session));
  column->addWidget(make_graph_section(session));
  column->addStretch();
  const int tab = workbench.add_tab("Diagnosis", panel);
  add_action(workbench.search, "Wh&y did it miss?", Qt::CTRL | Qt::Key_D,
             [&workbench, tab] { workbench.show_tab(tab); });
}

}  // namespace nearwalk
