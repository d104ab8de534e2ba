#include <gmock/gmock.h>
#include <gtest/gtest-spi.h>

#include <QAccessible>
#include <QClipboard>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QMimeData>
#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <QPainter>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QSlider>
#include <QTimer>
#include <filesystem>
#include <set>

#include "app/lesson/lesson.h"
#include "app/workbench/widgets/chart_view.h"
#include "app/workbench/workbench.h"
#include "render/paint/drawing_painter.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

/// Where a point of the sphere is in the view, for a camera that looks down the z axis.
QPoint pixel_from_above(const QWidget& view, double x, double y) {
  const double radius = 0.46 * std::min(view.width(), view.height());
  return {static_cast<int>(view.width() / 2.0 + radius * x), static_cast<int>(view.height() / 2.0 - radius * y)};
}

TEST_F(Window, AClickPutsTheStarUnderTheMouse) {
  session().viewer.move_camera({});
  const QPoint at = pixel_from_above(*view(), -0.4, 0.3);
  QTest::mouseClick(view(), Qt::LeftButton, {}, at);
  rest();
  const PlacedSearch& placed = session().viewer.shown().main();
  EXPECT_NEAR(placed.trace().query[0], -0.4, 0.01);
  EXPECT_NEAR(placed.trace().query[1], 0.3, 0.01);
  const Point nearest = placed.points()[placed.search.nearest[0].node];
  const QImage image = view()->grabFramebuffer();
  EXPECT_EQ(image.pixel(at), qRgb(0xF0, 0xE4, 0x42));
  EXPECT_EQ(image.pixel(pixel_from_above(*view(), nearest[0], nearest[1])), qRgb(0x10, 0xC4, 0x92));

  const NodeId node = placed.search.nearest[0].node;
  QTest::mouseClick(view(), Qt::LeftButton, Qt::ShiftModifier, pixel_from_above(*view(), nearest[0], nearest[1]));
  rest();
  EXPECT_EQ(session().viewer.shown().main().trace().start(), node);
}

TEST_F(Window, OpenGlDrawsWhatAFigureDraws) {
  for (const char* key : {"1", "2", "3", "4"}) {
    QTest::keyClicks(view(), key);
    rest();
    const QImage drawn = view()->grabFramebuffer().convertToFormat(QImage::Format_RGB32);
    QImage painted(drawn.size(), QImage::Format_RGB32);
    painted.fill(to_qt(session().viewer.theme().background));
    const Pane pane = session().viewer.frame().panes.front();
    QPainter painter(&painted);
    paint_picture(painter, pane.picture, pane.playhead, {.theme = session().viewer.theme(), .font_size = 13}, 96);
    int bright = 0;
    int differing = 0;
    for (int y = 0; y < drawn.height(); ++y) {
      for (int x = 0; x < drawn.width(); ++x) {
        bright += qGray(painted.pixel(x, y)) > 90 ? 1 : 0;
        differing += std::abs(qGray(painted.pixel(x, y)) - qGray(drawn.pixel(x, y))) > 60 ? 1 : 0;
      }
    }
    EXPECT_GT(bright, 2000);
    EXPECT_LT(differing, bright / 10) << "view " << key;
  }
}

TEST_F(Window, KeysPlayAndTheCaptionFollows) {
  const auto* caption = named<QLabel>("caption");
  EXPECT_TRUE(caption->text().contains("local optimum"));
  QTest::keyClick(view(), Qt::Key_Home);
  EXPECT_TRUE(caption->text().startsWith("The search starts"));
  QTest::keyClick(view(), Qt::Key_Right);
  QTest::keyClick(view(), Qt::Key_Right);
  rest();
  EXPECT_TRUE(caption->text().startsWith("Step 2:"));
  QTest::keyClick(view(), Qt::Key_Left);
  EXPECT_EQ(session().viewer.shown().playhead, 1);
  QTest::keyClick(view(), Qt::Key_Space);
  EXPECT_TRUE(session().playback.playing());
  QTest::keyClick(view(), Qt::Key_Space);
  EXPECT_FALSE(session().playback.playing());
}

