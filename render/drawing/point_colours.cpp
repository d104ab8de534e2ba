#include "render/drawing/point_colours.h"

#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_set>

#include "core/runtime/decimal.h"
#include "core/runtime/error.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

constexpr std::string_view by_label = "label";

/// How often each label occurs among some points spread through all. Empty if labels are names, and not classes.
std::map<std::string_view, std::size_t> sampled_classes(const Dataset& points) {
  const std::size_t sample = std::min<std::size_t>(points.labels.size(), 5000);
  std::map<std::string_view, std::size_t> counts;
  for (std::size_t i = 0; i < sample; ++i) ++counts[points.labels[i * points.size() / sample]];
  counts.erase("");
  if (counts.size() > sample / 3) counts.clear();
  return counts;
}

/// As edition 1 colours: the ten most common labels.
PointColours first_edition_colours(const Dataset& points) {
  auto counts = sampled_classes(points);
  std::vector<std::string_view> labels;
  labels.reserve(counts.size());
  for (const auto& [label, count] : counts) labels.push_back(label);
  std::ranges::stable_sort(labels, std::greater(), [&](std::string_view label) { return counts[label]; });
  labels.resize(std::min<std::size_t>(labels.size(), 10));
  std::ranges::sort(labels);

  PointColours colours{.kind = PointColours::Palette::roles};
  for (const std::string_view label : labels)
    colours.classes.push_back(colours.classes.empty() ? label_in_words(label, 16) : shortened(label, 16));
  for (const std::string& label : points.labels) {
    const auto found = std::ranges::find(labels, label);
    colours.of_node.push_back(found == labels.end() ? PointColours::plain
                                                    : static_cast<std::uint8_t>(found - labels.begin()));
  }
  return colours;
}

/// The labels as a column: of numbers if all of them are, so that 10 comes after 9.
Attribute labels_as_column(const Dataset& points) {
  std::vector<double> numbers;
  for (const std::string& label : points.labels) {
    const std::optional<double> number = label.empty() ? NAN : parse_decimal(label);
    if (!number || (!label.empty() && shown_number(*number) != label)) break;
    numbers.push_back(*number);
  }
  if (numbers.size() == points.size()) return {"", std::move(numbers)};
  TextList texts;
  for (const std::string& label : points.labels) texts.push_back(label);
  return {"", std::move(texts)};
}

bool counts_few_things(const Attribute& column) {
  std::unordered_set<double> values;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_null(row)) continue;
    if (column.number(row) != std::floor(column.number(row))) return false;
    if (values.insert(column.number(row)); values.size() > class_colour_count) return false;
  }
  return true;
}

/// Where each number of a column goes with one label of its own, the labels are the names of those numbers.
void name_by_labels(Categories& categories, const Dataset& points) {
  std::vector<std::string> names(categories.names.size());
  for (NodeId node = 0; node < points.size(); ++node) {
    if (categories.of_row[node] == Categories::none) continue;
    std::string& name = names[categories.of_row[node]];
    if (name.empty()) name = points.label(node);
    if (name.empty() || name != points.label(node)) return;
  }
  const std::unordered_set<std::string> distinct(names.begin(), names.end());
  const bool words =
      std::ranges::none_of(names, [](const std::string& name) { return parse_decimal(name).has_value(); });
  if (words && distinct.size() == names.size() && names.size() < points.size()) categories.names = std::move(names);
}

PointColours class_colours(const Attribute& column, const Dataset& points) {
  Categories categories = column.categories();
  if (column.is_numeric()) name_by_labels(categories, points);
  std::vector<std::size_t> common(categories.names.size());
  std::iota(common.begin(), common.end(), 0);
  std::ranges::stable_sort(common, std::greater(), [&](std::size_t category) { return categories.counts[category]; });
  common.resize(std::min(common.size(), class_colour_count));
  std::ranges::sort(common);

  PointColours colours{.title = shortened(column.name())};
  std::vector<std::uint8_t> entries(categories.names.size(), PointColours::plain);
  for (const std::size_t category : common) {
    entries[category] = static_cast<std::uint8_t>(colours.classes.size());
    const std::string& name = categories.names[category];
    const bool introduces = colours.classes.empty() && colours.title.empty();
    colours.classes.push_back(introduces ? label_in_words(name, 20) : shortened(name, 20));
  }
  for (const std::uint32_t category : categories.of_row)
    colours.of_node.push_back(category == Categories::none ? PointColours::plain : entries[category]);
  if (common.size() < entries.size()) {
    colours.plain_name = "other";
    colours.note =
        fmt::format("The {} most common of {} values have colours.", common.size(), with_commas(entries.size()));
  } else if (std::ranges::count(colours.of_node, PointColours::plain) > 0) {
    colours.plain_name = "no value";
  }
  return colours;
}

/// With enough digits to tell it from the other ticks of a scale that spans so much.
std::string tick_text(double value, double span) {
  if (std::abs(value) < 1e9 && (span >= 100 || value == std::floor(value))) {
    const auto size = static_cast<std::size_t>(std::llround(std::abs(value)));
    return (value <= -0.5 ? "-" : "") + (size < 10000 ? std::to_string(size) : with_commas(size));
  }
  const double more = span > 0 ? std::clamp(std::floor(std::log10(std::abs(value) / span)), 0.0, 12.0) : 3;
  return fmt::format("{:.{}g}", value, 3 + static_cast<int>(more));
}

