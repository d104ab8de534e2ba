#include "core/index/searcher.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "core/index/search_graph.h"
#include "core/space/random.h"
#include "core/space/shortlist.h"

namespace nearwalk {

namespace {

/// Gathers the best of all that a walk measures in layer 0, apart from its beam, and tells another observer the rest.
template <class Observer>
class AnswerHeap {
 public:
  AnswerHeap(Observer& next, std::vector<Neighbour>& heap, const Index& index, const SearchOptions& options,
             bool from_above)
      : next_(next),
        heap_(heap),
        index_(index),
        options_(options),
        room_(candidate_count(index, options)),
        above_(from_above) {}

  void expand(NodeId node, int layer) {
    if (above_ && layer == 0) add(carried_);
    above_ = layer > 0;
    next_.expand(node, layer);
  }
  void probe(Neighbour measured, Via via, bool entered) {
    if (!above_) add(measured);
    if (entered) carried_ = measured;
    next_.probe(measured, via, entered);
  }
  void evict(NodeId node) { next_.evict(node); }
  void skip_local_edges() { next_.skip_local_edges(); }

 private:
  void add(Neighbour measured) {
    index_.graph->for_each_held(measured.node, [&](NodeId row) {
      if (options_.passes(row) && !index_.points->is_deleted(row)) add_row({measured.key, row});
    });
  }

  void add_row(Neighbour measured) {
    if (heap_.size() == room_) {
      if (!(measured.key < heap_.front().key)) return;
      std::ranges::pop_heap(heap_);
      heap_.pop_back();
    }
    heap_.push_back(measured);
    std::ranges::push_heap(heap_);
  }

