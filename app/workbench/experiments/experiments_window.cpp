#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDir>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMainWindow>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QSettings>
#include <QVBoxLayout>

#include "app/workbench/experiments/experiment_results.h"
#include "app/workbench/experiments/sweep_form.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// What the menu and the window offer.
struct ExperimentChoice {
  std::string name;
  std::string summary;
  std::vector<const Experiment*> experiments;  ///< None for a sweep.
};

std::vector<ExperimentChoice> experiment_choices() {
  std::vector<ExperimentChoice> choices = {{"sweep",
                                            "Recall and cost for every combination of these values, with the other "
                                            "settings as they are in the main window."}};
  ExperimentChoice all{"all", "Each of the paper's experiments in turn."};
  for (const Experiment& experiment : all_experiments()) {
    choices.push_back({experiment.name, experiment.summary, {&experiment}});
    all.experiments.push_back(&experiment);
  }
  choices.push_back(all);
  return choices;
}

/// The form on the left, and what the run has given so far on the right. Closing it stops the run.
class ExperimentsWindow : public QDialog {
 public:
  ExperimentsWindow(QWidget* parent, Session& session)
      : QDialog(parent),
        session_(session),
        choice_(choice_box("Experiment", [this](int index) { choose(index); })),
        about_(plain_label({}, true)),
        sweep_(new SweepForm),
        size_(choice_box("Size", [](int /*index*/) {})),
        folder_(new QLineEdit(QSettings().value("experiments_folder").toString())),
        restart_(new QCheckBox("Replace earlier results (--restart)")),
        run_(push_button("Run", "Rows that the folder already has are not measured again.", [this] { start_run(); })),
        cancel_(push_button("Cancel", "Stop. Rows that are written stay, and Run goes on from them.",
                            [this] { cancel_run(); })),
        progress_(new QProgressBar),
        status_(plain_label()),
        results_(new ExperimentResults(session)) {
    setWindowTitle("Experiments");
    setObjectName("experiments");
    for (const ExperimentChoice& choice : choices_) choice_->addItem(to_qt(choice.name));
    size_->addItems({"Quick", "Full"});
    folder_->setObjectName("experiment_folder");
    run_->setObjectName("experiment_run");
    cancel_->setObjectName("experiment_cancel");
    status_->setObjectName("experiment_status");
    task_.on_progress = [this] { show_progress(); };
    task_.on_failure = [this](const std::string& message) { outcome_ = to_qt(message); };
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->addWidget(make_form());
    row->addWidget(scrolling(results_), 1);
    run_->setDefault(true);
    size_for_screen(*this, {1240, 800});
    show_progress();
  }

  /// While a run goes on, the form stays as it is.
  void choose(int index) {
    if (task_.busy()) return;
    const ExperimentChoice& choice = choices_[index];
    const bool sweep = choice.experiments.empty();
    choice_->setCurrentIndex(index);
    about_->setText(to_qt(choice.summary));
    sweep_->setVisible(sweep);
    size_->setItemText(0, sweep ? "Quick: 200 queries" : "Quick: a small n");
    size_->setItemText(1, sweep ? "Full: all of the queries" : "Full: the paper's size, slow");
  }

  void reject() override {
    cancel_run();
    QDialog::reject();
  }

 private:
  QWidget* make_form() {
    folder_->setAccessibleName("Folder for results");
    folder_->setPlaceholderText("none: show, but do not save");
    folder_->setToolTip(
        tooltip_of("For each experiment's CSV and PDF. Quick runs go to a folder named quick within it."));
    progress_->setAccessibleName("Progress of the experiment");
    progress_->setTextVisible(false);
    progress_->setFixedHeight(6);
    status_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* place = new QHBoxLayout;
    place->addWidget(folder_, 1);
    place->addWidget(push_button("Choose…", "Choose the folder for results.", [this] { ask_for_folder(); }));
    auto* fields = new QVBoxLayout(fields_);
    fields->setContentsMargins(0, 0, 0, 8);
    for (QWidget* each :
         std::initializer_list<QWidget*>{heading_label("Experiment"), choice_, about_, sweep_, heading_label("Size"),
                                         size_, heading_label("Folder for results")}) {
      fields->addWidget(each);
    }
    fields->addLayout(place);
    fields->addWidget(restart_);

    auto* buttons = new QHBoxLayout;
    buttons->addWidget(run_);
    buttons->addWidget(cancel_);
    auto* form = new QWidget;
    form->setFixedWidth(340);
    auto* column = new QVBoxLayout(form);
    column->addWidget(fields_);
    column->addLayout(buttons);
    column->addWidget(progress_);
    column->addWidget(status_);
    column->addStretch(1);
    return form;
  }

