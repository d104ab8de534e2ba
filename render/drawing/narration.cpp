#include <fmt/ranges.h>

#include "render/drawing/placed_search.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

std::string distance_of_probe(const PlacedSearch& placed, std::size_t probe) {
  return distance_in_words(placed.points().metric, placed.distances[probe]);
}

std::string node_of_probe(const PlacedSearch& placed, std::size_t probe) {
  return node_in_words(placed.points(), placed.trace().probes[probe].node);
}

bool is_greedy(const PlacedSearch& placed) { return placed.search.beam == 1 && placed.search.top == 1; }

std::string narrate_start(const PlacedSearch& placed) {
  const std::size_t starts = placed.trace().probes_after(0);
  if (placed.search.nearest.empty() && placed.search.allowed) return "No point passes the filter.";
  if (placed.search.filtering == Filtering::scan)
    return fmt::format("A scan measures all {} that may be answers.", counted(starts, "point"));
  return fmt::format("The search starts at {}{}{}, at distance {} from the query.",
                     node_of_probe(placed, placed.best[0]),
                     starts > 1 ? fmt::format(", the nearest of {} drawn", starts) : "",
                     placed.layer(0) > 0 ? fmt::format(" in layer {}", placed.layer(0)) : "",
                     distance_of_probe(placed, placed.best[0]));
}

std::string narrate_expansion(const PlacedSearch& placed, std::size_t step) {
  const Trace& trace = placed.trace();
  const std::span<const Probe> probes = trace.probes_of(step);
  const auto entered = static_cast<std::size_t>(std::ranges::count(probes, true, &Probe::entered));
  const std::size_t best = placed.best[step];
  const std::string node = node_of_probe(placed, placed.current(step));
  if (placed.search.filtering == Filtering::scan) return "no edge is followed.";
  if (probes.empty()) return fmt::format("{} has no neighbour that is not measured already.", node);
  std::string text = fmt::format("{} measures {}", node, counted(probes.size(), "new neighbour"));
  const auto failing =
      std::ranges::count_if(probes, [&](const Probe& probe) { return !placed.search.passes(probe.node); });
  if (failing > 0) text += fmt::format(" ({} filtered out)", failing);
  if (const auto over = std::ranges::count(probes, Via::two_hops, &Probe::via); over > 0)
    text += fmt::format(" ({} by stepping over)", over);
  if (best != placed.best[step - 1]) {
    text += fmt::format(". A {} takes the best distance from {} to {}.",
                        trace.probes[best].via == Via::long_link ? "long link" : "local edge",
                        distance_of_probe(placed, placed.best[step - 1]), distance_of_probe(placed, best));
  } else if (entered > 0) {
    text +=
        fmt::format(". None beats the best so far, but {} {} the beam.", entered, entered == 1 ? "enters" : "enter");
  } else {
    text += is_greedy(placed) || placed.layer(step) > 0 ? ", and none is nearer to the query."
                                                        : ", and none is near enough for the beam.";
  }
  if (trace.steps[step - 1].skipped_local) text += " A long link helped, so the local edges are skipped.";
  return text;
}

std::string narrate_reranking(const PlacedSearch& placed) {
  const std::size_t last = placed.last_step();
  const bool changed =
      placed.trace().probes[placed.best[last]].node != placed.trace().probes[placed.best[last - 1]].node;
  return fmt::format("the walk saw only approximate distances, so {} of the beam are re-ranked by true ones. {}",
                     counted(placed.trace().reranked.size(), "node"),
                     changed ? fmt::format("That puts {} first.", node_of_probe(placed, placed.best[last]))
                             : "The first stays first.");
}

std::string verdict(const PlacedSearch& placed) {
  const SearchRecord& search = placed.search;
  if (search.nearest.empty()) return "There is nothing to find.";
  if (search.trace.answers.empty()) return "It has no answer.";
  if (search.trace.answers.size() < search.nearest.size()) {
    return fmt::format("It has only {} for the {} that are wanted.", counted(search.trace.answers.size(), "answer"),
                       search.nearest.size());
  }
  if (search.found)
    return search.nearest.size() > 1 ? fmt::format("It found all {} nearest.", search.nearest.size())
                                     : "It found the true nearest.";
  if (!search.stopped_short()) {
    const auto right = std::ranges::count_if(
        search.trace.answers, [&](const Neighbour& answer) { return answer.key <= search.nearest.back().key; });
    return fmt::format("It found {} of the {} nearest.", right, search.nearest.size());
  }
  const Metric metric = placed.points().metric;
  return fmt::format("It missed: this is a local optimum at {}, and {} is at {}.",
                     distance_in_words(metric, distance_of_key(metric, search.trace.answers.front().key)),
                     node_in_words(placed.points(), search.nearest.front().node),
                     distance_in_words(metric, placed.nearest_distance()));
}

}  // namespace

std::string narrate(const PlacedSearch& placed, std::size_t step) {
  step = std::min(step, placed.last_step());
  if (step == 0) return placed.search.prologue + narrate_start(placed);
  const std::size_t expansions = placed.trace().steps.size();
  const std::vector<std::string>& epilogue = placed.search.epilogue;
  if (step > expansions && !epilogue.empty()) return fmt::format("Step {}: {}", step, epilogue[step - expansions - 1]);
  std::string text =
      fmt::format("Step {}: {}", step, step > expansions ? narrate_reranking(placed) : narrate_expansion(placed, step));
  if (step < expansions && placed.layer(step + 1) < placed.layer(step))
    text += fmt::format(" The search drops to layer {}.", placed.layer(step + 1));
  if (step == expansions && placed.search.filtering != Filtering::scan)
    text += is_greedy(placed) ? " With no nearer node to go to, the search stops."
                              : " Every node in the beam is expanded, so the search stops.";
  if (step == placed.last_step()) text += " " + verdict(placed);
  return text;
}

std::string tally(const PlacedSearch& placed, std::size_t step) {
  const Trace& trace = placed.trace();
  const char* outcome = step < placed.last_step() || !placed.search.epilogue.empty() ? ""
                        : placed.search.found                                        ? " · found"
                                                                                     : " · missed";
  return fmt::format("{} · {}{}", counted(std::min(step, trace.steps.size()), "step"),
                     counted(trace.probes_after(step), "distance"), outcome);
}

std::string fate_of(const Trace& trace, NodeId node) {
  const bool often = std::ranges::count(trace.probes, node, &Probe::node) > 1;
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < trace.probes.size(); ++at) {
    const Probe& probe = trace.probes[at];
    if (probe.node != node) continue;
    std::string text = probe.via == Via::start ? "A start"
                                               : fmt::format("Measured in step {} by a {}", probe.step,
                                                             probe.via == Via::long_link  ? "long link"
                                                             : probe.via == Via::two_hops ? "step over a failing node"
                                                                                          : "local edge");
    if (often) text += fmt::format(" in layer {}", trace.steps[std::max(probe.step, 1U) - 1].layer);
    if (!probe.entered) text += often ? ", and not kept there" : ", and rejected";
    std::vector<std::size_t> expansions;
    for (std::size_t step = 1; step <= trace.steps.size(); ++step) {
      if (trace.steps[step - 1].found_by == at) expansions.push_back(step);
    }
    if (!expansions.empty())
      text += fmt::format("; expanded in step{} {}", expansions.size() > 1 ? "s" : "", fmt::join(expansions, ", "));
    if (probe.evicted != Probe::never) text += fmt::format("; evicted in step {}", probe.evicted);
    lines.push_back(text + ".");
  }
  return lines.empty() ? "The search never measures it." : fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace nearwalk
