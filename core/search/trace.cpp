#include "core/search/trace.h"

#include <algorithm>

#include "core/runtime/error.h"
#include "core/runtime/memory.h"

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

void Trace::require_room_for_beams(double bytes_a_node) const {
  std::size_t listed = 0;
  for (const Probe& probe : probes) {
    if (probe.entered) listed += std::min<std::size_t>(probe.evicted, steps.size() + 1) - probe.step;
  }
  require_memory(bytes_a_node * static_cast<double>(listed),
                 fmt::format("Listing so wide a --beam after each of {} steps", steps.size()));
}

}  // namespace nearwalk