  void ask_for_folder() {
    const QString folder = QFileDialog::getExistingDirectory(this, "Folder for results", folder_->text());
    if (!folder.isEmpty()) folder_->setText(folder);
  }

  [[nodiscard]] ExperimentOrder order() const {
    ExperimentOrder order{choices_[choice_->currentIndex()].experiments, {}, session_.request.settings()};
    if (order.experiments.empty()) order.variations = sweep_->variations();
    if (order.experiments.size() > 1 && order.settings.generated()) {
      std::erase_if(order.experiments, [](const Experiment* experiment) { return experiment->needs_data; });
    }
    order.options.quick = size_->currentIndex() == 0;
    order.options.restart = restart_->isChecked();
    QString folder = folder_->text();
    if (folder == "~" || folder.startsWith("~/")) folder.replace(0, 1, QDir::homePath());
    // Apart from those of the full size, which a quick look must not replace.
    if (!folder.isEmpty())
      order.options.folder = QDir(folder).absoluteFilePath(order.options.quick ? "quick" : "").toStdString();
    return order;
  }

  void start_run() {
    try {
      const auto work = [this, asked = order()](const Job& job, const Task::Deliver& deliver) {
        carry_out(asked, job, [&](ExperimentReport report) {
          deliver([this, report = std::move(report)] { results_->show_report(report); });
        });
      };
      QSettings().setValue("experiments_folder", folder_->text());
      restart_->setChecked(false);  // Or going on after Cancel would throw the finished rows away.
      results_->clear();
      outcome_ = "Finished.";
      task_.start(work, session_.request.settings().threads);
    } catch (const InputError& error) {
      status_->setText(to_qt(std::string_view(error.what())));
    }
  }

  void cancel_run() {
    if (!task_.busy()) return;
    outcome_ = folder_->text().isEmpty() ? "Cancelled." : "Cancelled. Run goes on from the rows that are written.";
    task_.cancel();
  }

  void show_progress() {
    const bool busy = task_.busy();
    fields_->setEnabled(!busy);
    run_->setEnabled(!busy);
    cancel_->setEnabled(busy);
    progress_->setVisible(busy);
    progress_->setValue(static_cast<int>(100 * task_.progress().share));
    status_->setText(!busy                               ? outcome_
                     : task_.progress().activity.empty() ? "Starting…"
                                                         : to_qt(task_.progress().activity));
  }

  Session& session_;
  std::vector<ExperimentChoice> choices_ = experiment_choices();
  QWidget* fields_ = new QWidget;
  QComboBox* choice_;
  QLabel* about_;
  SweepForm* sweep_;
  QComboBox* size_;
  QLineEdit* folder_;
  QCheckBox* restart_;
  QPushButton* run_;
  QPushButton* cancel_;
  QProgressBar* progress_;
  QLabel* status_;
  ExperimentResults* results_;
  QString outcome_;
  Task task_{session_.events, {.spare_time = true, .saves = true}};
};

}  // namespace

void add_experiments_window(Workbench& workbench) {
  // Made when it is first asked for, and owned by the main window.
  const auto open = [&workbench, window = std::make_shared<ExperimentsWindow*>()](int index) {
    if (*window == nullptr) *window = new ExperimentsWindow(&workbench.window, workbench.session);
    (*window)->choose(index);
    (*window)->show();
    (*window)->raise();
    (*window)->activateWindow();
  };
  workbench.experiments->setToolTipsVisible(true);
  int index = 0;
  for (const ExperimentChoice& choice : experiment_choices()) {
    const QString title = choice.experiments.empty()      ? "&Sweep…"
                          : choice.experiments.size() > 1 ? "&All of the paper…"
                                                          : to_qt("Paper: " + choice.name + "…");
    if (index == 1 || choice.experiments.size() > 1) workbench.experiments->addSeparator();
    add_action(workbench.experiments, title, {}, [open, index] {
      open(index);
    })->setToolTip(tooltip_of(choice.summary));
    ++index;
  }
}

}  // namespace nearwalk
