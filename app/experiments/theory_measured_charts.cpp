#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "app/experiments/theory_charts.h"
#include "core/build/long_links.h"
#include "core/settings/setting.h"
#include "core/theory/chances.h"
#include "core/theory/samples.h"
#include "render/chart/axis.h"

namespace nearwalk {
namespace {

constexpr std::size_t points_measured = 14;
constexpr std::size_t points_calculated = 48;

std::vector<double> geometric_steps(double from, double to, std::size_t count) {
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = from * std::pow(to / from, static_cast<double>(i) / static_cast<double>(count - 1));
  }
  return values;
}

/// How many nodes can be measured in a few seconds, if each takes a pass over all of the points.
std::size_t affordable_nodes(const Engine& engine) {
  const std::size_t pass = engine.mapped->size() * (engine.mapped->dim() + 24);
  return std::clamp<std::size_t>(std::size_t{2'000'000'000} / pass, 60, 1000);
}

ChartPoint measured_share(double x, double share, std::size_t trials) {
  const Interval interval = wilson_interval(share, trials);
  return {x, share, {}, Span{interval.low, interval.high}};
}

std::string distance_title(const Engine& engine, std::string_view what) {
  return fmt::format("{}{}", what, engine.mapped->metric == Metric::angular ? " (radians)" : "");
}

/// In high dimension all distances are much alike, and a logarithmic axis would only hide its numbers.
bool spans_decades(std::span<const double> values) { return values.front() > 0 && values.back() > 8 * values.front(); }

std::vector<LinkLaw> laws_possible(const Engine& engine) {
  if (engine.mapped->metric == Metric::inner_product) return {LinkLaw::sampled, LinkLaw::rank, LinkLaw::uniform};
  return {LinkLaw::sampled, LinkLaw::rank, LinkLaw::distance, LinkLaw::uniform};
}

/// Three of the laws are one law, with samples of different sizes.
std::int64_t ranked_sample_size(const Situation& at, LinkLaw law) {
  if (law == LinkLaw::sampled) return static_cast<std::int64_t>(link_sample_size(at.n, at.given.links.phi, 1));
  return law == LinkLaw::rank ? at.n - 1 : 1;
}

/// For each of `limits`, the share of the links whose `value` is no greater.
template <class Value>
Series shares_of_links(LinkLaw law, std::span<const SampledLink> links, std::span<const double> limits, Value value) {
  const auto index = static_cast<std::size_t>(law);
  Series series{std::string(setting_named("law").choices[index]), Mark::points, {}, index};
  for (const double limit : limits) {
    const auto within = std::ranges::count_if(
        links, [&](const SampledLink& link) { return static_cast<double>(link.*value) <= limit; });
    series.points.push_back(
        measured_share(limit, static_cast<double>(within) / static_cast<double>(links.size()), links.size()));
  }
  return series;
}

/// The lines share one entry of the legend, which the first of them carries.
Series law_in_theory(LinkLaw law, std::span<const double> limits, std::span<const double> chances) {
  Series series{law == LinkLaw::sampled ? "theory" : "", Mark::line, {}, static_cast<std::size_t>(law), true};
  for (std::size_t i = 0; i < limits.size(); ++i) series.points.push_back({limits[i], chances[i]});
  return series;
}

std::vector<double> whole_ranks(std::int64_t n, std::size_t count) {
  std::vector<double> ranks = geometric_steps(1, static_cast<double>(n - 1), count);
  for (double& rank : ranks) rank = std::round(rank);
  ranks.erase(std::unique(ranks.begin(), ranks.end()), ranks.end());
  return ranks;
}

Axis share_axis(std::string title) { return {std::move(title), false, false, 0, 1.03}; }

}  // namespace

Chart degrees_chart(const Engine& engine, const Job& job) {
  const Situation at = situation_of(engine.parameters());
  const std::vector<std::int64_t> degrees = sample_degrees(engine, 4 * affordable_nodes(engine), job);
  const auto count = static_cast<double>(degrees.size());
  auto [least, most] = std::ranges::minmax(degrees);
  const Threshold* law = at.uniform && at.threshold ? &*at.threshold : nullptr;
  if (law != nullptr) {
    const double reach = 3.5 * std::sqrt(law->degree);
    least = std::min(least, std::max<std::int64_t>(0, std::llround(law->degree - reach)));
    most = std::max(most, std::min<std::int64_t>(at.n - 1, std::llround(law->degree + reach)));
  }
  // All nodes of a kNN graph have one degree, and one bar should not fill the chart.
  least = std::max<std::int64_t>(0, std::min(least, most - 4));
  most = std::max(most, least + 8);
  const std::int64_t width = (most - least) / 36 + 1;
  Series measured{"Measured", Mark::bars, {}, 0};
  Series binomial{at.given.graph == GraphKind::knn ? "Binomial law of G(M) with that mean" : "Binomial law",
                  Mark::line_and_points,
                  {},
                  1,
                  true};
  for (std::int64_t first = least; first <= most; first += width) {
    const double middle = static_cast<double>(first) + static_cast<double>(width - 1) / 2;
    const std::string note = width > 1 ? fmt::format("Degrees {} to {}", first, first + width - 1) : "";
    const auto within =
        std::ranges::count_if(degrees, [&](std::int64_t degree) { return degree >= first && degree < first + width; });
    measured.points.push_back({middle, static_cast<double>(within) / count, {}, {}, note});
    if (law == nullptr) continue;
    double chance = 0;
    for (std::int64_t degree = first; degree < first + width; ++degree)
      chance += degree_chance(at.n, at.d, law->angle, degree);
    binomial.points.push_back({middle, chance, {}, {}, note});
  }
  return {fmt::format("Degrees of {} nodes", readable_number(count)),
          {"Local edges of a node", false, true},
          {"Share of nodes"},
          {measured, binomial}};
}

Chart link_lengths_chart(const Engine& engine, const Job& job) {
  const Situation at = situation_of(engine.parameters());
  const std::vector<LinkLaw> laws = laws_possible(engine);
  const auto links = sample_links(engine, laws, affordable_nodes(engine), job);
  Chart chart{
      fmt::format("Lengths of {} long links by each law", readable_number(static_cast<double>(links.front().size()))),
      {distance_title(engine, "Length")},
      share_axis("Share no longer"),
      {},
      {},
      "There are no links of any length."};
  std::vector<double> lengths;
  for (const auto& of_law : links) {
    for (const SampledLink& link : of_law) lengths.push_back(link.length);
  }
  std::erase_if(lengths, [](double length) { return length <= 0; });
  if (lengths.empty()) return chart;
  std::ranges::sort(lengths);
  const double shortest = lengths[lengths.size() / 200];
  const std::vector<double> limits = geometric_steps(shortest, lengths.back(), points_measured);
  const std::vector<double> angles = geometric_steps(shortest, lengths.back(), points_calculated);
  chart.x.log = spans_decades(limits);
  for (std::size_t i = 0; i < laws.size(); ++i)
    chart.series.push_back(shares_of_links(laws[i], links[i], limits, &SampledLink::length));
  if (!at.uniform) {
    for (Series& series : chart.series) series.mark = Mark::line_and_points;
    return chart;
  }
  for (const LinkLaw law : laws) {
    job.check();
    std::vector<double> chances(angles.size());
    if (law == LinkLaw::distance) {
      chances = distance_law_chances(at.n, at.d, angles);
    } else {
      std::ranges::transform(angles, chances.begin(), [&](double angle) {
        return link_length_chance(at.d, ranked_sample_size(at, law), angle);
      });
    }
    chart.series.push_back(law_in_theory(law, angles, chances));
  }
  return chart;
}

Chart link_ranks_chart(const Engine& engine, const Job& job) {
  const Situation at = situation_of(engine.parameters());
  const std::vector<LinkLaw> laws = laws_possible(engine);
  const auto links = sample_links(engine, laws, affordable_nodes(engine), job);
  Chart chart{
      fmt::format("Ranks of {} long links by each law", readable_number(static_cast<double>(links.front().size()))),
      {"Rank of its end", true, true},
      share_axis("Share up to that rank"),
      {},
      {},
      "One point has no links."};
  if (at.n < 2) return chart;
  const std::vector<double> limits = whole_ranks(at.n, points_measured);
  for (std::size_t i = 0; i < laws.size(); ++i)
    chart.series.push_back(shares_of_links(laws[i], links[i], limits, &SampledLink::rank));
  // These three laws know only ranks, so their theory holds on any points.
  const std::vector<double> ranks = whole_ranks(at.n, points_calculated);
  for (const LinkLaw law : {LinkLaw::sampled, LinkLaw::rank, LinkLaw::uniform}) {
    std::vector<double> chances;
    for (const double rank : ranks) {
      job.check();
      chances.push_back(link_rank_chance(at.n, ranked_sample_size(at, law), std::llround(rank)));
    }
    chart.series.push_back(law_in_theory(law, ranks, chances));
  }
  return chart;
}

Chart progress_chart(const Engine& engine, const Job& job) {
  const Situation at = situation_of(engine.parameters());
  Chart chart{"Chance that a step makes progress",
              {distance_title(engine, "Distance to the query")},
              share_axis("Share with a nearer neighbour")};
  const double nearest = at.distance_holding(0.02);
  const std::vector<double> angles = geometric_steps(nearest, std::numbers::pi / 2, points_measured);
  const std::vector<ProgressShare> shares = at.uniform
                                                ? sample_progress_at(engine, angles, affordable_nodes(engine), job)
                                                : sample_progress_by_rank(engine, 64, job);
  Series measured{at.uniform ? "Measured" : "The 1st, 2nd, 4th … nearest nodes",
                  at.uniform ? Mark::points : Mark::line_and_points};
  for (const ProgressShare& each : shares)
    measured.points.push_back(measured_share(each.distance, each.share, each.trials));
  chart.series.push_back(measured);
  if (!at.uniform) return chart;

  chart.x.log = spans_decades(angles);
  chart.rules.push_back(
      {true, at.distance_holding(std::min(1.0, static_cast<double>(at.n) / 2)), Role::guide, "typical nearest"});
  if (!at.threshold) return chart;
  Series theory{"Exact theory", Mark::line, {}, 1, true};
  for (const double angle : geometric_steps(nearest, std::numbers::pi / 2, points_calculated)) {
    job.check();
    theory.points.push_back({angle, at.progress_chance(angle)});
  }
  chart.series.push_back(theory);
  return chart;
}

Chart steps_chart(const Engine& engine, const Job& job) {
  const Situation at = situation_of(engine.parameters());
  Chart chart{"Steps against the number of points", {"Points, n", true}, {"Mean steps", true}};
  chart.empty_text =
      at.given.graph ? "There are too few points to halve." : "An index cannot be searched with fewer points.";
  Series measured{"Measured", Mark::points};
  std::vector<double> sizes;
  std::vector<double> steps;
  for (const StepsAtSize& each : sample_steps_by_size(engine, 200, job)) {
    measured.points.push_back({each.n,
                               each.steps,
                               {},
                               Span{each.interval.low, each.interval.high},
                               fmt::format("Recall {:.2f}", each.recall)});
    sizes.push_back(each.n);
    steps.push_back(each.steps);
  }
  chart.series.push_back(measured);
  if (sizes.size() < 3) return chart;

  const LineFit fit = fit_power_law(sizes, steps);
  const double last = std::exp(fit.intercept) * std::pow(sizes.back(), fit.slope);
  const auto with_slope = [&](double slope) {
    return std::vector<ChartPoint>{{sizes.front(), last * std::pow(sizes.front() / sizes.back(), slope)},
                                   {sizes.back(), last}};
  };
  chart.series.push_back({fmt::format("Fitted exponent {:.3f} ± {:.3f}", fit.slope, fit.slope_error),
                          Mark::line,
                          {},
                          0,
                          false,
                          with_slope(fit.slope)});
  if (at.uniform && at.regime == Regime::dense) {
    // Theorem 1 gives a slope and no constant, so the line is pinned to the fit's end.
    chart.series.push_back({fmt::format("Slope 1/d = {:.2g}, at any height", 1.0 / at.d),
                            Mark::line,
                            {},
                            1,
                            true,
                            with_slope(1.0 / at.d)});
  }
  return chart;
}

}  // namespace nearwalk
