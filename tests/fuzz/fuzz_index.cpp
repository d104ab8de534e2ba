// An index that is accepted must be safe to walk. The seeds in indexes/ are eight random points, saved by hnswlib 0.6
// and faiss 1.7.

#include <cmath>
#include <cstdlib>

#include "core/index/index_file.h"

namespace nearwalk {
namespace {

void follow_every_edge(const IndexFile& index) {
  const Dataset& points = index.points;
  if (index.graph.entry.value_or(0) >= points.size()) std::abort();
  for (int layer = 0; layer <= static_cast<int>(index.graph.upper.size()); ++layer) {
    for (NodeId node = 0; node < points.size(); ++node) {
      for (const NodeId end : index.graph.layer(layer).of(node, {})) {
        if (end >= points.size() || std::isnan(points.key(points[node], end))) std::abort();
      }
    }
  }
}

}  // namespace
}  // namespace nearwalk

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    nearwalk::ByteInput input = nearwalk::ByteInput::from_memory("index", std::string(data, data + size));
    nearwalk::follow_every_edge(nearwalk::read_index_file(input));
  } catch (const nearwalk::InputError&) {
    return 0;
  }
  return 0;
}
