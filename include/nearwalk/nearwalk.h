#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

/// Nearwalk's engine for other programs. This header is all of the installed interface, and later releases keep it.
namespace nearwalk::api {

/// A point by its id, and its distance to the query: Euclidean, an angle in radians, or 1 − ⟨a, b⟩.
struct Match {
  std::int64_t id = 0;
  double distance = 0;
};

/// One expansion, and the beam after it, nearest first.
struct Expansion {
  std::int64_t id = 0;
  std::vector<std::int64_t> beam;
};

struct Walked {
  std::vector<Match> answers;  ///< The best `top`, nearest first.
  std::vector<Expansion> steps;
  std::size_t distances = 0;  ///< Distance computations.
};

/// Means over the queries of the settings, as `nearwalk eval` gives them.
struct Measured {
  std::size_t queries = 0;
  double recall = 0;
  double recall_low = 0;  ///< The 95% Wilson interval.
  double recall_high = 0;
  double steps = 0;
  double distances = 0;
  double degree = 0;
};

/// Points, their graph and a way to search it. It never changes, copies are cheap, and threads may share it.
/// A setting, a file or a query that cannot be used throws std::invalid_argument, with a message for the user.
class __attribute__((visibility("default"))) Index {
 public:
  /// The settings are the flags of the commands without their dashes: {{"n", "100000"}, {"beam", "8"}}.
  explicit Index(const std::map<std::string, std::string>& settings);

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t dim() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// One search, with its steps. `number` decides a random start.
  [[nodiscard]] Walked search(std::span<const float> query, std::size_t number = 0) const;
  /// The true neighbours, nearest first.
  [[nodiscard]] std::vector<Match> nearest(std::span<const float> query, std::size_t count = 1) const;
  [[nodiscard]] Measured evaluate() const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace nearwalk::api
