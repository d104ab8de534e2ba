#include "core/engine/speed_stages.h"

#include "core/tuned/coded_map.h"
#include "core/tuned/saved_index.h"

namespace nearwalk {

ReducedStage make_reduced(const Settings& settings, const Source& source, const Job& job) {
  ReducedStage stage;
  stage.reduction = source.saved ? source.saved->reduction
                                 : std::make_shared<Reduction>(make_reduction(*source.points, settings, job));
  stage.mapped = std::make_shared<Dataset>(stage.reduction->map_all(*source.points, job));
  stage.exact = std::make_shared<ExactSearch>(stage.mapped);
  return stage;
}

TunedIndex make_tuned(const Engine& engine, const Source& source, const Job& job) {
  TunedIndex tuned;
  if (engine.settings.quantize == Quantize::none) return tuned;
  tuned.codes = source.saved ? source.saved->codes : std::make_shared<Codes>(encode_points(*engine.mapped, job));
  if (engine.reduction) tuned.map_layers = encode_layers(*engine.reduction);
  return tuned;
}

}  // namespace nearwalk