TEST_F(Window, ASliderChangesTheSearchAndItsPointOnTheChartLeadsBack) {
  const QString recall = named<QLabel>("recall")->text();
  auto* entry = named<QLineEdit>("k");
  entry->selectAll();
  QTest::keyClicks(entry, "11\r");
  named<QSlider>("k")->setFocus();
  QTest::keyClick(named<QSlider>("k"), Qt::Key_Right);
  rest();
  EXPECT_EQ(session().viewer.engine()->settings.k, 12);
  EXPECT_EQ(entry->text(), "12");
  EXPECT_NE(named<QLabel>("recall")->text(), recall);

  auto* cost = static_cast<ChartView*>(named<QWidget>("cost"));
  cost->grab();
  const ChartPoint first = cost->chart().series[0].points.at(0);
  QTest::mouseClick(cost, Qt::LeftButton, {}, cost->frame().position(first.x, first.y).toPoint());
  rest();
  EXPECT_EQ(named<QLabel>("recall")->text(), recall);
  QTest::keyClick(view(), Qt::Key_Z, Qt::ControlModifier);
  EXPECT_EQ(session().request.settings().k, 12);
}

TEST_F(Window, TheCurveOverBeamsIsThereOnOpeningAndLeadsToTheRecallThatItShows) {
  auto* cost = static_cast<ChartView*>(named<QWidget>("cost"));
  ASSERT_TRUE(eventually([&] { return cost->chart().series.back().points.size() > 4; }));
  const ChartPoint fourth = cost->chart().series.back().points[3];
  // To the first point, down past the two series of the settings that were tried, and along the curve.
  for (const Qt::Key key :
       {Qt::Key_Down, Qt::Key_Down, Qt::Key_Down, Qt::Key_Right, Qt::Key_Right, Qt::Key_Right, Qt::Key_Return}) {
    QTest::keyClick(cost, key);
  }
  rest();
  EXPECT_EQ(session().request.settings().beam, 4);
  EXPECT_DOUBLE_EQ(session().statistics.evaluation()->recall, 1 - fourth.x);
}

TEST_F(Window, TheWelcomeLeadsThroughTheLessonsAndComesOnce) {
  show_welcome(window->workbench());
  ASSERT_TRUE(eventually([&] { return named<QLabel>("welcome")->isVisible(); }));
  press("Teach me");
  const auto* slides = window->findChild<QListWidget*>();
  EXPECT_FALSE(named<QLineEdit>("slide-title")->isVisible());
  for (int i = slides->count(); i > 0; --i) press("Next");
  EXPECT_EQ(slides->currentItem()->text(), to_qt("1. " + built_in_lessons()[1].slides[0].title));
  open_window();
  show_welcome(window->workbench());
  EXPECT_EQ(window->findChild<QWidget*>("welcome"), nullptr);
}

TEST_F(Window, OpensADroppedFileAndNamesABadOne) {
  const auto drop = [&](const std::string& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(to_qt(path))});
    QDragEnterEvent enter({}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QDropEvent event({}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(window.get(), &enter);
    QApplication::sendEvent(window.get(), &event);
    session().playback.set_speed(16);
    rest();
  };
  drop(folder.write("<b>bad.fvecs", "\x03"));
  EXPECT_TRUE(named<QLabel>("notice")->text().contains("<b>bad.fvecs"));
  EXPECT_EQ(session().viewer.engine()->points->size(), 600U);
  drop(folder.write("rows.csv", "0,1\n1,1\n2,4\n5,0\n3,3\n"));
  EXPECT_EQ(window->windowTitle(), "rows.csv — Nearwalk");
  EXPECT_EQ(QSettings().value("recent").toStringList(), QStringList(to_qt(folder.path("rows.csv"))));
}

TEST_F(Window, TheExportDialogPreviewsAndCopies) {
  QTest::keyClick(view(), Qt::Key_E, Qt::ControlModifier);
  const auto* message = named<QLabel>("message");
  named<QComboBox>("size")->setCurrentText("wide");
  EXPECT_TRUE(eventually([&] { return message->text().contains("not accepted"); }));
  named<QComboBox>("size")->setCurrentText("320x240");
  EXPECT_TRUE(eventually([&] { return message->text().contains("320 × 240 pixels"); }));
  press("Copy as command");
  EXPECT_EQ(
      QApplication::clipboard()->text(),
      "nearwalk figure --n 600 --query 7 --query-count 100 --k 5 --start hemisphere --size 320x240 -o figure.pdf");
  press("Copy as picture");
  EXPECT_TRUE(eventually([&] { return QApplication::clipboard()->image().size() == QSize(320, 240); }));
}

