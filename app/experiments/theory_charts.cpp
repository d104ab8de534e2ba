#include "app/experiments/theory_charts.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/theory/bounds.h"

namespace nearwalk {
namespace {

template <class Function>
std::vector<ChartPoint> graph_of_function(Function function, double from, double to) {
  constexpr int pieces = 120;
  std::vector<ChartPoint> points;
  for (int i = 0; i <= pieces; ++i) {
    // Closer together at the start, where these curves are steep.
    const double x = std::lerp(from, to, std::pow(static_cast<double>(i) / pieces, 2));
    points.push_back({x, function(x)});
  }
  return points;
}

constexpr std::array<TheoryChart, 7> theory_chart_table = {{
    {"progress", "Chance of progress", "How often a node has a neighbour that is nearer to the query.", nullptr,
     progress_chart},
    {"degrees", "Degrees", "The numbers of local edges of random nodes, beside the binomial law.", nullptr,
     degrees_chart},
    {"link-lengths", "Lengths of long links", "How long one link is under each of the four laws.", nullptr,
     link_lengths_chart},
    {"link-ranks", "Ranks of long links", "Which neighbour, by rank, one link goes to under each law.", nullptr,
     link_ranks_chart},
    {"steps", "Steps against n", "This search on fewer points, with the fitted exponent.", nullptr, steps_chart},
    {"beam-region", "Theorem 4's region", "The M and L for which beam search is proved to work.", beam_region_chart},
    {"sparse-exponents", "Sparse exponents", "The time and space that Theorem 2 allows, against c.",
     sparse_exponents_chart},
}};

}  // namespace

Chart beam_region_chart(const Situation& situation) {
  constexpr double widest = 2;
  const double best_L = beam_least_L(beam_best_M);
  const auto of_equal_time = [&](double product) {
    return graph_of_function([=](double M) { return product / M; }, 1, product);
  };
  // The boundary leaves the top of the chart where M⁴ = 4L²(M² - 1).
  const double first_M = std::sqrt(2 * widest * (widest - std::sqrt(widest * widest - 1)));
  Series region{"Theorem 4 holds", Mark::region, {}, 0, false, graph_of_function(beam_least_L, first_M, widest)};
  region.points.push_back({widest, widest});

  Chart chart{"Where beam search is proved to work",
              {"Threshold M", false, false, 1, widest},
              {"Reach of the beam, L", false, false, 0.9, widest}};
  chart.series = {region,
                  {"As slow as greedy: LM = √2", Mark::line, {}, 1, true, of_equal_time(std::numbers::sqrt2)},
                  {"Quickest: M = √(3/2), L = √(9/8)",
                   Mark::points,
                   Role::nearest,
                   0,
                   false,
                   {{beam_best_M, best_L, {}, {}, "Time (27/16)^(d/2)"}}}};
  if (const auto M = situation.M(); M && situation.regime == Regime::dense) {
    const double L = situation.L();
    const bool shown = *M >= 1 && *M <= widest && L >= 0.9 && L <= widest;
    chart.series.push_back({fmt::format("{}: M = {:.3g}, L = {:.3g}", shown ? "Now" : "Now, off the chart", *M, L),
                            Mark::points,
                            Role::query,
                            0,
                            false,
                            {{*M, L}}});
  }
  return chart;
}

Chart sparse_exponents_chart(const Situation& situation) {
  const double c = situation.given.success.c;
  Chart chart{"Least costs in the sparse regime",
              {"Approximation factor c", false, false, 1, {}},
              {"Exponent of n", false, false, 0.4, 2.05}};
  for (const SphereDistance distance : {SphereDistance::spherical, SphereDistance::euclidean}) {
    const bool spherical = distance == SphereDistance::spherical;
    for (const int space : {1, 0}) {
      const auto exponent = [&](double factor) { return 1 + space - sparse_greatest_M(factor, distance); };
      chart.series.push_back(
          {fmt::format("{}, {}", space == 1 ? "Space" : "Time", spherical ? "spherical" : "Euclidean"),
           Mark::line,
           {},
           static_cast<std::size_t>(space),
           !spherical,
           graph_of_function(exponent, 1, std::max(5.0, 1.1 * c))});
    }
  }
  if (c > 1) chart.rules.push_back({true, c, Role::guide, fmt::format("c = {:g}", c)});
  return chart;
}

std::span<const TheoryChart> theory_charts() { return theory_chart_table; }

}  // namespace nearwalk
