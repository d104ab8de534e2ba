#include "core/measure/beam_curve.h"

#include <algorithm>

namespace nearwalk {

std::vector<BeamPoint> beam_curve(Engine engine, const Job& job, const CurveListener& so_far) {
  const int top = engine.settings.top;
  const int widest = std::max(512, 4 * top);
  std::vector<BeamPoint> curve;
  for (int beam = top; curve.empty() || (curve.back().recall < 1 && curve.back().beam < widest);
       beam = std::max(beam + 1, (beam * 17 + 6) / 12)) {
    job.progress("Measuring beams", std::min(beam, widest), widest);
    engine.settings.beam = beam;
    const Evaluation measured = evaluate(engine, job.quietly());
    curve.push_back({beam, measured.recall, measured.recall_interval, measured.distances});
    if (so_far) so_far(curve);
  }
  return curve;
}

std::vector<BeamPoint> hnsw_baseline(const Engine& engine, std::shared_ptr<const Graph> hnsw, const Job& job,
                                     const CurveListener& so_far) {
  return beam_curve({.settings = {.top = engine.settings.top, .cache_mb = engine.settings.cache_mb},
                     .points = engine.points,
                     .exact = engine.exact,
                     .queries = engine.queries,
                     .truth = engine.truth,
                     .mapped = engine.points,
                     .graph = std::move(hnsw)},
                    job, so_far);
}

}  // namespace nearwalk
