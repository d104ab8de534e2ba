#pragma once

#include <optional>
#include <string_view>

namespace nearwalk {

/// The paper's forms for C(γ), as logarithms. They hold up to constant factors, which it does not give.
struct CapForms {
  double log_main = 0;   ///< Of r^d, where r = √(1 - γ²) is the cap's radius.
  double log_lower = 0;  ///< Of r^d / √d.
  double log_upper = 0;  ///< Of that times min(√d, 1/γ).
};

/// Absent for a negative height, which the paper does not treat.
[[nodiscard]] std::optional<CapForms> cap_forms(int d, double height);

/// How two caps lie. In the two cases "most of", the main term is that of the part of the smaller cap that is left out.
enum class Overlap { disjoint, nested, most_of_first, most_of_second, lens };

[[nodiscard]] std::string_view overlap_name(Overlap overlap);

/// The paper's form for W(α, β, θ).
struct IntersectionForm {
  Overlap overlap = Overlap::lens;
  std::optional<double> gamma;     ///< The height at which the rims cross, if they do.
  std::optional<double> log_main;  ///< Of (1 - γ²)^(d/2).
};

/// Absent if a height is negative.
[[nodiscard]] std::optional<IntersectionForm> intersection_form(int d, double alpha, double beta, double theta);

}  // namespace nearwalk
