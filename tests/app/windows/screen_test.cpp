// What must hold on every kind of screen. `.ci/ports screens` repeats these under Wayland and at 200%.

#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QListView>
#include <QTimer>

#include "app/workbench/workbench.h"
#include "render/paint/pen.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

TEST_F(Window, OnAnyScreenTheViewUsesEveryPixelAndFollowsTheMouse) {
  const int scale = std::max(1, qEnvironmentVariableIntValue("NEARWALK_TEST_SCALE"));
  ASSERT_EQ(view()->devicePixelRatio(), scale);
  session().viewer.move_camera({});
  const QPoint at = view()->rect().center() + QPoint(-90, 60);
  QTest::mouseClick(view(), Qt::LeftButton, {}, at);
  rest();
  const QImage image = view()->grabFramebuffer();
  EXPECT_EQ(image.size(), view()->size() * scale);
  EXPECT_EQ(image.pixel(at * scale), qRgb(0xF0, 0xE4, 0x42));
}

TEST_F(Window, OnAnyScreenAnExportIsWhatTheCommandDraws) {
  QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  open_export_dialog(window.get(), session());
  named<QComboBox>("size")->setCurrentText("480x360");
  for (const std::string name : {"f.png", "f.svg", "f.pdf"}) {
    QTimer chooser;
    chooser.callOnTimeout([&] {
      auto* dialog = window->findChild<QFileDialog*>();
      if (dialog == nullptr || !dialog->isVisible()) return;
      dialog->findChild<QListView*>("listView")->clearSelection();
      dialog->findChild<QLineEdit*>("fileNameEdit")->setText(to_qt(folder.path(name)));
      static_cast<QDialog*>(dialog)->accept();
    });
    chooser.start(20);
    press("Export…");
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(folder.path(name)); }));

    ASSERT_EQ(run_program({"env", "-u", "QT_SCALE_FACTOR", nearwalk_program(), "figure", "--scene", folder.path(name),
                           "-o", folder.path("again-" + name)})
                  .status,
              0);
    const auto drawing = [&](const std::string& file) {
      if (name != "f.pdf") return contents_of(folder.path(file));
      return run_program({"pdftoppm", "-r", "96", folder.path(file)}).out;
    };
    EXPECT_GT(drawing(name).size(), 10000U);
    EXPECT_TRUE(drawing(name) == drawing("again-" + name)) << name;
  }
  EXPECT_EQ(QImage(to_qt(folder.path("f.png"))).size(), QSize(480, 360));
}

}  // namespace
}  // namespace nearwalk::test
