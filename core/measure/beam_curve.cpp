#include "core/measure/beam_curve.h"

#include <algorithm>

namespace nearwalk {

std::vector<BeamPoint> beam_curve(Engine engine, const Job& job, const CurveListener& so_far) {
  const auto top = static_cast<int>(engine.search.top);
  const int widest = std::max(512, 4 * top);
  std::vector<BeamPoint> curve;
  for (int beam = top; curve.empty() || (curve.back().recall < 1 && curve.back().beam < widest);
       beam = std::max(beam + 1, (beam * 17 + 6) / 12)) {
    job.progress("Measuring beams", std::min(beam, widest), widest);
    engine.search.beam = beam;
    const Evaluation measured = evaluate(engine, job.quietly());
    curve.push_back({beam, measured.recall, measured.recall_interval, measured.distances});
    if (so_far) so_far(curve);
  }
  return curve;
}

std::vector<BeamPoint> hnsw_baseline(const Engine& engine, std::shared_ptr<const Graph> hnsw, const Job& job,
                                     const CurveListener& so_far) {
  Engine plain = engine;
  static_cast<Index&>(plain) = {.points = engine.points, .graph = std::move(hnsw)};
  plain.search = {.top = engine.search.top, .allowed = engine.search.allowed, .filtering = engine.search.filtering};
  return beam_curve(plain, job, so_far);
}

}  // namespace nearwalk
