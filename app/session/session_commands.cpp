// The session's commands for queries, comparisons and files.

#include "app/session/scene.h"
#include "app/session/scene_file.h"
#include "app/session/session.h"
#include "core/io/file_kind.h"
#include "render/drawing/wording.h"

namespace nearwalk {

void Session::show_query(std::size_t position) {
  Setup wanted = setup_;
  wanted.settings.query = static_cast<std::int64_t>(position);
  wanted.settings.query_at.clear();
  wanted.settings.query_label.clear();
  if (wanted != setup_) history_.leave(setup_, {});
  ask_for(std::move(wanted), {.scene = arrival_.scene, .play = true, .refit = true});
}

void Session::next_query(int by) {
  if (!ready()) return;
  const auto count = static_cast<std::int64_t>(engine()->queries->size());
  show_query(static_cast<std::size_t>(((settings().query + by) % count + count) % count));
}

void Session::next_miss() {
  if (!ready() || searching()) return;
  statistics_.measure(setup_.settings, engine());
  seeking_miss_ = true;
  look_for_miss();
}

void Session::look_for_miss() {
  if (!seeking_miss_ || !statistics_.evaluation()) return;
  const std::vector<QueryResult>& results = statistics_.evaluation()->results;
  const std::size_t after = static_cast<std::size_t>(settings().query) + 1;
  const std::size_t end = statistics_.complete() ? after + results.size() : results.size();
  for (std::size_t position = after; position < end; ++position) {
    if (results[position % results.size()].recall < 1) return show_query(position % results.size());
  }
  if (!statistics_.complete()) return;
  seeking_miss_ = false;
  tell({Notice::Kind::information,
        fmt::format("None of the {} measured queries misses. Try fewer neighbours or a narrower beam.",
                    with_commas(results.size()))});
}

void Session::pin() {
  if (setup_.pinned.size() + 1 >= ShownSearches::most_panes) {
    return tell(
        {Notice::Kind::information, fmt::format("A comparison holds up to {} searches.", ShownSearches::most_panes)});
  }
  history_.leave(setup_, {});
  Setup wanted = setup_;
  wanted.pinned.push_back(wanted.settings);
  ask_for(std::move(wanted), arrival_);
}

void Session::unpin_all() {
  if (setup_.pinned.empty()) return;
  history_.leave(setup_, {});
  ask_for({setup_.settings}, arrival_);
}

void Session::open(const std::string& path, std::function<void()> opened) {
  file_task_.start([this, path, opened = std::move(opened)](const Job& job, const Task::Deliver& deliver) {
    const FileKind kind = kind_of_file(path);
    const bool stored = kind == FileKind::scene || kind == FileKind::figure;
    std::vector<std::string> warnings;
    const Scene scene = stored ? locate_files(read_scene(path), warnings, job) : scene_for_file(path);
    deliver([this, scene, stored, warnings, opened] {
      show(scene, !stored);
      arrival_.warnings = warnings;
      arrival_.done = opened;
    });
  });
}

Scene Session::scene() const {
  Scene scene{shown_setup_, shown_.view, shown_.timeline, shown_.playhead, figure_};
  if (shown_.playhead >= static_cast<double>(shown_.length())) scene.step.reset();
  // An overlay is over the last search only, and a layer would be over all.
  for (const Overlay& overlay : shown_.overlays) {
    if (overlay.layer && shown_.searches.size() == 1) scene.view.layers.set(*overlay.layer, true);
  }
  return scene;
}

void Session::save(const std::string& path, std::function<void()> saved) {
  if (!ready()) return;
  save_task_.start(
      [this, path, scene = scene(), saved = std::move(saved)](const Job& /*job*/, const Task::Deliver& deliver) {
        save_scene(scene, path);  // Without the job: a save is finished even if the window closes.
        deliver([this, path, saved] {
          tell({Notice::Kind::information, fmt::format("Saved {}.", path)});
          if (saved) saved();
        });
      });
}

}  // namespace nearwalk
