#include "core/reduce/repulsion.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/runtime/simd.h"

namespace nearwalk {
namespace {

constexpr std::size_t leaf_size = 8;
constexpr std::size_t group_size = 32;
constexpr std::size_t branch_size = 8192;
/// A cell is one body if its radius is below this share of its distance.
constexpr float opening = 0.7F;

Place least_of(Place a, Place b) { return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)}; }
Place greatest_of(Place a, Place b) { return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)}; }

}  // namespace

Repulsion::Repulsion(std::size_t count) : points_(count), pushes_(count) {
  for (NodeId node = 0; node < count; ++node) points_[node].node = node;
  add_cell(0, static_cast<NodeId>(count), SIZE_MAX);
  boxes_.resize(cells_.size());
}

void Repulsion::add_cell(NodeId begin, NodeId end, std::size_t parent_size) {
  const std::size_t at = cells_.size();
  const std::size_t size = end - begin;
  cells_.push_back({.begin = begin, .end = end});
  if (size <= branch_size && parent_size > branch_size) branches_.push_back(at);
  if (size <= group_size && parent_size > group_size) groups_.push_back(at);
  if (size > leaf_size) {
    const std::size_t unit = size > group_size ? group_size : leaf_size;
    const auto middle = static_cast<NodeId>(begin + (size + unit) / (2 * unit) * unit);
    add_cell(begin, middle, size);
    add_cell(middle, end, size);
  }
  cells_[at].after = static_cast<std::uint32_t>(cells_.size());
}

std::span<Repulsion::Member> Repulsion::members_of(const Cell& cell) {
  return std::span(points_).subspan(cell.begin, cell.end - cell.begin);
}

Repulsion::Box Repulsion::box_of(std::span<const Member> members) {
  Box box{members.front().at, members.front().at};
  for (const Member& member : members) box = {least_of(box.low, member.at), greatest_of(box.high, member.at)};
  return box;
}

void Repulsion::split(std::size_t at) {
  const auto members = members_of(cells_[at]);
  // Libraries differ in the order that nth_element leaves, and sums must not.
  if (members.size() <= leaf_size) {
    std::ranges::sort(members, {}, &Member::node);
    return;
  }
  const auto [low, high] = box_of(members);
  const Place sides = high - low;
  const auto axis = sides.z > std::max(sides.x, sides.y) ? &Place::z : sides.y > sides.x ? &Place::y : &Place::x;
  std::nth_element(members.begin(), members.begin() + (cells_[at + 1].end - cells_[at].begin), members.end(),
                   [axis](const Member& a, const Member& b) {
                     return a.at.*axis != b.at.*axis ? a.at.*axis < b.at.*axis : a.node < b.node;
                   });
}

void Repulsion::sort(std::span<const Place> places, const Job& job) {
  for (Member& point : points_) point.at = places[point.node];
  for (std::size_t at = 0; at < cells_.size(); ++at) {
    if (members_of(cells_[at]).size() > branch_size) split(at);
  }
  parallel_for(branches_.size(), 1, job, [&](std::size_t branch, std::size_t /*end*/, std::size_t /*thread*/) {
    for (std::size_t at = branches_[branch]; at < cells_[branches_[branch]].after; ++at) split(at);
  });
}

/// Its halves must be fitted already.
void Repulsion::fit(std::size_t at) {
  Cell& cell = cells_[at];
  Place sum;
  if (cell.after == at + 1) {
    boxes_[at] = box_of(members_of(cell));
    for (const Member& member : members_of(cell)) sum = sum + member.at;
  } else {
    const std::size_t a = at + 1;
    const std::size_t b = cells_[a].after;
    boxes_[at] = {least_of(boxes_[a].low, boxes_[b].low), greatest_of(boxes_[a].high, boxes_[b].high)};
    sum = cells_[a].centre.at * cells_[a].centre.mass + cells_[b].centre.at * cells_[b].centre.mass;
  }
  const auto mass = static_cast<float>(cell.end - cell.begin);
  cell.centre = {sum * (1 / mass), mass};
  // The kernel is smooth at short range, so a small enough cell is one body even to its own points.
  cell.least_gap = (boxes_[at].high - boxes_[at].low).squared() / (4 * opening * opening) - 0.1F;
}

void Repulsion::list_bodies(Box group, std::vector<Body>& bodies) const {
  bodies.clear();
  for (std::size_t at = 0; at < cells_.size();) {
    const Cell& cell = cells_[at];
    if ((cell.centre.at - least_of(greatest_of(cell.centre.at, group.low), group.high)).squared() > cell.least_gap) {
      bodies.push_back(cell.centre);
      at = cell.after;
    } else if (cell.after == ++at) {
      for (NodeId member = cell.begin; member < cell.end; ++member) bodies.push_back({points_[member].at, 1});
    }
  }
}

double Repulsion::push_members(std::span<const Member> members, std::span<const Body> bodies) {
  constexpr std::size_t lanes = 8;
  using Lanes = std::array<float, lanes>;
  double sum = 0;
  for (std::size_t first = 0; first < members.size(); first += lanes) {
    const auto some = members.subspan(first, std::min(lanes, members.size() - first));
    Lanes x{}, y{}, z{};
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      x[lane] = some[lane].at.x;
      y[lane] = some[lane].at.y;
      z[lane] = some[lane].at.z;
    }
    Lanes push_x{}, push_y{}, push_z{}, weights{};
    for (const Body& body : bodies) {
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const Place way = Place{x[lane], y[lane], z[lane]} - body.at;
        const float w = 1 / (1 + way.squared());
        const float weight = body.mass * w;
        weights[lane] += weight;
        push_x[lane] += weight * w * way.x;
        push_y[lane] += weight * w * way.y;
        push_z[lane] += weight * w * way.z;
      }
    }
    for (std::size_t lane = 0; lane < some.size(); ++lane) {
      pushes_[some[lane].node] = {push_x[lane], push_y[lane], push_z[lane]};
      sum += weights[lane];
    }
  }
  return sum;
}

double Repulsion::measure(std::span<const Place> places, const Job& job) {
  for (Member& point : points_) point.at = places[point.node];
  for (std::size_t at = cells_.size(); at-- > 0;) fit(at);
  std::vector<double> sums(groups_.size());
  parallel_for(groups_.size(), 32, job, [&](std::size_t begin, std::size_t end, std::size_t /*thread*/) {
    std::vector<Body> bodies;
    for (std::size_t group = begin; group < end; ++group) {
      list_bodies(boxes_[groups_[group]], bodies);
      sums[group] = vectorised([&] { return push_members(members_of(cells_[groups_[group]]), bodies); });
    }
  });
  // Each point was counted with itself.
  return std::max(std::accumulate(sums.begin(), sums.end(), 0.0) - static_cast<double>(points_.size()), 1e-3);
}

}  // namespace nearwalk
