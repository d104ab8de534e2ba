#pragma once

#include <optional>
#include <string>
#include <vector>

#include "render/look/theme.h"

namespace nearwalk {

struct Axis {
  std::string title;
  bool log = false;    ///< A value of 0 or less is drawn at the low edge, hollow, and the chart says so.
  bool whole = false;  ///< Ticks only at whole numbers.
  std::optional<double> least;
  std::optional<double> greatest;
};

struct Span {
  double low = 0;
  double high = 0;
};

struct ChartPoint {
  double x = 0;
  double y = 0;
  std::optional<Span> x_interval;
  std::optional<Span> y_interval;
  std::string note;     ///< Plain text, shown on hover beside the values.
  bool ringed = false;  ///< It stands out, as the value that is set.
};

enum class Mark {
  line,
  points,
  line_and_points,
  stairs,  ///< Keeps each y until the next x.
  bars,    ///< Centred on x, as wide as the smallest gap between two of them.
  band,    ///< A line, with the area of each point's y_interval shaded.
  region,  ///< The points are the corners of a shaded polygon.
};

struct Series {
  std::string name;  ///< Empty keeps it out of the legend.
  Mark mark = Mark::line;
  std::optional<Role> role;  ///< Gives colour and shape; without one, `category` does.
  std::size_t category = 0;
  bool reference = false;  ///< Theory or published values: dashed and hollow.
  std::vector<ChartPoint> points;
  bool dotted = false;  ///< Small markers show where a line or a band was measured.
};

/// A labelled line across the plot.
struct Rule {
  bool vertical = true;
  double at = 0;
  Role role = Role::guide;
  std::string label;
};

/// A chart's place among some that stand over one x axis: the top one has the legend, and the bottom one the axis's
/// words.
enum class Stacking { alone, top, middle, bottom };

/// A chart as plain data. All of its text is plain text.
struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  std::vector<Rule> rules;
  std::string empty_text;  ///< Shown in place of the plot while no series has a point.
  Stacking stacking = Stacking::alone;
};

}  // namespace nearwalk
