#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/one_search.h"

namespace nearwalk {

/// Why a search missed.
enum class Cause {
  none,
  unreachable,    ///< No path leads from the start to a true neighbour.
  local_optimum,  ///< Every path climbs farther from the query than the beam allows.
  plateau,        ///< The way on is exactly as far as the last of the beam, and only a nearer node may enter.
  skipped_edge,   ///< LLF left out the local edge that leads on.
  misranked,      ///< Reduced or quantized distances kept the neighbour, or a node on the way, out.
  step_limit,     ///< faiss up to 1.7.3 stopped with part of its beam unexpanded.
  unlisted,       ///< Nearer points that the file of true neighbours does not list took the places.
  crowded_out,    ///< It was met, but the beam is narrower than K, or points that may be no answers hold places in it.
};

/// Its name in JSON: "local_optimum".
[[nodiscard]] std::string_view cause_name(Cause cause);

struct NeededBeam {
  /// A beam with which the search finds all K true neighbours; nothing if none does.
  std::optional<std::size_t> width;
  /// Whether every narrower beam is known to fail, or every beam if there is no width. Under LLF, a reduction or codes
  /// a wider beam can do worse, so that each must be tried; where that is too much, `width` succeeds and `width` − 1
  /// fails.
  bool exact = true;
  /// What that search costs, unless the beam is very wide.
  std::optional<std::size_t> distances;
};

/// All keys are true ones, also where the walk saw approximations.
struct Explanation {
  Cause cause = Cause::none;
  std::size_t missed = 0;  ///< Of the K true neighbours.
  bool reachable = true;   ///< Whether paths lead from `origin` to all K.
  NeededBeam beam;

  NodeId origin = 0;    ///< Where the search began in layer 0: the start, or where HNSW's descent landed.
  Neighbour stop;       ///< The nearest node of the last beam.
  float beam_edge = 0;  ///< The key that a node had to beat in the end to be expanded.

  Neighbour target;                     ///< The true neighbour that is hardest to get to.
  std::size_t target_rank = 1;          ///< 1 for the nearest.
  std::optional<std::size_t> incoming;  ///< The edges into a target that cannot be reached, where they are known.

  /// From a start to the target, straying least from the query; empty if there is no way.
  std::vector<Neighbour> path;
  std::size_t walked = 0;           ///< How many of its first nodes the search expanded.
  std::optional<std::size_t> hill;  ///< The position of the farthest of the rest, if that is beyond `beam_edge`.

  [[nodiscard]] bool found() const { return cause == Cause::none; }
};

[[nodiscard]] Explanation explain(const OneSearch& search, const Job& job = {});

/// The explanation for a reader, in plain text: what happened, why, and what would help.
[[nodiscard]] std::vector<std::string> explanation_in_words(const OneSearch& search, const Explanation& explanation);

}  // namespace nearwalk
