#include "core/geometry/caps.h"

#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <numbers>
#include <random>

#include "core/geometry/threshold.h"
#include "core/runtime/error.h"

namespace nearwalk {
namespace {

using std::numbers::pi;

TEST(CapVolume, FollowsTheClosedFormsOfLowDimensions) {
  for (const double height : {-1.0, -0.93, -0.4, 0.0, 1e-9, 0.4, 0.8, 0.999, 1.0}) {
    const double angle = std::acos(height);
    EXPECT_NEAR(cap_volume(1, height), angle / pi, 1e-14);
    EXPECT_NEAR(cap_volume(2, height), (1 - height) / 2, 1e-14);
    EXPECT_NEAR(cap_volume(3, height), (angle - std::sin(angle) * height) / pi, 1e-14);
    EXPECT_NEAR(cap_volume(4, height), (2 - 3 * height + std::pow(height, 3)) / 4, 1e-14);
  }
}

TEST(CapVolume, KeepsItsPrecisionWhereTheHeightRoundsToOne) {
  EXPECT_NEAR(cap_volume_by_angle(2, 1e-10) / 0.25e-20, 1, 1e-13);
  EXPECT_NEAR(log_cap_volume_by_angle(2, 1e-200), 2 * std::log(0.5e-200), 1e-11);
}

/// Simpson's rule on sin^(d-1), in long double, whose range holds these volumes.
long double sine_power_integral(int d, long double angle) {
  constexpr int pieces = 40000;
  long double sum = 0;
  for (int i = 0; i <= pieces; ++i) {
    sum += (i == 0 || i == pieces ? 1 : 2 + 2 * (i % 2)) * std::pow(std::sin(angle * i / pieces), d - 1);
  }
  return sum * angle / pieces / 3;
}

TEST(CapVolume, MatchesTheDefiningIntegralWhereADoubleUnderflows) {
  for (const int d : {100, 1023, 1024}) {
    const long double whole = sine_power_integral(d, pi);
    for (const double angle : {0.05, 0.3, 0.65, 0.67, 1.2, 1.55, 1.6}) {
      const auto expected = static_cast<double>(std::log(sine_power_integral(d, angle) / whole));
      EXPECT_NEAR(log_cap_volume_by_angle(d, angle), expected, 1e-8) << d << " " << angle;
    }
  }
}

TEST(CapAngle, UndoesTheVolume) {
  for (const int d : {1, 2, 16, 1024}) {
    for (const double share : {1e-200, 1e-7, 0.3, 0.5, 0.9, 1.0}) {
      EXPECT_NEAR(cap_volume_by_angle(d, cap_angle(d, share)) / share, 1, 1e-11) << d << " " << share;
    }
  }
}

TEST(CapIntersection, OfHemispheresIsALuneInEveryDimension) {
  for (const int d : {1, 2, 3, 17, 300, 1024}) {
    for (const double theta : {0.0, 1e-4, 0.3, pi / 2, 3.0, pi}) {
      EXPECT_NEAR(cap_intersection(d, 0, 0, theta), (pi - theta) / (2 * pi), 1e-10) << d << " " << theta;
    }
  }
}

TEST(CapIntersection, FollowsGaussBonnetOnTheOrdinarySphere) {
  for (const auto [a, b, theta] : {std::array{0.5, 0.7, 0.9}, {0.3, 1.2, 1.0}, {2.0, 0.8, 1.7}, {2.2, 1.9, 1.0}}) {
    const auto corner = [](double opposite, double x, double y) {
      return std::acos((std::cos(opposite) - std::cos(x) * std::cos(y)) / (std::sin(x) * std::sin(y)));
    };
    const double area =
        2 * (pi - corner(theta, a, b) - std::cos(a) * corner(b, a, theta) - std::cos(b) * corner(a, b, theta));
    EXPECT_NEAR(cap_intersection(2, std::cos(a), std::cos(b), theta), area / (4 * pi), 1e-11);
  }
}

TEST(CapIntersection, OfTinyCapsIsThePlaneLens) {
  const double lens = (2 * pi / 3 - std::sqrt(3) / 2) * 1e-18;
  EXPECT_NEAR(log_cap_intersection_by_angle(2, 1e-9, 1e-9, 1e-9), std::log(lens / (4 * pi)), 1e-9);
}

TEST(CapIntersection, AddsUpWithThatOfTheOppositeCapEvenWhenTiny) {
  for (const int d : {1, 2, 5, 128, 1024}) {
    for (const auto [alpha, beta, theta] :
         {std::array{0.95, 0.5, 1.0}, {0.3, 0.2, 0.8}, {0.1, -0.05, 2.0}, {-0.2, 0.1, 1.0}, {0.6, 0.59, 0.2}}) {
      const double whole = log_cap_volume(d, alpha);
      const double inside = std::exp(log_cap_intersection(d, alpha, beta, theta) - whole);
      const double outside = std::exp(log_cap_intersection(d, alpha, -beta, pi - theta) - whole);
      EXPECT_NEAR(inside + outside, 1, 1e-9) << d << " " << alpha;
    }
  }
}

TEST(CapIntersection, MatchesMonteCarloInEveryCase) {
  constexpr int samples = 20000;
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  for (const int d : {1, 2, 7, 1024}) {
    std::chi_squared_distribution<double> other_coordinates(std::max(d - 1, 1));
    std::vector<std::pair<double, double>> points;
    for (int i = 0; i < samples; ++i) {
      const double x = normal(random);
      const double y = normal(random);
      const double length = std::sqrt(x * x + y * y + (d > 1 ? other_coordinates(random) : 0));
      points.emplace_back(x / length, y / length);
    }
    const double unit = 1 / std::sqrt(d + 1);
    for (const double alpha : {-1.2 * unit, -0.3 * unit, 0.9 * unit}) {
      for (const double beta : {-0.8 * unit, 0.2 * unit, 1.3 * unit}) {
        for (const double theta : {0.1, 1.2, 2.9}) {
          double within = 0;
          for (const auto& [x, y] : points) within += x >= alpha && x * std::cos(theta) + y * std::sin(theta) >= beta;
          const double exact = cap_intersection(d, alpha, beta, theta);
          EXPECT_NEAR(within / samples, exact, 4.5 * std::sqrt(exact * (1 - exact) / samples) + 1.0 / samples)
              << d << " " << alpha << " " << beta << " " << theta;
        }
      }
    }
  }
}

TEST(Threshold, FollowsThePapersTwoFormulas) {
  const Threshold dense = threshold_of({.M = std::sqrt(2)}, 1000000, 2);
  EXPECT_DOUBLE_EQ(dense.angle, std::asin(std::sqrt(2) / 1000));
  EXPECT_NEAR(dense.degree, 0.5, 1e-5);
  EXPECT_NEAR(threshold_of({.M = 0.3}, 1000, 128).angle, std::acos(std::sqrt(0.6 * std::log(1000) / 128)), 1e-14);
}

TEST(Threshold, ByDegreeNamesTheMThatGivesIt) {
  for (const int d : {1, 4, 200}) {
    EXPECT_NEAR(threshold_of({.M = threshold_of({.degree = 30}, 5000, d).M.value_or(0)}, 5000, d).degree, 30, 1e-8);
  }
  EXPECT_EQ(threshold_of({}, 5000, 3).degree, 16);
  EXPECT_EQ(threshold_of({}, 5, 3).angle, pi);
  EXPECT_FALSE(threshold_of({}, 1, 3).M);
}

TEST(Threshold, ThatIsUndefinedGivesTheRangeThatWorks) {
  const auto refuses = [](const ThresholdOptions& options, const char* words) {
    EXPECT_THAT([&] { (void)threshold_of(options, 1000, 2); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
  };
  refuses({.M = 40}, "the dense threshold needs M ≤ 31.6.");
  refuses({.M = 0.5, .regime = Regime::sparse}, "the sparse threshold needs M ≤ 0.144.");
  refuses({.degree = 1000}, "at most 999");
}

}  // namespace
}  // namespace nearwalk
