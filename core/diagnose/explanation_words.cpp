#include <algorithm>
#include <cmath>

#include "core/diagnose/explanation.h"
#include "core/diagnose/reach.h"

namespace nearwalk {
namespace {

/// Puts an explanation into sentences.
class Narrator {
 public:
  Narrator(const OneSearch& search, const Explanation& explanation)
      : search_(search), told_(explanation), engine_(*search.engine), top_(search.nearest.size()) {}

  [[nodiscard]] std::string outcome() const {
    if (top_ == 0) return "No point passes the filter, so there is nothing to find.";
    if (told_.found()) {
      return top_ == 1 ? fmt::format("The search found the true nearest, {}.", placed(told_.stop))
                       : fmt::format("The search found all {} true neighbours.", top_);
    }
    if (top_ == 1) {
      return fmt::format("The search stopped at {}; the true nearest is {}.", placed(told_.stop), placed(told_.target));
    }
    return fmt::format("The search missed {} of the {} true neighbours{} number {}, {}.", told_.missed, top_,
                       told_.missed == 1                                       ? ":"
                       : told_.cause == Cause::misranked && told_.path.empty() ? ". One is"
                                                                               : ". The hardest to get to is",
                       told_.target_rank, placed(told_.target));
  }

  [[nodiscard]] std::string reason() const {
    switch (told_.cause) {
      case Cause::none:
        return {};
      case Cause::unreachable:
        if (engine_.search.rule(engine_) == Filtering::two_hop)
          return fmt::format("No path that steps over one failing node at a time leads to it from {}.", origin());
        return told_.incoming == 0 ? fmt::format("No edge{} leads to it.", layered() ? " of layer 0" : "")
                                   : fmt::format("No path leads to it from {}.", origin());
      case Cause::local_optimum:
        return climb();
      case Cause::plateau:
        return "The way on is exactly as far from the query as the last of the beam, as duplicates are, and only a "
               "nearer node may enter.";
      case Cause::skipped_edge:
        return fmt::format("The edge that leads on from {} was not tried, since long links came first there.",
                           named(told_.path[told_.walked - 1].node));
      case Cause::misranked:
        return fmt::format("The walk compares {}, and they {}.", engine_.reduction ? "reduced vectors" : "codes",
                           told_.path.empty()                      ? "rank it too low"
                           : told_.walked + 1 == told_.path.size() ? "kept that point out of the beam"
                                                                   : "kept the way to it out of the beam");
      case Cause::crowded_out:
        return fmt::format("The walk met it, but a beam of {} has no place left for it.", engine_.search.beam);
      case Cause::step_limit:
        return "The way on was still in the beam, but faiss up to 1.7.3 stops after efSearch steps. Later versions go "
               "on.";
      case Cause::unlisted:
        return "Its answers are nearer, but the file of true neighbours does not list them all.";
    }
    return {};
  }

  [[nodiscard]] std::string remedy() const {
    const NeededBeam& beam = told_.beam;
    if (top_ == 0) return {};
    const char* goal = top_ == 1 ? "it" : "them all";
    if (told_.cause == Cause::unlisted) return "Was that file made for a subset of the points, or another metric?";
    if (!told_.reachable && engine_.search.rule(engine_) == Filtering::two_hop)
      return "No beam can help: try another --filtering.";
    if (!told_.reachable) return "No beam can help: the graph needs more edges, or the search another start.";
    if (told_.cause == Cause::misranked && told_.path.empty())
      return "Measuring every point would not mend that: the index needs finer vectors, or to re-rank more.";
    if (!beam.width) return fmt::format("No beam{} finds {}.", beam.exact ? "" : " that was tried", goal);
    std::string text = beam.exact ? fmt::format("The smallest beam that finds {} is {}", goal, *beam.width)
                                  : fmt::format("A beam of {} finds {}", *beam.width, goal);
    if (beam.distances && *beam.distances != search_.trace.probes.size()) {
      text += fmt::format(", at {} distance computations in place of {}", *beam.distances, search_.trace.probes.size());
    }
    text += '.';
    if (!beam.exact) text += " One less does not, but not every narrower beam was tried.";
    if (!told_.found() && !wider_is_never_worse(search_)) text += " With these settings a wider one can miss again.";
    return text;
  }

 private:
  [[nodiscard]] bool layered() const { return search_.trace.steps.front().layer > 0; }

  /// With as many digits as it takes to tell the distances of the story apart.
  [[nodiscard]] std::string distance(float key) const {
    const auto text = [&](float of, int digits) {
      const double value = distance_of_key(engine_.points->metric, of);
      const bool whole = std::abs(value) >= std::pow(10, digits) && std::abs(value) < 1e9;
      return whole ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
    };
    const auto blurred = [&](float a, float b, int digits) { return a != b && text(a, digits) == text(b, digits); };
    const float hill = told_.hill ? told_.path[*told_.hill].key : told_.beam_edge;
    int digits = 4;
    while (digits < 9 &&
           (blurred(hill, told_.beam_edge, digits) || blurred(told_.stop.key, told_.target.key, digits))) {
      ++digits;
    }
    return text(key, digits);
  }

  [[nodiscard]] std::string named(NodeId node) const {
    const std::string_view label = engine_.points->label(node);
    const std::string id = engine_.points->id_text(node);
    return label.empty() ? fmt::format("node {}", id) : fmt::format("node {} “{}”", id, label);
  }

  [[nodiscard]] std::string placed(Neighbour at) const {
    return fmt::format("{} (distance {})", named(at.node), distance(at.key));
  }

  [[nodiscard]] std::string origin() const {
    return layered() ? named(told_.origin) + ", where the descent lands" : "the start, " + named(told_.origin);
  }

  [[nodiscard]] std::string climb() const {
    if (!told_.hill) return "No node of the beam has an edge that leads nearer.";
    const Neighbour hill = told_.path[*told_.hill];
    const std::string over =
        fmt::format("every way on climbs to distance {} or more ({})", distance(hill.key), named(hill.node));
    const bool stop_expanded = !engine_.rules.limits_steps;
    if (stop_expanded && told_.beam_edge == told_.stop.key) return fmt::format("It is a local optimum: {}.", over);
    return fmt::format("The beam ended with nothing beyond distance {}, and {}.", distance(told_.beam_edge), over);
  }

  const OneSearch& search_;
  const Explanation& told_;
  const Engine& engine_;
  std::size_t top_;
};

}  // namespace

std::vector<std::string> explanation_in_words(const OneSearch& search, const Explanation& explanation) {
  const Narrator narrator(search, explanation);
  std::vector<std::string> sentences{narrator.outcome(), narrator.reason(), narrator.remedy()};
  std::erase(sentences, "");
  return sentences;
}

}  // namespace nearwalk