TEST_F(Window, AnUnsavedLessonAndTheLayoutComeBack) {
  QTest::keyClick(view(), Qt::Key_M, Qt::ControlModifier);
  press("Add slide");
  named<QLineEdit>("slide-title")->selectAll();
  QTest::keyClicks(named<QLineEdit>("slide-title"), "Mine");
  named<QPlainTextEdit>("slide-caption")->setPlainText("<i>{k}</i> edges");
  press("Up");
  EXPECT_EQ(named<QLabel>("lesson-caption")->text(), "<i>5</i> edges");
  window->resize(1330, 700);
  window->close();
  open_window();
  const auto* slides = window->findChild<QListWidget*>();
  ASSERT_TRUE(eventually([&] { return slides->count() == 2; }));
  EXPECT_EQ(slides->item(0)->text(), "1. Mine");
  EXPECT_TRUE(slides->isVisible());
  EXPECT_EQ(window->size(), QSize(1330, 700));
}

TEST_F(Window, AClickOnALossPlaysItAndTuningReachesTheRecall) {
  open_tab("Diagnosis");
  auto* part = named<QPushButton>("loss-beam");
  ASSERT_TRUE(eventually([&] { return part->isVisible() && part->isEnabled(); }));
  QTest::mouseClick(part, Qt::LeftButton);
  ASSERT_TRUE(eventually([&] { return !session().viewer.engine()->settings.expect.empty(); }));
  EXPECT_THAT(session().viewer.shown().main().search.extras.at(0).note,
              testing::HasSubstr("a beam of 1 ends before it"));

  window->findChild<QWidget*>("tuning")->findChild<QDoubleSpinBox*>()->setValue(0.8);
  press("Tune");
  ASSERT_TRUE(eventually([&] { return session().request.settings().beam > 1 && session().statistics.complete(); }));
  EXPECT_GT(session().statistics.evaluation()->recall, 0.8);
  EXPECT_EQ(named<QLineEdit>("line")->text(), QString("--beam %1").arg(session().request.settings().beam));
}

TEST_F(Window, DiagnosisGivesTheBeamThatMendsAMiss) {
  ASSERT_FALSE(session().viewer.shown().main().search.found);
  open_tab("Diagnosis");
  auto* apply = named<QAbstractButton>("apply");
  ASSERT_TRUE(eventually([&] { return apply->isVisible() && apply->isEnabled(); }));
  EXPECT_FALSE(session().viewer.shown().overlays.empty());
  apply->click();
  session().playback.set_speed(16);
  rest();
  EXPECT_TRUE(session().viewer.shown().main().search.found);
}

TEST_F(Window, TheoryAndReductionFillTheirCharts) {
  open_tab("Theory");
  const auto* theory = static_cast<ChartView*>(named<QWidget>("theory_chart"));
  EXPECT_TRUE(eventually([&] { return !theory->chart().series.empty(); }));
  session().request.set("d", "8");
  rest();
  open_tab("Reduction");
  named<QAbstractButton>("reduce_pca")->click();
  rest();
  EXPECT_EQ(session().viewer.shown().length(), session().viewer.shown().main().trace().steps.size() + 1);
  EXPECT_TRUE(named<QLabel>("caption")->text().contains("re-ranked"));
  EXPECT_TRUE(eventually([&] { return !named<QLabel>("reduction_summary")->text().isEmpty(); }));
}

/// Whether it is a control of its own that the keyboard should reach.
bool is_control(const QWidget& widget) {
  const bool input = widget.inherits("QAbstractButton") || widget.inherits("QSlider") || widget.inherits("QComboBox") ||
                     widget.inherits("QLineEdit") || widget.inherits("QAbstractItemView") ||
                     widget.inherits("QPlainTextEdit");
  const bool part = widget.inherits("QHeaderView") || widget.parent()->inherits("QComboBox") ||
                    widget.parent()->inherits("QTabBar") || widget.parent()->inherits("QAbstractSpinBox");
  return input && !part && widget.isVisible() && widget.isEnabled();
}

void expect_tab_reaches_all(QWidget& top) {
  top.activateWindow();
  ASSERT_TRUE(QTest::qWaitForWindowActive(&top, 60000));
  std::set<const QWidget*> reached;
  for (int i = 0; i < 150; ++i) {
    QTest::keyClick(top.focusWidget() != nullptr ? top.focusWidget() : &top, Qt::Key_Tab);
    reached.insert(top.focusWidget());
  }
  EXPECT_GT(reached.size(), 5U);
  for (QWidget* widget : top.findChildren<QWidget*>()) {
    if (widget->window() != &top || !is_control(*widget)) continue;
    const QString name =
        widget->accessibleName() + QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name);
    EXPECT_TRUE(reached.contains(widget) && !name.isEmpty())
        << widget->metaObject()->className() << " " << name.toStdString();
  }
}