  Observer& next_;
  std::vector<Neighbour>& heap_;
  const Index& index_;
  const SearchOptions& options_;
  std::size_t room_;
  bool above_;
  Neighbour carried_;
};

/// As faiss's NSG does. It seeds its generator anew for each query.
void fill_beam(const Index& index, NodeId entry, std::size_t width, std::vector<NodeId>& starts, const Job& job) {
  const NodeList ends = index.graph->local->of(entry, job);
  const std::size_t size = index.points->size();
  starts.assign(ends.data(), ends.data() + std::min(width, ends.size()));
  if (starts.size() == width) return;
  NodeSet seen;
  for (const NodeId node : starts) seen.insert(node);
  for (std::mt19937 random(0x1234); starts.size() < std::min(width, size);) {
    if (const auto node = static_cast<NodeId>(random() % size); seen.insert(node)) starts.push_back(node);
  }
}

/// K, or as many as a library asks its inner index for.
std::size_t answers_asked_of_walk(const Index& index, const SearchOptions& options) {
  if (index.reranking.of != Reranking::Of::best) return options.top;
  const auto factor = static_cast<float>(options.factor > 0 ? options.factor : index.reranking.factor);
  return static_cast<std::size_t>(static_cast<float>(options.top) * factor);
}

const StoredEdges* plain_edges_of(const Index& index) {
  const bool plain = index.rules == SearchRules{} && !index.links && index.graph->upper.empty() &&
                     index.points->deleted.empty() && index.points->size() < PlainBeam::most_nodes;
  return plain ? dynamic_cast<const StoredEdges*>(index.graph->local.get()) : nullptr;
}

}  // namespace

std::size_t candidate_count(const Index& index, const SearchOptions& options) {
  const bool whole_beam = index.estimates() && index.reranking.of == Reranking::Of::beam;
  return whole_beam ? std::max(options.beam, options.top) : answers_asked_of_walk(index, options);
}

WalkOptions walk_options(const Index& index, const SearchOptions& options) {
  WalkOptions walk{.long_links_first = options.long_links_first, .long_steps = options.long_steps};
  if (options.start == StartRule::entry && index.graph->entry)
    walk.top_layer = static_cast<int>(index.graph->upper.size());
  const Filtering rule = options.rule(index);
  SearchRules rules = index.rules;
  // A library's way of stopping goes with its way of filtering.
  if (options.allowed && rule != Filtering::answers && rule != Filtering::after && rules.ties == Ties::as_faiss)
    rules = hnswlib_rules;
  walk.set_width(options.beam, answers_asked_of_walk(index, options), rules);
  if (rule == Filtering::scan) walk = {.beam = candidate_count(index, options), .step_limit = 1};
  return walk;
}

void choose_starts(const Index& index, const SearchOptions& options, Point query, std::size_t number,
                   std::vector<NodeId>& starts, const Job& job) {
  starts.clear();
  if (options.rule(index) == Filtering::scan) {
    starts = options.allowed ? options.allowed->nodes : first_nodes(index.points->size());
    if (!options.allowed) std::erase_if(starts, [&](NodeId node) { return index.points->is_deleted(node); });
    for (NodeId& node : starts) node = index.graph->holder_of(node);
    if (starts.empty()) starts.push_back(index.graph->entry.value_or(0));  // A trace must begin somewhere.
    return;
  }
  if (options.start == StartRule::node) return starts.push_back(index.graph->holder_of(options.start_node));
  if (const auto entry = index.graph->entry; entry && options.start == StartRule::entry) {
    if (index.rules.starts_full) return fill_beam(index, *entry, walk_options(index, options).beam, starts, job);
    starts = index.graph->starts;
    if (starts.empty()) starts.push_back(*entry);
    return;
  }
  const Dataset& points = *index.points;
  Random random(options.seed, Purpose::start, number);
  const auto draw = [&] { return static_cast<NodeId>(random.below(points.size())); };
  const auto is_barred = [&](NodeId node) {
    return index.graph->lacks(node) ||
           (options.start == StartRule::hemisphere &&
            std::inner_product(query.begin(), query.end(), points.vectors.peek(node).begin(), 0.0) <= 0);
  };
  // A hemisphere may hold no point at all, as beside a single cluster; any node must do then.
  constexpr int most_draws = 1000;
  for (std::size_t sample = 0; sample < options.start_samples; ++sample) {
    job.check();
    NodeId node = draw();
    for (int draws = 1; draws < most_draws && is_barred(node); ++draws) node = draw();
    starts.push_back(index.graph->holder_of(node));
  }
}

QueryPlacer::QueryPlacer(const Index& index) : index_(index) {
  if (index.coded_reduction) {
    coded_.emplace(*index.reduction, *index.coded_reduction);
  } else if (index.reduction) {
    plain_.emplace(*index.reduction);
  }
}

Point QueryPlacer::operator()(Point query, double length) {
  const Point mapped = coded_ ? (*coded_)(query) : plain_ ? (*plain_)(query) : query;
  if (!index_.round_query) return mapped;
  rounded_.resize(mapped.size());
  std::ranges::transform(mapped, rounded_.begin(), [&](float value) { return static_cast<float>(value * length); });
  index_.round_query(rounded_);
  return rounded_;
}

Searcher::Searcher(const Index& index, const SearchOptions& options)
    : options(options),
      index_(index),
      place_(index),
      computer_(place_.computer()),
      plain_edges_(plain_edges_of(index)) {}

template <class Observer>
void Searcher::run(Point query, std::size_t number, Observer& observer, const Job& job) {
  choose_starts(index_, options, query, number, nodes_, job);
  computer_->set_query(placed_ = place_(query, options.length_of(number)));
  const WalkOptions way = walk_options(index_, options);
  ranked_.clear();
  // In a wider beam an insertion is quicker by halving, and a search takes long enough to need cancelling.
  constexpr std::size_t widest_plain_beam = 512;
  if (plain_edges_ != nullptr && !options.allowed && options.filtering != Filtering::scan &&
      way.beam <= widest_plain_beam) {
    job.check();
    walk_plainly(way, observer);
  } else {
    walk(way, observer, job);
  }
  rank(query);
}

template <class Observer>
void Searcher::walk_plainly(const WalkOptions& way, Observer& observer) {
  auto& walk = plain_walk_ ? *plain_walk_ : plain_walk_.emplace(way, VisitedBits(index_.points->size()));
  PlainSearchGraph graph(*plain_edges_, *computer_, walk.beam());
  walk.set_options(way);
  vectorised([&] { walk.run(graph, nodes_, observer); });
  walk.beam().append_to(ranked_);
  outcome_.steps = walk.steps();
  outcome_.distances = walk.distances();
}

template <class Observer>
void Searcher::walk(const WalkOptions& way, Observer& observer, const Job& job) {
  auto& walk = walk_ ? *walk_ : walk_.emplace(way, VisitedBits(index_.points->size()));
  SearchGraph graph(index_, options, *computer_, job, &walk.beam());
  walk.set_options(way);
  const Filtering rule = options.rule(index_);
  if (rule == Filtering::answers || (way.ties.order == Ties::as_faiss && rule != Filtering::after)) {
    AnswerHeap gathering(observer, ranked_, index_, options, way.top_layer > 0);
    walk.run(graph, nodes_, gathering);
    std::ranges::sort(ranked_);
  } else {
    walk.run(graph, nodes_, observer);
    for (const Beam::Entry& entry : walk.beam().entries()) {
      if (entry.counts) add_candidate({entry.key, entry.node});
    }
  }
  outcome_.steps = walk.steps();
  outcome_.distances = walk.distances();
}

void Searcher::add_candidate(Neighbour candidate) {
  if (!index_.rules.keeps_deleted && !options.allowed) return ranked_.push_back(candidate);
  index_.graph->for_each_held(candidate.node, [&](NodeId row) {
    if (!index_.points->is_deleted(row) && options.passes(row)) ranked_.push_back({candidate.key, row});
  });
}

void Searcher::measure_again(const Dataset& on, Point query, std::vector<Neighbour>& neighbours) {
  nodes_.resize(neighbours.size());
  keys_.resize(neighbours.size());
  std::ranges::transform(neighbours, nodes_.begin(), &Neighbour::node);
  on.keys(query, nodes_, keys_.data());
  for (std::size_t i = 0; i < neighbours.size(); ++i) neighbours[i].key = keys_[i];
}

/// From `ranked_`, which is in the order of the walk's keys, to the answers.
void Searcher::rank(Point query) {
  const Reranking& reranking = index_.reranking;
  const Dataset& points = *index_.points;
  ranked_.resize(std::min(ranked_.size(), candidate_count(index_, options)));
  const bool again = reranking.of == Reranking::Of::beam ? index_.estimates() : reranking.of == Reranking::Of::best;
  if (again) {
    measure_again(reranking.vectors ? *reranking.vectors : points, reranking.after_reduction ? placed_ : query,
                  ranked_);
    // Only a trace needs the order beyond the answers, and it can find that from true keys.
    const std::size_t ordered = reranking.vectors ? ranked_.size() : std::min(options.top, ranked_.size());
    std::partial_sort(ranked_.data(), ranked_.data() + ordered, ranked_.data() + ranked_.size(), comes_before);
  } else if (index_.rules.ties == Ties::lower_id) {
    std::ranges::sort(ranked_, {}, [&](Neighbour one) { return std::pair(one.key, points.id(one.node)); });
  }
  outcome_.reranked = again ? ranked_.size() : 0;
  const bool true_keys = again ? !reranking.vectors : !index_.estimates();
  if (!true_keys) measure_again(points, query, ranked_);
  outcome_.answers.assign(ranked_.data(), ranked_.data() + std::min(options.top, ranked_.size()));
}

const Outcome& Searcher::answer_among(std::span<const NodeId> nodes, Point query, std::size_t number) {
  computer_->set_query(placed_ = place_(query, options.length_of(number)));
  keys_.resize(nodes.size());
  computer_->measure(nodes, keys_.data());
  ranked_.clear();
  for (std::size_t i = 0; i < nodes.size(); ++i) ranked_.push_back({keys_[i], nodes[i]});
  std::ranges::sort(ranked_);
  rank(query);
  return outcome_;
}

const Outcome& Searcher::search(Point query, std::size_t number, const Job& job) {
  NoObserver nobody;
  run(query, number, nobody, job);
  return outcome_;
}

Trace Searcher::trace(Point query, std::size_t number, const Job& job) {
  Trace trace{.query = {query.begin(), query.end()}};
  Recorder recorder(trace);
  run(query, number, recorder, job);
  index_.points->vectors.require_intact();
  index_.walked()->vectors.require_intact();
  if (outcome_.reranked > 0) trace.reranked = ranked_;
  if (!index_.reranking.vectors) std::ranges::sort(trace.reranked);
  trace.answers = outcome_.answers;
  return trace;
}

}  // namespace nearwalk
