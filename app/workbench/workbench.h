#pragma once

#include <QKeySequence>
#include <QString>
#include <QStringList>
#include <functional>
#include <optional>
#include <string>

#include "app/session/scene.h"
#include "app/session/session.h"
#include "render/chart/chart.h"

class QAction;
class QMainWindow;
class QMenu;
class QTabWidget;
class QWidget;

namespace nearwalk {

class Pointer;

/// What a feature is given to put itself in the window. Everything here outlives the window's widgets.
struct Workbench {
  Session& session;
  QMainWindow& window;
  Pointer* pointer = nullptr;  ///< The view's.
  QTabWidget* tabs = nullptr;
  QMenu* file = nullptr;
  QMenu* edit = nullptr;
  QMenu* view = nullptr;
  QMenu* search = nullptr;
  QMenu* teach = nullptr;
  QMenu* experiments = nullptr;
  QMenu* help = nullptr;

  /// Opens a file as File ▸ Open does. A feature with a kind of file of its own wraps it.
  std::function<void(const QString& path)> open;
  /// Shows the first slide of a lesson of ours, counted from 0.
  std::function<void(std::size_t lesson)> begin_lesson;
  /// Adds a scrolling tab to the right-hand dock, and gives its index.
  int add_tab(const QString& title, QWidget* panel) const;
  /// Brings a tab to the front, and its dock back if that was hidden.
  void show_tab(int index) const;
};

/// Adds an item to a menu.
QAction* add_action(QMenu* menu, const QString& text, const QKeySequence& keys, std::function<void()> act);

/// Puts every feature in the window.
void add_features(Workbench& workbench);

// The parts of the Diagnosis tab below its table, each in a file of its name.
[[nodiscard]] QWidget* make_losses_section(Session& session);
[[nodiscard]] QWidget* make_tuning_section(Session& session);
[[nodiscard]] QWidget* make_explanation_section(Session& session);

[[nodiscard]] QWidget* make_failure_map_section(Session& session);
[[nodiscard]] QWidget* make_graph_section(Session& session);

/// The presets, and a control for each setting that is in effect, by group.
[[nodiscard]] QWidget* make_settings_panel(Session& session);
/// The search in words, with the line that is running marked.
[[nodiscard]] QWidget* make_pseudocode_view(Session& session);

// The parts of the window around the view, from top to bottom.

/// The choice of view and camera, the layers, and pinning.
[[nodiscard]] QWidget* make_view_bar(Session& session);
/// The session's notice, while it has one.
[[nodiscard]] QWidget* make_notice_bar(Session& session);
/// The legend, and what the view leaves out.
[[nodiscard]] QWidget* make_legend_bar(Session& session);
/// The sentence about the step, and the controls of playback.
[[nodiscard]] QWidget* make_transport_bar(Session& session);
/// What is being searched, and the work in flight.
[[nodiscard]] QWidget* make_status_line(Session& session);

/// Puts a few words for a newcomer above the view, unless they have been dismissed once.
void show_welcome(Workbench& workbench);

/// A menu of the layers, which is kept up to date.
void add_layer_items(QMenu* menu, Session& session);

class ChartView;
/// The box that adds the curve of a new HNSW graph to the chart of error against cost.
[[nodiscard]] QWidget* make_hnsw_baseline(Session& session, ChartView& chart);

/// Recall, steps and distance computations against the slider that was touched last.
[[nodiscard]] QWidget* make_response_view(Session& session);

/// Opens the dialog that previews, exports and copies a figure of what the session shows, or of one chart.
void open_export_dialog(QWidget* parent, Session& session, std::optional<Chart> chart = {});

/// Adds the items that export and copy a chart to a menu that is about to be shown.
void add_chart_exports(QMenu* menu, Session& session, const Chart& chart);

/// The files that were last opened, saved or exported, newest first.
[[nodiscard]] QStringList recent_files();
void remember_file(const QString& path);

/// That of the newest file, or the working folder.
[[nodiscard]] QString recent_folder();

/// What the window opens on.
struct Opening {
  std::string file;  ///< Opened as File ▸ Open would, if it is not empty.
  Scene scene;       ///< Shown otherwise.
  bool play = true;
  bool choose_graph = false;  ///< The scene is a first look at vectors, on which the window improves by itself.
  bool welcome = false;       ///< Say what is going on, to someone who has not dismissed that before.
};

/// Runs the workbench until it is closed, or `stop` is requested.
void run_workbench(const Opening& opening, const std::stop_token& stop);

}  // namespace nearwalk
