#include <cstdio>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/terminal.h"

namespace nearwalk {
namespace {

void run_command_line(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  auto parsed = parse_command_line(commands, std::move(words));
  if (!parsed) return;
  Invocation& invocation = parsed->invocation;
  const Terminal terminal;
  invocation.job = terminal.job();
  if (const auto path = invocation.value("scene")) invocation.scene = scene_of_flag(*path, invocation);
  invocation.settings = invocation.typed_over(invocation.scene ? invocation.scene->setup.settings : Settings());
  invocation.job.threads = invocation.settings.threads;
  parsed->command->run(invocation);
  if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw std::runtime_error("The result could not be written to standard output.");
  }
}

int fail(int status, const char* message) {
  std::fprintf(stderr, "nearwalk: %s\n", message);
  return status;
}

}  // namespace
}  // namespace nearwalk

int main(int argc, char** argv) {
  using nearwalk::fail;
  nearwalk::survive_file_size_limit();
  try {
    nearwalk::run_command_line({argv + 1, argv + argc});
    return 0;
  } catch (const nearwalk::InputError& error) {
    return fail(2, error.what());
  } catch (const std::bad_alloc&) {
    return fail(2, "There is not enough memory for these settings. Try fewer points, or a smaller --cache-mb.");
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}
