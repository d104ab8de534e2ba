#pragma once

#include "core/index/index_file.h"

namespace nearwalk {

/// hnswlib does not store its metric. This takes the one asked for, or else the one that the graph shows traces of, and
/// adds a warning that says which and why.
[[nodiscard]] Metric metric_of_hnswlib_index(IndexFile& index, MetricChoice asked);

/// The stored metric, or the one asked for if that ranks these points alike; any other is an InputError.
[[nodiscard]] Metric metric_of_faiss_index(const Dataset& points, MetricChoice asked);

/// As --metric spells it.
[[nodiscard]] std::string_view metric_flag(Metric metric);

}  // namespace nearwalk
