#include "app/workbench/experiments/sweep_form.h"

#include <QComboBox>
#include <QGridLayout>
#include <QLineEdit>
#include <QRegularExpression>

#include "app/workbench/widgets/widgets.h"
#include "core/runtime/error.h"
#include "core/settings/setting.h"
#include "render/paint/pen.h"

namespace nearwalk {

SweepForm::SweepForm() {
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->setColumnStretch(1, 1);
  for (const char* name : {"k", "beam", "links"}) {
    const int line = static_cast<int>(rows_.size());
    const Row row{
        choice_box(QString("Varied setting %1").arg(line + 1), [this, line](int /*index*/) { describe(rows_[line]); }),
        new QLineEdit};
    for (const Setting& setting : setting_table()) {
      if (setting.stage < Stage::one_query && setting.field.kind != SettingKind::file)
        row.setting->addItem(to_qt(setting.name));
    }
    row.setting->setCurrentText(name);
    row.values->setAccessibleName(QString("Values of setting %1").arg(line + 1));
    row.values->setObjectName(QString("sweep_values_%1").arg(line + 1));
    grid->addWidget(row.setting, line, 0);
    grid->addWidget(row.values, line, 1);
    describe(rows_.emplace_back(row));
  }
  rows_.front().values->setText("6, 8, 12, 16, 20");
}

void SweepForm::describe(const Row& row) {
  const Setting& setting = setting_named(row.setting->currentText().toStdString());
  row.setting->setToolTip(tooltip_of(setting.help));
  row.values->setPlaceholderText("not varied");
  row.values->setToolTip(tooltip_of(
      fmt::format("Values with commas between, or a range such as 10..50:10. Each is {}.", setting.accepted())));
}

std::vector<std::string> SweepForm::variations() const {
  std::vector<std::string> variations;
  for (const Row& row : rows_) {
    const QString values = row.values->text().split(QRegularExpression("[,\\s]+"), Qt::SkipEmptyParts).join(',');
    if (!values.isEmpty()) variations.push_back((row.setting->currentText() + '=' + values).toStdString());
  }
  if (variations.empty()) throw InputError("Give some values for at least one setting, such as 12, 16, 20.");
  return variations;
}

}  // namespace nearwalk
