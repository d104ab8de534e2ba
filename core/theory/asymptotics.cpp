#include "core/theory/asymptotics.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace nearwalk {

std::optional<CapForms> cap_forms(int d, double height) {
  if (height < 0) return std::nullopt;
  const double log_main = d * std::log1p(-height * height) / 2;
  const double log_lower = log_main - std::log(d) / 2;
  return CapForms{log_main, log_lower, log_lower + std::min(std::log(d) / 2, -std::log(std::abs(height)))};
}

std::string_view overlap_name(Overlap overlap) {
  constexpr std::array names = {"disjoint", "nested", "most_of_first", "most_of_second", "lens"};
  return names.at(static_cast<std::size_t>(overlap));
}

std::optional<IntersectionForm> intersection_form(int d, double alpha, double beta, double theta) {
  if (alpha < 0 || beta < 0) return std::nullopt;
  const double cosine = std::cos(theta);
  const Overlap crossing = alpha <= beta * cosine   ? Overlap::most_of_second
                           : beta <= alpha * cosine ? Overlap::most_of_first
                                                    : Overlap::lens;
  const double gamma = std::hypot(alpha - beta * cosine, beta * std::sin(theta)) / std::sin(theta);
  if (!(gamma < 1)) return IntersectionForm{crossing == Overlap::lens ? Overlap::disjoint : Overlap::nested};
  return IntersectionForm{crossing, gamma, d * std::log1p(-gamma * gamma) / 2};
}

}  // namespace nearwalk
