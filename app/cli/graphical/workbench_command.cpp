#include <algorithm>

#include "app/cli/command.h"
#include "app/session/scene.h"
#include "app/workbench/workbench.h"
#include "core/io/file_kind.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

void open_workbench(const Invocation& invocation) {
  Opening opening;
  Invocation asked = invocation;
  // With no settings given the window opens on a lively preset; with some, on the plain method, as the commands do.
  const bool plain = std::ranges::any_of(
      asked.typed_settings, [](const auto& typed) { return typed.first != "threads" && typed.first != "query"; });
  Scene base = plain ? Scene() : presets().front().scene;
  if (!asked.operands.empty()) {
    const std::string& file = asked.operands.front();
    const FileKind kind = kind_of_file(file);
    if (asked.typed_settings.empty() && asked.options.empty()) {
      opening.file = file;
    } else if (kind == FileKind::scene || kind == FileKind::figure) {
      asked.scene = scene_of_flag(file, asked);
    } else {
      base = scene_for_file(file);
    }
  }
  const bool method_given =
      asked.scene || asked.has("compare") || std::ranges::any_of(asked.typed_settings, [](const auto& typed) {
        return is_of_method(setting_named(typed.first));
      });
  opening.scene = scene_with_view_options(asked, base);
  if (Settings& settings = opening.scene.setup.settings;
      !method_given && !settings.data.empty() && settings.index.empty()) {
    opening.choose_graph = true;
    settings = with_instant_graph(settings);
  }
  opening.play = !asked.scene && !asked.has("step");
  opening.welcome = !plain && asked.operands.empty() && asked.options.empty();
  run_workbench(opening, invocation.job.stop);
}

}  // namespace

Command workbench_command() {
  return {.summary = "Open the workbench, on vectors, an index, a scene or a figure.",
          .operand = "[FILE]",
          .options = view_options(),
          .run = open_workbench};
}

}  // namespace nearwalk
