#pragma once

#include <memory>
#include <vector>

#include "core/tuned/codes.h"

namespace nearwalk {

/// What the tuned path reads beside the graph.
class TunedIndex {
 public:
  std::shared_ptr<const Codes> codes;  ///< Of the mapped points. Null where the preset found 8 bits too coarse.
  std::vector<CodeRows> map_layers;    ///< Empty without codes or without a reduction.
};

}  // namespace nearwalk
