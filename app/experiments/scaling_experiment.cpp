// Steps against n: Theorem 1's n^(1/d), which uniform links do not remove, against the log² n of Theorem 3 and the
// log n of its corollary.

#include <algorithm>
#include <cmath>

#include "app/experiments/paper_experiments.h"
#include "core/theory/chances.h"

namespace nearwalk {
namespace {

struct LinkScheme {
  std::string_view name;
  std::string_view title;
  LinkLaw law;
  int links;  ///< Negative for ln n.
};

constexpr LinkScheme link_schemes[] = {
    {"none", "No links", LinkLaw::uniform, 0},
    {"uniform", "One uniform link", LinkLaw::uniform, 1},
    {"kleinberg", "One Kleinberg link", LinkLaw::distance, 1},
    {"kleinberg-log", "ln n Kleinberg links", LinkLaw::distance, -1},
};

/// Half decades down from the greatest n to about 1,000, and at least three of them.
std::vector<std::int64_t> sizes_up_to(std::int64_t greatest) {
  std::vector<std::int64_t> sizes;
  for (double n = static_cast<double>(greatest); n >= 1 && (n > 600 || sizes.size() < 3); n /= std::sqrt(10.0)) {
    sizes.insert(sizes.begin(), std::llround(n));
  }
  return sizes;
}

/// The cells of the fits stay empty until every row is there.
std::vector<Cells> measure_for_fit(const Settings& settings, Evaluator& evaluator, const Job& job) {
  return {joined(evaluator.measure(settings, job), {"", "", ""})};
}

Study plan_scaling(const Settings& settings, const ExperimentOptions& options) {
  const Settings base = plain_settings(settings, options, {1'000'000, 1000}, {30'000, 200});
  Study study{.columns = joined(joined({"d", "n", "method", "k", "links"}, measured_columns()),
                                {"exponent", "exponent_error", "log_exponent"})};
  for (const int d : options.chosen.contains("d") ? std::vector{settings.d} : std::vector{2, 3}) {
    for (const std::int64_t n : sizes_up_to(base.n)) {
      for (const LinkScheme& scheme : link_schemes) {
        Settings part = base;
        part.d = d;
        part.n = n;
        // Enough that greedy search seldom gets stuck, which would cut its steps short.
        part.k = options.chosen.contains("k") ? settings.k : std::max(20, 20 * (d - 1));
        part.start = "hemisphere";
        part.law = scheme.law;
        part.quick_links = base.n > most_points_scanned_for_links;
        part.links = scheme.links >= 0 ? scheme.links : static_cast<int>(std::lround(std::log(n)));
        study.parts.push_back({part,
                               {std::to_string(d), std::to_string(n), std::string(scheme.name), std::to_string(part.k),
                                std::to_string(part.links)},
                               measure_for_fit});
      }
    }
  }
  return study;
}

struct Growth {
  LineFit in_n;
  LineFit in_log_n;
};

/// Over the four greatest sizes, and without the last step, which is fruitless at every n.
Growth growth_of(const Table& curve) {
  std::vector<double> sizes;
  std::vector<double> logs;
  std::vector<double> moves;
  for (const Cells& row : std::span(curve.rows).last(std::min<std::size_t>(4, curve.rows.size()))) {
    sizes.push_back(curve.number(row, "n"));
    logs.push_back(std::log(sizes.back()));
    moves.push_back(curve.number(row, "steps") - 1);
  }
  return {fit_power_law(sizes, moves), fit_power_law(logs, moves)};
}

void write_growth(Table& table, const std::string& d, std::string_view method, const Growth& growth) {
  for (Cells& row : table.rows) {
    if (table.text(row, "d") != d || table.text(row, "method") != method) continue;
    row[table.column("exponent")] = measured_cell(growth.in_n.slope);
    row[table.column("exponent_error")] = measured_cell(growth.in_n.slope_error);
    row[table.column("log_exponent")] = measured_cell(growth.in_log_n.slope);
  }
}

Summary summarise_scaling(Table& table) {
  Summary summary{.footnote =
                      fmt::format("Greedy search from the query's hemisphere; {} queries a point. Exponents are "
                                  "fitted to the steps but the last, over the four greatest n.",
                                  table.text(table.rows.front(), "queries"))};
  for (const std::string& d : table.distinct("d")) {
    Chart chart{"d = " + d, {.title = "Points, n", .log = true}, {.title = "Steps", .log = true}};
    for (const LinkScheme& scheme : link_schemes) {
      const Table curve = table.where("d", d).where("method", scheme.name);
      const Growth growth = growth_of(curve);
      write_growth(table, d, scheme.name, growth);
      const std::string as_power = fmt::format("n^{:.2f}", growth.in_n.slope);
      const std::string as_log = fmt::format("(ln n)^{:.1f}", growth.in_log_n.slope);
      Series series{.name = fmt::format("{}: {}", scheme.title, scheme.law == LinkLaw::distance ? as_log : as_power),
                    .mark = Mark::line_and_points,
                    .category = chart.series.size()};
      for (const Cells& row : curve.rows) series.points.push_back({curve.number(row, "n"), curve.number(row, "steps")});
      chart.series.push_back(std::move(series));
      summary.findings.push_back(fmt::format("d = {}. {}: steps grow as n^({:.3f} ± {:.3f}), or as {}.", d,
                                             scheme.title, growth.in_n.slope, growth.in_n.slope_error, as_log));
    }
    summary.charts.push_back(std::move(chart));
  }
  return summary;
}

}  // namespace

Experiment scaling_experiment() {
  return {.name = "scaling",
          .summary = "Steps against n with no links, uniform links, one Kleinberg link and ln n of them.",
          .takes = {"n", "d", "k", "query-count"},
          .plan = plan_scaling,
          .summarise = summarise_scaling};
}

}  // namespace nearwalk
