#include <filesystem>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "app/figure/slide_painter.h"
#include "app/presenter/presenter.h"
#include "app/session/scene.h"
#include "core/io/file_kind.h"
#include "render/paint/page.h"
#include "render/paint/pen.h"

namespace nearwalk {
namespace {

Lesson lesson_of_scene(const Scene& scene) { return {"Nearwalk", {slide_of(scene)}}; }

Lesson whole_course() {
  Lesson course{"Graph-based nearest-neighbour search"};
  for (const Lesson& lesson : built_in_lessons())
    course.slides.insert(course.slides.end(), lesson.slides.begin(), lesson.slides.end());
  return course;
}

Lesson lesson_asked_for(const Invocation& invocation) {
  if (invocation.operands.empty()) {
    if (invocation.scene) return lesson_of_scene(*invocation.scene);
    return invocation.typed_settings.empty() ? whole_course() : lesson_of_scene({});
  }
  const std::string& name = invocation.operands.front();
  if (!std::filesystem::exists(name)) {
    const std::vector<Lesson> lessons = built_in_lessons();
    for (std::size_t i = 0; i < lessons.size(); ++i) {
      if (name == std::to_string(i + 1) || name == lessons[i].title) return lessons[i];
    }
    throw InputError("{} is neither a file nor a lesson's number, from 1 to {}. `nearwalk present --list` names them.",
                     name, lessons.size());
  }
  if (!is_lesson_file(name)) {
    const FileKind kind = kind_of_file(name);
    return lesson_of_scene(kind == FileKind::scene || kind == FileKind::figure ? *scene_of_flag(name, invocation)
                                                                               : scene_for_file(name));
  }
  std::vector<std::string> warnings;
  Lesson lesson = read_lesson(name, warnings, invocation.job);
  print_warnings(warnings);
  return lesson;
}

void run_present(const Invocation& invocation) {
  if (invocation.has("list")) {
    int number = 0;
    for (const Lesson& lesson : built_in_lessons()) fmt::print("{}  {}\n", ++number, lesson.title);
    return;
  }
  Presentation presentation{lesson_asked_for(invocation)};
  for (Slide& slide : presentation.lesson.slides)
    slide.scene.setup.settings = invocation.typed_over(slide.scene.setup.settings);
  if (const auto path = invocation.value("output")) {
    const OffscreenQt qt;
    return save_slides(presentation.lesson, *path, invocation.job,
                       invocation.has("white") ? ThemeKind::white : ThemeKind::dark);
  }
  presentation.first_slide =
      static_cast<std::size_t>(
          invocation.number("slide", 1, static_cast<double>(presentation.lesson.slides.size())).value_or(1)) -
      1;
  presentation.monitor = static_cast<std::size_t>(invocation.number("monitor", 1, 64).value_or(1)) - 1;
  if (invocation.has("white")) presentation.theme = ThemeKind::white;
  if (const auto size = invocation.value("windowed")) {
    const QStringList sides = to_qt(*size).split('x');
    presentation.windowed = {sides.front().toInt(), sides.back().toInt()};
    if (sides.size() != 2 || std::min(sides.front().toInt(), sides.back().toInt()) < 200 ||
        std::max(sides.front().toInt(), sides.back().toInt()) > 8192) {
      throw InputError("--windowed {} is not accepted: give sides from 200 to 8192, such as 1024x768.", *size);
    }
  }
  run_presenter(presentation, invocation.job.stop);
}

}  // namespace

Command present_command() {
  return {.name = "present",
          .summary = "Give a lesson on the full screen: one by its number, a file, or all in turn.",
          .operand = "[LESSON]",
          .options = {{"list", "", "Name the lessons that come with Nearwalk."},
                      {"slide", "N", "Begin at this slide. [1]"},
                      {"monitor", "N", "The monitor to fill; 1 is the primary. [1]"},
                      {"windowed", "WxH", "Open a window of this size instead."},
                      {"white", "", "Begin in the white theme."},
                      {"output", "FILE",
                       "Write the slides as a .pdf, or as an .html page that plays them, instead of showing them."}},
          .run = run_present};
}

}  // namespace nearwalk
