#include <QFileInfo>
#include <cmath>

#include "app/figure/animation.h"
#include "app/figure/figure.h"
#include "app/figure/html_page.h"
#include "app/session/scene.h"
#include "app/session/scene_file.h"
#include "app/session/scene_memory.h"
#include "core/runtime/atomic_file.h"
#include "core/settings/setting.h"
#include "render/chart/csv.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

QString suffix_of(const std::string& path) { return QFileInfo(to_qt(path)).suffix().toLower(); }

/// The graph after ever more insertions, in the world and from the camera of the last, with no search.
Film film_of_growth(const FigureSubject& subject, const FigureOptions& options, const Job& job) {
  Scene scene{subject.shown.setup, subject.shown.view};
  if (scene.view.kind == ViewKind::automatic && fits_globe(subject.shown.main().points()))
    scene.view.kind = ViewKind::globe;
  if (scene.view.camera_mode != CameraMode::free) scene.view.camera = {};
  scene.view.camera_mode = CameraMode::free;
  scene.view.layers = {};
  for (const Layer layer : {Layer::points, Layer::local_edges, Layer::classes, Layer::legend})
    scene.view.layers.set(layer, subject.shown.view.layers[layer]);
  const auto pipeline = std::make_shared<Pipeline>();
  const ShownScene last = run_scene(scene, *pipeline, job);
  const auto total = static_cast<double>(last.main_run().engine->exact->size());
  const std::size_t count = 2 + static_cast<std::size_t>(options.seconds(8) * options.fps());
  return {count, options.fps(), [=](std::size_t index) {
            // Slowly at first, while each insertion can be seen.
            const double share = std::pow(static_cast<double>(index) / static_cast<double>(count - 1), 2.5);
            FigureSubject moment{last};
            const std::vector<Settings> panes = scene.setup.panes();
            for (std::size_t pane = 0; pane < panes.size(); ++pane) {
              Settings settings = panes[pane];
              settings.inserted = 1 + std::lround(share * (total - 1));
              const auto engine = pipeline->build(settings, job.quietly());
              const auto placed = std::make_shared<PlacedSearch>(*last.searches[pane]);
              placed->search.graph = engine->graph;
              placed->search.colours = faded_colours(colour_points(*engine->points, scene.view), *engine);
              placed->search.extras = {{.note = fmt::format("After {}.", counted(engine->exact->size(), "insertion"))}};
              moment.shown.searches[pane] = placed;
            }
            Page page = figure_page(moment, options, job.quietly());
            page.background.alpha = 1;
            return page_image(page).convertToFormat(QImage::Format_RGB32);
          }};
}

Film film_of(const FigureSubject& subject, FigureOptions options, const Job& job) {
  options.set("trim", "no");  // Every frame must have one size.
  if (subject.chart || !options.strip().empty())
    throw InputError("An animation is of the search itself: leave out --steps, or write a PNG, SVG or PDF.");
  const Settings& settings = subject.shown.setup.settings;
  const bool can_grow = setting_named("inserted").in_effect(settings);
  if (options.animates_growth(can_grow && settings.inserted > 0)) {
    if (!can_grow) throw InputError("--animate growth needs --graph hnsw or vamana, and no --insert.");
    return film_of_growth(subject, options, job);
  }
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
  if (!page_format_of(path) && !QStringList{"gif", "mp4", "csv", "html"}.contains(suffix_of(path))) {
    throw InputError(
        "{}: a figure's name must end in .png, .svg, .pdf, .html, .gif or .mp4, or in .csv for a chart's numbers.",
        path);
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
  if (!subject.chart) scene.figure = options.json();
  if (suffix == "html") {
    if (subject.chart) throw InputError("{}: a page plays a search. Export a chart as SVG, PNG or PDF.", path);
    HtmlPage page("Nearwalk search", options.style().theme.kind);
    page.add({.shown = subject.shown, .charts = charts_of(subject, options), .plays = !scene.step}, job);
    return write_atomically(path, page.text(options.carries_scene() ? scene_text(scene, path, job) : ""));
  }
  Page page = figure_page(subject, options, job);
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
