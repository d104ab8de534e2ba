// Lemma 1: choosing a link among n^φ random nodes changes the chance of each rank beyond n^(1 − φ) by a factor of the
// order of 1/φ.

#include <algorithm>
#include <cmath>

#include "app/experiments/paper_experiments.h"
#include "core/build/long_links.h"
#include "core/runtime/job.h"
#include "core/theory/chances.h"

namespace nearwalk {
namespace {

/// The true ranks of `query_count` links. All are node 0's, under one seed after another, so that one sorting of the
/// points gives every rank.
std::vector<std::int64_t> ranks_of_links(const Settings& settings, const Engine& engine, const Job& job) {
  const Rows source = engine.points->vectors.rows(first_nodes(1));
  const std::vector<Neighbour> sorted = engine.exact->nearest(source, engine.points->size(), job).front();
  std::vector<NodeId> rank_of(sorted.size());
  for (NodeId rank = 0; rank < sorted.size(); ++rank) rank_of[sorted[rank].node] = rank;

  std::vector<std::int64_t> ranks(settings.query_count);
  parallel_for(ranks.size(), 64, job, [&](std::size_t begin, std::size_t end, std::size_t) {
    LongLinkOptions reseeded = paper_parameters(settings).links;
    for (std::size_t draw = begin; draw < end; ++draw) {
      reseeded.seed = settings.seed * 1000 + static_cast<std::int64_t>(draw);
      ranks[draw] = rank_of[long_links(engine.points, reseeded, 0)->of(0, job).front()];
    }
    job.progress("Drawing links", end, ranks.size());
  });
  return ranks;
}

/// A row for each half decade of ranks.
std::vector<Cells> measure_rank_shares(const Settings& settings, Evaluator& evaluator, const Job& job) {
  const std::vector<std::int64_t> ranks = ranks_of_links(settings, *evaluator.build(settings, job), job);
  const std::int64_t n = settings.n;
  const auto sample = static_cast<std::int64_t>(link_sample_size(n, settings.phi, 1));
  std::vector<Cells> rows;
  for (std::int64_t before = 0, last = 0; last < n - 1; before = last) {
    last = std::min<std::int64_t>(n - 1, std::llround(std::pow(10, static_cast<double>(rows.size() + 1) / 2)));
    const auto chance = [&](std::int64_t among) {
      return link_rank_chance(n, among, last) - (before == 0 ? 0 : link_rank_chance(n, among, before));
    };
    const auto seen = std::ranges::count_if(ranks, [&](std::int64_t rank) { return rank > before && rank <= last; });
    const double share = static_cast<double>(seen) / static_cast<double>(ranks.size());
    rows.push_back({std::to_string(before + 1), std::to_string(last), measured_cell(share),
                    measured_cell(chance(sample)), measured_cell(chance(n - 1)), measured_cell(share / chance(n - 1))});
  }
  return rows;
}

Study plan_presampling(const Settings& settings, const ExperimentOptions& options) {
  Settings base = plain_settings(settings, options, {1'000'000, 50'000}, {20'000, 20'000});
  if (base.n < 2) throw InputError("A link needs another node: give an --n of at least 2.");
  base.links = 1;
  Study study{
      .columns = {"n", "phi", "draws", "first_rank", "last_rank", "share", "exact_share", "rank_law_share", "ratio"}};
  for (const double phi : options.chosen.contains("phi") ? std::vector{settings.phi} : std::vector{0.25, 0.5, 0.75}) {
    base.phi = phi;
    study.parts.push_back(
        {base, {std::to_string(base.n), measured_cell(phi), std::to_string(base.query_count)}, measure_rank_shares});
  }
  return study;
}

void add_ratio_curves(Chart& chart, const Table& rows, const std::string& phi) {
  const std::size_t category = chart.series.size() / 2;
  Series exact{.category = category, .reference = true};
  Series measured{.name = "φ = " + phi, .mark = Mark::points, .category = category};
  for (const Cells& row : rows.rows) {
    const double rank = std::sqrt(rows.number(row, "first_rank") * rows.number(row, "last_rank"));
    const double by_rank = rows.number(row, "rank_law_share");
    const Interval share =
        wilson_interval(rows.number(row, "share"), static_cast<std::size_t>(rows.number(row, "draws")));
    exact.points.push_back({rank, rows.number(row, "exact_share") / by_rank});
    measured.points.push_back({rank, rows.number(row, "ratio"), {}, Span{share.low / by_rank, share.high / by_rank}});
  }
  chart.series.insert(chart.series.end(), {exact, measured});
}

Summary summarise_presampling(Table& table) {
  Chart chart{"What pre-sampling does to the chance of a link",
              {.title = "Rank of the link's end", .log = true},
              {.title = "Chance, as a multiple of the rank law's", .least = 0}};
  Summary summary{.footnote =
                      fmt::format("n = {}; {} links for each φ. Dashed: the exact law. Bars are 95% intervals.",
                                  table.text(table.rows.front(), "n"), table.text(table.rows.front(), "draws"))};
  for (const std::string& phi_text : table.distinct("phi")) {
    const Table rows = table.where("phi", phi_text);
    add_ratio_curves(chart, rows, phi_text);
    const double phi = rows.number(rows.rows.front(), "phi");
    const double knee = std::pow(rows.number(rows.rows.front(), "n"), 1 - phi);
    chart.rules.push_back({.vertical = false, .at = 1 / phi, .label = "1/" + phi_text});
    double share = 0;
    double by_rank = 0;
    for (const Cells& row : rows.rows) {
      if (rows.number(row, "first_rank") < knee) continue;
      share += rows.number(row, "share");
      by_rank += rows.number(row, "rank_law_share");
    }
    if (by_rank == 0) continue;
    summary.findings.push_back(
        fmt::format("φ = {}: ranks beyond n^(1 − φ) = {:.0f} are {:.2f} times as likely as under the "
                    "rank law; 1/φ is {:.2f}.",
                    phi_text, knee, share / by_rank, 1 / phi));
  }
  summary.charts = {chart};
  return summary;
}

}  // namespace

Experiment presampling_experiment() {
  return {.name = "presampling",
          .summary = "Lemma 1: the ranks of links chosen among n^φ random nodes, against the rank law.",
          .takes = {"n", "phi", "query-count"},
          .plan = plan_presampling,
          .summarise = summarise_presampling};
}

}  // namespace nearwalk
