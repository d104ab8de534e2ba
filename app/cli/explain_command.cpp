#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/terminal.h"
#include "core/diagnose/explanation.h"
#include "core/diagnose/failure_map.h"
#include "core/diagnose/graph_report.h"
#include "core/diagnose/losses.h"
#include "core/diagnose/suspects.h"
#include "core/diagnose/worst_queries.h"
#include "core/engine/pipeline.h"
#include "core/settings/setting.h"

namespace nearwalk {
namespace {

/// The diagnosis as JSON, in the ids and distances that users know.
class DiagnosisReport {
 public:
  using Json = nlohmann::ordered_json;

  DiagnosisReport(std::shared_ptr<const Engine> engine, const Job& job)
      : engine_(std::move(engine)), points_(*engine_->points), job_(job) {}

  [[nodiscard]] Json of_search(const OneSearch& search) const {
    const Explanation told = explain(search, job_);

    Json report = verdict(search.numbered ? std::optional(search.number) : std::nullopt, search.query_label, told);
    report["explanation"] = joined(explanation_in_words(search, told));
    report["beam"] = engine_->settings.beam;
    report["distances"] = search.trace.probes.size();
    report["distances_needed"] = or_null(told.beam.distances);
    report["start"] = id_json(points_, search.trace.start());
    report["origin"] = id_json(points_, told.origin);
    report["answer"] = search.trace.answers.empty() ? Json() : id_json(points_, search.trace.answers.front().node);
    report["nearest"] = search.nearest.empty() ? Json() : id_json(points_, search.nearest.front().node);
    report["stop"] = place(told.stop);
    report["target"] = place(told.target);
    report["target"]["rank"] = told.target_rank;
    report["target"]["incoming"] = or_null(told.incoming);
    if (search.nearest.empty()) report["target"] = nullptr;
    report["hill"] = told.hill ? place(told.path[*told.hill]) : Json();
    if (told.hill) report["hill"]["height"] = rounded(distance(told.path[*told.hill].key) - distance(told.beam_edge));
    report["path"] = Json::array();
    for (std::size_t at = 0; at < told.path.size(); ++at) {
      report["path"].push_back(place(told.path[at]));
      report["path"].back()["walked"] = at < told.walked;
    }
    return report;
  }

  [[nodiscard]] Json of_graph() const {
    const GraphReport graph = report_graph(*engine_, job_);
    Json hubs = Json::array();
    for (const Hub& hub : graph.hubs)
      hubs.push_back({{"node", id_json(points_, hub.node)}, {"in_degree", hub.in_degree}});
    Json groups = Json::array();
    for (const auto& group : first_few(graph.duplicates)) groups.push_back(ids(first_few(group), points_));
    return {{"explanation", joined(report_in_words(graph, *engine_))},
            {"nodes", graph.nodes},
            {"edges", graph.edges},
            {"deleted", graph.deleted},
            {"layers", graph.layer_sizes},
            {"unreachable", counted(graph.unreachable)},
            {"no_incoming", counted(graph.no_incoming)},
            {"no_outgoing", counted(graph.no_outgoing)},
            {"components", sized(graph.components)},
            {"strong_components", sized(graph.strong_components)},
            {"duplicates", {{"count", graph.duplicate_count()}, {"groups", groups}}},
            {"repeated_ids", graph.repeated_ids.size()},
            {"in_degrees", graph.in_degrees},
            {"in_degree_skewness", rounded(graph.in_degree_skewness)},
            {"hubs", hubs}};
  }

  [[nodiscard]] static Json of_map(const FailureMap& map) {
    return {
        {"explanation", map.caption}, {"tried", map.tried()}, {"failed", map.failed.size()}, {"sampled", map.sampled}};
  }

  [[nodiscard]] Json of_absence(const Absence& absence) const {
    Json report = {{"explanation", absence.sentence},
                   {"returned", absence.reason == Absence::Reason::returned},
                   {"cause", absence.name()}};
    report.update(place(absence.loss.neighbour));
    report.update({{"rank", absence.loss.rank}, {"beam_needed", or_null(absence.loss.beam)}});
    return report;
  }