TEST_F(Window, TabReachesEveryControlOfEveryPanelAndDialog) {
  QTest::keyClick(view(), Qt::Key_M, Qt::ControlModifier);
  for (int tab = 0; tab < window->workbench().tabs->count(); ++tab) {
    window->workbench().show_tab(tab);
    expect_tab_reaches_all(*window);
  }
  window->workbench().experiments->actions().front()->trigger();
  expect_tab_reaches_all(*named<QDialog>("experiments"));
  open_export_dialog(window.get(), session());
  expect_tab_reaches_all(*named<QDialog>("export"));
  EXPECT_LE(named<QDialog>("export")->height(), 700);
}

TEST_F(Window, FitsASmallScreenAndNamesEveryControl) {
  session().request.pin();
  rest();
  EXPECT_LE(window->minimumSizeHint().width(), 1366);
  EXPECT_LE(window->minimumSizeHint().height(), 700);
  EXPECT_LE(window->height(), 768 - 40) << "no room is left for a title bar";
  int controls = 0;
  for (QWidget* widget : window->findChildren<QWidget*>()) {
    const bool part_of_another = widget->window() != window.get() || widget->parent()->inherits("QComboBox") ||
                                 widget->parent()->inherits("QAbstractSpinBox");
    if ((widget->focusPolicy() & Qt::TabFocus) == 0 || part_of_another || widget->objectName().startsWith("Scroll"))
      continue;
    ++controls;
    EXPECT_FALSE(widget->accessibleName().isEmpty() &&
                 QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty())
        << widget->metaObject()->className() << " " << widget->objectName().toStdString() << " in "
        << widget->parent()->objectName().toStdString();
  }
  EXPECT_GT(controls, 100);
}

TEST_F(Window, RunsNoTimerWhenIdle) {
  const auto ticking = [] {
    struct Counter : QObject {
      int events = 0;
      bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        events += event->type() == QEvent::Timer || event->type() == QEvent::Paint ? 1 : 0;
        return false;
      }
    } counter;
    qApp->installEventFilter(&counter);
    QTest::qWait(400);
    return counter.events > 0;
  };
  EXPECT_TRUE(eventually([&] { return !ticking(); }));
  session().playback.play();
  EXPECT_TRUE(ticking());
}

TEST_F(Window, AnOpenGlErrorFailsATest) {
  testing::TestPartResultArray failures;
  {
    const testing::ScopedFakeTestPartResultReporter reporter(&failures);
    view()->makeCurrent();
    view()->context()->functions()->glEnable(0xdead);
    view()->grabFramebuffer();
  }
  ASSERT_EQ(failures.size(), 1);
  EXPECT_THAT(failures.GetTestPartResult(0).message(), testing::HasSubstr("0x0500"));
}

TEST_F(Window, WaitsForASaveBeforeClosingAndStaysIfItFails) {
  session().files.save_scene(folder.path("absent/a.nearwalk"));
  EXPECT_FALSE(window->close());
  rest();
  EXPECT_TRUE(window->isVisible());
  EXPECT_TRUE(named<QLabel>("notice")->text().contains("absent/a.nearwalk"));
  press("Dismiss");
  session().files.save_scene(folder.path("a.nearwalk"));
  window->close();
  EXPECT_TRUE(eventually([&] { return !window->isVisible(); }));
  EXPECT_NE(contents_of(folder.path("a.nearwalk")), "");
}

TEST_F(Window, AFailedExportOutlastsThePreviewAndItsDialog) {
  open_export_dialog(window.get(), session());
  // A link into a folder that is not there passes the file dialog, and cannot be written.
  std::filesystem::create_symlink(folder.path("absent/f.png"), folder.path("f.png"));
  QTimer chooser;
  QObject::connect(&chooser, &QTimer::timeout, [&] {
    auto* dialog = window->findChild<QFileDialog*>();
    if (dialog == nullptr || !dialog->isVisible()) return;
    chooser.stop();
    dialog->findChild<QLineEdit*>("fileNameEdit")->setText(to_qt(folder.path("f.png")));
    static_cast<QDialog*>(dialog)->accept();
  });
  chooser.start(20);
  press("Export…");
  ASSERT_TRUE(eventually([&] { return named<QLabel>("notice")->text().contains("f.png: cannot write"); }));
  named<QComboBox>("size")->setCurrentText("320x240");
  EXPECT_TRUE(eventually([&] { return named<QLabel>("message")->text().contains("320 × 240 pixels"); }));
  press("Close");
  EXPECT_TRUE(named<QLabel>("notice")->text().contains("f.png: cannot write"));
}

}  // namespace
}  // namespace nearwalk::test