PointColours number_colours(const Attribute& column, Ramp ramp) {
  PointColours colours{.kind = PointColours::Palette::ramp, .ramp = ramp, .title = shortened(column.name())};
  std::vector<double> values;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (std::isfinite(column.number(row))) values.push_back(column.number(row));
  }
  if (values.empty()) values.push_back(0);
  const auto ranked = [&](std::size_t rank) {
    std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(rank));
    return values[rank];
  };
  const auto [least, greatest] = std::ranges::minmax(values);
  double low = ranked(values.size() / 100);
  double high = ranked(values.size() - 1 - values.size() / 100);
  // A few outliers would otherwise leave all the rest in one colour.
  if (high == low || high / 2 - low / 2 > (greatest / 2 - least / 2) / 2)
    std::tie(low, high) = std::pair(least, greatest);

  const double half_span = high / 2 - low / 2;
  for (std::size_t row = 0; row < column.size(); ++row) {
    const double share = half_span > 0 ? std::clamp((column.number(row) / 2 - low / 2) / half_span, 0.0, 1.0) : 0.5;
    colours.of_node.push_back(column.is_null(row) ? PointColours::plain
                                                  : static_cast<std::uint8_t>(std::lround(254 * share)));
    if (column.is_null(row)) colours.plain_name = "no value";
  }
  colours.ticks = {{0, (low > least ? "≤ " : "") + tick_text(low, 2 * half_span)},
                   {1, (high < greatest ? "≥ " : "") + tick_text(high, 2 * half_span)}};
  return colours;
}

}  // namespace

std::array<Colour, 256> PointColours::palette(const Theme& theme) const {
  std::array<Colour, 256> colours;
  for (std::size_t i = 0; i < plain; ++i) {
    colours[i] = kind == Palette::roles     ? theme.category(i)
                 : kind == Palette::classes ? class_colour(i, theme)
                                            : ramp_colour(ramp, static_cast<float>(i) / (plain - 1), theme);
  }
  colours[plain] = theme.look(Role::point).colour;
  colours[plain].alpha = 1;
  if (!plain_is_faded) return colours;
  const auto between = [](Colour a, Colour b, float share) {
    return Colour{std::lerp(a.red, b.red, share), std::lerp(a.green, b.green, share), std::lerp(a.blue, b.blue, share)};
  };
  if (kind != Palette::ramp)
    colours[kind == Palette::uncoloured ? 0 : plain - 1] = between(colours[plain], theme.text, 0.65F);
  colours[plain] = between(colours[plain], theme.surface, 0.6F);
  return colours;
}

std::shared_ptr<const PointColours> with_faded(const PointColours* colours, const std::vector<bool>& out,
                                               const std::string& in_name, const std::string& out_name) {
  const auto faded =
      std::make_shared<PointColours>(colours != nullptr ? *colours
                                                        : PointColours{.of_node = std::vector<std::uint8_t>(out.size()),
                                                                       .kind = PointColours::Palette::uncoloured,
                                                                       .classes = {in_name}});
  const bool ramp = faded->kind == PointColours::Palette::ramp;
  for (std::size_t node = 0; node < out.size(); ++node) {
    std::uint8_t& entry = faded->of_node[node];
    entry = out[node] ? PointColours::plain : entry == PointColours::plain && !ramp ? PointColours::plain - 1 : entry;
  }
  faded->plain_name = ramp && !faded->plain_name.empty() ? out_name + " or " + faded->plain_name : out_name;
  faded->plain_is_faded = true;
  return faded;
}

std::vector<std::string> colour_names(const Dataset& points) {
  std::vector<std::string> names = points.attributes.names();
  if (!points.labels.empty() && points.attributes.find(by_label) == nullptr) names.emplace(names.begin(), by_label);
  return names;
}

std::shared_ptr<const PointColours> colour_points(const Dataset& points, const View& view) {
  if (const Attribute* column = view.colour.empty() ? nullptr : points.attributes.find(view.colour)) {
    return std::make_shared<PointColours>(column->is_numeric() && !counts_few_things(*column)
                                              ? number_colours(*column, view.ramp)
                                              : class_colours(*column, points));
  }
  if (view.colour.empty() && sampled_classes(points).empty()) return nullptr;
  if (view.colour.empty() && view.edition < 2) return std::make_shared<PointColours>(first_edition_colours(points));
  if (view.colour.empty() || (view.colour == by_label && !points.labels.empty()))
    return std::make_shared<PointColours>(class_colours(labels_as_column(points), points));

  const std::vector<std::string> names = colour_names(points);
  throw InputError("--colour {}: the points have no such column. {}", shortened(view.colour, 60),
                   names.empty()
                       ? "--attributes names a table with a row for each."
                       : fmt::format("They have {}.", shortened(fmt::format("{}", fmt::join(names, ", ")), 400)));
}

}  // namespace nearwalk