  [[nodiscard]] Json of_filter(const Evaluation& evaluation) const {
    const FilterReport filter = report_filter(*engine_, job_);
    const bool found = !filter.islands.empty() || filter.allowed == 0;
    return {{"explanation", filter.in_words(&evaluation)},
            {"allowed", filter.allowed},
            {"short_answers", evaluation.short_answers},
            {"islands", found ? sized(filter.islands) : Json()},
            {"two_hop_islands", found ? sized(filter.two_hop_islands) : Json()}};
  }

  void add_losses(const Losses& losses, Json& report) const {
    report["losses"] = losses_json(losses);
    report["loss_summary"] = {{"explanation", losses.in_words()},         {"queries", losses.queries},
                              {"neighbours", losses.neighbours},          {"beam_median", or_null(losses.beam_for(50))},
                              {"beam_p90", or_null(losses.beam_for(90))}, {"beam_max", or_null(losses.beam_for(100))}};
    report["lost"] = Json::array();
    std::array<std::size_t, loss_stage_names.size()> listed{};
    for (const Loss& loss : losses.lost) {
      const auto stage = static_cast<std::size_t>(loss.stage);
      if (++listed[stage] > (losses.queries > 1 ? 10 : most_listed)) continue;
      Json& entry = report["lost"].emplace_back(place(loss.neighbour));
      entry.update({{"query", losses.queries > 1 ? Json(loss.query) : report["query"]},
                    {"rank", loss.rank},
                    {"stage", loss_stage_names[stage]},
                    {"beam_needed", or_null(loss.beam)}});
    }
  }

  /// Explains the worst of the queries that missed.
  void add_worst(const Evaluation& evaluation, std::size_t count, Json& report) const {
    const MissSurvey survey = survey_misses(*engine_, evaluation, count, job_);
    Json causes = Json::object();
    for (const auto& [cause, often] : survey.causes()) causes[std::string(cause_name(cause))] = often;
    report["misses"] = {{"explanation", survey.in_words()},
                        {"queries", survey.queries},
                        {"recall", evaluation.recall},
                        {"count", survey.misses},
                        {"explained", survey.worst.size()},
                        {"causes", causes},
                        {"beam_median", or_null(survey.beam_for(50))},
                        {"beam_p90", or_null(survey.beam_for(90))},
                        {"beam_max", or_null(survey.beam_for(100))}};
    report["worst"] = Json::array();
    for (const ExplainedMiss& miss : survey.worst) {
      report["worst"].push_back(verdict(miss.query, engine_->queries->label(miss.query), miss.explanation));
    }
  }

 private:
  static constexpr std::size_t most_listed = 100;

  template <class T>
  static std::span<const T> first_few(const std::vector<T>& all) {
    return std::span(all).first(std::min(all.size(), most_listed));
  }
  static Json or_null(std::optional<std::size_t> value) { return value ? Json(*value) : Json(); }
  static double rounded(double value) { return as_printed(static_cast<float>(value)); }
  [[nodiscard]] double distance(float key) const { return distance_of_key(points_.metric, key); }

  static std::string joined(const std::vector<std::string>& sentences) {
    return fmt::format("{}", fmt::join(sentences, " "));
  }

  static Json ids(std::span<const NodeId> nodes, const Dataset& among) {
    Json list = Json::array();
    for (const NodeId node : nodes) list.push_back(id_json(among, node));
    return list;
  }

  [[nodiscard]] Json counted(const std::vector<NodeId>& nodes) const {
    return {{"count", nodes.size()}, {"ids", ids(first_few(nodes), points_)}};
  }

  static Json sized(const std::vector<std::size_t>& sizes) {
    const auto listed = first_few(sizes);
    return {{"count", sizes.size()}, {"sizes", std::vector(listed.begin(), listed.end())}};
  }

