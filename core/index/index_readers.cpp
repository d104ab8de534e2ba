#include "core/index/index_readers.h"

#include <algorithm>
#include <limits>

#include "core/io/limits.h"

namespace nearwalk {

void require_index_shape(const ByteInput& input, double count, double dim) {
  if (count == 0) input.fail("the index is empty. Was it saved before its vectors were added?");
  if (count < 0 || count > max_file_rows) {
    input.fail("its header claims {:.0f} elements, where 1 to {} are possible.", count, max_file_rows);
  }
  if (dim < 1 || dim > max_file_dim) {
    input.fail("its header claims {:.0f} dimensions, where 1 to {} are possible.", dim, max_file_dim);
  }
}

void require_sound_index(ByteInput& input, const Dataset& points) {
  if (!input.at_end()) input.fail("the index ends at byte {}, but the file goes on. It is damaged.", input.position());
  const std::vector<float> origin(points.dim());
  for (NodeId node = 0; node < points.size(); ++node) {
    if (node % 16384 == 0) input.job().check();
    if (key_between(Metric::l2, origin, points[node]) < std::numeric_limits<float>::max() / 4) continue;
    input.fail("the vector with id {} holds nan, inf or a number too large to square, so it has no distances.",
               points.id(node));
  }
}

}  // namespace nearwalk
