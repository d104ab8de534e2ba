#include "app/cli/command.h"

#include <cmath>

#include "core/runtime/decimal.h"
#include "core/settings/setting.h"

namespace nearwalk {

std::vector<Command> all_commands() {
  std::vector<Command> commands = {build_command(), cache_command(),  eval_command(),   explain_command(),
                                   info_command(),  layout_command(), manual_command(), merge_command(),
                                   paper_command(), sweep_command(),  theory_command(), trace_command(),
                                   tune_command()};
#if NEARWALK_GUI
  commands.insert(commands.end(), {figure_command(), present_command(), workbench_command()});
#endif
  return commands;
}

Option option_of(const Setting& setting) {
  Option option{std::string(setting.name), "", std::string(setting.help)};
  const SettingKind kind = setting.field.kind;
  if (kind == SettingKind::flag) return option;
  for (const std::string_view choice : setting.choices)
    option.value.append(option.value.empty() ? "" : "|").append(choice);
  if (option.value.empty())
    option.value = kind == SettingKind::file      ? "FILE"
                   : kind == SettingKind::text    ? "TEXT"
                   : kind == SettingKind::integer ? "N"
                                                  : "X";
  const std::string usual =
      setting.when_zero.empty() || setting.text({}) != "0" ? setting.text({}) : std::string(setting.when_zero);
  if (!usual.empty()) option.help += fmt::format(" [{}]", usual);
  return option;
}

std::optional<std::string> Invocation::value(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? std::nullopt : std::optional(found->second.back());
}

double number_of_flag(std::string_view flag, const std::string& text, double least, double greatest) {
  const double number = parse_decimal(text).value_or(NAN);
  if (!(number >= least && number <= greatest)) {
    throw InputError("--{} {} is not accepted: give a number from {:g} to {:g}.", flag, text, least, greatest);
  }
  return number;
}

std::optional<double> Invocation::number(std::string_view option, double least, double greatest) const {
  const auto text = value(option);
  return text ? std::optional(number_of_flag(option, *text, least, greatest)) : std::nullopt;
}

Settings Invocation::typed_over(Settings base) const {
  for (const auto& [name, text] : typed_settings) {
    // A scene's placed query would otherwise hide the one that is asked for.
    if (name == "query") base.query_label.clear();
    if (name == "query" || name == "query-label") base.query_id.clear();
    if (name == "query" || name == "query-label" || name == "query-id") base.query_at.clear();
  }
  for (const auto& [name, text] : typed_settings) setting_named(name).parse(base, text);
  return base;
}

std::vector<std::string> idle_flag_warnings(const Invocation& invocation, const Settings& resolved) {
  std::vector<std::string> warnings;
  for (const auto& typed : invocation.typed_settings) {
    const Setting& setting = setting_named(typed.first);
    if (setting.in_effect(resolved) || setting.value(invocation.settings) == setting.value({})) continue;
    warnings.push_back(fmt::format("--{} has no effect with the other settings.", setting.name));
  }
  return warnings;
}

}  // namespace nearwalk