  [[nodiscard]] Json place(Neighbour at) const {
    Json json = {{"node", id_json(points_, at.node)}, {"distance", rounded(distance(at.key))}};
    if (!points_.labels.empty()) json["label"] = points_.label(at.node);
    return json;
  }

  static Json verdict(std::optional<std::size_t> query, std::string_view label, const Explanation& told) {
    Json json = {{"query", or_null(query)},       {"found", told.found()},
                 {"reachable", told.reachable},   {"beam_needed", or_null(told.beam.width)},
                 {"beam_exact", told.beam.exact}, {"cause", told.found() ? Json() : Json(cause_name(told.cause))},
                 {"missed", told.missed}};
    if (!label.empty()) json["query_label"] = label;
    return json;
  }

  std::shared_ptr<const Engine> engine_;
  const Dataset& points_;
  const Job& job_;
};

/// Whether an index was given, and no search of it picked.
bool is_about_whole_index(const Invocation& invocation) {
  const auto picks_one = [](const auto& typed) { return setting_named(typed.first).stage == Stage::one_query; };
  return !invocation.settings.index.empty() && !invocation.scene &&
         std::ranges::none_of(invocation.typed_settings, picks_one);
}

void draw_explanation([[maybe_unused]] Invocation invocation) {
#if NEARWALK_GUI
  invocation.options["show"].emplace_back("needed-path");
  invocation.options["quiet"];
  figure_command().run(invocation);
#else
  throw InputError("This build has no Qt, so it cannot draw -o {}.", invocation.value("output").value_or(""));
#endif
}

void run_explain(const Invocation& invocation) {
  const Job& job = invocation.job;
  const auto worst = invocation.number("worst", 1, 1e8);
  const auto tries = invocation.number("failure-maps", 1, 1e7);
  const auto engine = Pipeline().build(invocation.settings, job);
  print_warnings(idle_flag_warnings(invocation, engine->settings));
  print_warnings(engine->warnings);
  const DiagnosisReport diagnosis(engine, job);
  const OneSearch search = search_once(engine, job);
  DiagnosisReport::Json report = diagnosis.of_search(search);
  if (tries) {
    const auto most = static_cast<std::size_t>(*tries);
    report["failing_queries"] = DiagnosisReport::of_map(map_failing_queries(search, most, job));
    report["failing_starts"] = DiagnosisReport::of_map(map_failing_starts(search, most, job));
  }
  if (invocation.has("graph-report")) report["graph"] = diagnosis.of_graph();
  if (const std::string& id = engine->settings.expect; !id.empty())
    report["expected"] = diagnosis.of_absence(explain_absence(search, id, job));
  const bool of_all = worst || is_about_whole_index(invocation);
  const Evaluation evaluation = of_all || engine->search.allowed ? evaluate(*engine, job) : Evaluation();
  const Losses losses = of_all ? losses_of(*engine, evaluation, job) : losses_of(search, job);
  diagnosis.add_losses(losses, report);
  if (engine->search.allowed) report["filter"] = diagnosis.of_filter(evaluation);
  if (losses.count(LossStage::graph) + losses.count(LossStage::beam) > 0 || invocation.has("graph-report")) {
    for (const Suspect& suspect : suspects_in(*engine))
      report["suspects"][std::string(suspect.name)] = suspect.sentence;
  }
  if (worst) diagnosis.add_worst(evaluation, static_cast<std::size_t>(*worst), report);
  if (invocation.has("output")) draw_explanation(invocation);
  print_json(report);
}

}  // namespace

Command explain_command() {
  return {.name = "explain",
          .summary = "Why a search missed and what would find it, as JSON.",
          .options = {{"worst", "N", "Measure every query, and explain the N worst misses too."},
                      {"graph-report", "", "Add unreachable nodes, components, duplicates, in-degrees and hubs."},
                      {"failure-maps", "N", "Try up to N queries from this start, and up to N starts for this query."},
                      {"output", "FILE", "Draw the search, with the path that it needed, as `figure` does."}},
          .run = run_explain};
}

}  // namespace nearwalk
