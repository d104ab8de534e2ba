#include <QBoxLayout>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "app/session/diagnosis_views.h"
#include "app/workbench/widgets/panel.h"
#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/diagnose/suspects.h"
#include "core/diagnose/tuning.h"
#include "core/settings/setting.h"
#include "render/drawing/wording.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

/// The missed neighbours as one bar, a button a stage. A click plays one of them, and the next click another.
class LossesSection final : public WorkingPanel {
 public:
  explicit LossesSection(Session& session)
      : WorkingPanel(session, "losses", heading_label("Where the recall goes")),
        bar_(new QHBoxLayout),
        words_(plain_label()) {
    // Okabe and Ito's lighter colours, on which black text can be read in both themes.
    constexpr std::array colours{"#cc79a7", "#e69f00", "#f0e442", "#56b4e9", "#bbbbbb"};
    constexpr std::array help{"The reduction ranks these too low, even if every point is measured.",
                              "The codes rank these too low, even if every code is measured.",
                              "No way in the graph leads to these.", "A wider beam finds these.",
                              "Points that fail the filter take the places of these, or lie in the way."};
    bar_->setSpacing(1);
    for (std::size_t stage = 0; stage < parts_.size(); ++stage) {
      QPushButton* part =
          push_button("", QString(help[stage]) + " Click to play one.", [this, stage] { play_example(stage); });
      part->setObjectName(to_qt(fmt::format("loss-{}", loss_stage_names[stage])));
      part->setStyleSheet(QString("QPushButton { background: %1; color: black; border: none; padding: 5px 0; }"
                                  "QPushButton:hover, QPushButton:focus { text-decoration: underline; }")
                              .arg(colours[stage]));
      part->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
      part->setMinimumWidth(6);
      part->setCursor(Qt::PointingHandCursor);
      part->setAccessibleName(to_qt(loss_stage_names[stage]));
      part->hide();
      bar_->addWidget(parts_[stage] = part);
    }
    words_->setObjectName("words");
    column_->addLayout(bar_);
    column_->addWidget(words_);
  }

 private:
  void refresh(unsigned changes) override {
    if ((changes & (change::statistics | change::search)) != 0 && session_.viewer.ready()) follow_subject();
  }

  [[nodiscard]] Subject subject() const override {
    if (session_.statistics.complete()) return {{session_.statistics.evaluation()}, "complete"};
    return {{session_.viewer.engine()->queries}, statistics_key(session_.request.settings())};
  }

