#include "app/workbench/theory/theorem_card.h"

#include <QLabel>
#include <QPushButton>
#include <QRegularExpression>
#include <QVBoxLayout>

#include "app/workbench/widgets/widgets.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

QString colour_of_verdict(const Theme& theme, bool holds) {
  return to_qt(theme.look(holds ? Role::nearest : Role::local_optimum).colour).name();
}

/// With what follows a caret raised.
QString formulas_as_html(const std::string& text) {
  QString html = to_qt(text).toHtmlEscaped();
  html.replace(QRegularExpression(R"(\^\(((?:[^()]|\(1\))*)\))"), "<sup>\\1</sup>");
  return html.replace("^d", "<sup>d</sup>").replace('\n', "<br>");
}

QString conditions_as_html(const Theorem& theorem, const Theme& theme) {
  QString html = "<table>";
  for (const Condition& condition : theorem.conditions) {
    html += QString("<tr><td style='color:%1'>%2&nbsp;</td><td>%3</td></tr>")
                .arg(colour_of_verdict(theme, condition.holds), condition.holds ? "✓" : "✗",
                     to_qt(condition.text).toHtmlEscaped());
  }
  return html + "</table>";
}

}  // namespace

TheoremCard::TheoremCard(Session& session)
    : session_(session),
      title_(push_button({}, "Show or hide the theorem's conditions.", [this] { unfold(details_->isHidden()); })),
      verdict_(new QLabel),
      details_(new QWidget),
      claim_(plain_label()),
      conditions_(plain_label()),
      costs_(plain_label({}, true)),
      advice_(plain_label()),
      apply_(push_button({}, "Switch to the threshold graph with these values. Undo brings yours back.",
                         [this] { apply_prescription(); })) {
  verdict_->setObjectName("verdict");
  apply_->setObjectName("apply");
  title_->setFlat(true);
  title_->setStyleSheet("QPushButton { text-align: left; font-weight: 600; padding: 3px 0; }");
  title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  for (QLabel* label : {claim_, conditions_, costs_}) label->setTextFormat(Qt::RichText);
  costs_->setToolTip(
      tooltip_of("Orders of growth as n and d grow. Their constants are unknown, so they predict no number."));

  auto* heading = new QHBoxLayout;
  heading->addWidget(title_, 1);
  heading->addWidget(verdict_);
  auto* details = new QVBoxLayout(details_);
  details->setContentsMargins(14, 0, 0, 8);
  details->setSpacing(5);
  for (QLabel* label : {claim_, conditions_, costs_, advice_}) details->addWidget(label);
  details->addWidget(apply_, 0, Qt::AlignLeft);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addLayout(heading);
  column->addWidget(details_);
  details_->hide();
}

void TheoremCard::show_theorem(const Theorem& theorem) {
  theorem_ = theorem;
  setObjectName(to_qt(theorem.id));
  const Theme& theme = session_.viewer.theme();
  verdict_->setText(QString("<span style='color:%1'>%2</span>")
                        .arg(theorem.holds() ? colour_of_verdict(theme, true) : to_qt(theme.faint_text).name(),
                             theorem.holds() ? "✓ holds" : "✗ not met"));
  claim_->setText(formulas_as_html(theorem.claim));
  conditions_->setText(conditions_as_html(theorem, theme));
  costs_->setText(
      formulas_as_html(fmt::format("{}Time {}\nSpace {}", theorem.steps.empty() ? "" : "Steps " + theorem.steps + "\n",
                                   theorem.time, theorem.space)));
  advice_->setText(to_qt(theorem.advice));
  apply_->setVisible(theorem.calls_for.has_value());
  apply_->setText(theorem.calls_for ? to_qt("Use " + theorem.calls_for->summary) : "Use");
  unfold(!details_->isHidden());
}

void TheoremCard::unfold(bool open) {
  details_->setVisible(open);
  title_->setText((open ? "▾ " : "▸ ") + to_qt(theorem_.title));
}

void TheoremCard::apply_prescription() {
  if (!theorem_.calls_for) return;

  const PaperParameters& wanted = theorem_.calls_for->given;
  Settings settings = session_.request.settings();
  settings.graph = wanted.graph.value_or(settings.graph);
  settings.regime = wanted.threshold.regime;
  settings.M = wanted.threshold.M;
  settings.links = static_cast<int>(wanted.links.count);
  settings.law = wanted.links.law;
  settings.beam = wanted.beam;
  settings.c = wanted.success.c;
  settings.distance = wanted.success.distance;
  session_.request.apply(settings);
}

}  // namespace nearwalk
