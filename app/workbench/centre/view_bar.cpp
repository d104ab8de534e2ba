#include <QComboBox>
#include <QHBoxLayout>
#include <QMenu>
#include <QPushButton>
#include <QStandardItemModel>

#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

class ViewBar : public Panel {
 public:
  explicit ViewBar(Session& session) : Panel(session) {
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(8, 5, 8, 5);
    kind_ = add_box("View", view_choices(), &View::kind);
    kind_->removeItem(0);
    camera_ = add_box("Camera", camera_choices(), &View::camera_mode);
    static constexpr Choice scales[] = {{"", "Linear radius", "Radius in proportion to distance."},
                                        {"", "Log radius", "Gives the last steps as much room as the first."}};
    radius_ = add_box("Radius", scales, &View::log_radius);
    basis_ = add_box("Axes", basis_choices(), &View::basis);

    colour_ = choice_box("Colour", [this](int /*index*/) {
      View view = session_.viewer.view();
      view.colour = colour_->currentData().toString().toStdString();
      view.layers.set(Layer::classes, true);
      session_.viewer.set_view(view);
    });
    colour_->setToolTip("The column that colours the points. (--colour)");
    colour_->setMinimumWidth(70);
    row->addWidget(colour_);
    QPushButton* layers = push_button("Layers", "Choose what is drawn.", [] {});
    layers->setMenu(new QMenu(layers));
    add_layer_items(layers->menu(), session);
    row->addWidget(layers);
    row->addStretch();
    timeline_ =
        choice_box("Timeline", [this](int index) { session_.viewer.set_timeline(static_cast<Timeline>(index)); });
    fill(timeline_, timeline_choices());
    row->addWidget(timeline_);
    row->addWidget(unpin_ = push_button("Unpin", "Go back to one search.", [this] { session_.request.unpin_all(); }));
    row->addWidget(pin_ = push_button("Pin and compare",
                                      "Keep this search beside the next: pin it, then change one thing. (P)",
                                      [this] { session_.request.pin(); }));
    // They are never all shown, and together they would widen the window.
    for (QWidget* box : std::initializer_list<QWidget*>{radius_, basis_, colour_, timeline_, unpin_}) box->hide();
  }

 protected:
  void refresh(unsigned changes) override {
    if ((changes & (change::view | change::search | change::setup)) == 0) return;
    const View& view = session_.viewer.view();
    const ShownScene& shown = session_.viewer.shown();
    const bool comparing = !session_.request.setup().pinned.empty();
    const ViewKind kind_shown = session_.viewer.ready() ? shown.main().projection->kind() : ViewKind::globe;
    kind_->setCurrentIndex(kind_->findData(static_cast<int>(kind_shown)));
    const auto allow = [&](ViewKind kind, bool allowed) {
      qobject_cast<QStandardItemModel*>(kind_->model())
          ->item(kind_->findData(static_cast<int>(kind)))
          ->setEnabled(allowed);
    };
    allow(ViewKind::globe, session_.viewer.ready() && fits_globe(shown.main().points()));
    allow(ViewKind::stacked,
          std::ranges::any_of(shown.searches, [](const auto& placed) { return !placed->search.graph->upper.empty(); }));
    camera_->setCurrentIndex(static_cast<int>(view.camera_mode));
    radius_->setCurrentIndex(view.log_radius ? 1 : 0);
    const bool centred = session_.viewer.ready() && shown.main().projection->query_centred();
    radius_->setVisible(!comparing && centred);
    basis_->setCurrentIndex(static_cast<int>(view.basis));
    basis_->setVisible(!comparing && !centred && session_.viewer.ready() && !shown.main().projection->faithful());
    refresh_colours(view.colour);
    timeline_->setCurrentIndex(static_cast<int>(shown.timeline));
    timeline_->setVisible(comparing);
    unpin_->setVisible(comparing);
    pin_->setText(comparing ? "Pin" : "Pin and compare");
  }

 private:
  void refresh_colours(const std::string& chosen) {
    std::vector<std::string> names;
    if (session_.viewer.ready()) names = session_.viewer.shown().main().points().attributes.names();
    if (!chosen.empty() && std::ranges::count(names, chosen) == 0) names.push_back(chosen);
    // Filling it again would close it under the hand.
    if (names != std::exchange(colour_names_, names)) {
      colour_->clear();
      colour_->addItem("Colour: classes", QString());
      for (const std::string& name : names) colour_->addItem(to_qt("Colour: " + shortened(name, 18)), to_qt(name));
    }
    colour_->setCurrentIndex(std::max(0, colour_->findData(to_qt(chosen))));
    colour_->setVisible(!names.empty());
  }

  static void fill(QComboBox* box, std::span<const Choice> choices) {
    for (const Choice& choice : choices) {
      box->addItem(to_qt(choice.label), box->count());
      box->setItemData(box->count() - 1, tooltip_of(choice.help), Qt::ToolTipRole);
    }
    box->setMinimumWidth(70);
  }

  template <class Value>
  QComboBox* add_box(const QString& name, std::span<const Choice> choices, Value View::*member) {
    QComboBox* box = choice_box(name, [](int /*index*/) {});
    fill(box, choices);
    connect(box, &QComboBox::activated, this, [this, box, member] {
      View view = session_.viewer.view();
      if (session_.viewer.ready()) view.camera = session_.viewer.shown().camera();
      view.*member = static_cast<Value>(box->currentData().toInt());
      session_.viewer.set_view(view);
    });
    layout()->addWidget(box);
    return box;
  }

  QComboBox* kind_;
  QComboBox* camera_;
  QComboBox* radius_;
  QComboBox* basis_;
  QComboBox* colour_;
  std::vector<std::string> colour_names_;
  QComboBox* timeline_;
  QPushButton* unpin_;
  QPushButton* pin_;
};

}  // namespace

QWidget* make_view_bar(Session& session) { return new ViewBar(session); }

}  // namespace nearwalk
