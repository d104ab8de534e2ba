#include "core/theory/theorems.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/runtime/decimal.h"
#include "core/theory/bounds.h"

namespace nearwalk {
namespace {

constexpr const char* dense_space = "Θ(n · M^d · log n / √d)";

/// The bounds are strict, so a prescription keeps a little way from them.
double just_above(double bound) { return std::ceil(bound * 102) / 100; }
double just_below(double bound) { return parse_decimal(fmt::format("{:.2g}", 0.92 * bound)).value_or(bound); }

double log2_of_n(const Situation& at) { return std::log2(static_cast<double>(at.n)); }
int logarithmic_links(const Situation& at) { return std::max(1, static_cast<int>(std::ceil(log2_of_n(at)))); }

std::string present_M(const Situation& at) {
  const std::optional<double> M = at.M();
  if (!M) return at.threshold ? "edges reach beyond 90°, so there is no M" : "this graph has no M";
  if (at.given.graph == GraphKind::knn) return fmt::format("k = {} amounts to M = {:.3g}", at.given.k, *M);
  return fmt::format("M = {:.3g}", *M);
}

std::vector<Condition> conditions_on_points(const Situation& at, Regime regime) {
  std::vector<Condition> conditions = {{"Points uniform on a sphere", at.uniform}};
  const double log_n = log2_of_n(at);
  const bool dense = regime == Regime::dense;
  conditions.push_back(
      {fmt::format("d {} log₂ n = {:.3g} (d = {})", dense ? "≪" : "≫", log_n, at.d), at.regime == regime, true});
  if (dense) {
    const double log_log_n = std::log2(std::max(log_n, 1.0));
    conditions.push_back({fmt::format("d ≫ log₂ log₂ n = {:.3g} (d = {})", log_log_n, at.d), at.d > log_log_n, true});
  }
  return conditions;
}

/// An M of the other regime's formula is another quantity, and meets no condition.
void require_of_M(Theorem& theorem, const Situation& at, Regime regime, const std::string& text, double above,
                  double below) {
  const double M = at.regime == regime ? at.M().value_or(0) : 0;
  theorem.conditions.push_back(
      {at.regime == regime ? fmt::format("{} ({})", text, present_M(at)) : text, M > above && M < below});
}

/// Sets what the theorem calls for, unless the regime is the other one or G(M) is undefined, and says which.
void prescribe_M(Theorem& theorem, const Situation& at, Regime regime, double M) {
  if (at.regime != regime) {
    theorem.advice = fmt::format("It is about the {} regime.", regime == Regime::dense ? "dense" : "sparse");
    return;
  }
  if (const double limit = greatest_M(at.n, at.d, regime); M > limit) {
    theorem.advice =
        fmt::format("It calls for M = {:g}, but at this n and d G(M) is undefined above {:.3g}.", M, limit);
    return;
  }
  Prescription wanted{at.given, threshold_by_M(at.n, at.d, regime, M).degree, {}, fmt::format("M = {:g}", M)};
  wanted.given.graph = GraphKind::threshold;
  wanted.given.threshold.regime = Regime::automatic;
  wanted.given.threshold.M = M;
  wanted.given.beam = 1;
  theorem.advice =
      fmt::format("At M = {:g} a node expects {:.{}f} neighbours.", M, wanted.degree, wanted.degree < 10 ? 2 : 0);
  if (wanted.degree < std::log(static_cast<double>(at.n))) {
    theorem.advice += " That is too few to connect the graph: the theorem's constant needs a larger d.";
  }
  theorem.calls_for = wanted;
}

void require_links(Theorem& theorem, const Situation& at, bool logarithmic) {
  const int links = logarithmic ? logarithmic_links(at) : 1;
  const std::string wanted = logarithmic ? fmt::format("About log₂ n = {} long links", links) : "A long link";
  const bool uniform = at.given.links.law == LinkLaw::uniform;
  theorem.conditions.push_back(
      {fmt::format("{} by one of Kleinberg's laws (a node has {}{})", wanted, at.given.links.count,
                   uniform && at.given.links.count > 0 ? ", uniform" : ""),
       std::cmp_greater_equal(at.given.links.count, links) && !uniform, logarithmic});
  if (!theorem.calls_for) return;
  theorem.calls_for->given.links.count = links;
  if (uniform) theorem.calls_for->given.links.law = LinkLaw::distance;
  theorem.calls_for->summary += fmt::format(", {} link{}", links, links == 1 ? "" : "s");
}

Theorem dense_greedy(const Situation& at) {
  const double least = dense_least_M(at.given.success.c);
  Theorem theorem{"theorem1",
                  "Theorem 1: greedy, dense",
                  at.given.success.c > 1
                      ? fmt::format("Greedy search answers within {:g}·R of the query.", at.given.success.c)
                      : "Greedy search finds the exact nearest neighbour.",
                  conditions_on_points(at, Regime::dense),
                  "Θ(n^(1/d))",
                  "Θ(√d · n^(1/d) · M^d)",
                  dense_space};
  require_of_M(theorem, at, Regime::dense, fmt::format("M > {:.4g}", least), least, HUGE_VAL);
  prescribe_M(theorem, at, Regime::dense, just_above(least));
  return theorem;
}

Theorem sparse_greedy(const Situation& at, SphereDistance distance) {
  const bool spherical = distance == SphereDistance::spherical;
  Theorem theorem{
      spherical ? "theorem2" : "corollary1",
      spherical ? "Theorem 2: greedy, sparse" : "Corollary 1: sparse, Euclidean",
      fmt::format("Greedy search answers within c·R, as {}, in two steps.", spherical ? "an angle" : "a straight line"),
      conditions_on_points(at, Regime::sparse),
      "at most 2",
      "Θ(n^(1 − M + o(1)))",
      "Θ(n^(2 − M + o(1)))"};
  const double c = at.given.success.c;
  theorem.conditions.push_back({fmt::format("c > 1 (c = {:g})", c), c > 1});
  const double greatest = sparse_greatest_M(c, distance);
  require_of_M(theorem, at, Regime::sparse, c > 1 ? fmt::format("M < {:.4g}", greatest) : "M below a bound that c sets",
               0, greatest);

  constexpr double example_c = 2;
  prescribe_M(theorem, at, Regime::sparse, just_below(sparse_greatest_M(c > 1 ? c : example_c, distance)));
  if (!theorem.calls_for) return theorem;
  theorem.calls_for->given.success.distance = distance;
  if (c <= 1) {
    theorem.calls_for->given.success.c = example_c;
    theorem.calls_for->summary += fmt::format(", c = {:g}", example_c);
    theorem.advice = fmt::format("It promises no exact answers, so take c = {:g}. {}", example_c, theorem.advice);
  }
  return theorem;
}

Theorem with_one_link(const Situation& at) {
  Theorem theorem = dense_greedy(at);
  theorem.id = "theorem3";
  theorem.title = "Theorem 3: one long link";
  theorem.claim = "A link drawn with weight ρ^(−d) makes the number of steps polylogarithmic.";
  theorem.steps = "O(log² n)";
  theorem.time = "O(√d · log² n · M^d)";
  require_links(theorem, at, false);
  return theorem;
}

Theorem with_logarithmic_links(const Situation& at) {
  Theorem theorem = dense_greedy(at);
  theorem.id = "corollary2";
  theorem.title = "Corollary 2: log n long links";
  theorem.claim = "They save another factor of log n in steps, and more of them save nothing further.";
  theorem.steps = "O(log n)";
  theorem.time = "O(√d · log n · M^d)";
  require_links(theorem, at, true);
  return theorem;
}

/// The beam is as many points as are expected within L. The theorem's C · L^d / √d leaves its constant open.
void prescribe_beam(Theorem& theorem, const Situation& at, double M) {
  prescribe_M(theorem, at, Regime::dense, M);
  if (!theorem.calls_for) return;
  const double L = just_above(beam_least_L(M));
  if (L > greatest_M(at.n, at.d, Regime::dense)) {
    theorem.calls_for.reset();
    theorem.advice = fmt::format("M = {:g} calls for L = {:g}, which is more than a hemisphere here.", M, L);
    return;
  }
  const double within = threshold_by_M(at.n, at.d, Regime::dense, L).degree;
  const int beam = static_cast<int>(std::clamp(std::floor(within) + 1, 1.0, 1e5));
  theorem.calls_for->L = L;
  theorem.calls_for->given.beam = beam;
  theorem.calls_for->summary += fmt::format(", beam {}", beam);
  theorem.advice +=
      fmt::format(" L = {:g} holds about {:.3g} points, and the beam must be some multiple of that.", L, within);
}

Theorem beam_search(const Situation& at) {
  Theorem theorem{"theorem4",
                  "Theorem 4: beam search",
                  "A beam of C · L^d / √d, for a large enough C, finds the exact nearest neighbour with any M > 1.",
                  conditions_on_points(at, Regime::dense),
                  "",
                  "O(L^d · M^d)",
                  dense_space};
  const double M = at.regime == Regime::dense ? at.M().value_or(0) : 0;
  require_of_M(theorem, at, Regime::dense, "M > 1", 1, HUGE_VAL);
  const std::string needed = M > 1 ? fmt::format(", so L > {:.4g}", beam_least_L(M)) : "";
  theorem.conditions.push_back(
      {fmt::format("M²(1 − M²/4L²) > 1{} (a beam of {} reaches L = {:.3g})", needed, at.given.beam, at.L()),
       M > 1 && at.L() > beam_least_L(M), true});
  prescribe_beam(theorem, at, M > 1.01 ? std::floor(M * 100 + 1e-9) / 100 : 1.1);
  require_links(theorem, at, true);
  return theorem;
}

Theorem quickest_beam_search(const Situation& at) {
  Theorem theorem{"corollary3",
                  "Corollary 3: the quickest beam",
                  "M = √(3/2) with L just above √(9/8) is quickest, and beats the 2^(d/2) of greedy search.",
                  conditions_on_points(at, Regime::dense),
                  "",
                  "(27/16)^(d/2), in its main term",
                  dense_space};
  require_of_M(theorem, at, Regime::dense, "M = 1.225, to within 1%", 0.99 * beam_best_M, 1.01 * beam_best_M);
  const double least = beam_least_L(beam_best_M);
  theorem.conditions.push_back(
      {fmt::format("L > {:.4g} (a beam of {} reaches L = {:.3g})", least, at.given.beam, at.L()), at.L() > least,
       true});
  prescribe_beam(theorem, at, std::round(beam_best_M * 1000) / 1000);
  require_links(theorem, at, true);
  return theorem;
}

}  // namespace

bool Theorem::holds() const { return std::ranges::all_of(conditions, &Condition::holds); }

std::vector<Theorem> theorems_for(const Situation& situation) {
  return {dense_greedy(situation),
          sparse_greedy(situation, SphereDistance::spherical),
          sparse_greedy(situation, SphereDistance::euclidean),
          with_one_link(situation),
          with_logarithmic_links(situation),
          beam_search(situation),
          quickest_beam_search(situation)};
}

std::string long_links_verdict(const Situation& situation) {
  if (!situation.uniform)
    return "Whether long links help depends on the data's intrinsic dimension, which may be far below d.";
  if (situation.regime == Regime::sparse)
    return "Long links can help little: in the sparse regime a search takes few steps without them.";
  const double saving = links_save_steps_below(situation.n);
  const double dominating = steps_dominate_below(situation.n);
  if (situation.d < std::min(saving, dominating)) {
    return fmt::format("Long links help: below d = {:.2g} their log² n steps are fewer than the n^(1/d) without them.",
                       saving);
  }
  if (situation.d < dominating) {
    return fmt::format("Long links can help: below d = √log₂ n = {:.2g} the number of steps is the main cost.",
                       dominating);
  }
  return fmt::format(
      "Long links can save only a modest factor: above d = √log₂ n = {:.2g} the main cost is that of one step.",
      dominating);
}

}  // namespace nearwalk
