#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "app/session/scene.h"
#include "core/runtime/job.h"
#include "core/settings/settings.h"

namespace nearwalk {

/// A flag of one command, beside the settings that all share.
struct Option {
  std::string name;   ///< Without dashes. "output" is also -o.
  std::string value;  ///< What the help calls its value, such as "FILE"; empty for a switch.
  std::string help;
  bool repeats = false;
};

/// What was typed.
struct Invocation {
  Settings settings;  ///< The defaults, or those of --scene, with the flags applied.
  std::vector<std::pair<std::string, std::string>> typed_settings;  ///< The flags that were settings: name, value.
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;
  std::shared_ptr<const Scene> scene;  ///< That of --scene, if it was given.
  Job job;                             ///< Shows progress on standard error, and is stopped by Ctrl-C.

  [[nodiscard]] bool has(std::string_view option) const { return options.contains(option); }
  [[nodiscard]] std::optional<std::string> value(std::string_view option) const;
  /// See number_of_flag().
  [[nodiscard]] std::optional<double> number(std::string_view option, double least, double greatest) const;
  /// `base` with the settings that were typed.
  [[nodiscard]] Settings typed_over(Settings base) const;
};

/// A command as data, from which its parser, help, manual page and completion are made.
struct Command {
  std::string name;  ///< Empty for the workbench.
  std::string summary;
  std::string operand;  ///< What the help calls its operands: "FILE", "[FILE]" or "FILE..."; empty if it has none.
  std::vector<Option> options;
  bool takes_settings = true;
  /// Results go to standard output. It fails by throwing: InputError gives exit status 2, anything else 1.
  void (*run)(const Invocation&) = nullptr;
};

// Each is in a file of its name; the last three, which need Qt, in graphical/.
Command build_command();
Command cache_command();
Command eval_command();
Command explain_command();
Command info_command();
Command layout_command();
Command manual_command();
Command merge_command();
Command paper_command();
Command sweep_command();
Command theory_command();
Command trace_command();
Command tune_command();
Command figure_command();
Command present_command();
Command workbench_command();

/// In the order of the help.
[[nodiscard]] std::vector<Command> all_commands();

/// A setting as the help and the manual describe it, with its default.
[[nodiscard]] Option option_of(const Setting& setting);

/// The number that is typed for a flag. Text that is not one from `least` to `greatest` is an InputError.
[[nodiscard]] double number_of_flag(std::string_view flag, const std::string& text, double least, double greatest);

/// A warning for each typed setting that the others leave without effect, such as --M on a kNN graph.
[[nodiscard]] std::vector<std::string> idle_flag_warnings(const Invocation& invocation, const Settings& resolved);

struct ParsedCommand {
  const Command* command = nullptr;
  Invocation invocation;  ///< Without its settings and job.
};

/// Reads the words after the program's name. It gives nothing if it has answered --help or --version itself.
[[nodiscard]] std::optional<ParsedCommand> parse_command_line(std::span<const Command> commands,
                                                              std::vector<std::string> words);

/// The flags of the commands that show a search: its view, layers, camera, step and comparison.
[[nodiscard]] std::vector<Option> view_options();

/// Reads the scene in a file, and looks for those of its files that no flag replaces.
[[nodiscard]] std::shared_ptr<const Scene> scene_of_flag(const std::string& path, const Invocation& invocation);

/// The scene of --scene, or else `base`, with the settings and view flags that were typed.
[[nodiscard]] Scene scene_with_view_options(const Invocation& invocation, const Scene& base = {});

}  // namespace nearwalk
