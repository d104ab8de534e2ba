#include "core/engine/ground.h"

#include "core/reduce/reduction.h"

namespace nearwalk {

void place_query(const Engine& engine, Point query, std::vector<float>& walked) {
  if (!engine.reduction) return walked.assign(query.begin(), query.end());
  QueryMap map(*engine.reduction);
  const Point mapped = map(query);
  walked.assign(mapped.begin(), mapped.end());
}

}  // namespace nearwalk
