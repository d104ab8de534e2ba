#pragma once

#include <optional>
#include <span>

#include "app/cli/command.h"

namespace nearwalk {

struct ParsedCommand {
  const Command* command = nullptr;
  Invocation invocation;  ///< Without its settings and job.
};

/// Reads the words after the program's name. It gives nothing if it has answered --help or --version itself.
[[nodiscard]] std::optional<ParsedCommand> parse_command_line(std::span<const Command> commands,
                                                              std::vector<std::string> words);

}  // namespace nearwalk
