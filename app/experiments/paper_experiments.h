#pragma once

#include "app/experiments/experiment.h"

namespace nearwalk {

/// A larger experiment takes --quick-links.
inline constexpr std::int64_t most_points_scanned_for_links = 100'000;

[[nodiscard]] Experiment figure1_experiment();
[[nodiscard]] Experiment table2_experiment();
[[nodiscard]] Experiment figure2_experiment();
[[nodiscard]] Experiment link_laws_experiment();
[[nodiscard]] Experiment link_count_experiment();
[[nodiscard]] Experiment nn_distance_experiment();
[[nodiscard]] Experiment scaling_experiment();
[[nodiscard]] Experiment sparse_experiment();
[[nodiscard]] Experiment presampling_experiment();
[[nodiscard]] Experiment real_experiment();

/// The rows of a published table for the chosen d, or all. A d that it does not have is an InputError.
[[nodiscard]] Table published_for(std::string_view name, const Settings& settings, const ExperimentOptions& options);

/// Error against distance computations, both on log axes, with no series yet.
[[nodiscard]] Chart cost_chart(std::string title);

/// The measured rows as a curve on such a chart, with the interval of each error if there were many queries.
[[nodiscard]] Series cost_curve(const Table& rows, std::string name, std::size_t category);

/// "n = 1,000,000; 10,000 queries."
[[nodiscard]] std::string size_in_words(const Table& rows);

inline constexpr std::string_view paper_credit = "Prokhorenkova and Shekhovtsov (ICML 2020)";

}  // namespace nearwalk
