#pragma once

#include <functional>
#include <optional>

#include "core/engine/engine.h"
#include "core/reduce/layout.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {

// The map of an engine's points. No search depends on it, so it is made only for those who ask.

/// The kNN graph that a map is made from, nearest first: exact where that is quick, else approximate. Under the inner
/// product it is that of the Euclidean distance, as a few long vectors would be the neighbours of all.
[[nodiscard]] StoredEdges neighbours_to_map(const Dataset& points, std::int64_t seed, const Job& job);

/// See Layout::kept. It is measured on a few hundred points, against exact search.
[[nodiscard]] double share_of_neighbours_kept(const ExactSearch& exact, const Matrix& places, std::int64_t seed,
                                              const Job& job);

/// The map that was made earlier and is in the disk cache, if there is one.
[[nodiscard]] std::optional<Layout> cached_layout(const Engine& engine, LayoutSurface surface);

/// The map before it has begun to settle, which takes little time.
[[nodiscard]] Layout first_layout(const Engine& engine, LayoutSurface surface, const Job& job);

/// The settled map, from the disk cache or else made and kept there. `watcher` sees it on its way.
[[nodiscard]] Layout settled_layout(const Engine& engine, LayoutSurface surface, const Job& job,
                                    const std::function<void(Layout)>& watcher = {});

/// The coordinates in the file of --layout: two a row for the plane, or three for the sphere.
[[nodiscard]] Layout read_layout(const Engine& engine, const Job& job);

/// The same file, in NumPy's format or as CSV. A row of the data that is no point, having been skipped, holds nan.
void write_layout(const Engine& engine, const Layout& layout, bool as_csv, AtomicFile& file, const Job& job);

}  // namespace nearwalk
