#pragma once

#include <QWidget>
#include <string>
#include <vector>

class QComboBox;
class QLineEdit;

namespace nearwalk {

/// Up to three settings to vary, each with its values.
class SweepForm : public QWidget {
 public:
  SweepForm();

  /// As --vary takes them. A form with no values is an InputError.
  [[nodiscard]] std::vector<std::string> variations() const;

 private:
  struct Row {
    QComboBox* setting;
    QLineEdit* values;
  };

  static void describe(const Row& row);

  std::vector<Row> rows_;
};

}  // namespace nearwalk
