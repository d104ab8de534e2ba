#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "render/chart/axis.h"
#include "render/chart/csv.h"

namespace nearwalk {
namespace {

using testing::ElementsAre;

std::vector<std::string> labels_of(const std::vector<Tick>& ticks) {
  std::vector<std::string> labels;
  for (const Tick& tick : ticks) {
    if (!tick.label.empty()) labels.push_back(tick.label);
  }
  return labels;
}

TEST(Ticks, OnALinearAxisAreRoundAndOfOneForm) {
  EXPECT_THAT(labels_of(linear_ticks({-0.12, 0.31}, 5)), ElementsAre("−0.1", "0", "0.1", "0.2", "0.3"));
  EXPECT_THAT(labels_of(linear_ticks({0.979, 1}, 3)), ElementsAre("0.98", "0.99", "1.00"));
  EXPECT_THAT(labels_of(linear_ticks({0, 2400}, 4)), ElementsAre("0", "1,000", "2,000"));
  EXPECT_THAT(labels_of(linear_ticks({0, 1.6e6}, 4)), ElementsAre("0", "500k", "1M", "1.5M"));
  EXPECT_THAT(labels_of(linear_ticks({0, 4.5e-7}, 3)), ElementsAre("0", "2×10⁻⁷", "4×10⁻⁷"));
  EXPECT_THAT(labels_of(linear_ticks({0, 2.1}, 10, true)), ElementsAre("0", "1", "2"));
}

TEST(Ticks, OnALogAxisThinOutAsTheDecadesGrow) {
  EXPECT_THAT(labels_of(log_ticks({110, 170}, 4)), ElementsAre("120", "140", "160"));
  EXPECT_THAT(labels_of(log_ticks({90, 2400}, 6)), ElementsAre("100", "200", "500", "1,000", "2,000"));
  EXPECT_THAT(labels_of(log_ticks({1e-3, 1}, 6)), ElementsAre("0.001", "0.01", "0.1", "1"));
  EXPECT_THAT(labels_of(log_ticks({1e-12, 1}, 5)), ElementsAre("10⁻¹²", "10⁻⁹", "10⁻⁶", "10⁻³", "1"));
  EXPECT_EQ(log_ticks({1, 1000}, 4).size(), 28U);
}

TEST(Ticks, OfAnySpanAreWithinItInOrderAndToldApart) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 4000; ++trial) {
    const bool log = trial % 2 == 0;
    const double low = std::pow(10, 40 * unit(random) - 20) * (log || trial % 4 == 1 ? 1 : -1);
    const Span span{low, low + std::abs(low) * std::pow(10, 14 * unit(random) - 6)};
    const int most = 2 + trial % 9;
    const std::vector<Tick> ticks = log ? log_ticks(span, most) : linear_ticks(span, most);
    const std::vector<std::string> labels = labels_of(ticks);
    SCOPED_TRACE(testing::Message() << span.low << " to " << span.high << ", trial " << trial);
    ASSERT_GE(labels.size(), 2U);
    ASSERT_LE(std::ssize(labels), most);
    ASSERT_EQ(std::set(labels.begin(), labels.end()).size(), labels.size());
    ASSERT_TRUE(std::ranges::is_sorted(ticks, {}, &Tick::at));
    ASSERT_GE(ticks.front().at, span.low - 1e-8 * (span.high - span.low));
    ASSERT_LE(ticks.back().at, span.high + 1e-8 * (span.high - span.low));
  }
}

TEST(ReadableNumber, KeepsFourDigitsAndWholeNumbers) {
  EXPECT_EQ(readable_number(0.98437), "0.9844");
  EXPECT_EQ(readable_number(-1234567), "−1,234,567");
  EXPECT_EQ(readable_number(9.99999e-8), "10⁻⁷");
  EXPECT_EQ(readable_number(250), "250");
}

TEST(AxisSpan, HoldsWholeBarsIntervalsAndRules) {
  const Chart chart{.series = {{.mark = Mark::bars, .points = {{10, 5}, {14, 7, {}, Span{6, 9}}}}},
                    .rules = {{.at = 30}}};
  EXPECT_LE(axis_span(chart, Direction::x).low, 8);
  EXPECT_GT(axis_span(chart, Direction::x).high, 30);
  EXPECT_EQ(axis_span(chart, Direction::y).low, 0);
  EXPECT_GT(axis_span(chart, Direction::y).high, 9);
}

TEST(AxisSpan, IsNeverEmptyWhateverTheValuesAndLimits) {
  const std::vector<std::optional<double>> limits = {std::nullopt, -3, 0, 1, 1e9, NAN};
  for (const double value : {0.0, -1.0, 1.0, 1e-320, 1.7e308, double{INFINITY}, double{NAN}}) {
    for (const auto& least : limits) {
      for (const auto& greatest : limits) {
        for (const bool log : {false, true}) {
          const Chart chart{.y = {"", log, false, least, greatest}, .series = {{.points = {{0, value}}}}};
          const Span span = axis_span(chart, Direction::y);
          ASSERT_TRUE(span.low < span.high && std::isfinite(span.high - span.low) && (!log || span.low > 0)) << value;
          ASSERT_GE((log ? log_ticks(span, 5) : linear_ticks(span, 5)).size(), 2U) << value;
        }
      }
    }
  }
}

TEST(CsvCell, KeepsTextAsTextAndNumbersAsNumbers) {
  for (const char* plain : {"coat", "-1.5e-3", "12", "a-b", ""}) EXPECT_EQ(csv_cell(plain), plain);
  for (const char* formula : {"=1+1", "+1", "-1+2", "@SUM(A1)", " =1", "-inf", "-"}) {
    EXPECT_EQ(csv_cell(formula), std::string("'") + formula);
  }
  EXPECT_EQ(csv_cell("say \"a,b\"\n"), "\"say \"\"a,b\"\"\n\"");
  EXPECT_EQ(csv_cell("=A(1,2)"), "\"'=A(1,2)\"");
}

TEST(CsvCell, ReadsBackAsItsText) {
  for (const char* text : {"--n 300", "=1", "'=1", "''-2", "'-2", "-2", "'tis", "'", ""})
    EXPECT_EQ(csv_text(csv_cell(text)), text);
}

TEST(ChartCsv, HasARowForEachPointWithAllItsDigits) {
  const Chart chart{
      "T", {"k"}, {"recall"}, {{.name = "=ours", .points = {{-2, 0.1 + 0.2, {}, Span{0.25, 0.5}, "a, b"}}}}};
  EXPECT_EQ(chart_csv(chart),
            "chart,series,x_title,x,x_low,x_high,y_title,y,y_low,y_high,note\n"
            "T,'=ours,k,-2,,,recall,0.30000000000000004,0.25,0.5,\"a, b\"\n");
}

}  // namespace
}  // namespace nearwalk
