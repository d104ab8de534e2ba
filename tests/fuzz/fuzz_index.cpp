// An index that is accepted must be safe to walk. The seeds in indexes/ are eight random points, saved by hnswlib 0.6
// and faiss 1.7.

#include <zlib.h>

#include <cmath>
#include <cstdlib>
#include <cstring>

#include "core/index/index_file.h"
#include "core/index/searcher.h"

namespace nearwalk {
namespace {

/// An index of our own ends in a checksum, which would otherwise turn away every changed input.
std::string resealed(std::string bytes) {
  if (!bytes.starts_with("NEARWALK")) return bytes;
  const std::size_t body = bytes.size() - sizeof(std::uint32_t);
  const auto checksum = static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), body));
  std::memcpy(bytes.data() + body, &checksum, sizeof checksum);
  return bytes;
}

void follow_every_edge(const IndexFile& index) {
  const Dataset& points = *index.points;
  if (index.graph->entry.value_or(0) >= points.size()) std::abort();
  for (int layer = 0; layer <= static_cast<int>(index.graph->upper.size()); ++layer) {
    for (NodeId node = 0; node < points.size(); ++node) {
      for (const NodeId end : index.graph->layer(layer).of(node, {})) {
        if (end >= points.size() || std::isnan(points.key(points[node], end))) std::abort();
      }
    }
  }
  Searcher(index, {.beam = 9, .top = 3}).search(points[0], 0, {});
}

}  // namespace
}  // namespace nearwalk

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    nearwalk::ByteInput input =
        nearwalk::ByteInput::unpacked({"index", nearwalk::memory_stream(nearwalk::resealed({data, data + size}))});
    nearwalk::follow_every_edge(nearwalk::read_index_file(input));
  } catch (const nearwalk::InputError&) {
    return 0;
  }
  return 0;
}
