#include <charconv>

#include "app/cli/command.h"
#include "app/cli/view_options.h"
#include "app/figure/view_page.h"
#include "app/session/scene_file.h"

namespace nearwalk {
namespace {

QSizeF typed_size(const std::string& text) {
  int width = 0;
  int height = 0;
  const char* end = text.data() + text.size();
  const char* cross = std::from_chars(text.data(), end, width).ptr;
  if (cross == end || *cross != 'x' || std::from_chars(cross + 1, end, height).ptr != end || width < 16 ||
      height < 16) {
    throw InputError("--size {} is not accepted: give a width and a height of 16 or more, such as 1200x900.", text);
  }
  return QSizeF(width, height);
}

void run_figure(const Invocation& invocation) {
  const auto path = invocation.value("output");
  if (!path) throw InputError("Name the figure's file with -o, such as -o search.pdf.");
  const QSizeF size = typed_size(invocation.value("size").value_or("900x900"));
  const SceneState scene = scene_with_view_options(invocation);
  const OffscreenQt qt;
  Pipeline pipeline;
  const Showing showing = showing_of(scene, pipeline, invocation.job);
  print_warnings(showing.main().search.engine->warnings);
  Page page = view_page(showing, size, {.font_size = 14}, invocation.job);
  page.embedded = scene_text(scene, *path, invocation.job);
  save_page(page, *path);
}

}  // namespace

Command figure_command() {
  std::vector<Option> options = {{"output", "FILE", "The figure: .png, .svg or .pdf."},
                                 {"size", "WxH", "Its size in pixels. [900x900]"}};
  for (Option& option : view_options()) options.push_back(std::move(option));
  return {
      .name = "figure", .summary = "Draw a search to a file, with no display.", .options = options, .run = run_figure};
}

}  // namespace nearwalk
