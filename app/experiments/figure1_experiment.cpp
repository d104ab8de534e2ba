// Figure 1 is a sketch in the paper. This looks through real searches for one that does what the sketch shows.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "app/experiments/paper_experiments.h"
#include "app/session/scene_file.h"
#include "core/engine/one_search.h"
#include "core/settings/setting.h"

#if NEARWALK_GUI
#include "app/figure/figure.h"
#include "render/paint/page.h"
#endif

namespace nearwalk {
namespace {

constexpr std::size_t sketch_beam = 7;

bool holds_node(std::span<const Neighbour> list, NodeId node) {
  return std::ranges::find(list, node, &Neighbour::node) != list.end();
}

/// Whether the edges among these nodes join them all.
bool induces_connected_graph(const Edges& edges, std::span<const Neighbour> nodes, const Job& job) {
  std::vector<Neighbour> reached{nodes.front()};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const NodeId end : edges.of(reached[i].node, job)) {
      if (holds_node(nodes, end) && !holds_node(reached, end)) reached.push_back({0, end});
    }
  }
  return reached.size() == nodes.size();
}

struct Figure1Instance {
  OneSearch greedy;
  OneSearch beam;
  std::vector<Neighbour> by_distance;  ///< Every point.

  [[nodiscard]] std::span<const Neighbour> closest() const { return std::span(by_distance).first(sketch_beam); }

  /// Greedy search comes from afar and stops among the seven nearest, which are connected, and the beam ends as just
  /// those seven.
  [[nodiscard]] bool is_as_sketched(const Job& job) const {
    return !greedy.found() && greedy.trace.steps.size() >= 4 &&
           holds_node(closest(), greedy.trace.answers.front().node) &&
           std::ranges::equal(beam.trace.beam_after(beam.trace.steps.size()), closest()) &&
           induces_connected_graph(*beam.engine->graph->local, closest(), job);
  }
};

Figure1Instance find_instance(Settings settings, Evaluator& evaluator, const Job& job) {
  constexpr std::int64_t most_queries = 20'000;
  for (settings.query = 0; settings.query < most_queries; ++settings.query) {
    job.progress("Looking for a local optimum", settings.query, most_queries);
    settings.beam = 1;
    Figure1Instance instance{.greedy = search_once(evaluator.build(settings, job), job)};
    if (instance.greedy.found()) continue;
    settings.beam = sketch_beam;
    instance.beam = search_once(evaluator.build(settings, job), job);
    const Point query = instance.beam.trace.query;
    instance.by_distance = instance.beam.engine->exact->nearest({&query, 1}, settings.n, job).front();
    if (instance.is_as_sketched(job)) return instance;
  }
  throw InputError("None of {} searches with --seed {} is like Figure 1. Try another seed.", most_queries,
                   settings.seed);
}

/// The azimuthal equidistant projection about the query, which keeps every distance from it.
std::pair<double, double> place_about(Point query, Point point, double distance) {
  const double latitude = std::asin(std::clamp<double>(query[2], -1, 1));
  const double longitude = std::atan2(query[1], query[0]);
  const double outward = point[0] * std::cos(longitude) + point[1] * std::sin(longitude);
  const double east = point[1] * std::cos(longitude) - point[0] * std::sin(longitude);
  const double north = point[2] * std::cos(latitude) - outward * std::sin(latitude);
  const double bearing = std::atan2(north, east);
  return {distance * std::cos(bearing), distance * std::sin(bearing)};
}

std::string step_expanding(const Trace& trace, NodeId node) {
  const auto found = std::ranges::find(trace.steps, node, &Step::node);
  return found == trace.steps.end() ? "" : std::to_string(found - trace.steps.begin() + 1);
}

/// A row for each point, nearest first.
std::vector<Cells> describe_instance(const Settings& settings, Evaluator& evaluator, const Job& job) {
  const Figure1Instance instance = find_instance(settings, evaluator, job);
  const Engine& engine = *instance.beam.engine;
  const std::string flags = fmt::format("{}", fmt::join(settings_as_flags(engine.settings), " "));
  std::vector<Cells> rows;
  for (const auto [key, node] : instance.by_distance) {
    const double distance = distance_of_key(Metric::angular, key);
    const auto [x, y] = place_about(instance.beam.trace.query, (*engine.points)[node], distance);
    const NodeList ends = engine.graph->local->of(node, job);
    rows.push_back({std::to_string(node), std::to_string(rows.size() + 1), measured_cell(distance), measured_cell(x),
                    measured_cell(y), step_expanding(instance.greedy.trace, node),
                    step_expanding(instance.beam.trace, node),
                    fmt::format("{}", fmt::join(ends.begin(), ends.end(), " ")), flags});
  }
  return rows;
}

