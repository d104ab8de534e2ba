#pragma once

#include <memory>

#include "core/engine/searcher.h"

namespace nearwalk {

/// The same walk as the plain searcher's, on the codes of `engine.tuned`, and without allocating.
[[nodiscard]] std::unique_ptr<Searcher> make_tuned_searcher(const Engine& engine);

}  // namespace nearwalk
