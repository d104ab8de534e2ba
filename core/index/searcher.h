#pragma once

#include "core/index/index.h"
#include "core/search/plain_beam.h"
#include "core/space/allowed.h"

namespace nearwalk {

enum class StartRule {
  entry,  ///< The graph's, by way of its upper layers. A graph without one starts at random.
  node,
  random,
  hemisphere,  ///< At random within 90° of the query.
};

struct SearchOptions {
  std::size_t beam = 1;
  std::size_t top = 1;
  bool long_links_first = false;
  std::size_t long_steps = 0;  ///< See WalkOptions.
  StartRule start = StartRule::entry;
  NodeId start_node = 0;
  std::size_t start_samples = 1;
  std::int64_t seed = 1;
  double factor = 0;  ///< Takes the place of Reranking::factor, unless it is 0.
  /// By their numbers, the lengths that the queries were given at, which decide how a library rounds them.
  std::shared_ptr<const std::vector<double>> query_lengths;
  std::shared_ptr<const Allowed> allowed;  ///< Null without a filter.
  Filtering filtering = Filtering::automatic;

  [[nodiscard]] bool passes(NodeId node) const { return !allowed || allowed->passes[node]; }
  /// The rule in force. Without a filter it is `beam`, which then changes nothing, unless a scan is asked for.
  [[nodiscard]] Filtering rule(const Index& index) const {
    if (filtering == Filtering::scan || (allowed && allowed->nodes.empty())) return Filtering::scan;
    return !allowed ? Filtering::beam : filtering == Filtering::automatic ? index.rules.filtering : filtering;
  }
  [[nodiscard]] double length_of(std::size_t number) const {
    return query_lengths && number < query_lengths->size() ? (*query_lengths)[number] : 1;
  }
};

/// How many of the best by the walk's own keys go on to be answers, or to be re-ranked.
[[nodiscard]] std::size_t candidate_count(const Index& index, const SearchOptions& options);

[[nodiscard]] WalkOptions walk_options(const Index& index, const SearchOptions& options);

/// Replaces `starts` with those of the query, as it is before any reduction, that has this number.
void choose_starts(const Index& index, const SearchOptions& options, Point query, std::size_t number,
                   std::vector<NodeId>& starts, const Job& job);

struct Outcome {
  std::vector<Neighbour> answers;  ///< The best K, distinct, in the index's order but with true keys.
  std::size_t steps = 0;
  std::size_t distances = 0;  ///< Computed by the walk; re-ranking is counted apart.
  std::size_t reranked = 0;
};

/// Gives queries to the walk as an index needs them: through its reduction, and against its codes.
class QueryPlacer {
 public:
  explicit QueryPlacer(const Index& index);
  [[nodiscard]] std::unique_ptr<DistanceComputer> computer() const { return index_.walked()->computer(); }
  /// The result is valid until the next call. `length` is what the query was divided by.
  Point operator()(Point query, double length = 1);

 private:
  const Index& index_;
  std::vector<float> rounded_;
  std::optional<QueryMap> plain_;
  std::optional<CodedMap> coded_;
};

/// A whole search of any index: choose the starts, walk, and rank the beam. The index must outlive it, and each thread
/// needs its own. A query's `number` decides its random start.
class Searcher {
 public:
  Searcher(const Index& index, const SearchOptions& options);

  /// The outcome is valid until the next search.
  const Outcome& search(Point query, std::size_t number, const Job& job);
  /// The same search, written down.
  [[nodiscard]] Trace trace(Point query, std::size_t number, const Job& job);
  /// What a search would answer whose walk had measured these nodes, and no others.
  const Outcome& answer_among(std::span<const NodeId> nodes, Point query, std::size_t number);

  SearchOptions options;  ///< They may be changed between searches.

 private:
  template <class Observer>
  void run(Point query, std::size_t number, Observer& observer, const Job& job);
  template <class Observer>
  void walk_plainly(const WalkOptions& way, Observer& observer);
  template <class Observer>
  void walk(const WalkOptions& way, Observer& observer, const Job& job);
  void add_candidate(Neighbour candidate);
  void measure_again(const Dataset& on, Point query, std::vector<Neighbour>& neighbours);
  void rank(Point query);

  const Index& index_;
  QueryPlacer place_;
  std::unique_ptr<DistanceComputer> computer_;
  const StoredEdges* plain_edges_;  ///< Null unless a PlainSearchGraph can stand for the index.
  // Each is made when it is first needed.
  std::optional<Walk<VisitedBits>> walk_;
  std::optional<Walk<VisitedBits, PlainBeam>> plain_walk_;
  std::vector<NodeId> nodes_;
  std::vector<float> keys_;
  std::vector<Neighbour> ranked_;
  Point placed_;
  Outcome outcome_;
};

/// An index that holds ready every list of its lazy edges which some searches need.
struct PreparedIndex : Index {
  std::size_t bytes = 0;  ///< Of those lists.
};

/// Walks for the queries `first` … `last − 1` in lockstep, so that the lists which lazy edges must compute for a step
/// of all of them are computed in one pass. If they outgrow the memory, it is an InputError.
[[nodiscard]] PreparedIndex walk_in_lockstep(const Index& index, const SearchOptions& options, const Dataset& queries,
                                             std::size_t first, std::size_t last, const Job& job);

/// About the least memory that one query takes in lockstep: its starts, and the lists of a full beam.
/// If even that does not fit, it is an InputError.
[[nodiscard]] std::size_t least_bytes_in_lockstep(const Index& index, const SearchOptions& options, const Job& job);

}  // namespace nearwalk
