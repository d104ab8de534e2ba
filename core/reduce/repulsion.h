#pragma once

#include <span>
#include <vector>

#include "core/runtime/job.h"
#include "core/space/vectors.h"

namespace nearwalk {

/// A place or a force in a layout. In the plane z is 0.
struct Place {
  float x = 0;
  float y = 0;
  float z = 0;

  [[nodiscard]] Place operator+(Place other) const { return {x + other.x, y + other.y, z + other.z}; }
  [[nodiscard]] Place operator-(Place other) const { return {x - other.x, y - other.y, z - other.z}; }
  [[nodiscard]] Place operator*(float factor) const { return {x * factor, y * factor, z * factor}; }
  [[nodiscard]] float dot(Place other) const { return x * other.x + y * other.y + z * other.z; }
  [[nodiscard]] float squared() const { return dot(*this); }
};

/// The push that every point of a layout gets from all others, under the kernel w = 1 / (1 + distance²). As in the
/// method of Barnes and Hut, a cell of a k-d tree that is far away pushes as one body. A group of points shares one
/// list of bodies and takes a SIMD lane each, so every sum has one order on any processor.
class Repulsion {
 public:
  explicit Repulsion(std::size_t count);

  /// Shares the points out among the cells. Until it is done again the cells stretch to follow their points.
  void sort(std::span<const Place> places, const Job& job);
  /// Works out every push, and gives the sum of w over all pairs of two points.
  double measure(std::span<const Place> places, const Job& job);
  /// The sum over all others of w² times the way from them.
  [[nodiscard]] Place push(NodeId node) const { return pushes_[node]; }

 private:
  struct Member {
    Place at;
    NodeId node = 0;
  };
  struct Body {
    Place at;
    float mass = 0;
  };
  /// Cells are in depth-first order: the first half of a cell follows it.
  struct Cell {
    Body centre;
    float least_gap = 0;      ///< The squared distance beyond which it is one body.
    std::uint32_t after = 0;  ///< The first cell that is no part of it.
    NodeId begin = 0;
    NodeId end = 0;
  };
  struct Box {
    Place low;
    Place high;
  };

  void add_cell(NodeId begin, NodeId end, std::size_t parent_size);
  [[nodiscard]] std::span<Member> members_of(const Cell& cell);
  [[nodiscard]] static Box box_of(std::span<const Member> members);
  void split(std::size_t at);
  void fit(std::size_t at);
  void list_bodies(Box group, std::vector<Body>& bodies) const;
  double push_members(std::span<const Member> members, std::span<const Body> bodies);

  std::vector<Member> points_;  ///< Those of a cell are together.
  std::vector<Cell> cells_;
  std::vector<Box> boxes_;             ///< By cell.
  std::vector<std::size_t> branches_;  ///< The cells that are sorted side by side.
  std::vector<std::size_t> groups_;
  std::vector<Place> pushes_;
};

}  // namespace nearwalk
