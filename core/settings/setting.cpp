#include "core/settings/setting.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/runtime/decimal.h"
#include "core/runtime/error.h"

namespace nearwalk {
namespace {

/// Drops the commas of 1,000,000, and keeps any other, which then spoils the number.
std::string without_thousands_commas(std::string_view text) {
  std::string digits;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != ',' || i == 0 || (text.size() - i) % 4 != 0) digits += text[i];
  }
  return digits;
}

std::optional<double> typed_number(std::string_view text) {
  const double unit = text.ends_with('k') ? 1e3 : text.ends_with('M') ? 1e6 : 1;
  const std::optional<double> number = parse_decimal(text.substr(0, text.size() - (unit > 1 ? 1 : 0)));
  if (!number || !std::isfinite(*number)) return std::nullopt;
  if (unit == 1) return number;
  // In doubles 16.1 × 1000 is a hair more than 16100.
  const double scaled = *number * unit;
  return std::abs(scaled - std::round(scaled)) <= 1e-15 * scaled ? std::round(scaled) : scaled;
}

std::optional<bool> typed_flag(std::string_view text) {
  if (text == "1" || text == "true" || text == "yes" || text == "on") return true;
  if (text == "0" || text == "false" || text == "no" || text == "off") return false;
  return std::nullopt;
}

std::string value_as_text(const SettingValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

/// The value as the field holds it, or nothing if the setting does not accept it.
std::optional<SettingValue> as_held(const Setting& setting, const SettingValue& value) {
  const auto* text = std::get_if<std::string>(&value);
  switch (setting.field.kind) {
    case SettingKind::flag:
      return std::holds_alternative<bool>(value) ? std::optional(value) : std::nullopt;
    case SettingKind::text:
    case SettingKind::file:
      return text != nullptr ? std::optional(value) : std::nullopt;
    case SettingKind::choice: {
      const auto found = std::ranges::find(setting.choices, value_as_text(value));
      if (found == setting.choices.end()) return std::nullopt;
      return std::int64_t{found - setting.choices.begin()};
    }
    case SettingKind::integer:
    case SettingKind::real:
      break;
  }
  if (text != nullptr || std::holds_alternative<bool>(value)) return std::nullopt;
  const auto* whole = std::get_if<std::int64_t>(&value);
  const double number = whole != nullptr ? static_cast<double>(*whole) : std::get<double>(value);
  if (!(number >= setting.range.least && number <= setting.range.greatest)) return std::nullopt;
  if (setting.field.kind == SettingKind::real) return number;
  if (number != std::floor(number)) return std::nullopt;
  return static_cast<std::int64_t>(number);
}

}  // namespace

SettingValue Setting::value(const Settings& settings) const {
  SettingValue held = field.get(settings);
  if (field.kind == SettingKind::choice) return std::string(choices.at(std::get<std::int64_t>(held)));
  return held;
}

std::string Setting::text(const Settings& settings) const { return value_as_text(value(settings)); }

void Setting::assign(Settings& settings, const SettingValue& value) const {
  const auto held = as_held(*this, value);
  if (!held) throw InputError("--{} {} is not accepted: give {}.", name, value_as_text(value), accepted());
  field.set(settings, *held);
}

void Setting::parse(Settings& settings, std::string_view text) const {
  SettingValue value = std::string(text);
  if (field.kind == SettingKind::flag) {
    if (const auto flag = typed_flag(text)) value = *flag;
  } else if (field.kind == SettingKind::integer || field.kind == SettingKind::real) {
    const bool whole = field.kind == SettingKind::integer;
    if (const auto number = typed_number(whole ? without_thousands_commas(text) : std::string(text))) value = *number;
    if (!when_zero.empty() && text == when_zero) value = 0.0;
  }
  assign(settings, value);
  settings.asked_defaults.erase(name);
  if (from_index && !asked(settings)) settings.asked_defaults.insert(name);
}

bool Setting::asked(const Settings& settings) const {
  static const Settings defaults;
  return value(settings) != value(defaults) || settings.asked_defaults.contains(name);
}

void Setting::copy(const Settings& from, Settings& to) const {
  field.set(to, field.get(from));
  to.asked_defaults.erase(name);
  if (from.asked_defaults.contains(name)) to.asked_defaults.insert(name);
}

std::string Setting::accepted() const {
  switch (field.kind) {
    case SettingKind::flag:
      return "true or false";
    case SettingKind::integer:
      return fmt::format("a whole number from {:.0f} to {:.0f}", range.least, range.greatest);
    case SettingKind::real:
      return fmt::format("a number from {:g} to {:g}", range.least, range.greatest);
    case SettingKind::choice:
      return fmt::format("one of {}", fmt::join(choices, ", "));
    case SettingKind::file:
      return "the name of a file";
    case SettingKind::text:
      break;
  }
  return "text";
}

const Setting& setting_named(std::string_view name) {
  std::string dashed(name);
  std::ranges::replace(dashed, '_', '-');
  const auto table = setting_table();
  const auto found = std::ranges::find(table, std::string_view(dashed), &Setting::name);
  if (found == table.end()) throw InputError("There is no setting \"{}\". `nearwalk eval --help` lists them.", name);
  return *found;
}

std::string stage_key(const Settings& settings, std::initializer_list<Stage> stages) {
  std::string key;
  for (const Setting& setting : setting_table()) {
    if (std::ranges::find(stages, setting.stage) == stages.end() || !setting.in_effect(settings)) continue;
    const std::string text = setting.text(settings);
    key += fmt::format("{}={}:{};", setting.name, text.size(), text);
  }
  return key;
}

std::vector<std::string> settings_as_flags(const Settings& settings) {
  std::vector<std::string> words;
  for (const Setting& setting : setting_table()) {
    const bool needless = settings.index.empty() && setting.value(settings) == setting.value(Settings{});
    if (!setting.in_effect(settings) || !setting.asked(settings) || needless) continue;
    const std::string flag = fmt::format("--{}", setting.name);
    const std::string text = setting.text(settings);
    if (setting.field.kind == SettingKind::flag) {
      words.push_back(flag);
    } else if (text.starts_with('-')) {
      words.push_back(fmt::format("{}={}", flag, text));
    } else {
      words.insert(words.end(), {flag, text});
    }
  }
  return words;
}

}  // namespace nearwalk
