#include "core/engine/searcher.h"

#include "core/engine/ground.h"
#include "core/engine/walking_searcher.h"
#include "core/tuned/tuned_searcher.h"

namespace nearwalk {
namespace {

/// A scan computes the lists of several nodes for the price of one. So when a search needs a list, this also asks for
/// those of the nodes that it is likely to expand next.
class ForeseeingGround : public PlainGround {
 public:
  ForeseeingGround(const Engine& engine, Point query, const Beam& beam, const Job& job)
      : PlainGround(engine, query, job),
        local_(*engine.graph->local),
        beam_(beam),
        job_(job),
        at_once_(local_.lazy() ? engine.exact->queries_a_pass() : 1) {}

  [[nodiscard]] NodeList neighbours(NodeId node, int layer) {
    if (at_once_ > 1 && asked_.visit(node)) {
      std::vector<NodeId> likely{node};
      for (const Beam::Entry& entry : beam_.entries()) {
        if (likely.size() == at_once_) break;
        if (!entry.expanded && asked_.visit(entry.node)) likely.push_back(entry.node);
      }
      local_.prepare(likely, job_);
    }
    return PlainGround::neighbours(node, layer);
  }

 private:
  const Edges& local_;
  const Beam& beam_;
  const Job& job_;
  std::size_t at_once_;
  VisitedSet asked_;
};

struct PlainPath {
  const Engine& engine;
  std::vector<float> walked;

  [[nodiscard]] ForeseeingGround ground(Point query, const Beam& beam, const Job& job) {
    place_query(engine, query, walked);
    return {engine, walked, beam, job};
  }
  [[nodiscard]] bool estimates() const { return engine.reduction != nullptr; }
};

}  // namespace

std::unique_ptr<Searcher> make_searcher(const Engine& engine) {
  if (engine.tuned) return make_tuned_searcher(engine);
  return std::make_unique<WalkingSearcher<PlainPath, VisitedSet>>(engine, PlainPath{engine});
}

}  // namespace nearwalk
