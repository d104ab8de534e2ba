#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/engine/pipeline.h"

namespace nearwalk::bench {

/// A built index, searched on one thread, one query at a time.
class Contender {
 public:
  virtual ~Contender() = default;
  virtual void save(const std::string& path) = 0;
  virtual void set_width(std::size_t beam, std::size_t top) = 0;
  /// Writes the `top` nodes found, in any order.
  virtual void search(Point query, std::span<NodeId> found) = 0;
};

inline constexpr int build_threads = 2;

// Each reads its index from `saved`, or builds it if that is empty.

/// `engine` has the points; the index is that of --preset fast.
[[nodiscard]] std::unique_ptr<Contender> nearwalk_contender(Pipeline& pipeline, const Engine& engine,
                                                            const std::string& saved);
/// M = 16 and efConstruction = 200.
[[nodiscard]] std::unique_ptr<Contender> hnswlib_peer(const Vectors& points, const std::string& saved);
/// M = 16 and faiss's own efConstruction, 40.
[[nodiscard]] std::unique_ptr<Contender> faiss_peer(const Vectors& points, const std::string& saved);

}  // namespace nearwalk::bench
