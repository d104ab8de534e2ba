#include "app/session/adjustment.h"

#include <algorithm>
#include <cstdlib>

namespace nearwalk {

Settings adjusted(Settings wanted, const Settings& before, const Engine* shown) {
  const bool other_space = wanted.d != before.d || wanted.data != before.data || wanted.index != before.index;
  if (other_space) wanted.query_at.clear();
  if (wanted.data != before.data || wanted.index != before.index) wanted.query_label.clear();
  if (wanted.query != before.query) wanted.query_label.clear();
  if (wanted.query != before.query || wanted.query_label != before.query_label) wanted.query_at.clear();
  if (wanted.n != before.n && std::atoll(wanted.start.c_str()) >= wanted.n) wanted.start = Settings{}.start;
  if (wanted.manifold_d == before.manifold_d) wanted.manifold_d = std::min(wanted.manifold_d, wanted.d);

  // The threshold is set by whichever of the two was touched last.
  if (wanted.M != before.M && wanted.M > 0) wanted.degree = 0;
  if (wanted.degree != before.degree && wanted.degree > 0) wanted.M = 0;

  if (wanted.reduce != Reduce::none && wanted.reduce_dim == before.reduce_dim &&
      (wanted.generated() || shown != nullptr)) {
    const int dim = wanted.generated() ? wanted.d + 1 : static_cast<int>(shown->points->dim());
    wanted.reduce_dim = std::min(wanted.reduce_dim, dim);
  }
  return wanted;
}

}  // namespace nearwalk
