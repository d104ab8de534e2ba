#include "render/paint/chart_painter.h"

#include <gmock/gmock.h>

#include <QPainter>
#include <QXmlStreamReader>
#include <cmath>

#include "render/paint/lettering.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

struct PaintedText {
  QString text;
  QRectF box;
};

/// Every line of text on a page and the room that its letters take, read back from its SVG.
std::vector<PaintedText> texts_on(const Page& page) {
  QXmlStreamReader xml(QByteArray::fromStdString(encode_page(page, PageFormat::svg)));
  std::vector<PaintedText> texts;
  while (!xml.atEnd()) {
    if (xml.readNext() != QXmlStreamReader::StartElement || xml.name() != u"text") continue;
    const QXmlStreamAttributes is = xml.attributes();
    const QString text = xml.readElementText();
    const double size = is.value("font-size").toDouble();
    const double width = Lettering({.font_size = size}, 1, is.hasAttribute("font-weight")).width(text);
    const double before = is.value("text-anchor") == u"end"      ? width
                          : is.value("text-anchor") == u"middle" ? width / 2
                                                                 : 0;
    QRectF box(is.value("x").toDouble() - before, is.value("y").toDouble() - 0.75 * size, width, 0.9 * size);
    if (const QStringList m = is.value("transform").toString().mid(7).remove(')').split(' '); m.size() == 6) {
      box = QTransform(m[0].toDouble(), m[1].toDouble(), m[2].toDouble(), m[3].toDouble(), m[4].toDouble(),
                       m[5].toDouble())
                .mapRect(box);
    }
    texts.push_back({text, box});
  }
  return texts;
}

QStringList words_on(const Page& page) {
  QStringList words;
  for (const PaintedText& each : texts_on(page)) words << each.text;
  return words;
}

Chart cost_curves(std::size_t count) {
  Chart chart{"Error against cost", {"Error, 1 − recall", true}, {"Distance computations"}};
  for (std::size_t i = 0; i < count; ++i) {
    Series series{"Beam " + std::to_string(i + 1), Mark::line_and_points, {}, i / 2, i % 2 == 1};
    for (const double error : {0.3, 0.1, 0.03, 0.004, 0.0}) {
      const double cost = (900 + 350 * static_cast<double>(i)) * (1 - std::log(error + 1e-3));
      series.points.push_back({error, cost, Span{error * 0.8, error * 1.2 + 1e-3}, {}, "k = 20"});
    }
    chart.series.push_back(series);
  }
  return chart;
}

Chart step_histogram() {
  Chart chart{"Steps", {"Steps", false, true}, {"Queries"}, {{.mark = Mark::bars, .role = Role::path}}};
  for (int steps = 1; steps < 20; ++steps)
    chart.series[0].points.push_back({1.0 * steps, 900 * std::exp(-std::pow(steps - 8, 2) / 18)});
  chart.rules = {{true, 8.2, Role::guide, "mean 8.2"},
                 {true, 9, Role::current, "this search"},
                 {false, 300, Role::nearest, "a level"}};
  return chart;
}

Chart wordy_chart() {
  const std::string words = "A title that goes on for far longer than any panel could ever have room for";
  return {
      words,
      {words},
      {words, true},
      {{words, Mark::band, {}, 2, false, {{1e6, 1e-9, {}, Span{1e-10, 1e-8}}, {1.00001e6, 4e3, {}, Span{10, 1e4}}}}},
      {{true, 1.000005e6, Role::guide, words}}};
}

class Charts : public testing::Test {
 protected:
  ChartFrame painted(const Chart& chart, QSizeF size = {400, 300}) {
    ChartFrame frame;
    image = page_image({.size = size, .paint = [&](QPainter& painter) {
                          frame = paint_chart(painter, {{0, 0}, size}, chart, {});
                        }});
    return frame;
  }

  OffscreenQt qt;
  QImage image;
};

