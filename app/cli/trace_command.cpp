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

    Json report = {{"query", search_.numbered ? Json(search_.number) : Json()},
                   {"answer", answered ? id_json(points_, trace_.answers.front().node) : Json()},
                   {"answer_distance", answered ? Json(distance(trace_.answers.front().key)) : Json()},
                   {"nearest", id_json(points_, search_.nearest.front().node)},
                   {"nearest_distance", distance(search_.nearest.front().key)},
                   {"found", search_.found()},
                   {"answers", ids(trace_.answers)},
                   {"true_answers", ids(search_.nearest)},
                   {"start", id_json(points_, trace_.start())},
                   {"distances", trace_.probes.size()},
                   {"reranked", trace_.reranked.size()}};
    if (!search_.query_label.empty()) report["query_label"] = search_.query_label;
    if (!points_.labels.empty()) {
      report["answer_label"] = answered ? Json(points_.label(trace_.answers.front().node)) : Json();
      report["nearest_label"] = points_.label(search_.nearest.front().node);
    }
    for (const float value : trace_.query) report["query_at"].push_back(as_printed(value));
    report["starts"] = probes(0);
    report["steps"] = steps();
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

  static const char* name_of(Via via) { return via == Via::start ? "start" : via == Via::long_link ? "long" : "local"; }

  [[nodiscard]] Json probes(std::size_t step) const {
    Json list = Json::array();
    for (const Probe& probe : trace_.probes_of(step)) {
      const bool evicted = probe.evicted != Probe::never;
      list.push_back({{"node", id_json(points_, probe.node)},
                      {"distance", walked_distance(probe.key)},
                      {"via", name_of(probe.via)},
                      {"fate", evicted ? "evicted" : (probe.entered ? "kept" : "rejected")}});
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
  print_warnings(idle_flag_warnings(invocation));
  print_warnings(engine->warnings);
  print_json(TraceReport(search_once(engine, invocation.job)).whole());
}

}  // namespace

Command trace_command() { return {.name = "trace", .summary = "One search, step by step, as JSON.", .run = run_trace}; }

}  // namespace nearwalk
