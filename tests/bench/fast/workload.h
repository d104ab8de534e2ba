#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/bench/fast/contender.h"

namespace nearwalk::bench {

/// Points and queries by name (fashion, rotated, glove, uniform-N, manifold-N), with a folder for what is slow to make
/// of them.
class Workload {
 public:
  Workload(const std::string& name, std::string folder);

  [[nodiscard]] const Engine& engine() const { return *engine_; }

  /// A file in the folder that belongs to these very points.
  [[nodiscard]] std::string file(const std::string& extension) const;

  /// For each query, the key of its true `top`-th neighbour; `top` is at most 10.
  [[nodiscard]] std::vector<float> true_keys(std::size_t top) const;

  /// "nearwalk", "hnswlib" or "faiss", built now or read from file(who).
  [[nodiscard]] std::unique_ptr<Contender> contender(const std::string& who, bool saved);

  /// The approximate kNN graph with k = 10.
  [[nodiscard]] std::shared_ptr<const Engine> approximate_graph();

 private:
  std::string folder_;
  Pipeline pipeline_;
  std::shared_ptr<const Engine> engine_;
  unsigned long checksum_ = 0;
};

}  // namespace nearwalk::bench
