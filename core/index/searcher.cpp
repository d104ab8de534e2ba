#include "core/index/searcher.h"

#include <algorithm>
#include <numeric>

#include "core/index/search_graph.h"
#include "core/space/random.h"

namespace nearwalk {

WalkOptions walk_options(const Index& index, const SearchOptions& options) {
  WalkOptions walk{.long_links_first = options.long_links_first, .long_steps = options.long_steps};
  if (options.start == StartRule::entry && index.graph->entry)
    walk.top_layer = static_cast<int>(index.graph->upper.size());
  walk.set_width(options.beam, options.top, index.rules);
  return walk;
}

void choose_starts(const Index& index, const SearchOptions& options, Point query, std::size_t number,
                   std::vector<NodeId>& starts, const Job& job) {
  starts.clear();
  if (options.start == StartRule::node) return starts.push_back(options.start_node);
  if (const auto entry = index.graph->entry; entry && options.start == StartRule::entry)
    return starts.push_back(*entry);
  const Dataset& points = *index.points;
  Random random(options.seed, Purpose::start, number);
  const auto draw = [&] { return static_cast<NodeId>(random.below(points.size())); };
  const auto is_barred = [&](NodeId node) {
    return options.start == StartRule::hemisphere &&
           std::inner_product(query.begin(), query.end(), points.vectors.peek(node).begin(), 0.0) <= 0;
  };
  // A hemisphere may hold no point at all, as beside a single cluster; any node must do then.
  constexpr int most_draws = 1000;
  for (std::size_t sample = 0; sample < options.start_samples; ++sample) {
    job.check();
    NodeId node = draw();
    for (int draws = 1; draws < most_draws && is_barred(node); ++draws) node = draw();
    starts.push_back(node);
  }
}

QueryPlacer::QueryPlacer(const Index& index) : walked_(index.codes ? *index.codes : *index.mapped) {
  if (index.coded_reduction) {
    coded_.emplace(*index.reduction, *index.coded_reduction);
  } else if (index.reduction) {
    plain_.emplace(*index.reduction);
  }
}

Searcher::Searcher(const Index& index, const SearchOptions& options)
    : options(options),
      index_(index),
      place_(index),
      computer_(place_.computer()),
      walk_({}, VisitedBits(index.points->size())) {}

template <class Observer>
void Searcher::run(Point query, std::size_t number, Observer& observer, const Job& job) {
  choose_starts(index_, options, query, number, nodes_, job);
  computer_->set_query(place_(query));
  SearchGraph graph(index_, *computer_, job, &walk_.beam());
  walk_.set_options(walk_options(index_, options));
  walk_.run(graph, nodes_, observer);

  ranked_.clear();
  for (const Beam::Entry& entry : walk_.beam().entries()) {
    if (entry.counts) ranked_.push_back({entry.key, entry.node});
  }
  if (index_.estimates()) {
    nodes_.resize(ranked_.size());
    keys_.resize(ranked_.size());
    std::ranges::transform(ranked_, nodes_.begin(), &Neighbour::node);
    index_.points->keys(query, nodes_, keys_.data());
    for (std::size_t i = 0; i < ranked_.size(); ++i) ranked_[i].key = keys_[i];
    std::ranges::sort(ranked_);
  }
  outcome_.answers.assign(ranked_.data(), ranked_.data() + std::min(options.top, ranked_.size()));
  outcome_.steps = walk_.steps();
  outcome_.distances = walk_.distances();
  outcome_.reranked = index_.estimates() ? ranked_.size() : 0;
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
  if (index_.estimates()) trace.reranked = ranked_;
  trace.answers = outcome_.answers;
  return trace;
}

}  // namespace nearwalk
