#include "app/experiments/paper_experiments.h"

#include <fmt/format.h>

namespace nearwalk {

Table published_for(std::string_view name, const Settings& settings, const ExperimentOptions& options) {
  Table all = published_table(name);
  if (!options.chosen.contains("d")) return all;
  Table rows = all.where("d", std::to_string(settings.d));
  if (rows.rows.empty()) {
    throw InputError("The paper has no such result for --d {}: give one of {}.", settings.d,
                     fmt::join(all.distinct("d"), ", "));
  }
  return rows;
}

Chart cost_chart(std::string title) {
  return {.title = std::move(title),
          .x = {.title = "Error, 1 − recall", .log = true},
          .y = {.title = "Distance computations", .log = true}};
}

Series cost_curve(const Table& rows, std::string name, std::size_t category) {
  Series curve{.name = std::move(name), .mark = Mark::line_and_points, .category = category};
  for (const Cells& row : rows.rows) {
    curve.points.push_back({1 - rows.number(row, "recall"), rows.number(row, "distances")});
    // With few queries an interval spans most of a log axis, and hides the curves.
    if (rows.number(row, "queries") < 2000) continue;
    curve.points.back().x_interval = Span{1 - rows.number(row, "recall_high"), 1 - rows.number(row, "recall_low")};
  }
  return curve;
}

std::string size_in_words(const Table& rows) {
  const auto first = [&](std::string_view column) {
    return fmt::group_digits(static_cast<std::uint64_t>(std::max(0.0, rows.number(rows.rows.front(), column))));
  };
  return fmt::format("n = {}; {} queries.", first("n"), first("queries"));
}

}  // namespace nearwalk
