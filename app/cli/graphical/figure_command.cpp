#include <QFontInfo>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/figure/figure.h"
#include "render/paint/page.h"

namespace nearwalk {
namespace {

void run_figure(const Invocation& invocation) {
  const auto path = invocation.value("output");
  if (!path) throw InputError("Name the figure's file with -o, such as -o search.pdf.");
  check_figure_path(*path);
  const Scene scene = scene_with_view_options(invocation);
  FigureOptions options(scene.figure);
  for (const FigureOption& option : figure_option_table()) {
    if (const auto text = invocation.value(option.name)) options.set(option.name, *text);
  }
  if (invocation.has("no-scene")) options.set("embed-scene", "no");
  options.check();
  if (invocation.has("print-command")) return fmt::print("{}\n", figure_command_line(scene, options, *path));

  const OffscreenQt qt;
  Pipeline pipeline;
  const ShownScene shown = run_scene(scene, pipeline, invocation.job);
  std::vector<std::string> warnings = shown.main_run().engine->warnings;
  if (scene.step > static_cast<double>(shown.length()))
    warnings.push_back(fmt::format("The search ends at step {}, which is the one drawn.", shown.length()));
  if (scene.view.kind == ViewKind::globe && shown.main().projection->kind() != ViewKind::globe) {
    warnings.emplace_back("Only points on a circle or an ordinary sphere fit the globe; these are projected onto it.");
  }
  if (const QString used = QFontInfo(options.style().typeface()).family();
      used.compare(to_qt(options.text("font")), Qt::CaseInsensitive) != 0) {
    warnings.push_back(fmt::format("The typeface {} is not installed; {} stands in for it.", options.text("font"),
                                   used.toStdString()));
  }
  if (!invocation.has("quiet")) print_warnings(warnings);  // `explain` has printed them.
  save_figure({shown}, scene, options, *path, invocation.job);
}

}  // namespace

Command figure_command() {
  std::vector<Option> options = {{"output", "FILE",
                                  "The figure: .png, .svg or .pdf; .html for a page that plays; .gif or .mp4 for an "
                                  "animation; .csv for a chart's numbers."}};
  for (const FigureOption& option : figure_option_table()) {
    options.push_back(
        {std::string(option.name), std::string(option.value),
         option.usual.empty() ? std::string(option.help) : fmt::format("{} [{}]", option.help, option.usual)});
  }
  options.push_back({"no-scene", "", "The same as --embed-scene no."});
  options.push_back({"print-command", "", "Print the line that draws this figure from flags alone, and draw nothing."});
  for (Option& option : view_options()) options.push_back(std::move(option));
  return {
      .name = "figure", .summary = "Draw a search to a file, with no display.", .options = options, .run = run_figure};
}

}  // namespace nearwalk
