// The file of a layout has a row for each row of the data, whichever of them are points.

#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/engine/layout_stage.h"
#include "core/engine/options.h"
#include "core/io/vector_file.h"

namespace nearwalk {
namespace {

/// The rows that the file of vectors has at least, since points and held-out queries bear their numbers.
std::size_t rows_in_use(const Engine& engine) {
  const Dataset& points = *engine.points;
  std::int64_t last = points.ids.empty() ? std::ssize(points) - 1 : std::ranges::max(points.ids);
  const bool held_out = engine.queries && engine.settings.queries.empty() && !points.ids.empty();
  if (held_out && !engine.queries->ids.empty()) last = std::max(last, std::ranges::max(engine.queries->ids));
  return static_cast<std::size_t>(last) + 1;
}

/// It has more than are in use if its last ones were skipped.
std::size_t rows_of_data(const Engine& engine, const Job& job) {
  const Settings& settings = engine.settings;
  const bool may_skip = settings.skip_bad_rows || engine.points->metric == Metric::angular;
  if (!may_skip || settings.data.empty() || is_stream(settings.data)) return rows_in_use(engine);
  return read_vector_file(settings.data, read_options(settings, FileRole::points), job).rows;
}

/// For each node, how many have a lower id.
std::vector<NodeId> ranks_by_id(const Dataset& points) {
  std::vector<NodeId> order = first_nodes(points.size());
  std::ranges::stable_sort(order, {}, [&](NodeId node) { return points.id(node); });
  std::vector<NodeId> ranks(order.size());
  for (NodeId rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

std::vector<NodeId> ids_as_rows(const Dataset& points) {
  std::vector<NodeId> rows(points.size());
  for (NodeId node = 0; node < rows.size(); ++node) rows[node] = static_cast<NodeId>(points.id(node));
  return rows;
}

/// The row of each node in a layout's file. As with labels, an index's rows go by id, or else in the order of the ids.
std::vector<NodeId> rows_in_layout(const Engine& engine, std::size_t rows, const Job& job) {
  const Dataset& points = *engine.points;
  const Settings& settings = engine.settings;
  std::size_t wanted = points.size();
  if (settings.index.empty()) {
    wanted = rows_in_use(engine);
    if (rows > wanted && settings.limit == 0) wanted = rows_of_data(engine, job);
    if (rows == wanted || (rows > wanted && settings.limit > 0 && !settings.generated())) return ids_as_rows(points);
  } else {
    const auto has_row = [&](std::int64_t id) { return id >= 0 && std::cmp_less(id, rows); };
    if (rows == points.size() && !std::ranges::all_of(points.ids, has_row)) return ranks_by_id(points);
    if (points.ids.empty() ? rows >= points.size() : std::ranges::all_of(points.ids, has_row))
      return ids_as_rows(points);
  }
  throw InputError("{} has {} rows, but {} has {}. Was it made for other vectors?", settings.layout, rows,
                   points.name.empty() ? "the set of points" : points.name, wanted);
}

/// Moves the rows' mean to the origin, unless they lie on a sphere about it. True if it did.
bool centre_unless_spherical(Matrix& rows) {
  std::array<double, 3> mean{};
  double shortest = HUGE_VAL;
  double longest = 0;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double length = std::hypot(double{rows[row][0]}, double{rows[row][1]}, double{rows[row][2]});
    shortest = std::min(shortest, length);
    longest = std::max(longest, length);
    for (std::size_t d = 0; d < 3; ++d) mean[d] += rows[row][d] / static_cast<double>(rows.size());
  }
  if (shortest > 0.98 * longest) return false;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t d = 0; d < 3; ++d) rows[row][d] -= static_cast<float>(mean[d]);
  }
  return true;
}

std::string npy_header(std::size_t rows, std::size_t columns) {
  constexpr std::string_view magic_version_length("\x93NUMPY\x01\x00\x76\x00", 10);
  return fmt::format("{}{:<117}\n", magic_version_length,
                     fmt::format("{{'descr': '<f4', 'fortran_order': False, 'shape': ({}, {}), }}", rows, columns));
}

}  // namespace

Layout read_layout(const Engine& engine, const Job& job) {
  const std::string& path = engine.settings.layout;
  const VectorFile file = read_vector_file(path, {.skip_bad_rows = true, .with_test_set = false}, job);
  if (file.dim != 2 && file.dim != 3) {
    throw InputError("{} has {} numbers a row, but a layout has 2, for the plane, or 3, for the sphere.", path,
                     file.dim);
  }
  constexpr NodeId skipped = UINT32_MAX;
  std::vector<NodeId> stored(file.rows, skipped);
  for (NodeId at = 0; at < file.data.size(); ++at) stored[file.data.id(at)] = at;
  std::vector<NodeId> rows = rows_in_layout(engine, file.rows, job);
  for (NodeId& row : rows) {
    if (stored[row] == skipped)
      throw InputError("{}: its row {}, counted from 0, holds nan or inf, but that point needs a place.", path, row);
    row = stored[row];
  }
  Matrix coordinates = file.data.vectors.select(rows).floats();
  file.data.vectors.require_intact();

  Layout layout{.surface = file.dim == 3 ? LayoutSurface::sphere : LayoutSurface::plane,
                .file = std::filesystem::path(path).filename().string()};
  layout.depth_lost = file.dim == 3 && centre_unless_spherical(coordinates);
  layout.places = fit_to_surface(coordinates);
  layout.kept = share_of_neighbours_kept(*engine.exact, layout.places, engine.settings.seed, job);
  return layout;
}

void write_layout(const Engine& engine, const Layout& layout, bool as_csv, AtomicFile& file, const Job& job) {
  const bool of_index = !engine.settings.index.empty();
  const std::vector<NodeId> rows = of_index ? ranks_by_id(*engine.points) : ids_as_rows(*engine.points);
  const std::size_t columns = layout.surface == LayoutSurface::sphere ? 3 : 2;
  Matrix table(of_index ? rows.size() : std::max(rows_in_use(engine), rows_of_data(engine, job)), columns);
  std::fill_n(table.data(), table.size() * columns, NAN);
  for (NodeId node = 0; node < rows.size(); ++node)
    std::copy_n(layout.places[node].begin(), columns, table[rows[node]].begin());

  if (as_csv) {
    file.write(columns == 3 ? "x,y,z\n" : "x,y\n");
    for (std::size_t row = 0; row < table.size(); ++row) file.write(fmt::format("{}\n", fmt::join(table[row], ",")));
  } else {
    file.write(npy_header(table.size(), columns));
    file.write({reinterpret_cast<const char*>(table.data()), table.size() * columns * sizeof(float)});
  }
  file.commit();
}

}  // namespace nearwalk
