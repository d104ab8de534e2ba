#include "render/scene/narration.h"

#include "render/scene/wording.h"

namespace nearwalk {
namespace {

std::string distance_of_probe(const Layout& layout, std::size_t probe) {
  return distance_in_words(layout.points().metric, layout.distances[probe]);
}

std::string node_of_probe(const Layout& layout, std::size_t probe) {
  return node_in_words(layout.points(), layout.trace().probes[probe].node);
}

bool is_greedy(const Layout& layout) {
  const Settings& settings = layout.search.engine->settings;
  return settings.beam == 1 && settings.top == 1;
}

std::string narrate_start(const Layout& layout) {
  const std::size_t starts = layout.trace().probes_after(0);
  return fmt::format("The search starts at {}{}{}, at distance {} from the query.",
                     node_of_probe(layout, layout.best[0]),
                     starts > 1 ? fmt::format(", the nearest of {} drawn", starts) : "",
                     layout.layer(0) > 0 ? fmt::format(" in layer {}", layout.layer(0)) : "",
                     distance_of_probe(layout, layout.best[0]));
}

std::string narrate_expansion(const Layout& layout, std::size_t step) {
  const Trace& trace = layout.trace();
  const std::span<const Probe> probes = trace.probes_of(step);
  const auto entered = static_cast<std::size_t>(std::ranges::count(probes, true, &Probe::entered));
  const std::size_t best = layout.best[step];
  const std::string node = node_of_probe(layout, layout.current(step));
  if (probes.empty()) return fmt::format("{} has no neighbour that is not measured already.", node);
  std::string text = fmt::format("{} measures {}", node, counted(probes.size(), "new neighbour"));
  if (best != layout.best[step - 1]) {
    text += fmt::format(". A {} takes the best distance from {} to {}.",
                        trace.probes[best].via == Via::long_link ? "long link" : "local edge",
                        distance_of_probe(layout, layout.best[step - 1]), distance_of_probe(layout, best));
  } else if (entered > 0) {
    text +=
        fmt::format(". None beats the best so far, but {} {} the beam.", entered, entered == 1 ? "enters" : "enter");
  } else {
    text += is_greedy(layout) || layout.layer(step) > 0 ? ", and none is nearer to the query."
                                                        : ", and none is near enough for the beam.";
  }
  if (trace.steps[step - 1].skipped_local) text += " A long link helped, so the local edges are skipped.";
  return text;
}

std::string narrate_reranking(const Layout& layout) {
  const std::size_t last = layout.last_step();
  const bool changed =
      layout.trace().probes[layout.best[last]].node != layout.trace().probes[layout.best[last - 1]].node;
  return fmt::format("the walk saw only approximate distances, so {} of the beam are re-ranked by true ones. {}",
                     counted(layout.trace().reranked.size(), "node"),
                     changed ? fmt::format("That puts {} first.", node_of_probe(layout, layout.best[last]))
                             : "The first stays first.");
}

std::string verdict(const Layout& layout) {
  const OneSearch& search = layout.search;
  if (search.found())
    return search.nearest.size() > 1 ? fmt::format("It found all {} nearest.", search.nearest.size())
                                     : "It found the true nearest.";
  if (!stopped_short(search)) {
    const auto right = std::ranges::count_if(
        search.trace.answers, [&](const Neighbour& answer) { return answer.key <= search.nearest.back().key; });
    return fmt::format("It found {} of the {} nearest.", right, search.nearest.size());
  }
  const Metric metric = layout.points().metric;
  return fmt::format("It missed: this is a local optimum at {}, and {} is at {}.",
                     distance_in_words(metric, distance_of_key(metric, search.trace.answers.front().key)),
                     node_in_words(layout.points(), search.nearest.front().node),
                     distance_in_words(metric, layout.nearest_distance()));
}

}  // namespace

std::string narrate(const Layout& layout, std::size_t step) {
  step = std::min(step, layout.last_step());
  if (step == 0) return narrate_start(layout);
  const std::size_t expansions = layout.trace().steps.size();
  std::string text =
      fmt::format("Step {}: {}", step, step > expansions ? narrate_reranking(layout) : narrate_expansion(layout, step));
  if (step < expansions && layout.layer(step + 1) < layout.layer(step))
    text += fmt::format(" The search drops to layer {}.", layout.layer(step + 1));
  if (step == expansions)
    text += is_greedy(layout) ? " With no nearer node to go to, the search stops."
                              : " Every node in the beam is expanded, so the search stops.";
  if (step == layout.last_step()) text += " " + verdict(layout);
  return text;
}

std::string tally(const Layout& layout, std::size_t step) {
  const Trace& trace = layout.trace();
  const char* outcome = step < layout.last_step() ? "" : layout.search.found() ? " · found" : " · missed";
  return fmt::format("{} · {}{}", counted(std::min(step, trace.steps.size()), "step"),
                     counted(trace.probes_after(step), "distance"), outcome);
}

}  // namespace nearwalk
