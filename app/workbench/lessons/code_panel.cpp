#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QPushButton>
#include <QTabWidget>
#include <QVBoxLayout>

#include "app/lesson/attempt.h"
#include "app/session/pointer.h"
#include "app/workbench/lessons/pseudocode_view.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"
#include "render/scene/wording.h"

namespace nearwalk {
namespace {

/// The pseudocode, and the student's own walk.
class CodePanel : public QWidget {
 public:
  explicit CodePanel(Workbench& workbench) : workbench_(workbench), attempt_(workbench.session) {
    auto* column = new QVBoxLayout(this);
    column->addWidget(heading_label("The search, line by line"));
    column->addWidget(new PseudocodeView(workbench.session));
    column->addWidget(heading_label("Try it yourself"));
    column->addWidget(
        plain_label("Walk the graph from the start, a click a hop, and see how you compare with the algorithm.", true));
    column->addWidget(begin_ = push_button("Begin", "Start or stop your own walk. (Y)", [this] { toggle(); }));
    column->addWidget(verdict_);
    column->addWidget(hops_ = choice_box("Hop to", [this](int index) { attempt_.hop(attempt_.choices().at(index)); }));
    column->addStretch();
    verdict_->setObjectName("verdict");
    hops_->setPlaceholderText("Or choose the next hop here");
    hops_->hide();
    attempt_.on_change = [this] { show_attempt(); };
  }

  void toggle() { attempt_.active() ? attempt_.end() : attempt_.begin(); }

 private:
  void show_attempt() {
    workbench_.pointer->on_pick =
        attempt_.active() ? std::function<void(NodeId)>([this](NodeId node) { attempt_.hop(node); }) : nullptr;
    begin_->setText(attempt_.active() ? "Stop" : "Begin");
    verdict_->setText(to_qt(attempt_.verdict()));
    hops_->clear();
    const Layout& layout = workbench_.session.showing().main();
    for (const NodeId node : attempt_.choices()) {
      hops_->addItem(
          to_qt(node_in_words(layout.points(), node) + ", at " +
                distance_in_words(layout.points().metric, layout.points().distance(layout.trace().query, node))));
    }
    hops_->setVisible(hops_->count() > 0);
  }

  Workbench& workbench_;
  Attempt attempt_;
  QPushButton* begin_;
  QLabel* verdict_ = plain_label();
  QComboBox* hops_;
};

}  // namespace

void add_code_panel(Workbench& workbench) {
  auto* panel = new CodePanel(workbench);
  const int tab = workbench.add_tab("Code", panel);
  workbench.teach->addSeparator();
  add_action(workbench.teach, "Tr&y it yourself", Qt::Key_Y, [&workbench, panel, tab] {
    workbench.show_tab(tab);
    panel->toggle();
  });
}

}  // namespace nearwalk
