#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/engine/engine.h"
#include "core/theory/situation.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// The M and L for which Theorem 4 holds, its optimum, and where the settings are.
[[nodiscard]] Chart beam_region_chart(const Situation& situation);

/// The least exponents of time and space that Theorem 2 and its corollary allow, against c.
[[nodiscard]] Chart sparse_exponents_chart(const Situation& situation);

// Measurement against theory. Where the points are not uniform on a sphere, theory that assumes so is left out.
[[nodiscard]] Chart degrees_chart(const Engine& engine, const Job& job);
[[nodiscard]] Chart link_lengths_chart(const Engine& engine, const Job& job);
[[nodiscard]] Chart link_ranks_chart(const Engine& engine, const Job& job);
[[nodiscard]] Chart progress_chart(const Engine& engine, const Job& job);
[[nodiscard]] Chart steps_chart(const Engine& engine, const Job& job);

/// One of those, for the command's list and the panel's. It has one of the two functions.
struct TheoryChart {
  std::string_view name;
  std::string_view label;
  std::string_view help;
  Chart (*calculate)(const Situation&) = nullptr;
  Chart (*measure)(const Engine&, const Job&) = nullptr;

  [[nodiscard]] Chart of(const Engine& engine, const Job& job) const {
    return measure != nullptr ? measure(engine, job) : calculate(situation_of(engine.parameters()));
  }
};

[[nodiscard]] std::span<const TheoryChart> theory_charts();

}  // namespace nearwalk
