#include <fmt/format.h>
#include <gmock/gmock.h>

#include <QComboBox>
#include <QScrollBar>
#include <QSlider>
#include <QTreeView>
#include <nlohmann/json.hpp>

#include "app/workbench/widgets/chart_view.h"
#include "render/paint/pen.h"
#include "tests/app/windows/window_fixture.h"

namespace nearwalk::test {
namespace {

TEST_F(Window, ATouchedSliderGetsItsCurveAndADragAlongThatMovesIt) {
  QTest::keyClick(named<QSlider>("k"), Qt::Key_Right);
  rest();
  auto* recall = static_cast<ChartView*>(named<QWidget>("response")->findChild<QWidget*>());
  recall->grab();
  EXPECT_EQ(recall->chart().x.title, "Neighbours k");
  const ChartPoint at_nine = recall->chart().series.at(0).points.at(8);
  QTest::mousePress(recall, Qt::LeftButton, {}, recall->frame().position(3, 0.5).toPoint());
  EXPECT_EQ(session().request.settings().k, 3);
  const QPointF to = recall->frame().position(9, at_nine.y);
  QMouseEvent drag(QEvent::MouseMove, to, recall->mapToGlobal(to), Qt::NoButton, Qt::LeftButton, {});
  QApplication::sendEvent(recall, &drag);
  QTest::mouseRelease(recall, Qt::LeftButton, {}, to.toPoint());
  rest();
  EXPECT_EQ(named<QSlider>("k")->value(), 8);
  EXPECT_EQ(session().statistics.evaluation()->recall, at_nine.y);
  EXPECT_TRUE(recall->chart().series[0].points[8].ringed);
  session().request.undo();
  EXPECT_EQ(session().request.settings().k, 6);
}

TEST_F(Window, ABeamOfTenFitsItsListAt1600By900) {
  window->resize(1592, 856);
  session().request.set("beam", "10");
  rest();
  const auto* list = named<QWidget>("response")->parentWidget()->findChild<QTreeView*>();
  ASSERT_EQ(list->model()->rowCount(), 10);
  EXPECT_TRUE(
      eventually([&] { return list->visualRect(list->model()->index(9, 0)).bottom() < list->viewport()->height(); }));
}

TEST_F(Window, ChoicesAreInWordsWithTheirFlagsInTooltips) {
  for (const Setting& setting : setting_table()) {
    if (setting.field.kind != SettingKind::choice) continue;
    const auto* box = named<QComboBox>(to_qt(setting.name));
    for (int i = 0; i < box->count(); ++i) {
      EXPECT_NE(box->itemText(i), to_qt(setting.choices[i])) << setting.name;
      EXPECT_THAT(box->itemData(i, Qt::ToolTipRole).toString().toStdString(),
                  testing::HasSubstr(fmt::format("--{} {}", setting.name, setting.choices[i])));
    }
  }
  QTest::keyClick(named<QComboBox>("graph"), Qt::Key_Down);
  EXPECT_EQ(session().request.settings().graph, GraphKind::threshold);
  EXPECT_TRUE(named<QWidget>("k")->toolTip().contains("in the paper: k"));
}

TEST(Figure, AResponseHasTheNumbersThatEvalPrintsAndIsDrawnAgainFromItself) {
  const ScratchFolder folder;
  const auto run = [](std::vector<std::string> words) {
    words.insert(words.end(), {"--n", "200", "--query-count", "30", "--beam", "2"});
    return run_nearwalk(words);
  };
  ASSERT_EQ(run({"figure", "--panels", "response", "--against", "k", "-o", folder.path("f.svg")}).status, 0);
  ASSERT_EQ(run_nearwalk({"figure", "--scene", folder.path("f.svg"), "-o", folder.path("f.csv")}).status, 0);
  const auto printed = nlohmann::json::parse(run({"eval", "--k", "7"}).out);
  for (const char* figure : {"recall", "steps", "distances"}) {
    EXPECT_THAT(contents_of(folder.path("f.csv")),
                testing::HasSubstr(fmt::format("Neighbours k,7,,,{},{},", figure, printed[figure].get<double>())));
  }
  for (const char* against : {"graph", "query", "phi", "nothing"}) {
    const Finished refused = run({"figure", "--panels", "response", "--against", against, "-o", folder.path("g.csv")});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, testing::HasSubstr(against));
  }
}

}  // namespace
}  // namespace nearwalk::test
