#include "core/engine/advice.h"

#include "core/graph/long_links.h"
#include "core/reduce/reduction.h"
#include "core/settings/setting.h"
#include "core/theory/threshold.h"

namespace nearwalk {

std::vector<std::string> advice_on(const Engine& engine) {
  const Settings& settings = engine.settings;
  const std::size_t n = engine.points->size();
  std::vector<std::string> advice;
  const auto say = [&]<class... Args>(fmt::format_string<Args...> text, Args&&... args) {
    advice.push_back(fmt::format(text, std::forward<Args>(args)...));
  };

  if (setting_named("k").in_effect(settings) && std::cmp_greater_equal(settings.k, n)) {
    say("--k is {}, but a node has only {} others, so it can have no more neighbours.", settings.k, n - 1);
  }
  if (std::cmp_greater(settings.top, engine.exact->size())) {
    say("--top is {}, but there are only {} points to answer with.", settings.top, engine.exact->size());
  }
  if (engine.reduction && engine.reduction->dim() == engine.points->dim()) {
    say("The points have {} coordinates, so --reduce-dim {} leaves none out.", engine.points->dim(),
        settings.reduce_dim);
  }
  if (settings.preset == Preset::fast && settings.beam == 1) {
    say("--preset fast leaves --beam to you, and at 1 it misses often. Try --beam {}, and raise it for more recall.",
        std::max(24, 3 * settings.top));
  }
  const std::size_t sample = link_sample_size(n, settings.phi, 0);
  if (std::cmp_greater_equal(settings.links, n)) {
    say("--links is {}, but a node has only {} others, so it links to them all.", settings.links, n - 1);
  } else if (settings.law == LinkLaw::sampled && std::cmp_greater(settings.links, sample)) {
    say("--links {} is more than the sample of n^φ = {} nodes, so the links are uniform. Raise --phi, or use --law "
        "rank.",
        settings.links, sample);
  }
  if (engine.graph->threshold && settings.M > 0 && settings.generated() &&
      settings.distribution == Distribution::uniform && settings.reduce == Reduce::none) {
    if (const double degree = threshold_of(settings, settings.n, settings.d).degree; degree < 1) {
      say("At --M {:g} a node expects {:.2g} neighbours: there is almost no graph. --degree sets the threshold by "
          "degree.",
          settings.M, degree);
    }
  }
  return advice;
}

}  // namespace nearwalk
