#include "app/session/slider_stops.h"

#include <algorithm>
#include <cmath>

#include "render/drawing/wording.h"

namespace nearwalk {

std::vector<double> slider_stops(const Setting& setting) {
  const Range span = setting.slider.greatest > 0 ? setting.slider : setting.range;
  std::vector<double> stops = {span.least};
  for (double decade = 1 / span.least; setting.by_decades && stops.back() < span.greatest; decade /= 10) {
    for (const double tenths : {15, 20, 30, 40, 50, 70, 100}) stops.push_back(tenths / (10 * decade));
  }
  if (setting.by_decades) return stops;
  if (setting.field.kind == SettingKind::real && span.greatest < 100) {
    const double in_a_unit = span.greatest > 5 ? 10 : 100;
    for (auto i = std::lround(span.least * in_a_unit) + 1; static_cast<double>(i) <= span.greatest * in_a_unit; ++i) {
      stops.push_back(static_cast<double>(i) / in_a_unit);
    }
    return stops;
  }
  while (stops.back() < span.greatest) {
    const double decade = std::pow(10, std::floor(std::log10(std::max(stops.back(), 1.0))));
    const double step = decade * (stops.back() < 2 * decade ? 0.1 : stops.back() < 5 * decade ? 0.2 : 0.5);
    stops.push_back(std::min(span.greatest, stops.back() + std::max(1.0, std::round(step))));
  }
  return stops;
}

std::string slider_label(const Setting& setting, const Settings& settings) {
  if (setting.name == "beam" && (!settings.index.empty() || settings.graph == GraphKind::hnsw)) return "Beam (ef)";
  return std::string(setting.label);
}

std::string axis_title(const Setting& setting, const Settings& settings) {
  return slider_label(setting, settings).append(setting.symbol.empty() ? "" : " ").append(setting.symbol);
}

double number_of(const Setting& setting, const Settings& settings) {
  const SettingValue held = setting.value(settings);
  return setting.field.kind == SettingKind::real ? std::get<double>(held)
                                                 : static_cast<double>(std::get<std::int64_t>(held));
}

std::string slider_text(const Setting& setting, const Settings& settings) {
  const std::string text = setting.text(settings);
  if (text == "0" && !setting.when_zero.empty()) return std::string(setting.when_zero);
  return setting.field.kind == SettingKind::integer ? with_commas(std::stoull(text)) : text;
}

int nearest_stop(const std::vector<double>& stops, const Setting& setting, const Settings& settings) {
  const double value = number_of(setting, settings);
  return static_cast<int>(std::ranges::min_element(stops, {}, [&](double stop) { return std::abs(stop - value); }) -
                          stops.begin());
}

}  // namespace nearwalk
