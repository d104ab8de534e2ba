#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/runtime/job.h"
#include "core/settings/settings.h"

namespace nearwalk {

struct SceneState;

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
  std::shared_ptr<const SceneState> scene;  ///< That of --scene, if it was given.
  Job job;                                  ///< Shows progress on standard error, and is stopped by Ctrl-C.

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

[[nodiscard]] std::vector<Command> all_commands();

struct Setting;

/// A setting as the help and the manual describe it, with its default.
[[nodiscard]] Option option_of(const Setting& setting);

/// The number that is typed for a flag. Text that is not one from `least` to `greatest` is an InputError.
[[nodiscard]] double number_of_flag(std::string_view flag, const std::string& text, double least, double greatest);

}  // namespace nearwalk
