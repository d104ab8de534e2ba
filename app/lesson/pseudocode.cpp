#include "app/lesson/pseudocode.h"

#include <fmt/core.h>

#include <cmath>

namespace nearwalk {

Pseudocode pseudocode_at(const Layout& layout, double playhead) {
  const Engine& engine = *layout.search.engine;
  const Trace& trace = layout.trace();
  const int beam = std::max(engine.settings.beam, engine.settings.top);
  const bool greedy = beam == 1;
  const auto step = static_cast<std::size_t>(std::ceil(playhead));
  const double phase = playhead - static_cast<double>(step) + 1;
  const bool over = playhead >= static_cast<double>(layout.last_step());
  const bool expanding = step >= 1 && step <= trace.steps.size() && !over;
  const bool measuring = expanding && phase > 0.25 && phase <= 0.65;
  const bool skipped = expanding && trace.steps[step - 1].skipped_local;
  const bool tried_links = expanding && std::ranges::count(trace.probes_of(step), Via::long_link, &Probe::via) > 0;
  const bool on_links = measuring && tried_links && (skipped || phase <= 0.45);
  const bool judging = expanding && phase > 0.65;
  const bool dropping = judging && phase > 0.85 && layout.layer(step + 1) < layout.layer(step);

  Pseudocode code;
  const auto line = [&](bool used, int indent, std::string text, bool running) {
    if (used) code.lines.push_back({indent, std::move(text), running});
  };
  line(true, 0, greedy ? "best ← the start" : "beam ← { the start }", step == 0);
  line(true, 0,
       greedy ? "while best is not expanded:" : "while the beam has a node not expanded:", expanding && phase <= 0.1);
  line(true, 1, greedy ? "u ← best" : "u ← the nearest such node", expanding && phase > 0.1 && phase <= 0.25);
  line(engine.links != nullptr, 1, "measure u's long links", on_links);
  line(true, 1,
       engine.links && engine.settings.llf ? "if none helped, measure u's local edges" : "measure u's local edges",
       measuring && !on_links);
  line(true, 1, greedy ? "best ← the nearest node seen" : fmt::format("beam ← the {} nearest nodes seen", beam),
       judging && !dropping);
  line(layout.layer(0) > 0, 1, "if stuck above layer 0, go down one", dropping);
  line(!trace.reranked.empty(), 0, "re-rank the beam by true distances", step > trace.steps.size() && !over);
  line(true, 0, greedy ? "answer with best" : "answer with the beam's nearest", over);
  return code;
}

}  // namespace nearwalk
