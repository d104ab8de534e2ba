#include <algorithm>

#include "app/cli/command.h"
#include "core/runtime/atomic_file.h"
#include "core/runtime/version.h"
#include "core/settings/setting.h"
#include "render/drawing/view.h"

namespace nearwalk {
namespace {

/// A command, or a group of settings, with its flags.
struct ManualSection {
  std::string title;
  std::string summary;
  std::vector<Option> options;
};

constexpr std::string_view manual_preface =
    "Results go to standard output; progress, warnings and errors to standard error. The exit status is 0 when done, 1 "
    "after a failure while working, and 2 "
    "for bad usage or input. A default stands in square brackets. The settings are the same for every command that "
    "takes them: --scene FILE loads them, "
    "flags override it, and --no-NAME turns a switch off.";

std::vector<ManualSection> manual_sections() {
  std::vector<ManualSection> sections;
  for (const Command& command : all_commands()) {
    std::string usage = "nearwalk";
    for (const std::string& word : {command.name, command.operand}) usage += word.empty() ? "" : " " + word;
    sections.push_back(
        {usage, command.summary + (command.takes_settings ? " It takes the settings." : ""), command.options});
  }
  std::ranges::sort(sections, {}, &ManualSection::title);
  for (const Setting& setting : setting_table()) {
    const std::string title = fmt::format("Settings: {}", setting.group);
    if (sections.back().title != title) sections.push_back({title});
    Option option = option_of(setting);
    if (setting.field.kind == SettingKind::integer || setting.field.kind == SettingKind::real)
      option.help += fmt::format(" It takes {}.", setting.accepted());
    sections.back().options.push_back(option);
  }
  return sections;
}

std::string flag_with_value(const Option& option) {
  return fmt::format("{}--{}{}{}", option.name == "output" ? "-o, " : "", option.name, option.value.empty() ? "" : " ",
                     option.value);
}

std::string with_backslashes(std::string_view text, std::string_view before) {
  std::string escaped;
  for (const char c : text) escaped.append(before.find(c) == std::string_view::npos ? "" : "\\").push_back(c);
  return escaped;
}

std::string manual_as_markdown() {
  std::string text = fmt::format("# Commands and settings\n\nMade by `nearwalk manual`.\n\n{}\n", manual_preface);
  for (const ManualSection& section : manual_sections()) {
    text += fmt::format("\n## {}\n{}{}{}", section.title, section.summary.empty() ? "" : "\n", section.summary,
                        section.summary.empty() ? "" : "\n");
    if (!section.options.empty()) text += "\n| Flag | Meaning |\n|---|---|\n";
    for (const Option& option : section.options)
      text += fmt::format("| `{}` | {} |\n", with_backslashes(flag_with_value(option), "|"),
                          with_backslashes(option.help, "|"));
  }
  return text;
}

std::string manual_as_man_page() {
  const auto roff = [](std::string_view line) { return "\\&" + with_backslashes(line, "-\\"); };
  std::string text = fmt::format(
      ".\\\" -*- coding: UTF-8 -*-\n.TH NEARWALK 1 \"\" \"Nearwalk {}\"\n.SH NAME\nnearwalk \\- watch graph-based "
      "nearest-neighbour search as it happens\n"
      ".SH SYNOPSIS\n.B nearwalk\n[COMMAND] [FLAGS] [FILE]\n.SH DESCRIPTION\n{}\n.SH COMMANDS AND SETTINGS\n",
      release_version, roff(manual_preface));
  for (const ManualSection& section : manual_sections()) {
    text += fmt::format(".SS \"{}\"\n{}\n", section.title, roff(section.summary));
    for (const Option& option : section.options)
      text += fmt::format(".TP\n.B {}\n{}\n", roff(flag_with_value(option)), roff(option.help));
  }
  return text;
}

std::string manual_as_completion() {
  std::string names;
  std::string flags;
  std::string values;
  for (const Command& command : all_commands()) {
    std::vector<Option> options = command.options;
    if (command.takes_settings) options.push_back({"scene"});
    for (const Setting& setting : setting_table().first(command.takes_settings ? setting_table().size() : 0))
      options.push_back(option_of(setting));
    std::string line;
    for (const Option& option : options) {
      line += " --" + option.name;
      std::string choices = option.value;
      std::ranges::replace(choices, '|', ' ');
      const std::string entry = fmt::format("    --{}) words='{}' ;;\n", option.name, choices);
      if (choices != option.value && values.find(entry) == std::string::npos) values += entry;
    }
    // The workbench has no name, so its pattern matches anything, and must come last.
    const std::string entry =
        fmt::format("    {}) flags='--help{}' ;;\n", command.name.empty() ? "*" : command.name, line);
    flags.insert(command.name.empty() ? flags.size() : 0, entry);
    names += command.name + " ";
  }
  return fmt::format(
      "_nearwalk() {{\n  local word=${{COMP_WORDS[COMP_CWORD]}} flags= words=\n  case ${{COMP_WORDS[1]}} in\n{}  esac\n"
      "  case ${{COMP_WORDS[COMP_CWORD-1]}} in\n{}  esac\n  ((COMP_CWORD == 1)) && words='{}'\n  [[ $word == -* ]] && "
      "words=$flags\n"
      "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}}\ncomplete -o default -F _nearwalk nearwalk\n",
      flags, values, names);
}

void run_manual(const Invocation& invocation) {
  static constexpr Choice forms[] = {{"markdown"}, {"man"}, {"bash"}};
  const std::size_t form = choice_named(forms, invocation.value("as").value_or("markdown"), "--as");
  const std::string text = form == 0 ? manual_as_markdown() : form == 1 ? manual_as_man_page() : manual_as_completion();
  const auto path = invocation.value("output");
  path ? write_atomically(*path, text) : fmt::print("{}", text);
}

}  // namespace

Command manual_command() {
  return {.name = "manual",
          .summary = "Print the reference of every command and setting.",
          .options = {{"as", "markdown|man|bash", "A page of the docs, a manual page, or bash completion. [markdown]"},
                      {"output", "FILE", "Write it here."}},
          .takes_settings = false,
          .run = run_manual};
}

}  // namespace nearwalk
