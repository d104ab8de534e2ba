#include <filesystem>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/layout_stage.h"
#include "core/engine/pipeline.h"
#include "core/io/words.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// The points of these settings and nothing else: every row, and a graph that costs nothing until it is walked.
Settings points_alone(const Settings& asked) {
  Settings settings;
  for (const Setting& setting : setting_table()) {
    if (setting.stage == Stage::points || setting.stage == Stage::resources) setting.copy(asked, settings);
  }
  return settings;
}

void run_layout(const Invocation& invocation) {
  static constexpr Choice surfaces[] = {{"plane"}, {"sphere"}};
  const std::string on = invocation.value("on").value_or("plane");
  const auto surface = static_cast<LayoutSurface>(choice_named(surfaces, on, "--on"));
  const auto output = invocation.value("output");
  if (!output) throw InputError("Give -o FILE.npy, where the map is to be saved.");
  const bool as_csv = lower_case(*output).ends_with(".csv");
  if (!as_csv && !lower_case(*output).ends_with(".npy") && !is_stream(*output))
    throw InputError("-o {} is not accepted: a map is saved as .npy or .csv.", *output);
  const Settings& asked = invocation.settings;
  for (const std::string& input : {asked.data, asked.index, asked.labels, asked.attributes, asked.queries}) {
    if (std::error_code missing; std::filesystem::equivalent(*output, input, missing))
      throw InputError("-o {} would overwrite a file that is given as input. Give it another name.", *output);
  }
  AtomicFile file(*output);

  const auto engine = Pipeline().build_to_save(points_alone(asked), invocation.job);
  print_warnings(engine->warnings);
  const Stopwatch laying_out;
  const Layout layout = settled_layout(*engine, surface, invocation.job);
  write_layout(*engine, layout, as_csv, file, invocation.job);
  print_json({{"n", engine->points->size()},
              {"dim", engine->points->dim()},
              {"on", on},
              {"neighbours_kept", layout.kept.value_or(0)},
              {"layout_seconds", laying_out.seconds()}});
}

}  // namespace

Command layout_command() {
  return {.name = "layout",
          .summary = "Make a map of the points that keeps neighbours together, for --layout.",
          .options = {{"output", "FILE", "Where the map is saved, as .npy or .csv: 2 or 3 numbers for each row."},
                      {"on", "plane|sphere", "The surface of the map. [plane]"}},
          .run = run_layout};
}

}  // namespace nearwalk
