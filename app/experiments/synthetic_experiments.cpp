// Table 2 and Figure 2: the paper's measurements on uniform points, with the published numbers beside ours.

#include <algorithm>
#include <cmath>

#include "app/experiments/paper_experiments.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

constexpr double published_n = 1e6;
constexpr double published_queries = 1e4;

/// A part for each published row. Its columns are settings, but for the method's name and the `results`.
Study study_of_published(const Table& published, const Cells& results, const Settings& base) {
  Study study{.columns = {"n"}};
  const auto is_result = [&](const std::string& column) { return std::ranges::find(results, column) != results.end(); };
  for (const std::string& column : published.columns) {
    study.columns.push_back(is_result(column) ? "published_" + column : column);
  }
  study.columns = joined(study.columns, measured_columns());
  for (const Cells& row : published.rows) {
    Settings settings = base;
    for (const std::string& column : published.columns) {
      if (!is_result(column) && column != "method") setting_named(column).parse(settings, published.text(row, column));
    }
    study.parts.push_back({settings, joined({std::to_string(base.n)}, row)});
  }
  return study;
}

bool at_published_size(const Table& table) { return table.number(table.rows.front(), "n") == published_n; }

std::string published_footnote(const Table& table) {
  return fmt::format("{} Any bars are 95% intervals. Dashed: {}{}.", size_in_words(table), paper_credit,
                     at_published_size(table) ? "" : ", for n = 1,000,000");
}

/// How many standard errors our recall lies above the published one, both being samples.
double recall_deviation(const Table& table, const Cells& row) {
  const double ours = table.number(row, "recall");
  const double theirs = table.number(row, "published_recall");
  const double queries = table.number(row, "queries");
  const double pooled = (ours * queries + theirs * published_queries) / (queries + published_queries);
  return ours == theirs ? 0
                        : (ours - theirs) / std::sqrt(pooled * (1 - pooled) * (1 / queries + 1 / published_queries));
}

std::vector<std::string> figure2_findings(const Table& table) {
  if (!at_published_size(table)) return {"The published points are for n = 1,000,000, so these are not compared."};
  std::vector<std::string> outliers;
  std::size_t close_costs = 0;
  std::size_t close_recalls = 0;
  double worst = 0;
  for (const Cells& row : table.rows) {
    const double excess = table.number(row, "distances") / table.number(row, "published_distances") - 1;
    const double deviation = recall_deviation(table, row);
    worst = std::max(worst, std::abs(excess));
    close_costs += std::abs(excess) <= 0.06 ? 1 : 0;
    close_recalls += std::abs(deviation) <= 1.96 ? 1 : 0;
    if (std::abs(excess) <= 0.06 && std::abs(deviation) <= 1.96) continue;
    outliers.push_back(
        fmt::format("d = {}, {}, k = {}, beam {}: recall {} against {} ({:+.1f} standard errors), "
                    "distances {:+.1f}%.",
                    table.text(row, "d"), table.text(row, "method"), table.text(row, "k"), table.text(row, "beam"),
                    table.text(row, "recall"), table.text(row, "published_recall"), deviation, 100 * excess));
  }
  return joined({fmt::format("Distance computations are within 6% of the published ones at {} of {} points; the "
                             "greatest difference is {:.1f}%.",
                             close_costs, table.rows.size(), 100 * worst),
                 fmt::format("Recall is within the 95% range of sampling error at {} of {} points.", close_recalls,
                             table.rows.size())},
                outliers);
}

/// "knn+kl+llf" as the paper writes it.
std::string method_title(std::string_view method) {
  std::string title = "kNN";
  if (method.find("beam") != std::string_view::npos) title += " + beam";
  if (method.find("kl") != std::string_view::npos) title += " + Kl";
  if (method.find("llf") != std::string_view::npos) title += " + LLF";
  return title;
}

Summary summarise_figure2(Table& table) {
  Summary summary{.footnote = published_footnote(table), .findings = figure2_findings(table)};
  for (const std::string& d : table.distinct("d")) {
    Chart& chart = summary.charts.emplace_back(cost_chart("d = " + d));
    std::size_t category = 0;
    for (const std::string& method : table.distinct("method")) {
      const Table rows = table.where("d", d).where("method", method);
      Series theirs{.mark = Mark::line_and_points, .category = category, .reference = true};
      for (const Cells& row : rows.rows) {
        theirs.points.push_back({1 - rows.number(row, "published_recall"), rows.number(row, "published_distances")});
      }
      chart.series.push_back(std::move(theirs));
      chart.series.push_back(cost_curve(rows, method_title(method), category++));
    }
  }
  return summary;
}

Summary summarise_table2(Table& table) {
  const Axis dimension{.title = "Dimension d", .whole = true, .least = 0};
  Summary summary{.charts = {{"Neighbours a node", dimension, {.title = "k", .log = true}},
                             {"Steps", dimension, {.title = "Steps", .log = true}},
                             {"Recall", dimension, {.title = "Recall@1", .greatest = 1}},
                             {"Cost", dimension, {.title = "Distance computations", .least = 0}}},
                  .footnote = published_footnote(table)};
  std::size_t category = 0;
  for (const std::string& beam : table.distinct("beam")) {
    const Table rows = table.where("beam", beam);
    const auto add = [&](std::size_t chart, const std::string& column) {
      const bool published = column.starts_with("published");
      Series series{
          published ? "" : (beam == "1" ? "Greedy" : "Beam " + beam), Mark::line_and_points, {}, category, published};
      for (const Cells& row : rows.rows) {
        ChartPoint& point = series.points.emplace_back(ChartPoint{rows.number(row, "d"), rows.number(row, column)});
        if (column == "recall")
          point.y_interval = Span{rows.number(row, "recall_low"), rows.number(row, "recall_high")};
      }
      summary.charts[chart].series.push_back(std::move(series));
    };
    add(0, "k");
    add(1, "published_steps");
    add(1, "steps");
    add(2, "published_recall");
    add(2, "recall");
    add(3, "distances");
    ++category;
  }
  for (const Cells& row : table.rows) {
    summary.findings.push_back(fmt::format("d = {}, k = {}, beam {}: recall {} in {:.1f} steps; published{}, {} in {}.",
                                           table.text(row, "d"), table.text(row, "k"), table.text(row, "beam"),
                                           table.text(row, "recall"), table.number(row, "steps"),
                                           at_published_size(table) ? "" : " for n = 1,000,000",
                                           table.text(row, "published_recall"), table.text(row, "published_steps")));
  }
  return summary;
}

}  // namespace

Experiment table2_experiment() {
  return {.name = "table2",
          .summary = "The degree and the steps that high recall takes, by dimension.",
          .takes = {"n", "d", "query-count"},
          .plan =
              [](const Settings& settings, const ExperimentOptions& options) {
                return study_of_published(published_for("table2", settings, options), {"recall", "steps"},
                                          plain_settings(settings, options));
              },
          .summarise = summarise_table2};
}

Experiment figure2_experiment() {
  return {.name = "figure2",
          .summary = "Error against cost for long links, LLF and beam search, beside the published points.",
          .takes = {"n", "d", "query-count"},
          .plan =
              [](const Settings& settings, const ExperimentOptions& options) {
                return study_of_published(published_for("figure2", settings, options), {"recall", "distances"},
                                          plain_settings(settings, options));
              },
          .summarise = summarise_figure2};
}

}  // namespace nearwalk
