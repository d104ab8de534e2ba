#pragma once

class QWidget;

namespace nearwalk {

class Session;

// The parts of the Diagnosis tab, each in a file of its name.
[[nodiscard]] QWidget* make_explanation_section(Session& session);
[[nodiscard]] QWidget* make_queries_section(Session& session);
[[nodiscard]] QWidget* make_failure_map_section(Session& session);
[[nodiscard]] QWidget* make_graph_section(Session& session);

}  // namespace nearwalk
