#include "core/diagnose/hnsw_baseline.h"

#include <algorithm>

namespace nearwalk {

std::vector<BaselinePoint> hnsw_baseline(const Engine& engine, std::shared_ptr<const Graph> hnsw, const Job& job,
                                         const std::function<void(const std::vector<BaselinePoint>&)>& so_far) {
  const int top = engine.settings.top;
  Engine plain{.settings = {.top = top, .cache_mb = engine.settings.cache_mb},
               .points = engine.points,
               .exact = engine.exact,
               .queries = engine.queries,
               .truth = engine.truth,
               .mapped = engine.points,
               .graph = std::move(hnsw)};
  const int widest = std::max(512, 4 * top);
  std::vector<BaselinePoint> curve;
  for (int beam = top; curve.empty() || (curve.back().recall < 1 && curve.back().beam < widest);
       beam = std::max(beam + 1, (beam * 17 + 6) / 12)) {
    job.progress("Measuring HNSW", std::min(beam, widest), widest);
    plain.settings.beam = beam;
    const Evaluation measured = evaluate(plain, job.quietly());
    curve.push_back({beam, measured.recall, measured.recall_interval, measured.distances});
    if (so_far) so_far(curve);
  }
  return curve;
}

}  // namespace nearwalk
