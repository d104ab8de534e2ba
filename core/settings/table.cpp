// The one table of settings. To add a setting, give it a field in settings.h and a row here.

#include <fmt/format.h>

#include <algorithm>
#include <type_traits>

#include "core/settings/graph_choices.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

template <auto member>
SettingField field(SettingKind text_kind = SettingKind::text) {
  using Field = std::remove_cvref_t<decltype(Settings{}.*member)>;
  constexpr bool counted = std::is_enum_v<Field> || (std::is_integral_v<Field> && !std::is_same_v<Field, bool>);
  using Held = std::conditional_t<counted, std::int64_t, Field>;
  const SettingKind kind = std::is_enum_v<Field>           ? SettingKind::choice
                           : counted                       ? SettingKind::integer
                           : std::is_same_v<Field, bool>   ? SettingKind::flag
                           : std::is_same_v<Field, double> ? SettingKind::real
                                                           : text_kind;
  return {kind, [](const Settings& settings) -> SettingValue { return static_cast<Held>(settings.*member); },
          [](Settings& settings, const SettingValue& value) {
            settings.*member = static_cast<Field>(std::get<Held>(value));
          }};
}

bool drawn(const Settings& s) { return s.generated(); }
bool from_file(const Settings& s) { return !s.generated(); }
bool from_vectors(const Settings& s) { return !s.data.empty(); }
bool from_index(const Settings& s) { return !s.index.empty(); }
bool own_graph(const Settings& s) { return s.index.empty() && s.preset == Preset::none; }
bool has_links(const Settings& s) { return s.links > 0; }

bool graph_reads(const Settings& s, std::string_view name) {
  return own_graph(s) && std::ranges::count(graph_choices()[static_cast<std::size_t>(s.graph)].reads, name) > 0;
}

std::vector<std::string_view> of_each_graph(std::string_view GraphChoice::*text) {
  std::vector<std::string_view> texts;
  for (const GraphChoice& choice : graph_choices()) texts.push_back(choice.*text);
  return texts;
}

std::string help_on_graphs() {
  const std::span choices = graph_choices();
  std::string help = "Which local edges a node has: ";
  for (const GraphChoice& choice : choices.first(choices.size() - 1)) help += fmt::format("{}, ", choice.edges);
  return fmt::format("{}or {}.", help, choices.back().edges);
}

}  // namespace

