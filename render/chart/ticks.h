#pragma once

#include <string>
#include <vector>

#include "render/chart/chart.h"

namespace nearwalk {

struct Tick {
  double at = 0;
  std::string label;  ///< Empty for a minor tick.
};

/// Round values within `span`, in order: at most `most` of them, which is 2 or more.
[[nodiscard]] std::vector<Tick> linear_ticks(Span span, int most, bool whole = false);

/// The same for a positive span on a logarithmic axis, with minor ticks while there are few decades.
[[nodiscard]] std::vector<Tick> log_ticks(Span span, int most, bool whole = false);

/// For reading, to `digits` significant digits, but with all of a whole number's: "12,345", "0.984", "2.5×10⁻⁷".
[[nodiscard]] std::string readable_number(double value, int digits = 4);

}  // namespace nearwalk
