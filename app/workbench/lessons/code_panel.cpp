#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QPainter>
#include <QPushButton>
#include <QTabWidget>
#include <QVBoxLayout>

#include "app/figure/slide_painter.h"
#include "app/lesson/caption.h"
#include "app/lesson/student_walk.h"
#include "app/session/pointer.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// The search in words, with the line that is running marked.
class PseudocodeView : public Panel {
 public:
  explicit PseudocodeView(Session& session);

 protected:
  void refresh(unsigned changes) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  Pseudocode code_;
};

PseudocodeView::PseudocodeView(Session& session) : Panel(session) {
  setAccessibleName("Pseudocode");
  setFixedHeight(215);
}

void PseudocodeView::refresh(unsigned changes) {
  if (!session_.viewer.ready()) return;
  const ShownScene& shown = session_.viewer.shown();
  const Pseudocode code = pseudocode_of(shown);
  if (std::exchange(code_, code) == code && (changes & change::theme) == 0) return;
  for (const auto& line : code.lines) {
    if (line.running) setAccessibleDescription(to_qt(line.text));
  }
  update();
}

void PseudocodeView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (!code_.lines.empty())
    paint_pseudocode(painter, rect(), code_, {.theme = session_.viewer.theme(), .font_size = 14.5});
}

/// The pseudocode, and the student's own walk.
class CodePanel : public QWidget {
 public:
  explicit CodePanel(Workbench& workbench) : workbench_(workbench), walk_(workbench.session) {
    auto* column = new QVBoxLayout(this);
    column->addWidget(heading_label("The search, line by line"));
    column->addWidget(new PseudocodeView(workbench.session));
    column->addWidget(heading_label("Try it yourself"));
    column->addWidget(
        plain_label("Walk the graph from the start, a click a hop, and see how you compare with the algorithm.", true));
    column->addWidget(begin_ = push_button("Begin", "Start or stop your own walk. (Y)", [this] { toggle(); }));
    column->addWidget(verdict_);
    column->addWidget(hops_ = choice_box("Hop to", [this](int index) { walk_.hop(walk_.choices().at(index)); }));
    column->addStretch();
    verdict_->setObjectName("verdict");
    hops_->setPlaceholderText("Or choose the next hop here");
    hops_->hide();
    walk_.on_change = [this] { show_walk(); };
  }

  void toggle() { walk_.active() ? walk_.end() : walk_.begin(); }

 private:
  void show_walk() {
    workbench_.pointer->on_pick =
        walk_.active() ? std::function<void(NodeId)>([this](NodeId node) { walk_.hop(node); }) : nullptr;
    begin_->setText(walk_.active() ? "Stop" : "Begin");
    verdict_->setText(to_qt(walk_.verdict()));
    hops_->clear();
    const PlacedSearch& placed = workbench_.session.viewer.shown().main();
    for (const NodeId node : walk_.choices()) {
      hops_->addItem(
          to_qt(node_in_words(placed.points(), node) + ", at " +
                distance_in_words(placed.points().metric, placed.points().distance(placed.trace().query, node))));
    }
    hops_->setVisible(hops_->count() > 0);
  }

  Workbench& workbench_;
  StudentWalk walk_;
  QPushButton* begin_;
  QLabel* verdict_ = plain_label();
  QComboBox* hops_;
};

}  // namespace

QWidget* make_pseudocode_view(Session& session) { return new PseudocodeView(session); }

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
