#include <QBoxLayout>
#include <QLabel>
#include <QMainWindow>
#include <QPushButton>
#include <QSettings>

#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"

namespace nearwalk {
namespace {

class WelcomeBar : public Panel {
 public:
  explicit WelcomeBar(Workbench& workbench) : Panel(workbench.session) {
    setObjectName("welcome");
    setAutoFillBackground(true);
    setBackgroundRole(QPalette::Button);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(12, 6, 8, 6);
    row->addWidget(plain_label("This search hops along the edges to find the point nearest to the star. It keeps the "
                               "best few that it has seen, the squares: that is its beam. Click to move the star."),
                   1);
    row->addWidget(push_button("Teach me", "Begin the first of the lessons in the Teach menu.", [this, &workbench] {
      dismiss();
      workbench.begin_lesson(0);
    }));
    row->addWidget(push_button("Dismiss", "Take this away for good.", [this] { dismiss(); }));
  }

 protected:
  /// Its words are about the globe with one search on it.
  void refresh(unsigned /*changes*/) override {
    const ShownScene& shown = session_.viewer.shown();
    if (session_.viewer.ready() && (shown.searches.size() > 1 || !shown.main().projection->true_sphere())) hide();
  }

 private:
  void dismiss() {
    QSettings().setValue("welcomed", true);
    hide();
  }
};

}  // namespace

void show_welcome(Workbench& workbench) {
  if (QSettings().value("welcomed").toBool()) return;
  static_cast<QBoxLayout*>(workbench.window.centralWidget()->layout())->insertWidget(1, new WelcomeBar(workbench));
}

}  // namespace nearwalk
