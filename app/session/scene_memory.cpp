#include "app/session/scene_memory.h"

#include <fmt/format.h>
#include <algorithm>
#include <filesystem>
#include <tuple>

#include "render/drawing/wording.h"

namespace nearwalk {

std::shared_ptr<const PointColours> SceneMemory::colours(const std::shared_ptr<const Dataset>& points,
                                                         const View& view) {
  const auto inputs = [](const View& of) { return std::tie(of.colour, of.ramp, of.edition); };
  if (coloured_.lock() == points && inputs(view) == inputs(coloured_for_)) return colours_;
  // The view outlasts a change of file, and an error would refuse the new file.
  if (!view.colour.empty() && std::ranges::count(colour_names(*points), view.colour) == 0) {
    colours_ = std::make_shared<PointColours>(
        PointColours{.of_node = std::vector(points->size(), PointColours::plain),
                     .note = fmt::format("There is no column \"{}\" to colour by.", shortened(view.colour))});
  } else {
    colours_ = colour_points(*points, view);
  }
  coloured_ = points;
  coloured_for_ = view;
  return colours_;
}

std::shared_ptr<const PointColours> faded_colours(std::shared_ptr<const PointColours> colours, const Engine& engine) {
  if (const auto& allowed = engine.search.allowed) {
    std::vector<bool> out = allowed->passes;
    out.flip();
    return with_faded(colours.get(), out, "Allowed", "Filtered out");
  }
  if (engine.graph->absent.empty()) return colours;
  return with_faded(colours.get(), engine.graph->absent, "In the graph",
                    engine.settings.deleted > 0 ? "Not in the graph" : "Not inserted yet");
}

std::shared_ptr<const PointColours> SceneMemory::faded(std::shared_ptr<const PointColours> colours,
                                                       const Engine& engine) {
  const std::shared_ptr<const void> cause =
      engine.search.allowed ? std::shared_ptr<const void>(engine.search.allowed) : engine.graph;
  if (faded_ && faded_from_ == colours && faded_by_.lock() == cause) return faded_;
  faded_by_ = cause;
  faded_from_ = colours;
  return faded_ = faded_colours(std::move(colours), engine);
}

std::shared_ptr<const Layout> SceneMemory::layout(const Engine& engine, LayoutSurface surface, const Job& job) {
  const std::string& path = engine.settings.layout;
  std::error_code missing;
  const std::string file =
      path.empty() ? ""
                   : fmt::format("{} {}@{}", path, std::filesystem::file_size(path, missing),
                                 std::filesystem::last_write_time(path, missing).time_since_epoch().count());
  KeptLayout& kept = path.empty() ? layouts_[static_cast<std::size_t>(surface)] : layouts_.back();
  std::unique_lock lock(mutex_);
  if (kept.points.lock() == engine.points && kept.file == file) return kept.layout;
  lock.unlock();
  std::optional<Layout> found = path.empty() ? cached_layout(engine, surface) : read_layout(engine, job);
  auto made = std::make_shared<const Layout>(found ? std::move(*found) : first_layout(engine, surface, job));
  lock.lock();
  kept = {engine.points, file, made};
  return made;
}

void SceneMemory::settle(const Engine& engine, LayoutSurface surface, const Job& job,
                         const std::function<void()>& moved) {
  Stopwatch since_shown;
  const auto show = [&](Layout layout) {
    {
      const std::scoped_lock lock(mutex_);
      KeptLayout& kept = layouts_[static_cast<std::size_t>(surface)];
      if (kept.points.lock() != engine.points) return;
      kept.layout = std::make_shared<const Layout>(std::move(layout));
    }
    since_shown = {};
    moved();
  };
  // Each state that is shown takes time from the settling, and more the more points there are.
  const double pause = 0.25 + 2e-6 * static_cast<double>(engine.points->size());
  show(settled_layout(engine, surface, job, [&](Layout draft) {
    if (since_shown.seconds() > pause) show(std::move(draft));
  }));
}

}  // namespace nearwalk