  [[nodiscard]] Task::Work begin() override {
    for (QPushButton* part : parts_) part->setEnabled(false);
    say_meanwhile(words_, "Measuring…");
    if (!session_.statistics.complete()) return {};
    const auto engine = session_.viewer.engine();
    Evaluation some = *session_.statistics.evaluation();
    some.results.resize(std::min<std::size_t>(some.results.size(), all_edges_are_cheap(*engine) ? 10'000 : 50));
    return [this, engine, some = std::move(some), all = session_.statistics.evaluation()](
               const Job& job, const Task::Deliver& deliver) {
      const Losses found =
          losses_of(*engine, some, job, [&](const Losses& losses) { deliver([this, losses] { take(losses); }); });
      std::string more = engine->search.allowed ? " " + report_filter(*engine, job).in_words(all.get()) : "";
      if (found.count(LossStage::graph) + found.count(LossStage::beam) > 0) {
        for (const Suspect& suspect : suspects_in(*engine)) more += " " + suspect.sentence;
      }
      deliver([this, more] { words_->setText(words_->text() + to_qt(more)); });
    };
  }

  void take(const Losses& losses) {
    losses_ = losses;
    const bool partial = losses.queries < session_.statistics.planned();
    words_->setText(
        to_qt((partial ? fmt::format("In the first {} queries: ", losses.queries) : "") + losses.in_words()));
    for (std::size_t stage = 0; stage < parts_.size(); ++stage) {
      const std::size_t count = losses.count(static_cast<LossStage>(stage));
      const std::size_t percent = count == 0 ? 0 : (100 * count + losses.lost.size() / 2) / losses.lost.size();
      const std::string name(loss_stage_names[stage]);
      parts_[stage]->setAccessibleName(to_qt(fmt::format("{} {}%", name, percent)));
      parts_[stage]->setText(percent >= 32 ? parts_[stage]->accessibleName() : percent >= 18 ? to_qt(name) : "");
      parts_[stage]->setVisible(count > 0);
      parts_[stage]->setEnabled(true);
      bar_->setStretch(static_cast<int>(stage), static_cast<int>(std::max<std::size_t>(percent, 1)));
    }
  }

  void play_example(std::size_t stage) {
    for (std::size_t tried = 0; tried < losses_.lost.size() && session_.viewer.ready(); ++tried) {
      const Loss& loss = losses_.lost[next_++ % losses_.lost.size()];
      if (loss.stage != static_cast<LossStage>(stage)) continue;
      return session_.request.show_query(loss.query, session_.viewer.engine()->points->id_text(loss.neighbour.node));
    }
  }

  QHBoxLayout* bar_;
  std::array<QPushButton*, loss_stage_names.size()> parts_{};
  QLabel* words_;
  Losses losses_;
  std::size_t next_ = 0;
};

/// Finds the cheapest settings for a recall, uses them, and gives the line for the user's library.
class TuningSection final : public WorkingPanel {
 public:
  explicit TuningSection(Session& session)
      : WorkingPanel(session, "tuning", heading_label("What to change")),
        recall_(new QDoubleSpinBox),
        words_(plain_label()),
        line_(new QLineEdit) {
    recall_->setRange(0.1, 1);
    recall_->setDecimals(3);
    recall_->setSingleStep(0.01);
    recall_->setValue(0.95);
    recall_->setAccessibleName("Recall to reach");
    QPushButton* button = push_button(
        "Tune", "Finds the cheapest settings that reach this recall, and uses them. (tune --recall)", [this] {
          asked_ = true;
          if (session_.viewer.ready()) restart();
        });
    auto* row = new QHBoxLayout;
    row->addWidget(new QLabel("For a recall of"));
    row->addWidget(recall_);
    row->addWidget(button);
    row->addStretch();
    words_->setObjectName("words");
    line_->setObjectName("line");
    line_->setAccessibleName("The line for your library");
    line_->setReadOnly(true);
    column_->addLayout(row);
    column_->addWidget(words_);
    column_->addWidget(line_);
  }

 private:
  // The advice stays while its own settings are tried.
  [[nodiscard]] Subject subject() const override {
    const auto engine = session_.viewer.engine();
    Settings others = engine->settings;
    others.beam = 1;
    others.k_factor = 0;
    return {{engine->graph, engine->queries}, statistics_key(others)};
  }

  [[nodiscard]] Task::Work begin() override {
    line_->hide();
    words_->setVisible(asked_);
    if (!std::exchange(asked_, false)) return {};
    say_meanwhile(words_, "Trying beams…");
    return [this, engine = session_.viewer.engine(), recall = recall_->value()](const Job& job,
                                                                                const Task::Deliver& deliver) {
      deliver([this, tuning = tune(*engine, recall, job)] { take(tuning); });
    };
  }

  void take(const Tuning& tuning) {
    words_->setText(to_qt(tuning.sentence));
    line_->setText(to_qt(tuning.line));
    line_->setCursorPosition(0);
    line_->show();
    Settings settings = session_.request.settings();
    setting_named("beam").parse(settings, std::to_string(tuning.beam));
    settings.k_factor = tuning.factor.value_or(settings.k_factor);
    session_.request.apply(settings);
  }

  QDoubleSpinBox* recall_;
  QLabel* words_;
  QLineEdit* line_;
  bool asked_ = false;
};

}  // namespace

QWidget* make_losses_section(Session& session) { return new LossesSection(session); }
QWidget* make_tuning_section(Session& session) { return new TuningSection(session); }

}  // namespace nearwalk