TEST_F(Charts, KeepEveryLabelOnThePageAndOffTheOthers) {
  const std::vector<std::vector<Chart>> figures = {
      {cost_curves(2)}, {cost_curves(14)}, {step_histogram()}, {wordy_chart()}, std::vector(4, cost_curves(6))};
  for (const auto& charts : figures) {
    for (const QSizeF size : {QSizeF(280, 150), {160, 110}, {312, 300}, {900, 200}, {30, 20}}) {
      const std::vector<PaintedText> texts = texts_on(chart_page(charts, size, {.font_size = 10.67}));
      EXPECT_TRUE(size.width() < 300 || texts.size() > 5);
      for (const PaintedText& one : texts) {
        SCOPED_TRACE(one.text.toStdString() + " at width " + std::to_string(size.width()));
        EXPECT_TRUE(QRectF({0, 0}, size).contains(one.box));
        for (const PaintedText& other : texts) EXPECT_TRUE(&one == &other || !one.box.intersects(other.box));
      }
    }
  }
}

TEST_F(Charts, DrawAPointWhereItsValuesSayAndFindItThere) {
  const Chart chart{.x = {"", true, false, 1, 100},
                    .y = {"", false, false, 0, 4},
                    .series = {{.mark = Mark::points, .category = 3, .points = {{2, 3}, {10, 1}, {NAN, 1}}}}};
  const ChartFrame frame = painted(chart);
  const QPointF by_hand(frame.plot.center().x(), frame.plot.bottom() - frame.plot.height() / 4);
  EXPECT_EQ(image.pixelColor(by_hand.toPoint()).name(), "#d55e00");
  EXPECT_EQ(frame.hit(chart, by_hand + QPointF(4, 4)), (ChartHit{0, 1}));
  EXPECT_EQ(frame.hit(chart, frame.plot.topRight()), std::nullopt);
  EXPECT_NEAR(frame.x_at(by_hand.x()), 10, 1e-9);
}

TEST_F(Charts, MoveTheLegendOffTheData) {
  Chart chart{.series = {{.name = "Named", .mark = Mark::points, .points = {{0, 0}, {1, 1}}}}};
  const auto legend_box = [&] {
    const auto texts = texts_on({.size = {400, 300}, .paint = [&](QPainter& painter) {
                                   paint_chart(painter, {0, 0, 400, 300}, chart, {});
                                 }});
    return std::ranges::find(texts, "Named", &PaintedText::text)->box;
  };
  EXPECT_TRUE(painted(chart).plot.contains(legend_box()));
  EXPECT_LT(legend_box().right(), 200);
  for (int i = 0; i < 400; ++i) chart.series[0].points.push_back({i % 20 / 19.0, i / 399.0});
  EXPECT_LT(legend_box().bottom(), painted(chart).plot.top());
}

TEST_F(Charts, SayWhatTheyCannotShow) {
  EXPECT_TRUE(words_on(chart_page(std::vector{cost_curves(1)})).contains("≤ 0, drawn at the edge"));
  EXPECT_EQ(words_on(chart_page(std::vector{Chart{.empty_text = "Nothing yet"}})), QStringList("Nothing yet"));
  EXPECT_EQ(words_on(chart_page(std::vector{cost_curves(30)}, {280, 150}, {})).filter(" more").size(), 1);
}

TEST_F(Charts, AsPanelsAreLetteredAndShareALegend) {
  const QStringList words = words_on(chart_page(std::vector(4, cost_curves(3)), "A credit."));
  EXPECT_TRUE(words.contains("(d) Error against cost"));
  EXPECT_TRUE(words.contains("A credit."));
  EXPECT_EQ(words.count("Beam 2"), 1);
}

TEST_F(Charts, ShowTheValuesOfAHoveredPoint) {
  const QStringList words = words_on({.size = {280, 150}, .paint = [](QPainter& painter) {
                                        paint_chart(painter, {0, 0, 280, 150}, cost_curves(1), {}, ChartHit{0, 1});
                                      }});
  EXPECT_TRUE(words.contains("Error, 1 − recall: 0.1 (0.08 to 0.121)"));
  EXPECT_TRUE(words.contains("k = 20"));
}

}  // namespace
}  // namespace nearwalk
