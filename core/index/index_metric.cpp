#include "core/index/index_readers.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string>

namespace nearwalk {
namespace {

/// hnswlib's cosine space scales vectors to length 1, and leaves zero vectors as they are.
enum class Lengths { unit, unit_or_zero, various };

Lengths lengths_in(const Dataset& points) {
  const std::vector<float> origin(points.dim());
  Lengths lengths = Lengths::unit;
  for (NodeId node = 0; node < points.size(); ++node) {
    const float square = key_between(Metric::l2, origin, points.vectors.peek(node));
    if (points.is_deleted(node) && square == 0) continue;
    if (square == 0) {
      lengths = Lengths::unit_or_zero;
    } else if (std::abs(square - 1) > (points.vectors.layout().type == float16 ? 2e-3F : 1e-4F)) {
      return Lengths::various;
    }
  }
  return lengths;
}

/// hnswlib writes a new element's edges farthest first, and later ones after them. So under the metric that it used,
/// the first two of those that it chose, which end at earlier elements, are almost never the other way round.
bool is_out_of_order(const Dataset& points, const Edges& edges, NodeId node, Metric metric) {
  const NodeList ends = edges.of(node, {});
  const auto key_to = [&](NodeId end) { return key_between(metric, points[node], points[end]); };
  return ends.size() >= 2 && std::max(ends[0], ends[1]) < node && key_to(ends[0]) < key_to(ends[1]);
}

/// It always keeps the nearest that it found, and it has measured the neighbours of all that it kept. So under its
/// metric none of those is nearer. This holds also where lists are too short to have an order, as under the inner
/// product on vectors without negative coordinates.
bool passes_over_nearer(const Dataset& points, const Edges& edges, NodeId node, Metric metric) {
  const Row from = points[node];
  const auto key_to = [&](NodeId end) { return key_between(metric, from, points.vectors.peek(end)); };
  Neighbour nearest{std::numeric_limits<float>::infinity(), node};
  for (const NodeId end : edges.of(node, {})) nearest = std::min(nearest, {key_to(end), end});
  return nearest.node < node && std::ranges::any_of(edges.of(nearest.node, {}), [&](NodeId beyond) {
           return beyond < node && key_to(beyond) < nearest.key;
         });
}

/// The metric under which clearly fewer of the newest elements break a rule of hnswlib's building.
std::optional<Metric> metric_obeying(decltype(is_out_of_order) breaks, const Dataset& points, const Edges& edges) {
  std::size_t against_l2 = 0;
  std::size_t against_product = 0;
  for (std::size_t node = points.size() - std::min<std::size_t>(points.size(), 2000); node < points.size(); ++node) {
    against_l2 += breaks(points, edges, static_cast<NodeId>(node), Metric::l2) ? 1 : 0;
    against_product += breaks(points, edges, static_cast<NodeId>(node), Metric::inner_product) ? 1 : 0;
  }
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

Metric metric_of_cosine(const Dataset& points, std::vector<std::string>& warnings) {
  return angular_for_index(points, lengths_in(points), warnings);
}

Metric metric_shown_by_graph(const Dataset& points, const Edges& edges, std::optional<Metric> asked, IndexFile& index) {
  std::vector<std::string>& warnings = index.warnings;
  const Lengths lengths = lengths_in(points);
  if (asked == Metric::angular) return angular_for_index(points, lengths, warnings);
  std::optional<Metric> shown;
  const char* evidence = "order";
  if (lengths != Lengths::unit && index.facts.format == "hnswlib")
    shown = metric_obeying(is_out_of_order, points, edges);
  if (lengths != Lengths::unit && !shown) {
    shown = metric_obeying(passes_over_nearer, points, edges);
    evidence = "choice";
  }
  if (asked) {
    if (shown && shown != asked) {
      warnings.push_back(fmt::format("{}: the {} of its edges shows that it was built under {}, not --metric {}.",
                                     points.name, evidence, metric_flag(*shown), metric_flag(*asked)));
    }
    return *asked;
  }
  const Metric metric = shown.value_or(metric_suggested_by(lengths));
  const std::string reason = shown                      ? fmt::format("which the {} of its edges shows", evidence)
                             : lengths == Lengths::unit ? "as its vectors have length 1, which l2 and ip rank alike"
                                                        : "as a guess";
  warnings.push_back(fmt::format("{}: {} does not store the metric. Taking {}, {}; --metric overrides it.", points.name,
                                 index.facts.format, metric_flag(metric), reason));
  return metric;
}

Metric metric_as_stored(const Dataset& stored, std::optional<Metric> asked, const IndexFacts& facts) {
  const Metric metric = asked.value_or(stored.metric);
  if (metric == stored.metric || lengths_in(stored) == Lengths::unit) return metric;
  // Codes no longer have the length of their vectors, so that the user's word for it must do.
  if (metric == Metric::angular && !facts.storage.empty()) return metric;
  throw InputError("{}: {} searches it under {}, not --metric {}. Leave the flag out.", stored.name, facts.format,
                   metric_flag(stored.metric), metric_flag(metric));
}

}  // namespace nearwalk
