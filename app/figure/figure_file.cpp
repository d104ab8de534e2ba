#include <QFileInfo>
#include <cmath>

#include "app/figure/animation.h"
#include "app/figure/figure.h"
#include "app/session/scene.h"
#include "app/session/scene_file.h"
#include "core/runtime/atomic_file.h"
#include "render/chart/csv.h"

namespace nearwalk {
namespace {

QString suffix_of(const std::string& path) { return QFileInfo(to_qt(path)).suffix().toLower(); }

Film film_of(const FigureSubject& subject, FigureOptions options, const Job& job) {
  options.set("trim", "no");  // Every frame must have one size.
  if (subject.chart || !options.strip().empty())
    throw InputError("An animation is of the search itself: leave out --steps, or write a PNG, SVG or PDF.");
  const std::size_t length = subject.shown.length();
  const std::size_t count = 2 + static_cast<std::size_t>(options.seconds(length) * options.fps());
  return {count, options.fps(), [=](std::size_t index) {
            FigureSubject moment = subject;
            moment.shown.playhead = static_cast<double>(length * index) / static_cast<double>(count - 1);
            Page page = figure_page(moment, options, job.quietly());
            page.background.alpha = 1;
            return page_image(page).convertToFormat(QImage::Format_RGB32);
          }};
}

}  // namespace

void check_figure_path(const std::string& path) {
  if (!page_format_of(path) && !QStringList{"gif", "mp4", "csv"}.contains(suffix_of(path))) {
    throw InputError(
        "{}: a figure's name must end in .png, .svg, .pdf, .gif or .mp4, or in .csv for a chart's numbers.", path);
  }
}

void save_figure(FigureSubject subject, Scene scene, const FigureOptions& options, const std::string& path,
                 const Job& job) {
  check_figure_path(path);
  subject.measure_for(options, job);
  const QString suffix = suffix_of(path);
  if (suffix == "gif") return save_gif(film_of(subject, options, job), path, job);
  if (suffix == "mp4") return save_mp4(film_of(subject, options, job), path, job);
  if (suffix == "csv") {
    const std::vector<Chart> charts = charts_of(subject, options);
    if (charts.empty()) throw InputError("{}: the figure has no chart. Add one, as with --panels distance.", path);
    return write_atomically(path, chart_csv(charts));
  }
  Page page = figure_page(subject, options, job);
  if (!subject.chart) scene.figure = options.json();
  if (options.carries_scene()) page.embedded = scene_text(scene, path, job);
  job.check();
  save_page(page, path);
}

std::string figure_command_line(const Scene& scene, const FigureOptions& options, const std::string& path) {
  std::vector<std::string> words = {"nearwalk", "figure"};
  for (const auto& more : {scene_as_flags(scene), options.flags()}) words.insert(words.end(), more.begin(), more.end());
  words.insert(words.end(), {"-o", path.starts_with('-') ? "./" + path : path});
  return shell_line(words);
}

}  // namespace nearwalk
