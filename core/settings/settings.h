#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "core/build/growth.h"
#include "core/build/long_links.h"
#include "core/geometry/threshold.h"
#include "core/io/read_options.h"
#include "core/reduce/reduction.h"
#include "core/search/walk.h"
#include "core/space/generate.h"

namespace nearwalk {

// Each enumeration that a setting holds, here or in its own layer, lists its values in the order of its choices in
// table.cpp.
enum class MetricChoice { automatic, l2, angular, inner_product };
enum class FaissVersion { automatic, up_to_1_7_3, later };
enum class Selection { random, region };
enum class Quantize { none, eight_bits, four_bits };
enum class Preset { none, fast };

/// A row of the table in graph_choices.h. Only a graph that other code singles out needs a name here.
enum class GraphKind { knn, threshold, pruned, hnsw, vamana };

/// Everything that decides a search, with the defaults of the plain method. table.cpp says what each field means.
struct Settings {
  std::int64_t n = 10000;
  int d = 2;
  Distribution distribution = Distribution::uniform;
  int clusters = 12;
  double spread = 0.15;
  int manifold_d = 2;
  std::int64_t seed = 1;

  std::string data;
  MetricChoice metric = MetricChoice::automatic;
  std::string labels;
  std::string attributes;
  std::string class_names;
  std::string layout;
  std::string index;
  std::string ids;
  std::string collection;
  FaissVersion faiss_version = FaissVersion::automatic;
  std::int64_t limit = 0;
  std::string format;
  std::string columns;
  std::string field;
  HeaderChoice header = HeaderChoice::automatic;
  DecimalChoice decimal = DecimalChoice::automatic;
  std::string encoding;
  bool skip_bad_rows = false;

  std::int64_t query_count = 0;
  double planted = 0;
  std::string queries;
  std::string query_labels;
  std::string truth;

  std::string allow;
  std::string filter;
  double selectivity = 1;
  Selection selection = Selection::random;
  Filtering filtering = Filtering::automatic;

  GraphKind graph = GraphKind::knn;
  int k = 10;
  bool approximate = false;
  int refine = 0;
  double M = 0;
  Regime regime = Regime::automatic;
  double degree = 0;
  int hnsw_m = 16;
  int ef_construction = 200;
  double alpha = 1.2;
  InsertionOrder order = InsertionOrder::given;
  std::int64_t inserted = 0;
  std::string insert;
  double deleted = 0;
  bool repair = false;

  int links = 0;
  LinkLaw law = LinkLaw::sampled;
  double phi = 0.5;
  bool quick_links = false;

  bool llf = false;
  int long_steps = 0;
  int beam = 1;
  double k_factor = 0;
  std::string start = "auto";
  int start_samples = 1;
  int top = 1;
  double c = 1;
  SphereDistance distance = SphereDistance::spherical;

  std::int64_t query = 0;
  std::string query_label;
  std::string query_at;
  std::string query_id;
  std::string expect;

  Reduce reduce = Reduce::none;
  int reduce_dim = 32;
  std::string map;
  int epochs = 20;
  Quantize quantize = Quantize::none;
  Preset preset = Preset::none;
  Edition edition = Edition::second;

  int threads = 0;
  int cache_mb = 2000;
  int disk_cache_mb = 4000;

  /// The settings that an index may supply and that were asked for at their defaults: --links 0 is not "no --links".
  std::set<std::string_view> asked_defaults;

  bool operator==(const Settings&) const = default;

  /// Whether the points are drawn from the seed, and not read from a file.
  [[nodiscard]] bool generated() const { return data.empty() && index.empty(); }
  [[nodiscard]] bool filtered() const { return !allow.empty() || !filter.empty() || selectivity < 1; }
};

}  // namespace nearwalk
