// The supplement's comparisons of long links. Each repeats the greedy curves of Figure 2 with one thing changed.

#include <algorithm>
#include <cmath>

#include "app/experiments/paper_experiments.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

constexpr double compared_error = 0.01;

/// A curve of each variant through Figure 2's points for greedy search with long links first, at d = 4, 8 and 16.
Study study_of_variants(const Settings& settings, const ExperimentOptions& options, const std::string& column,
                        const Cells& variants, void (*vary)(Settings&, const std::string&)) {
  const Table points = published_for("figure2", settings, options).where("method", "knn+kl+llf");
  Study study{.columns = joined({"n", "d", column, "k", "long_steps"}, measured_columns())};
  for (const std::string& d : points.distinct("d")) {
    if (d == "2" && !options.chosen.contains("d")) continue;
    const Table curve = points.where("d", d);
    for (const std::string& variant : variants) {
      for (const Cells& row : curve.rows) {
        Settings part = plain_settings(settings, options);
        for (const char* name : {"d", "k", "links", "llf", "long_steps"}) {
          setting_named(name).parse(part, points.text(row, name));
        }
        vary(part, variant);
        part.quick_links = part.n > most_points_scanned_for_links;
        const int long_steps = part.links > 0 ? part.long_steps : 0;
        study.parts.push_back(
            {part, {std::to_string(part.n), d, variant, std::to_string(part.k), std::to_string(long_steps)}});
      }
    }
  }
  return study;
}

/// Where a curve first falls to the compared error, on the straight line that log axes draw; NaN if it does not.
double cost_at_compared_error(const Series& curve) {
  for (std::size_t i = 1; i < curve.points.size(); ++i) {
    const ChartPoint& a = curve.points[i - 1];
    const ChartPoint& b = curve.points[i];
    // 1 − 0.99 is a little more than 0.01.
    if (a.x <= compared_error + 1e-9 || b.x > compared_error + 1e-9) continue;
    return b.x > 0 ? a.y * std::pow(b.y / a.y, std::log(compared_error / a.x) / std::log(b.x / a.x)) : b.y;
  }
  return std::nan("");
}

Summary summarise_variants(const Table& table, const std::string& column, std::string (*title)(const std::string&)) {
  Summary summary{.footnote =
                      size_in_words(table) + " Greedy search, with long links first. Any bars are 95% intervals."};
  for (const std::string& d : table.distinct("d")) {
    Chart& chart = summary.charts.emplace_back(cost_chart("d = " + d));
    std::string costs;
    for (const std::string& variant : table.distinct(column)) {
      chart.series.push_back(
          cost_curve(table.where("d", d).where(column, variant), title(variant), chart.series.size()));
      const double cost = cost_at_compared_error(chart.series.back());
      costs += fmt::format("{}{} {}", costs.empty() ? "" : "; ", title(variant),
                           std::isnan(cost) ? "not crossed" : fmt::format("{:.0f}", cost));
    }
    summary.findings.push_back(fmt::format("Distances at error {}, d = {}: {}.", compared_error, d, costs));
  }
  return summary;
}

void vary_law(Settings& settings, const std::string& method) {
  if (method != "knn" && method != "threshold") return setting_named("law").parse(settings, method);
  settings.links = 0;
  if (method == "knn") return;
  settings.graph = GraphKind::threshold;
  settings.degree = static_cast<double>(std::min<std::int64_t>(settings.k, settings.n - 1));
}

std::string law_title(const std::string& method) {
  if (method == "knn") return "kNN";
  return method == "threshold" ? "Threshold" : fmt::format("kNN + {} law", method);
}

Summary summarise_laws(Table& table) {
  Summary summary = summarise_variants(table, "method", law_title);
  if (table.number(table.rows.front(), "n") != 1e6) return summary;
  summary.footnote += fmt::format(" Hollow marks: {}, read by eye.", paper_credit);
  const Table published = published_table("link_laws");
  const Cells dimensions = table.distinct("d");
  const Cells methods = table.distinct("method");
  for (std::size_t panel = 0; panel < dimensions.size(); ++panel) {
    for (std::size_t category = 0; category < methods.size(); ++category) {
      const Table theirs = published.where("d", dimensions[panel]).where("method", methods[category]);
      for (const Cells& row : theirs.rows) {
        summary.charts[panel].series.push_back(
            {.mark = Mark::points,
             .category = category,
             .reference = true,
             .points = {{published.number(row, "error"), published.number(row, "distances")}}});
      }
    }
  }
  return summary;
}

Study plan_laws(const Settings& settings, const ExperimentOptions& options) {
  return study_of_variants(settings, options, "method", {"knn", "threshold", "distance", "rank", "sampled"}, vary_law);
}

Study plan_counts(const Settings& settings, const ExperimentOptions& options) {
  return study_of_variants(settings, options, "links", {"4", "8", "16", "32"},
                           [](Settings& part, const std::string& links) { part.links = std::stoi(links); });
}

Summary summarise_counts(Table& table) {
  return summarise_variants(table, "links", [](const std::string& links) { return links + " links"; });
}

}  // namespace

Experiment link_laws_experiment() {
  return {.name = "link-laws",
          .summary = "The laws for long links against each other, and the threshold graph against kNN.",
          .takes = {"n", "d", "query-count"},
          .plan = plan_laws,
          .summarise = summarise_laws};
}

Experiment link_count_experiment() {
  return {.name = "link-count",
          .summary = "Error against cost with 4, 8, 16 and 32 long links.",
          .takes = {"n", "d", "query-count"},
          .plan = plan_counts,
          .summarise = summarise_counts};
}

}  // namespace nearwalk
