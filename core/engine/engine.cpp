#include "core/engine/engine.h"

#include <algorithm>
#include <utility>

#include "core/engine/stages.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

NodeId start_with_id(const std::string& text, const Dataset& points) {
  if (const auto node = points.node_with_id(text)) return *node;
  if (!points.text_ids.empty()) throw InputError("--start {} is not the id of a point of {}.", text, points.name);
  if (text.find_first_not_of("0123456789", text.starts_with('-') ? 1 : 0) != std::string::npos || text.empty()) {
    throw InputError("--start {} is not accepted: give auto, random, hemisphere, entry or a node's id.", text);
  }
  if (points.ids.empty()) throw InputError("--start {} is not a node: ids run from 0 to {}.", text, points.size() - 1);
  throw InputError("--start {} is not the id of a point of {}. Rows held out as queries are not points.", text,
                   points.name);
}

SearchOptions search_options(const Settings& settings, const Index& index) {
  SearchOptions options{.beam = static_cast<std::size_t>(settings.beam),
                        .top = static_cast<std::size_t>(settings.top),
                        .long_links_first = settings.llf,
                        .long_steps = static_cast<std::size_t>(settings.long_steps),
                        .start_samples = static_cast<std::size_t>(settings.start_samples),
                        .seed = settings.seed,
                        .factor = settings.k_factor,
                        .filtering = settings.filtering};
  if (settings.k_factor > 0 && settings.k_factor < 1)
    throw InputError("--k-factor {} is not accepted: give 1 or more.", settings.k_factor);
  if (settings.start == "entry" && !index.graph->entry) {
    throw InputError("--start entry needs a graph with an entry point, such as --graph hnsw; the {} has none.",
                     index.graph->name);
  }
  if (settings.start == "random" || settings.start == "hemisphere") {
    options.start = settings.start == "random" ? StartRule::random : StartRule::hemisphere;
  } else if (settings.start != "entry" && settings.start != "auto") {
    options.start = StartRule::node;
    options.start_node = start_with_id(settings.start, *index.points);
  }
  return options;
}

}  // namespace

PaperParameters paper_parameters(const Settings& s) {
  return {.n = s.n,
          .d = s.d,
          .uniform = s.generated() && s.distribution == Distribution::uniform && s.reduce == Reduce::none,
          .graph = s.index.empty() ? std::optional(s.graph) : std::nullopt,
          .k = s.k,
          .threshold = {s.M, s.degree, s.regime},
          .links = {static_cast<std::size_t>(s.links), s.law, s.phi, s.seed, s.quick_links},
          .beam = s.beam,
          .success = {s.c, s.planted, s.distance}};
}

Engine::Engine(Index index, Settings resolved)
    : Index(std::move(index)),
      settings(std::move(resolved)),
      search(search_options(settings, *this)),
      success(paper_parameters(settings).success),
      cache_bytes(cache_budget(settings)) {}

void Engine::search_as(const Settings& resolved) {
  SearchOptions options = search_options(resolved, *this);
  options.query_lengths = search.query_lengths;
  options.allowed = search.allowed;
  search = std::move(options);
  success = paper_parameters(resolved).success;
}

PaperParameters Engine::parameters() const {
  PaperParameters given = paper_parameters(settings);
  given.n = std::ssize(*mapped);
  given.d = std::max(1, static_cast<int>(mapped->dim()) - (mapped->metric == Metric::angular ? 1 : 0));
  return given;
}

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
  const std::size_t answerable = engine.truth ? engine.truth->among()->size() : engine.exact->size();
  if (answerable == 0) {
    say("No point passes the filter, so every answer is empty and nothing is missed.");
  } else if (std::cmp_greater(settings.top, answerable)) {
    say("--top is {}, but there are only {} points to answer with.", settings.top, answerable);
  }
  if (!settings.insert.empty() && settings.index.empty() && !engine.graph->insertion)
    say("Only an insertion into --graph hnsw or vamana can be watched.");
  if (engine.rules.caps_answers && settings.beam < settings.top) {
    say("{} gives no more answers than its {}, {}, which is less than --top.", engine.facts.format,
        engine.facts.beam_name, settings.beam);
  }
  if (settings.reduce != Reduce::none && engine.reduction && engine.reduction->dim() == engine.points->dim()) {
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
  if (engine.graph->threshold && settings.M > 0 && engine.parameters().uniform) {
    if (const double degree = threshold_of(engine.parameters().threshold, settings.n, settings.d).degree; degree < 1) {
      say("At --M {:g} a node expects {:.2g} neighbours: there is almost no graph. --degree sets the threshold by "
          "degree.",
          settings.M, degree);
    }
  }
  return advice;
}

}  // namespace nearwalk
