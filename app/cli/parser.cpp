#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>

#include "app/cli/command.h"
#include "core/runtime/version.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

void add_setting(CLI::App& app, const Setting& setting, Invocation& invocation) {
  const std::string name(setting.name);
  const auto typed = [&invocation, name](const std::string& text) {
    invocation.typed_settings.emplace_back(name, text);
  };
  const Option described = option_of(setting);
  CLI::Option* option = nullptr;
  if (setting.field.kind == SettingKind::flag) {
    option = app.add_flag_function(
        fmt::format("--{0},!--no-{0}", name), [typed](std::int64_t count) { typed(count > 0 ? "true" : "false"); },
        described.help);
  } else {
    option = app.add_option(
        "--" + name,
        [typed, &setting](const CLI::results_t& texts) {
          typed(texts.empty() || texts.back().empty() ? std::string(setting.when_bare) : texts.back());
          return true;
        },
        described.help);
    option->type_name(described.value);
    if (!setting.when_bare.empty()) option->expected(0, 1);
  }
  option->multi_option_policy(CLI::MultiOptionPolicy::TakeLast)->group(std::string(setting.group));
}

void add_option(CLI::App& app, const Option& option, Invocation& invocation) {
  const std::string flags = (option.name == "output" ? "-o,--" : "--") + option.name;
  const auto keep = [&invocation, name = option.name](const CLI::results_t& texts) {
    invocation.options[name] = texts;
    return true;
  };
  if (option.value.empty()) {
    app.add_flag_callback(
        flags, [keep] { keep({""}); }, option.help);
  } else {
    app.add_option(flags, keep, option.help)
        ->type_name(option.value)
        ->multi_option_policy(option.repeats ? CLI::MultiOptionPolicy::TakeAll : CLI::MultiOptionPolicy::TakeLast);
  }
}

void add_operand(CLI::App& app, const Command& command, Invocation& invocation) {
  std::string name = command.operand;
  std::erase_if(name, [](char c) { return c == '[' || c == ']' || c == '.'; });
  CLI::Option* option = app.add_option(name, invocation.operands)->type_name("");
  option->required(!command.operand.starts_with('['));
  if (!command.operand.ends_with("...")) option->expected(1)->allow_extra_args(false);
}

InputError no_windows() {
  return InputError(
      "This build has no Qt, so it has neither windows nor figures. `nearwalk --help` lists its commands.");
}

std::string command_summaries(std::span<const Command> commands) {
  std::string text = "Nearwalk shows graph-based nearest-neighbour search as it happens.\n\n";
  for (const Command& command : commands) {
    const std::string usage = command.name + (command.name.empty() ? "" : " ") + command.operand;
    text += fmt::format("  nearwalk {:<18} {}\n", usage, command.summary);
  }
  return text +
         "\n`nearwalk COMMAND --help` gives a command's flags.\n"
         "Exit status: 0 done, 1 failed while working, 2 bad usage or input.\n";
}

}  // namespace

std::optional<ParsedCommand> parse_command_line(std::span<const Command> commands, std::vector<std::string> words) {
  auto command = std::ranges::find(commands, words.empty() ? "" : words.front(), &Command::name);
  const bool named = command != commands.end() && !command->name.empty();
  if (named) {
    words.erase(words.begin());
  } else {
    command = std::ranges::find(commands, "", &Command::name);
  }

  ParsedCommand parsed;
  CLI::App app(named ? command->summary : command_summaries(commands),
               named ? "nearwalk " + command->name : "nearwalk");
  app.set_version_flag("--version", fmt::format("nearwalk {}", release_version));
  if (command != commands.end()) {
    parsed.command = &*command;
    if (!command->operand.empty()) add_operand(app, *command, parsed.invocation);
    for (const Option& option : command->options) add_option(app, option, parsed.invocation);
    if (command->takes_settings) {
      add_option(app, {"scene", "FILE", "Begin from a saved scene, or a figure that carries one; flags override it."},
                 parsed.invocation);
      for (const Setting& setting : setting_table()) add_setting(app, setting, parsed.invocation);
    }
  }

  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::Success& answer) {
    app.exit(answer);
    return std::nullopt;
  } catch (const CLI::ExtrasError&) {
    if (parsed.command == nullptr) throw no_windows();
    const std::string first = app.remaining().empty() ? "" : app.remaining().front();
    if (std::error_code absent; std::filesystem::exists(first, absent) && app.get_option_no_throw("--index") != nullptr)
      throw InputError("Not understood: {}. Give an index after --index, or vectors after --data.", first);
    throw InputError("Not understood: {}. See `{} --help`.", fmt::join(app.remaining(), " "), app.get_name());
  } catch (const CLI::ParseError& error) {
    throw InputError("{}. See `{} --help`.", error.what(), app.get_name());
  }
  if (parsed.command == nullptr) throw no_windows();
  return parsed;
}

}  // namespace nearwalk
