#include <algorithm>
#include <cmath>

#include "app/experiments/experiment.h"
#include "app/experiments/paper_experiments.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

constexpr double most_combinations = 100'000;

struct Variation {
  const Setting* setting;
  std::string column;
  Cells values;
};

double number_for(const Setting& setting, std::string_view text) {
  Settings scratch;
  setting.parse(scratch, text);
  const SettingValue value = setting.value(scratch);
  return setting.field.kind == SettingKind::real ? std::get<double>(value)
                                                 : static_cast<double>(std::get<std::int64_t>(value));
}

/// "1..8" or "0.1..0.5:0.1".
Cells values_in_range(const Setting& setting, std::string_view text) {
  const std::size_t dots = text.find("..");
  const std::size_t colon = std::min(text.find(':', dots), text.size());
  const double first = number_for(setting, text.substr(0, dots));
  const double last = number_for(setting, text.substr(dots + 2, colon - dots - 2));
  const double step = colon < text.size() ? number_in_cell(text.substr(colon + 1)) : 1;
  const double count = std::floor((last - first) / step + 1e-9) + 1;
  if (!(step > 0 && std::isfinite(step) && count >= 1 && count <= most_combinations)) {
    throw InputError(
        "--vary {}={} is not accepted: give FIRST..LAST:STEP, rising by a positive step to at most {} values.",
        setting.name, text, most_combinations);
  }
  Cells values(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = fmt::format("{:.15g}", first + static_cast<double>(i) * step);
  return values;
}

Variation read_variation(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || equals + 1 == text.size()) {
    throw InputError("--vary {} is not accepted: give a setting and its values, such as k=12,16,20.", text);
  }
  Variation variation{&setting_named(text.substr(0, equals)), std::string(text.substr(0, equals))};
  // The columns `degree` and `queries` are measurements.
  const Cells measured = measured_columns();
  if (std::ranges::find(measured, variation.column) != measured.end()) variation.column += "_setting";

  const SettingKind kind = variation.setting->field.kind;
  for (std::size_t from = equals + 1; from <= text.size();) {
    const std::size_t comma = std::min(text.find(',', from), text.size());
    const std::string_view value = text.substr(from, comma - from);
    const bool range =
        (kind == SettingKind::integer || kind == SettingKind::real) && value.find("..") != std::string_view::npos;
    variation.values = joined(std::move(variation.values),
                              range ? values_in_range(*variation.setting, value) : Cells{std::string(value)});
    from = comma + 1;
  }
  return variation;
}

std::vector<StudyPart> each_with_each(const std::vector<StudyPart>& parts, const Variation& variation) {
  if (static_cast<double>(parts.size()) * static_cast<double>(variation.values.size()) > most_combinations) {
    throw InputError("This sweep has more than {} combinations. Vary fewer values, or make several sweeps.",
                     most_combinations);
  }
  std::vector<StudyPart> more;
  for (const StudyPart& part : parts) {
    for (const std::string& value : variation.values) {
      StudyPart& next = more.emplace_back(part);
      variation.setting->parse(next.settings, value);
      next.labels.push_back(variation.setting->text(next.settings));
    }
  }
  return more;
}

/// The rows of each combination of the settings other than `along`, under its name.
std::vector<std::pair<std::string, Table>> curves_of(const Table& table, const Cells& varied,
                                                     const std::string& along) {
  std::vector<std::pair<std::string, Table>> curves;
  for (const Cells& row : table.rows) {
    std::string name;
    for (const std::string& column : varied) {
      if (column != along) name += fmt::format("{}{} = {}", name.empty() ? "" : ", ", column, table.text(row, column));
    }
    auto curve = std::ranges::find(curves, name, &std::pair<std::string, Table>::first);
    if (curve == curves.end()) curve = curves.insert(curve, {name, Table{table.columns, {}}});
    curve->second.rows.push_back(row);
  }
  return curves;
}

bool is_numeric(const Table& table, const std::string& column) {
  return std::ranges::none_of(table.numbers(column), [](double value) { return std::isnan(value); });
}

Axis axis_for(std::string title, const std::vector<double>& values) {
  const auto [least, greatest] = std::ranges::minmax(values);
  const bool whole = std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
  return {.title = std::move(title), .log = least > 0 && greatest >= 20 * least, .whole = whole};
}

}  // namespace

Study plan_sweep(const Settings& base, std::span<const std::string> variations, std::vector<std::string>& warnings) {
  Study study{.name = std::string(sweep_name), .parts = {{base}}};
  std::vector<const Setting*> varied;
  for (const std::string& text : variations) {
    const Variation variation = read_variation(text);
    if (std::ranges::find(varied, variation.setting) != varied.end()) {
      throw InputError("--vary names {} twice. Give all of its values at once.", variation.setting->name);
    }
    varied.push_back(variation.setting);
    study.columns.push_back(variation.column);
    study.parts = each_with_each(study.parts, variation);
  }
  for (const Setting* setting : varied) {
    if (setting->stage == Stage::one_query ||
        std::ranges::none_of(study.parts, [&](const StudyPart& part) { return setting->in_effect(part.settings); })) {
      warnings.push_back(fmt::format("{} has no effect on a sweep with these settings.", setting->name));
    }
  }
  study.columns = joined(study.columns, measured_columns());
  return study;
}

std::vector<Chart> sweep_charts(const Table& table) {
  const Cells varied(table.columns.begin(),
                     table.columns.begin() + static_cast<std::ptrdiff_t>(table.column("recall")));
  std::string along;
  for (const std::string& column : varied) {
    if (is_numeric(table, column) && (along.empty() || table.distinct(column).size() >= table.distinct(along).size()))
      along = column;
  }
  const auto curves = curves_of(table, varied, along);
  std::vector<Chart> charts{cost_chart("Error against cost")};
  for (const auto& [name, rows] : curves) charts[0].series.push_back(cost_curve(rows, name, charts[0].series.size()));
  if (along.empty() || table.rows.empty()) return charts;

  const std::pair<std::string, std::string> measures[] = {
      {"recall", "Recall"}, {"distances", "Distance computations"}, {"steps", "Steps"}};
  for (const auto& [column, title] : measures) {
    Chart chart{title, axis_for(along, table.numbers(along)),
                column == "recall" ? Axis{title} : axis_for(title, table.numbers(column))};
    for (const auto& [name, rows] : curves) {
      Series series{.name = name, .mark = Mark::line_and_points, .category = chart.series.size()};
      for (const Cells& row : rows.rows) {
        ChartPoint& point = series.points.emplace_back(ChartPoint{rows.number(row, along), rows.number(row, column)});
        if (column == "recall")
          point.y_interval = Span{rows.number(row, "recall_low"), rows.number(row, "recall_high")};
      }
      std::ranges::stable_sort(series.points, {}, &ChartPoint::x);
      chart.series.push_back(std::move(series));
    }
    charts.push_back(std::move(chart));
  }
  return charts;
}

}  // namespace nearwalk
