#include "core/search/trace.h"

#include <algorithm>

namespace nearwalk {

std::vector<Neighbour> Trace::beam_after(std::size_t step) const {
  std::vector<Neighbour> beam;
  for (const Probe& probe : std::span(probes).first(probes_after(step))) {
    if (probe.in_beam_after(std::min(step, steps.size()))) beam.push_back({probe.key, probe.node});
  }
  // The beam keeps nodes that are equally near in the order of their coming.
  std::ranges::stable_sort(beam, {}, &Neighbour::key);
  return beam;
}

}  // namespace nearwalk
