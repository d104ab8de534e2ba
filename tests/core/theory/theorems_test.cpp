#include "core/theory/theorems.h"

#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "core/engine/pipeline.h"
#include "core/geometry/caps.h"
#include "core/theory/asymptotics.h"
#include "core/theory/bounds.h"
#include "core/theory/chances.h"
#include "core/theory/samples.h"

namespace nearwalk {
namespace {

std::vector<std::string> theorems_holding_at(const PaperParameters& given) {
  std::vector<std::string> ids;
  for (const Theorem& theorem : theorems_for(situation_of(given))) {
    if (theorem.holds()) ids.push_back(theorem.id);
  }
  return ids;
}

std::vector<std::string> theorems_holding(const Settings& settings) {
  return theorems_holding_at(paper_parameters(settings));
}

double four_deviations(double chance, std::size_t trials) {
  return 4 * std::sqrt(chance * (1 - chance) / static_cast<double>(trials)) + 2 / static_cast<double>(trials);
}

TEST(Bounds, AreThePapersConstants) {
  EXPECT_DOUBLE_EQ(dense_least_M(1), std::sqrt(2));
  EXPECT_NEAR(dense_least_M(1e6), std::sqrt(4.0 / 3), 1e-9);
  EXPECT_NEAR(sparse_greatest_M(2, SphereDistance::spherical), 1.0 / 3, 1e-15);
  EXPECT_NEAR(sparse_greatest_M(2, SphereDistance::euclidean), 9.0 / 25, 1e-15);
  EXPECT_EQ(sparse_greatest_M(1, SphereDistance::spherical), 0);
}

TEST(Bounds, PutTheOptimumOfTheorem4WhereASearchOfItsConditionDoes) {
  double least = 9;
  for (int i = 1001; i < 1500; ++i) {
    for (int j = 1001; j < 1500; ++j) {
      const double M = i / 1000.0;
      const double L = j / 1000.0;
      if (M * M * (1 - M * M / (4 * L * L)) > 1) least = std::min(least, M * L);
    }
  }
  EXPECT_NEAR(beam_best_M * beam_least_L(beam_best_M), least, 1e-3);
  EXPECT_NEAR(least, std::sqrt(27.0 / 16), 1e-3);
}

TEST(Theorems, HoldOnlyOnTheirSideOfEachBound) {
  using testing::ElementsAre;
  using testing::IsEmpty;
  Settings dense{.n = 1000000, .d = 12, .graph = GraphKind::threshold, .M = 1.41};
  EXPECT_THAT(theorems_holding(dense), IsEmpty());
  dense.M = 1.42;
  EXPECT_THAT(theorems_holding(dense), ElementsAre("theorem1"));
  dense.links = 1;
  EXPECT_THAT(theorems_holding(dense), ElementsAre("theorem1", "theorem3"));
  dense.law = LinkLaw::uniform;
  EXPECT_THAT(theorems_holding(dense), ElementsAre("theorem1"));
  dense.distribution = Distribution::clusters;
  EXPECT_THAT(theorems_holding(dense), IsEmpty());
  EXPECT_THAT(theorems_holding({.n = 1000000, .d = 2, .k = 20}), IsEmpty());
  EXPECT_THAT(theorems_holding({.d = 256, .graph = GraphKind::threshold, .M = 0.35, .c = 2}),
              ElementsAre("corollary1"));
}

TEST(Theorems, HoldOnceTheirPrescriptionsAreTaken) {
  int prescriptions = 0;
  for (const int d : {5, 9, 16, 19, 64, 1024}) {
    for (const double c : {1.0, 1.01, 3.0}) {
      for (const Theorem& theorem :
           theorems_for(situation_of(paper_parameters({.n = 1000000, .d = d, .law = LinkLaw::uniform, .c = c})))) {
        if (!theorem.calls_for) continue;
        EXPECT_THAT(theorems_holding_at(theorem.calls_for->given), testing::Contains(theorem.id)) << d << " " << c;
        ++prescriptions;
      }
    }
  }
  EXPECT_EQ(prescriptions, 3 * (4 * 5 + 2 * 2));
}

TEST(Theorems, WarnThatTheirMGivesAlmostNoGraphOnTheOrdinarySphere) {
  EXPECT_THAT(theorems_for(situation_of(paper_parameters({}))).front().advice,
              testing::HasSubstr("0.53 neighbours. That is too few"));
}

TEST(AsymptoticForms, StayWithinConstantFactorsOfTheExactVolumes) {
  for (const int d : {2, 16, 128, 1024}) {
    for (const double height : {0.0, 0.05, 0.5, 0.99}) {
      const CapForms forms = cap_forms(d, height).value_or(CapForms{});
      EXPECT_GT(log_cap_volume(d, height), forms.log_lower + std::log(0.25));
      EXPECT_LT(log_cap_volume(d, height), forms.log_upper);
    }
  }
}

TEST(AsymptoticForms, TellTheCasesOfAnIntersectionAndItsExponent) {
  const auto form = [](double alpha, double beta, double theta) {
    return intersection_form(1024, alpha, beta, theta).value_or(IntersectionForm{});
  };
  EXPECT_EQ(form(0.9, 0.9, 2).overlap, Overlap::disjoint);
  EXPECT_EQ(form(0.9, 0.1, 0.2).overlap, Overlap::nested);
  EXPECT_EQ(form(0.5, 0.5, 0).overlap, Overlap::nested);
  EXPECT_EQ(form(0.7, 0.1, 1).overlap, Overlap::most_of_first);
  EXPECT_EQ(form(0.1, 0.7, 1).overlap, Overlap::most_of_second);
  EXPECT_NEAR(log_cap_intersection(1024, 0.7, 0.6, 1) / form(0.7, 0.6, 1).log_main.value_or(0), 1, 0.02);
  // What the second cap leaves of the first is the first's intersection with the opposite cap.
  EXPECT_NEAR(log_cap_intersection(1024, 0.7, -0.1, std::acos(-1) - 1) / form(0.7, 0.1, 1).log_main.value_or(0), 1,
              0.02);
}

TEST(Chances, OfProgressOnTheCircleAreThoseOfCoinTosses) {
  // Far from the query, each neighbour is on its side or on the other.
  EXPECT_NEAR(knn_progress_chance(100000, 1, 3, 1), 1 - 1.0 / 8, 1e-9);
  EXPECT_NEAR(progress_chance(11, 1, 0.2, 1), 1 - std::pow(1 - 0.1 / std::acos(-1), 10), 1e-12);
}

TEST(Chances, OfProgressAreWhatRealGraphsShow) {
  for (const Settings& settings : {Settings{.n = 3000, .d = 2, .k = 2}, Settings{.n = 3000, .d = 30, .k = 6},
                                   Settings{.n = 3000, .d = 5, .graph = GraphKind::threshold, .degree = 5}}) {
    const auto engine = Pipeline().build(settings);
    const Situation at = situation_of(engine->parameters());
    const std::vector angles = {at.distance_holding(0.3), at.distance_holding(4), at.distance_holding(1000)};
    for (const ProgressShare& seen : sample_progress_at(*engine, angles, 3000, {})) {
      const double chance = at.progress_chance(seen.distance);
      EXPECT_NEAR(seen.share, chance, four_deviations(chance, seen.trials)) << settings.d << " " << seen.distance;
    }
  }
}

TEST(Chances, OfDegreesAreWhatAThresholdGraphShows) {
  const auto engine = Pipeline().build({.n = 20000, .d = 6, .graph = GraphKind::threshold, .degree = 4});
  const std::vector<std::int64_t> degrees = sample_degrees(*engine, 1500, {});
  for (int degree = 0; degree < 12; ++degree) {
    const double chance = degree_chance(20000, 6, engine->graph->threshold.value_or(0), degree);
    EXPECT_NEAR(static_cast<double>(std::ranges::count(degrees, degree)) / 1500, chance, four_deviations(chance, 1500));
  }
  EXPECT_NEAR(binomial_chance(5, 0.25, 2), 10 * 27.0 / 1024, 1e-14);
}

TEST(Chances, OfLongLinksAreWhatEachLawDraws) {
  constexpr std::size_t n = 1600;
  const std::vector laws = {LinkLaw::sampled, LinkLaw::rank, LinkLaw::uniform, LinkLaw::distance};
  const std::vector<std::int64_t> samples = {40, n - 1, 1};
  for (const int d : {2, 24}) {
    const auto links = sample_links(*Pipeline().build({.n = n, .d = d}), laws, n, {});
    for (const std::int64_t rank : {1, 5, 60, 700}) {
      const std::vector angle = {cap_angle(d, static_cast<double>(rank) / n)};
      for (std::size_t law = 0; law < laws.size(); ++law) {
        const auto share = [&](auto test) { return static_cast<double>(std::ranges::count_if(links[law], test)) / n; };
        const double by_length =
            law == 3 ? distance_law_chances(n, d, angle)[0] : link_length_chance(d, samples[law], angle[0]);
        EXPECT_NEAR(share([&](SampledLink link) { return link.length <= angle[0]; }), by_length,
                    four_deviations(by_length, n))
            << d << " " << law;
        if (law == 3) continue;
        const double by_rank = link_rank_chance(n, samples[law], rank);
        EXPECT_NEAR(share([&](SampledLink link) { return link.rank <= rank; }), by_rank, four_deviations(by_rank, n))
            << d << " " << law;
      }
    }
  }
}

TEST(Fit, RecoversALineAndItsError) {
  const LineFit line = fit_line(std::vector{1.0, 2.0, 3.0, 4.0}, std::vector{2.0, 3.0, 5.0, 6.0});
  EXPECT_NEAR(line.slope, 1.4, 1e-12);
  EXPECT_NEAR(line.intercept, 0.5, 1e-12);
  EXPECT_NEAR(line.slope_error, std::sqrt(0.02), 1e-12);
  EXPECT_NEAR(fit_power_law(std::vector{4.0, 9.0, 100.0}, std::vector{6.0, 9.0, 30.0}).slope, 0.5, 1e-12);
}

TEST(StepsBySize, GrowAsTheSquareRootOfNOnTheOrdinarySphere) {
  const auto measured = sample_steps_by_size(*Pipeline().build({.n = 16000, .k = 20}), 100, {});
  ASSERT_EQ(measured.size(), 7U);
  EXPECT_NEAR(std::log(measured[6].steps / measured[4].steps) / std::log(4), 0.5, 0.08);
}

}  // namespace
}  // namespace nearwalk