std::span<const Setting> setting_table() {
  static const std::string graph_help = help_on_graphs();
  // clang-format off
  static const std::vector<Setting> table = {
    {.name = "n", .field = field<&Settings::n>(), .stage = Stage::points, .group = "Data",
     .label = "Points", .symbol = "n",
     .help = "The number of points, n.", .range = {1, 1e9}, .slider = {10, 1e6}, .applies = drawn},
    {.name = "d", .field = field<&Settings::d>(), .stage = Stage::points, .group = "Data",
     .label = "Dimension", .symbol = "d",
     .help = "The dimension d of the sphere; a point has d + 1 coordinates.", .range = {1, 1024}, .applies = drawn},
    {.name = "distribution", .field = field<&Settings::distribution>(), .stage = Stage::points, .group = "Data",
     .label = "Spread",
     .help = "How the points lie: evenly, in clusters, or on a curved surface of low dimension.",
     .choices = {"uniform", "clusters", "manifold"},
     .words = {"Evenly", "In clusters", "On a curved surface"},
     .applies = drawn},
    {.name = "clusters", .field = field<&Settings::clusters>(), .stage = Stage::points, .group = "Data",
     .label = "Clusters",
     .help = "The number of clusters.", .range = {1, 1e5}, .slider = {1, 200},
     .applies = [](const Settings& s) { return drawn(s) && s.distribution == Distribution::clusters; }},
    {.name = "spread", .field = field<&Settings::spread>(), .stage = Stage::points, .group = "Data",
     .label = "Cluster size",
     .help = "The typical distance of a point from its cluster's centre.", .range = {0.001, 2}, .slider = {0.01, 1},
     .applies = [](const Settings& s) { return drawn(s) && s.distribution == Distribution::clusters; }},
    {.name = "manifold-d", .field = field<&Settings::manifold_d>(), .stage = Stage::points, .group = "Data",
     .label = "Surface dim.",
     .help = "The dimension of the surface that the points lie on; at most d.", .range = {1, 1024}, .slider = {1, 32},
     .applies = [](const Settings& s) { return drawn(s) && s.distribution == Distribution::manifold; }},
    {.name = "seed", .field = field<&Settings::seed>(), .stage = Stage::points, .group = "Data", .label = "Seed",
     .help = "Decides all that is random: points, queries, links and starts.", .range = {0, 9e15}, .slider = {0, 100},
     .rare = true, .from_index = true},
    {.name = "data", .field = field<&Settings::data>(SettingKind::file), .stage = Stage::points, .group = "Data",
     .label = "Vectors",
     .help = "A file of vectors to search, in place of points on a sphere. Beside an index, those that it was made from."},
    {.name = "index", .field = field<&Settings::index>(SettingKind::file), .stage = Stage::points, .group = "Data",
     .label = "Index",
     .help = "An index of hnswlib, faiss, USearch, Voyager, pgvector or nearwalk build, or a folder of Chroma.", .rare = true},
    {.name = "ids", .field = field<&Settings::ids>(SettingKind::file), .stage = Stage::points, .group = "Data",
     .label = "Ids",
     .help = "A CSV file of the index's ids, such as pgvector's ctids, each with the id to show in its place.",
     .rare = true, .added = true, .applies = from_index},
    {.name = "collection", .field = field<&Settings::collection>(), .stage = Stage::points, .group = "Data",
     .label = "Collection",
     .help = "The collection to open in a folder of Chroma. Without it, the largest.",
     .rare = true, .added = true, .applies = from_index},
    {.name = "faiss-version", .field = field<&Settings::faiss_version>(), .stage = Stage::points, .group = "Data",
     .label = "faiss version",
     .help = "Which faiss to replay on a faiss index: up to 1.7.3 it stops after efSearch steps. auto is later.",
     .choices = {"auto", "1.7.3", "later"},
     .words = {"Assume a recent one", "Up to 1.7.3", "After 1.7.3"},
     .rare = true, .applies = from_index},
    {.name = "metric", .field = field<&Settings::metric>(), .stage = Stage::points, .group = "Data",
     .label = "Distance",
     .help = "How distance is measured: l2, angular, or ip (inner product). auto is l2 unless the file names its own.",
     .choices = {"auto", "l2", "angular", "ip"},
     .words = {"As the file says", "Straight line (L2)", "Angle (cosine)", "Inner product"},
     .applies = from_file},
    {.name = "labels", .field = field<&Settings::labels>(SettingKind::file), .stage = Stage::points, .group = "Data",
     .label = "Labels",
     .help = "A file with a label for each row.", .applies = from_file},
    {.name = "attributes", .field = field<&Settings::attributes>(SettingKind::file), .stage = Stage::points,
     .group = "Data", .label = "Attributes",
     .help = "A table with a row for each vector. Its columns join the other columns of the file of vectors.",
     .rare = true, .added = true, .applies = from_file},
    {.name = "class-names", .field = field<&Settings::class_names>(SettingKind::file), .stage = Stage::points,
     .group = "Data", .label = "Class names",
     .help = "A file with the name of each class, which takes the place of its number in the labels.",
     .rare = true, .added = true, .applies = from_file},
    {.name = "layout", .field = field<&Settings::layout>(SettingKind::file), .stage = Stage::one_query,
     .group = "Data", .label = "Layout",
     .help = "Coordinates on which the map is drawn: 2 for the plane or 3 for the sphere, for each row.",
     .rare = true, .added = true},
    {.name = "limit", .field = field<&Settings::limit>(), .stage = Stage::points, .group = "Data",
     .label = "First rows",
     .help = "Read only this many rows of the vectors.", .range = {0, 1e8}, .slider = {0, 1e6}, .when_zero = "all",
     .rare = true, .applies = from_vectors},
    {.name = "format", .field = field<&Settings::format>(), .stage = Stage::points, .group = "Data", .label = "Format",
     .help = "The format of the vectors, where content and extension do not tell.", .rare = true,
     .applies = from_vectors},
    {.name = "columns", .field = field<&Settings::columns>(), .stage = Stage::points, .group = "Data",
     .label = "Columns",
     .help = "The columns of a text file that are coordinates, counted from 1 or by name: 2-4,7.", .rare = true,
     .applies = from_file},
    {.name = "field", .field = field<&Settings::field>(), .stage = Stage::points, .group = "Data", .label = "Field",
     .help = "The array to read from an npz, HDF5 or JSON Lines file.", .rare = true, .applies = from_vectors},
    {.name = "header", .field = field<&Settings::header>(), .stage = Stage::points, .group = "Data",
     .label = "Header row",
     .help = "Whether a text file's first row names its columns.", .choices = {"auto", "yes", "no"},
     .words = {"Tell from the file", "First row is names", "First row is data"},
     .rare = true,
     .applies = from_file},
    {.name = "decimal", .field = field<&Settings::decimal>(), .stage = Stage::points, .group = "Data",
     .label = "Decimal mark",
     .help = "The decimal mark of a text file's numbers.", .choices = {"auto", "point", "comma"},
     .words = {"Tell from the file", "Point, as in 1.5", "Comma, as in 1,5"},
     .rare = true,
     .applies = from_file},
    {.name = "encoding", .field = field<&Settings::encoding>(), .stage = Stage::points, .group = "Data",
     .label = "Encoding",
     .help = "The encoding of a text file that is neither UTF-8 nor marked, such as windows-1252.", .rare = true,
     .applies = from_file},
    {.name = "skip-bad-rows", .field = field<&Settings::skip_bad_rows>(), .stage = Stage::points, .group = "Data",
     .label = "Skip rows with nan or inf",
     .help = "Leave out rows that hold nan or inf; the others keep their ids.", .rare = true, .applies = from_file},
    {.name = "query", .field = field<&Settings::query>(), .stage = Stage::one_query, .group = "Queries",
     .label = "Query",
     .help = "Which query is shown, counted from 0.", .range = {0, 1e8}, .slider = {0, 999}},
    {.name = "query-label", .field = field<&Settings::query_label>(), .stage = Stage::one_query, .group = "Queries",
     .label = "Find label",
     .help = "Show the search for the row with this label.", .applies = from_file},
    {.name = "query-id", .field = field<&Settings::query_id>(), .stage = Stage::one_query, .group = "Queries",
     .label = "Find id",
     .help = "Show the search for the stored vector with this id.", .rare = true, .added = true},
    {.name = "expect", .field = field<&Settings::expect>(), .stage = Stage::one_query, .group = "Queries",
     .label = "Expected id",
     .help = "The id of a point that this search should return: it is told, and drawn, why it does not.",
     .rare = true, .added = true},
    {.name = "query-at", .field = field<&Settings::query_at>(), .stage = Stage::one_query, .group = "Queries",
     .label = "Coordinates",
     .help = "Show the search for a query at these coordinates, separated by commas.", .rare = true},
    {.name = "queries", .field = field<&Settings::queries>(SettingKind::file), .stage = Stage::queries,
     .group = "Queries", .label = "Query file",
     .help = "A file of queries. Without one, rows are held out of the vectors.", .applies = from_file},
    {.name = "query-count", .field = field<&Settings::query_count>(), .stage = Stage::queries, .group = "Queries",
     .label = "Measured",
     .help = "How many queries are measured. auto is all of a query file, else 1,000, or a tenth of the rows if "
             "that is less.",
     .range = {0, 1e8}, .slider = {0, 1e5}, .when_zero = "auto", .rare = true},
    {.name = "planted", .field = field<&Settings::planted>(), .stage = Stage::queries, .group = "Queries",
     .label = "Planted within", .symbol = "R",
     .help = "Place each query uniformly within this distance R of a random point.", .range = {0, 1e9},
     .slider = {0, 1.5}, .when_zero = "off", .rare = true},
    {.name = "query-labels", .field = field<&Settings::query_labels>(SettingKind::file), .stage = Stage::queries,
     .group = "Queries", .label = "Query labels",
     .help = "A file with a label for each query.", .rare = true, .applies = from_file},
    {.name = "truth", .field = field<&Settings::truth>(SettingKind::file), .stage = Stage::queries, .group = "Queries",
     .label = "True answers",
     .help = "A file with the ids of each query's true neighbours, in place of exact search.", .rare = true,
     .applies = from_file},
    {.name = "graph", .field = field<&Settings::graph>(), .stage = Stage::graph, .group = "Graph", .label = "Graph",
     .help = graph_help, .choices = of_each_graph(&GraphChoice::name), .words = of_each_graph(&GraphChoice::words),
     .applies = own_graph},
    {.name = "k", .field = field<&Settings::k>(), .stage = Stage::graph, .group = "Graph",
     .label = "Neighbours", .symbol = "k",
     .help = "The number k of local edges of a node; in a pruned graph, the most.", .range = {1, 1e6},
     .slider = {1, 2000},
     .applies = [](const Settings& s) { return graph_reads(s, "k"); }},
    {.name = "approximate", .field = field<&Settings::approximate>(), .stage = Stage::graph, .group = "Graph",
     .label = "Build approximately",
     .help = "Build the whole kNN graph approximately, where the exact one is too slow.", .rare = true,
     .applies = [](const Settings& s) { return graph_reads(s, "approximate"); }},
    {.name = "M", .field = field<&Settings::M>(), .stage = Stage::graph, .group = "Graph",
     .label = "Threshold", .symbol = "M",
     .help = "The M of the threshold graph G(M). Left at 0, the expected degree decides it.", .range = {0, 1e9},
     .slider = {0, 12}, .when_zero = "auto",
     .applies = [](const Settings& s) { return graph_reads(s, "M"); }},
    {.name = "degree", .field = field<&Settings::degree>(), .stage = Stage::graph, .group = "Graph",
     .label = "Mean edges",
     .help = "Sets the threshold so that a node expects this many neighbours. With neither this nor M, it expects 16.",
     .range = {0, 1e6}, .slider = {0, 2000}, .when_zero = "auto",
     .applies = [](const Settings& s) { return graph_reads(s, "degree"); }},
    {.name = "regime", .field = field<&Settings::regime>(), .stage = Stage::graph, .group = "Graph", .label = "Formula",
     .help = "Which of the paper's two formulas turns M into a threshold. auto compares d with log₂ n.",
     .choices = {"auto", "dense", "sparse"},
     .words = {"By the dimension", "For low dimension", "For high dimension"},
     .applies = [](const Settings& s) { return graph_reads(s, "regime"); }},
    {.name = "hnsw-m", .field = field<&Settings::hnsw_m>(), .stage = Stage::graph, .group = "Graph",
     .label = "Edges (M)",
     .help = "HNSW's M: the edges of a node in an upper layer, and half of those in the lowest.", .range = {2, 512},
     .slider = {2, 64}, .applies = [](const Settings& s) { return graph_reads(s, "hnsw-m"); }},
    {.name = "ef-construction", .field = field<&Settings::ef_construction>(), .stage = Stage::graph, .group = "Graph",
     .label = "Build beam",
     .help = "HNSW's efConstruction: the beam of the searches that build it.", .range = {1, 1e4}, .slider = {1, 500},
     .rare = true, .applies = [](const Settings& s) { return graph_reads(s, "ef-construction"); }},
    {.name = "links", .field = field<&Settings::links>(), .stage = Stage::links, .group = "Long links",
     .label = "Links",
     .help = "The number of long links of a node.", .range = {0, 1e4}, .slider = {0, 64}, .from_index = true},
    {.name = "law", .field = field<&Settings::law>(), .stage = Stage::links, .group = "Long links",
     .label = "Links lead",
     .help = "How a link picks its end: by 1/rank among a sample, by 1/rank, by distance^(−d), or uniformly.",
     .choices = {"sampled", "rank", "distance", "uniform"},
     .words = {"Near, in a sample", "Near, by rank", "Near, by distance", "Anywhere"},
     .from_index = true, .applies = has_links},
    {.name = "phi", .field = field<&Settings::phi>(), .stage = Stage::links, .group = "Long links",
     .label = "Sample size", .symbol = "φ",
     .help = "The sampled law ranks n^φ random nodes.", .range = {0.01, 1}, .rare = true, .from_index = true,
     .applies = [](const Settings& s) { return has_links(s) && s.law == LinkLaw::sampled; }},
    {.name = "llf", .field = field<&Settings::llf>(), .stage = Stage::search, .group = "Long links",
     .label = "Long links first", .symbol = "LLF",
     .help = "LLF: try a node's long links, and skip its local edges if any of them entered the beam.",
     .applies = has_links},
    {.name = "long-steps", .field = field<&Settings::long_steps>(), .stage = Stage::search, .group = "Long links",
     .label = "First steps",
     .help = "Use long links in the first S steps only.", .range = {0, 1e6}, .slider = {0, 40}, .when_zero = "all",
     .applies = has_links},
    {.name = "beam", .field = field<&Settings::beam>(), .stage = Stage::search, .group = "Search", .label = "Beam",
     .help = "How many of the nearest nodes seen are kept. 1 is greedy search; for HNSW this is ef. An index "
             "supplies its own, if it has one.",
     .range = {1, 1e5}, .slider = {1, 500}, .from_index = true},
    {.name = "k-factor", .field = field<&Settings::k_factor>(), .stage = Stage::search, .group = "Search",
     .label = "Re-rank ×",
     .help = "In a faiss index that refines, how many times K candidates are re-ranked; at least 1. auto is its own.",
     .range = {0, 1e4}, .slider = {0, 32}, .when_zero = "auto", .rare = true, .added = true, .applies = from_index},
    {.name = "start", .field = field<&Settings::start>(), .stage = Stage::search, .group = "Search", .label = "Start",
     .help = "Where a search begins: random, hemisphere (within 90° of the query), entry, or a node's id. auto is "
             "entry for a graph that has one, else random."},
    {.name = "start-samples", .field = field<&Settings::start_samples>(), .stage = Stage::search, .group = "Search",
     .label = "Starts tried", .symbol = "m",
     .help = "Draw this many starts, m, and begin at the nearest.", .range = {1, 1e6}, .slider = {1, 1000},
     .rare = true},
    {.name = "top", .field = field<&Settings::top>(), .stage = Stage::search, .group = "Search",
     .label = "Answers", .symbol = "K",
     .help = "How many neighbours K are asked for. The beam is at least this wide.", .range = {1, 1e4},
     .slider = {1, 100}},
    {.name = "c", .field = field<&Settings::c>(), .stage = Stage::search, .group = "Search",
     .label = "Tolerance", .symbol = "c",
     .help = "An answer within c·R counts as a success, where R is the planted distance, or else the true nearest's.",
     .range = {1, 100}, .slider = {1, 4}, .rare = true},
    {.name = "distance", .field = field<&Settings::distance>(), .stage = Stage::queries, .group = "Search",
     .label = "Measure along",
     .help = "Whether R and c·R on a sphere are angles or straight lines.", .choices = {"spherical", "euclidean"},
     .words = {"The sphere", "A straight line"},
     .rare = true},
    {.name = "preset", .field = field<&Settings::preset>(), .stage = Stage::reduction, .group = "Speed",
     .label = "Tuning",
     .help = "fast picks the graph, the reduction and the codes from the data, and leaves the beam as the one dial.",
     .choices = {"none", "fast"},
     .words = {"By hand", "Automatic, for speed"}},
    {.name = "reduce", .field = field<&Settings::reduce>(), .stage = Stage::reduction, .group = "Speed",
     .label = "Reduce",
     .help = "Build and walk the graph in fewer dimensions, then re-rank the beam in the original space.",
     .choices = {"none", "pca", "learned"},
     .words = {"Keep all dimensions", "To main axes (PCA)", "By a learned map"},
     .applies = own_graph},
    {.name = "reduce-dim", .field = field<&Settings::reduce_dim>(), .stage = Stage::reduction, .group = "Speed",
     .label = "Reduce to",
     .help = "The number of coordinates that the reduction keeps.", .range = {1, 4096}, .slider = {2, 256},
     .applies = [](const Settings& s) { return own_graph(s) && s.reduce != Reduce::none; }},
    {.name = "map", .field = field<&Settings::map>(SettingKind::file), .stage = Stage::reduction, .group = "Speed",
     .label = "Saved map",
     .help = "Where the learned map is kept: read if the file is there, else trained and saved.", .rare = true,
     .applies = [](const Settings& s) { return own_graph(s) && s.reduce == Reduce::learned; }},
    {.name = "epochs", .field = field<&Settings::epochs>(), .stage = Stage::reduction, .group = "Speed",
     .label = "Epochs",
     .help = "How many passes over its sample the learned map is trained for.", .range = {1, 1000}, .slider = {1, 100},
     .rare = true, .applies = [](const Settings& s) { return own_graph(s) && s.reduce == Reduce::learned; }},
    {.name = "quantize", .field = field<&Settings::quantize>(), .stage = Stage::codes, .group = "Speed",
     .label = "Walk on",
     .help = "Walk on codes of this many bits a coordinate, then re-rank the beam exactly.", .choices = {"none", "8"},
     .words = {"Exact coordinates", "8-bit codes"},
     .when_bare = "8", .applies = own_graph},
    {.name = "threads", .field = field<&Settings::threads>(), .stage = Stage::resources, .group = "Speed",
     .label = "Threads",
     .help = "How many threads work. Results do not depend on it.", .range = {0, 1024}, .slider = {0, 64},
     .when_zero = "all", .rare = true},
    {.name = "cache-mb", .field = field<&Settings::cache_mb>(), .stage = Stage::resources, .group = "Speed",
     .label = "Cache (MB)",
     .help = "The memory in which a lazy graph keeps the lists that it has computed.", .range = {1, 1e6},
     .slider = {16, 16000}, .rare = true},
    {.name = "disk-cache-mb", .field = field<&Settings::disk_cache_mb>(), .stage = Stage::resources, .group = "Speed",
     .label = "Disk cache (MB)",
     .help = "The disk space in which what was computed for a file is kept for later runs; 0 or off keeps nothing.",
     .range = {0, 1e7}, .slider = {0, 64000}, .when_zero = "off", .rare = true},
  };
  // clang-format on
  return table;
}

}  // namespace nearwalk
