#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/one_search.h"
#include "core/measure/evaluation.h"

// Where the recall goes: each missed neighbour is put down to the first stage that would lose it by itself.

namespace nearwalk {

enum class LossStage {
  reduction,  ///< Measuring every point after the reduction would not return it.
  codes,      ///< That would, but measuring every code would not.
  graph,      ///< No way leads to it.
  beam,       ///< A wider one finds it.
  filter,     ///< Points that may be no answers took its place, or lie in the way.
};
inline constexpr std::array<std::string_view, 5> loss_stage_names{"reduction", "codes", "graph", "beam", "filter"};

struct Loss {
  NodeId query = 0;
  Neighbour neighbour;
  std::size_t rank = 1;  ///< 1 for the nearest.
  LossStage stage = LossStage::beam;
  /// A beam that finds it where one less does not. Nothing if that is wider than is tried, or it was lost elsewhere.
  std::optional<std::size_t> beam;
};

struct Losses {
  std::size_t queries = 0;
  std::size_t neighbours = 0;  ///< The true ones, of all those queries.
  std::vector<Loss> lost;

  [[nodiscard]] std::size_t count(LossStage stage) const;
  /// The least beam that finds this share of those that a beam can.
  [[nodiscard]] std::optional<std::size_t> beam_for(int percent) const;
  [[nodiscard]] std::string in_words() const;
};

[[nodiscard]] Losses losses_of(const OneSearch& search, const Job& job = {});

/// Of all the queries of an evaluation of this engine. `so_far` hears them as they come.
[[nodiscard]] Losses losses_of(const Engine& engine, const Evaluation& evaluation, const Job& job = {},
                               const std::function<void(const Losses&)>& so_far = {});

/// What would be lost with a beam, and a re-ranking, of no limit. The wider the engine's beam, the quicker.
[[nodiscard]] Losses losses_at_any_beam(const Engine& engine, const Evaluation& evaluation, const Job& job = {});

/// Why a search does not return one point.
struct Absence {
  enum class Reason { returned, deleted, filtered_out, farther, lost };
  Reason reason = Reason::returned;
  Loss loss;  ///< The point and its true rank; the rest only if it is lost.
  /// From the start to it, if it is lost and there is a way; the search expanded the first `walked`.
  std::vector<Neighbour> path;
  std::size_t walked = 0;
  std::string sentence;

  /// "returned", "deleted", "filtered_out", "not_near_enough", or the stage that lost it.
  [[nodiscard]] std::string_view name() const;
};

/// An id that no point has is an InputError.
[[nodiscard]] Absence explain_absence(const OneSearch& search, const std::string& id, const Job& job = {});

}  // namespace nearwalk
