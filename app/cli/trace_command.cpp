#include <array>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/engine/one_search.h"
#include "core/engine/pipeline.h"

namespace nearwalk {
namespace {

/// One search as JSON, in the ids and distances that users know.
class TraceReport {
 public:
  using Json = nlohmann::ordered_json;

  explicit TraceReport(const OneSearch& search)
      : search_(search), trace_(search.trace), points_(*search.engine->points) {}

  [[nodiscard]] Json whole() const {
    const bool answered = !trace_.answers.empty();
    const bool has_truth = !search_.nearest.empty();

    Json report = {{"query", search_.numbered ? Json(search_.number) : Json()},
                   {"answer", answered ? id_json(points_, trace_.answers.front().node) : Json()},
                   {"answer_distance", answered ? Json(distance(trace_.answers.front().key)) : Json()},
                   {"nearest", has_truth ? id_json(points_, search_.nearest.front().node) : Json()},
                   {"nearest_distance", has_truth ? Json(distance(search_.nearest.front().key)) : Json()},
                   {"found", search_.found()},
                   {"answers", ids(trace_.answers)},
                   {"true_answers", ids(search_.nearest)},
                   {"start", id_json(points_, trace_.start())},
                   {"distances", trace_.probes.size()},
                   {"reranked", trace_.reranked.size()}};
    if (!search_.query_label.empty()) report["query_label"] = search_.query_label;
    if (!points_.labels.empty()) {
      report["answer_label"] = answered ? Json(points_.label(trace_.answers.front().node)) : Json();
      report["nearest_label"] = has_truth ? Json(points_.label(search_.nearest.front().node)) : Json();
    }
    for (const float value : trace_.query) report["query_at"].push_back(as_printed(value));
    report["starts"] = probes(0);
    report["steps"] = steps();
    if (search_.insertion) add_insertion(*search_.insertion, report);
    return report;
  }

 private:
  [[nodiscard]] double distance(float key) const {
    return as_printed(static_cast<float>(distance_of_key(points_.metric, key)));
  }
  [[nodiscard]] double walked_distance(float key) const {
    return as_printed(static_cast<float>(distance_of_key(search_.engine->walked()->metric, key)));
  }

  [[nodiscard]] Json ids(const std::vector<Neighbour>& neighbours) const {
    Json list = Json::array();
    for (const Neighbour& neighbour : neighbours) list.push_back(id_json(points_, neighbour.node));
    return list;
  }

  [[nodiscard]] Json ids(const std::vector<NodeId>& nodes) const {
    Json list = Json::array();
    for (const NodeId node : nodes) list.push_back(id_json(points_, node));
    return list;
  }

  void add_insertion(const Insertion& insertion, Json& report) const {
    if (insertion.position == 0) report["starts"] = report["steps"] = Json::array();
    report.update({{"insert", id_json(points_, insertion.node)},
                   {"inserted", insertion.position},
                   {"level", insertion.level},
                   {"kept", insertion.layers.empty() ? Json::array() : ids(insertion.layers.back().kept)},
                   {"layers", Json::array()}});
    for (const Insertion::Layer& layer : insertion.layers) {
      Json told = {
          {"layer", layer.layer}, {"kept", ids(layer.kept)}, {"candidates", Json::array()}, {"reverse", Json::array()}};
      for (const auto& [candidate, covered_by] : layer.judgements) {
        told["candidates"].push_back({{"node", id_json(points_, candidate.node)},
                                      {"distance", walked_distance(candidate.key)},
                                      {"kept", !covered_by},
                                      {"covered_by", covered_by ? id_json(points_, *covered_by) : Json()}});
      }
      for (const Insertion::Reverse& reverse : layer.reverses)
        told["reverse"].push_back(
            {{"node", id_json(points_, reverse.from)}, {"kept", reverse.kept}, {"displaced", ids(reverse.displaced)}});
      report["layers"].push_back(std::move(told));
    }
  }

  static const char* name_of(Via via) {
    return std::array{"start", "local", "long", "two-hop"}.at(static_cast<std::size_t>(via));
  }

  [[nodiscard]] Json probes(std::size_t step) const {
    Json list = Json::array();
    for (const Probe& probe : trace_.probes_of(step)) {
      const bool evicted = probe.evicted != Probe::never;
      list.push_back({{"node", id_json(points_, probe.node)},
                      {"distance", walked_distance(probe.key)},
                      {"via", name_of(probe.via)},
                      {"fate", evicted ? "evicted" : (probe.entered ? "kept" : "rejected")}});
      if (search_.engine->search.allowed) list.back()["allowed"] = search_.engine->search.passes(probe.node);
      if (evicted) list.back()["evicted_in"] = probe.evicted;
    }
    return list;
  }

  [[nodiscard]] Json steps() const {
    Json list = Json::array();
    for (const Step& step : trace_.steps) {
      const std::size_t number = list.size() + 1;
      list.push_back({{"node", id_json(points_, step.node)},
                      {"distance", distance(points_.key(trace_.query, step.node))},
                      {"via", name_of(trace_.probes[step.found_by].via)},
                      {"layer", step.layer},
                      {"skipped_local", step.skipped_local},
                      {"beam", ids(trace_.beam_after(number))},
                      {"probes", probes(number)}});
    }
    return list;
  }

  const OneSearch& search_;
  const Trace& trace_;
  const Dataset& points_;
};

void run_trace(const Invocation& invocation) {
  const auto engine = Pipeline().build(invocation.settings, invocation.job);
  print_warnings(idle_flag_warnings(invocation, engine->settings));
  print_warnings(engine->warnings);
  print_json(TraceReport(search_once(engine, invocation.job)).whole());
}

}  // namespace

Command trace_command() { return {.name = "trace", .summary = "One search, step by step, as JSON.", .run = run_trace}; }

}  // namespace nearwalk
