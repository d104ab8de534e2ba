#include "core/index/index_metric.h"

#include <algorithm>
#include <cmath>

namespace nearwalk {
namespace {

/// hnswlib's cosine space scales vectors to length 1, and leaves zero vectors as they are.
enum class Lengths { unit, unit_or_zero, various };

Lengths lengths_in(const Dataset& points) {
  const std::vector<float> origin(points.dim());
  Lengths lengths = Lengths::unit;
  for (NodeId node = 0; node < points.size(); ++node) {
    const float square = key_between(Metric::l2, origin, points[node]);
    if (square == 0) {
      lengths = Lengths::unit_or_zero;
    } else if (std::abs(square - 1) > 1e-4F) {
      return Lengths::various;
    }
  }
  return lengths;
}

/// hnswlib writes a new element's edges farthest first, and later ones after them. So under the metric that it used,
/// the first two edges of the newest elements are almost never the other way round. This counts those that are.
std::size_t lists_out_of_order(const IndexFile& index, Metric metric) {
  const Dataset& points = index.points;
  std::size_t count = 0;
  for (std::size_t node = points.size() - std::min<std::size_t>(points.size(), 2000); node < points.size(); ++node) {
    const NodeList ends = index.graph.local->of(static_cast<NodeId>(node), {});
    if (ends.size() < 2) continue;
    const auto key_to = [&](NodeId end) { return key_between(metric, points[node], points[end]); };
    count += key_to(ends[0]) < key_to(ends[1]) ? 1 : 0;
  }
  return count;
}

std::optional<Metric> metric_shown_by_edges(const IndexFile& index) {
  const std::size_t against_l2 = lists_out_of_order(index, Metric::l2);
  const std::size_t against_product = lists_out_of_order(index, Metric::inner_product);
  if (against_product > 2 * against_l2 + 20) return Metric::l2;
  if (against_l2 > 2 * against_product + 20) return Metric::inner_product;
  return std::nullopt;
}

/// The queries of a cosine index come at any length. Only `angular` scales them, as hnswlib does, and so gives
/// distances that mean something.
Metric metric_suggested_by(Lengths lengths) {
  if (lengths == Lengths::unit) return Metric::angular;
  return lengths == Lengths::unit_or_zero ? Metric::inner_product : Metric::l2;
}

Metric metric_asked_for(MetricChoice asked) {
  return asked == MetricChoice::l2        ? Metric::l2
         : asked == MetricChoice::angular ? Metric::angular
                                          : Metric::inner_product;
}

Metric angular_for_index(const Dataset& points, Lengths lengths, std::vector<std::string>& warnings) {
  if (lengths == Lengths::unit) return Metric::angular;
  if (lengths == Lengths::various) {
    throw InputError(
        "{}: its vectors do not have length 1, so it is no cosine index. Give --metric l2 or ip, or leave "
        "the flag out.",
        points.name);
  }
  warnings.push_back(
      fmt::format("{} holds zero vectors, which have no angle. It is searched by inner product, as "
                  "hnswlib's cosine space does.",
                  points.name));
  return Metric::inner_product;
}

}  // namespace

std::string_view metric_flag(Metric metric) {
  return metric == Metric::l2 ? "l2" : metric == Metric::angular ? "angular" : "ip";
}

Metric metric_of_hnswlib_index(IndexFile& index, MetricChoice asked) {
  const std::string& name = index.points.name;
  const Lengths lengths = lengths_in(index.points);
  if (asked == MetricChoice::angular) return angular_for_index(index.points, lengths, index.warnings);
  const std::optional<Metric> shown = lengths == Lengths::unit ? std::nullopt : metric_shown_by_edges(index);
  if (asked != MetricChoice::automatic) {
    const Metric metric = metric_asked_for(asked);
    if (shown && *shown != metric) {
      index.warnings.push_back(
          fmt::format("{}: the order of its edges shows that it was built under {}, not --metric {}.", name,
                      metric_flag(*shown), metric_flag(metric)));
    }
    return metric;
  }
  const Metric metric = shown.value_or(metric_suggested_by(lengths));
  const char* ground = shown                      ? "which the order of its edges shows"
                       : lengths == Lengths::unit ? "as its vectors have length 1, which l2 and ip rank alike"
                                                  : "as a guess";
  index.warnings.push_back(fmt::format("{}: hnswlib does not store the metric. Taking {}, {}; --metric overrides it.",
                                       name, metric_flag(metric), ground));
  return metric;
}

Metric metric_of_faiss_index(const Dataset& points, MetricChoice asked) {
  if (asked == MetricChoice::automatic) return points.metric;
  const Metric metric = metric_asked_for(asked);
  if (metric == points.metric || lengths_in(points) == Lengths::unit) return metric;
  throw InputError("{}: faiss searches it under {}, not --metric {}. Leave the flag out.", points.name,
                   metric_flag(points.metric), metric_flag(metric));
}

}  // namespace nearwalk
