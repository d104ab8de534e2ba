#pragma once

#include <vector>

#include "core/reduce/reduction.h"
#include "core/tuned/codes.h"

namespace nearwalk {

/// The weights of each layer at 8 bits, with a row's step as its tail. They take a quarter of the cache, which is what
/// bounds the mapping of one query.
[[nodiscard]] std::vector<CodeRows> encode_layers(const Reduction& reduction);

/// QueryMap on coded weights. The reduction and its layers must outlive it.
class CodedMap {
 public:
  CodedMap(const Reduction& reduction, const std::vector<CodeRows>& layers, const CodeKernels& kernels);
  /// The result is valid until the next call.
  Point operator()(Point query);

 private:
  const Reduction& reduction_;
  const std::vector<CodeRows>& layers_;
  CodeKernels kernels_;
  std::vector<CodeRows> inputs_;  ///< One row for each layer.
  std::vector<NodeId> every_row_;
  std::vector<std::int32_t> products_;
  std::vector<float> values_;
};

}  // namespace nearwalk
