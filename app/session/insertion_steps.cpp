#include <algorithm>
#include <limits>

#include "app/session/diagnosis_views.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

class InsertionTeller {
 public:
  InsertionTeller(const Insertion& insertion, SearchRecord& record)
      : insertion_(insertion), record_(record), points_(*record.points) {}

  void tell() && {
    const std::string name = node_in_words(points_, insertion_.node);
    record_.prologue = fmt::format("{} is inserted after {}{}. ", name, counted(insertion_.position, "other"),
                                   insertion_.alpha > 0 ? "" : fmt::format(", and draws level {}", insertion_.level));
    record_.prologue[0] = 'N';
    for (const Insertion::Layer& layer : insertion_.layers) {
      for (const Insertion::Judgement& judgement : layer.judgements) judge(layer, judgement);
    }
    for (const Insertion::Layer& layer : insertion_.layers) {
      for (const Insertion::Reverse& reverse : layer.reverses) link_back(layer.layer, reverse);
    }
    record_.epilogue.push_back(insertion_.layers.empty()
                                   ? name + " is the first, so it has no edges yet."
                                   : fmt::format("{} is in the graph, with {}{}.", name,
                                                 counted(insertion_.layers.back().kept.size(), "edge"), in_layer(0)));
    record_.extras.push_back(std::move(overlay_));
  }

 private:
  static constexpr std::size_t the_end = std::numeric_limits<std::size_t>::max();

  [[nodiscard]] std::size_t step() const { return record_.trace.steps.size() + record_.epilogue.size() + 1; }
  [[nodiscard]] std::string in_layer(int layer) const {
    return insertion_.layers.size() > 1 ? fmt::format(" in layer {}", layer) : "";
  }

  void edge(Role role, NodeId from, NodeId to, int layer, std::size_t until = 0) {
    overlay_.paths.push_back({.role = role,
                              .nodes = {from, to},
                              .arrows = role != Role::pruned_edge,
                              .step = step(),
                              .until = until,
                              .layer = layer});
  }
  void mark(Role role, NodeId node, int layer, std::size_t until = 0, std::string label = {}) {
    overlay_.marks.push_back(
        {.role = role, .node = node, .label = std::move(label), .step = step(), .until = until, .layer = layer});
  }

  void judge(const Insertion::Layer& layer, const Insertion::Judgement& judgement) {
    const NodeId node = judgement.candidate.node;
    const auto distance = [&](NodeId from) {
      return distance_in_words(points_.metric, points_.distance(points_[from], node));
    };
    const std::string candidate = fmt::format("candidate {}{}, at {},", node_in_words(points_, node),
                                              in_layer(layer.layer), distance(insertion_.node));
    if (const auto cover = judgement.covered_by) {
      edge(Role::pruned_edge, insertion_.node, node, layer.layer);
      edge(Role::covering_edge, *cover, node, layer.layer);
      mark(Role::pruned_edge, node, layer.layer, the_end);
      record_.epilogue.push_back(fmt::format("{} is dropped: it is only {} from {}, which is kept.", candidate,
                                             distance(*cover), node_in_words(points_, *cover)));
      return;
    }
    edge(Role::new_edge, insertion_.node, node, layer.layer, the_end);
    mark(Role::new_edge, node, layer.layer, the_end);
    const bool too_few = insertion_.alpha == 0 && layer.judgements.size() < insertion_.degree;
    const std::string why = &judgement == layer.judgements.data() ? "it is the nearest"
                            : too_few                             ? "there are too few to choose among"
                            : insertion_.alpha > 1
                                ? fmt::format("no kept neighbour is {:g} times nearer to it", insertion_.alpha)
                                : "no kept neighbour is nearer to it";
    const bool fills = &judgement == &layer.judgements.back() && layer.kept.size() == insertion_.degree;
    record_.epilogue.push_back(fmt::format("{} is kept: {}.{}", candidate, why, fills ? " That fills the list." : ""));
  }

  void link_back(int layer, const Insertion::Reverse& reverse) {
    mark(Role::reverse_edge, reverse.from, layer);
    edge(reverse.kept ? Role::reverse_edge : Role::pruned_edge, reverse.from, insertion_.node, layer);
    for (const NodeId end : reverse.displaced) {
      edge(Role::pruned_edge, reverse.from, end, layer, the_end);
      mark(Role::pruned_edge, end, layer, 0, reverse.displaced.size() <= 3 ? "displaced" : "");
    }
    const bool had_room = reverse.kept && reverse.displaced.empty();
    record_.epilogue.push_back(fmt::format(
        "{}{} {}", node_in_words(points_, reverse.from), in_layer(layer),
        had_room ? "has room for an edge back."
                 : fmt::format("is full, so it chooses its edges again. It {} the edge back, and gives up {}.",
                               reverse.kept ? "takes" : "refuses", counted(reverse.displaced.size(), "old edge"))));
  }

  const Insertion& insertion_;
  SearchRecord& record_;
  const Dataset& points_;
  Overlay overlay_;
};

}  // namespace

void tell_insertion(const Insertion& insertion, SearchRecord& record) {
  record.beam = std::max<std::size_t>(2, record.trace.beam_after(record.trace.steps.size()).size());
  record.top = 1;
  InsertionTeller(insertion, record).tell();
}

}  // namespace nearwalk