Study plan_figure1(const Settings& settings, const ExperimentOptions& /*options*/) {
  Settings instance{.n = 300, .seed = settings.seed, .graph = GraphKind::threshold, .degree = 7, .start = "hemisphere"};
  return {.columns = {"node", "rank", "distance", "x", "y", "greedy_step", "beam_step", "neighbours", "settings"},
          .parts = {{instance, {}, describe_instance}}};
}

/// The rows that a search expanded, in its order.
Table expanded_rows(Table table, std::string_view column) {
  std::erase_if(table.rows, [&](const Cells& row) { return table.text(row, column).empty(); });
  std::ranges::sort(table.rows, {}, [&](const Cells& row) { return table.number(row, column); });
  return table;
}

Series distance_by_step(const Table& expanded, std::string name, std::size_t category) {
  Series series{.name = std::move(name), .mark = Mark::line_and_points, .category = category};
  for (const double distance : expanded.numbers("distance")) {
    series.points.push_back({static_cast<double>(series.points.size() + 1), distance});
  }
  return series;
}

Summary summarise_figure1(Table& table) {
  const Table greedy = expanded_rows(table, "greedy_step");
  const Table beam = expanded_rows(table, "beam_step");
  if (greedy.rows.empty()) throw InputError("These results of figure1 hold no search.");
  const Cells& nearest = table.rows.front();
  const Cells& optimum = greedy.rows.back();
  const Chart chart{"Beam search leaves a local optimum",
                    {.title = "Step", .whole = true},
                    {.title = "Distance of the expanded node", .log = true},
                    {distance_by_step(beam, "Beam 7", 0), distance_by_step(greedy, "Greedy", 1)},
                    {{false, table.number(nearest, "distance"), Role::nearest, "True nearest"}}};
  return {{chart},
          table.text(nearest, "settings"),
          {fmt::format("Greedy search stops after {} steps at node {}, which is number {} by distance from the query.",
                       greedy.rows.size(), table.text(optimum, "node"), table.text(optimum, "rank")),
           fmt::format("Beam 7 finds the nearest, node {}, and ends with the seven nearest, which are connected.",
                       table.text(nearest, "node")),
           "To watch it: nearwalk " + table.text(nearest, "settings")}};
}

/// Greedy search beside the beam, with the subgraph of the nearest points coloured by component.
Scene scene_of_instance(const Table& table) {
  Scene scene;
  std::istringstream flags(table.text(table.rows.front(), "settings"));
  for (std::string flag, value; flags >> flag >> value;) {
    setting_named(flag.substr(flag.starts_with("--") ? 2 : 0)).parse(scene.setup.settings, value);
  }
  scene.setup.pinned.emplace_back(scene.setup.settings).beam = 1;
  scene.view.layers.set(Layer::components, true);
  for (const Layer layer : {Layer::rejected, Layer::examined, Layer::cap}) scene.view.layers.set(layer, false);
  return scene;
}

std::vector<std::string> draw_figure1(const Table& table, const std::string& stem, const Job& job) {
  const Scene scene = scene_of_instance(table);
  std::vector<std::string> files{stem + std::string(scene_extension)};
  save_scene(scene, files.back(), job);
#if NEARWALK_GUI
  const OffscreenQt qt;
  Pipeline pipeline;
  Page page = view_page(run_scene(scene, pipeline, job), {1000, 580}, {.font_size = 14}, job);
  page.embedded = scene_text(scene, files.emplace_back(stem + ".pdf"), job);
  save_page(page, files.back());
#endif
  return files;
}

}  // namespace

Experiment figure1_experiment() {
  return {.name = "figure1",
          .summary = "A real search where greedy stops at a local optimum and beam 7 succeeds.",
          .plan = plan_figure1,
          .summarise = summarise_figure1,
          .draw = draw_figure1};
}

}  // namespace nearwalk
