#include "render/drawing/view.h"

#include <string>

#include "core/runtime/error.h"

namespace nearwalk {

std::span<const Choice> basis_choices() {
  static constexpr Choice choices[] = {
      {"search", "Axes from this search", "Project along the principal components of the nodes that the search met."},
      {"data", "Axes from the data", "Project along the principal components of the points."},
  };
  return choices;
}

std::span<const Choice> camera_choices() {
  static constexpr Choice choices[] = {
      {"fit", "Whole search", "Frame the whole search."},
      {"follow", "Follow", "Close in as the search nears the query."},
      {"free", "Free", "Stay where the camera was put."},
  };
  return choices;
}

std::span<const Choice> layer_choices() {
  static constexpr Choice choices[] = {
      {"points", "Points", "The data."},
      {"local-edges", "Local edges", "Each node's edges to its near neighbours."},
      {"long-links", "Long links", "Some of the graph's long links, as raised arcs."},
      {"path", "Path", "The edges by which the search reached the nodes that it expanded."},
      {"examined", "Neighbours being examined", "The distances computed in this step."},
      {"beam", "Beam", "The nearest nodes seen so far."},
      {"expanded", "Expanded nodes", "Nodes whose edges have been followed."},
      {"rejected", "Rejected nodes", "Nodes that were measured and did not enter the beam, or were pushed out of it."},
      {"cap", "Cap through the best node", "All that is nearer to the query than the best node so far."},
      {"query", "Query", "What is searched for."},
      {"start", "Start", "Where the search began."},
      {"nearest", "True nearest", "The right answer, by exact search."},
      {"local-optimum", "Local optimum", "Where a search that missed came to rest."},
      {"step-caps", "Caps of a step",
       "On the globe: the reach of the current node's local edges, and where it meets the cap around the query."},
      {"components", "Components near the query",
       "The subgraph on the beam-many points nearest to the query, coloured by component."},
      {"pruned", "Pruned edges",
       "In a pruned graph: the edges that the current node gave up, and the neighbour that made each needless."},
      {"needed-path", "Path it needed",
       "For a search that missed: the lowest way on to the true nearest, and its hill."},
      {"failing-queries", "Queries that fail", "Of up to 5,000 queries, those that fail from this start."},
      {"failing-starts", "Starts that fail", "Of up to 5,000 starts, those that fail for this query."},
      {"unreachable", "Unreachable nodes", "Nodes to which no path leads. This computes every edge of the graph."},
      {"classes", "Colours of the points", "Colour the points by their labels, or by the column that is chosen."},
      {"thumbnails", "Thumbnails", "Where rows are images: the query, the answer and the true nearest."},
      {"lens", "Lens", "Where the last steps are too small to read, an inset that enlarges them."},
      {"labels", "Node labels", "The names q, nn, start and local optimum, with the data's own labels."},
      {"legend", "Legend", "What each mark means."},
      {"answers", "Row of answers",
       "The query, its answers and the true nearest as images or words, with the missed marked."},
  };
  return choices;
}

std::span<const Choice> ramp_choices() {
  static constexpr Choice choices[] = {
      {"viridis", "Viridis", "From violet through green to yellow."},
      {"cividis", "Cividis", "From blue to yellow; it looks the same to those who confuse red and green."},
  };
  return choices;
}

std::size_t choice_named(std::span<const Choice> choices, std::string_view name, std::string_view what) {
  std::string names;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (choices[i].name == name) return i;
    names += fmt::format("{}{}", i == 0 ? "" : ", ", choices[i].name);
  }
  throw InputError("{} \"{}\" is not known: give one of {}.", what, name, names);
}

Layers Layers::usual() {
  Layers layers;
  for (std::size_t i = 0; i < layer_choices().size(); ++i) layers.on_[i] = true;
  for (const Layer layer : {Layer::step_caps, Layer::components, Layer::pruned, Layer::needed_path,
                            Layer::failing_queries, Layer::failing_starts, Layer::unreachable})
    layers.set(layer, false);
  return layers;
}

}  // namespace nearwalk
