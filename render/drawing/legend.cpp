#include "render/drawing/picture.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

using Sample = LegendEntry::Sample;

void add_once(std::vector<LegendEntry>& legend, LegendEntry entry) {
  if (std::ranges::find(legend, entry.text, &LegendEntry::text) == legend.end()) legend.push_back(std::move(entry));
}

void add_entries(std::vector<LegendEntry>& legend, const Picture& picture) {
  const PlacedSearch& placed = picture.placed;
  const Layers& on = picture.layers;
  const auto add = [&](bool present, Role role, Sample sample = Sample::marker) {
    if (present) add_once(legend, {{role}, sample, std::string(role_name(role))});
  };
  add(on[Layer::query], Role::query);
  add(on[Layer::nearest], Role::nearest);
  add(on[Layer::local_optimum] && placed.search.stopped_short(), Role::local_optimum);
  add(on[Layer::start], Role::start);
  add(on[Layer::examined], Role::current);
  add(on[Layer::beam], Role::beam);
  add(on[Layer::expanded], Role::expanded);
  add(on[Layer::examined], Role::examined);
  add(on[Layer::rejected], Role::rejected);
  add(on[Layer::rejected], Role::evicted);
  add(on[Layer::path], Role::path, Sample::line);
  add(placed.search.long_links && (on[Layer::long_links] || on[Layer::path] || on[Layer::examined]), Role::long_link,
      Sample::line);
  add(on[Layer::local_edges], Role::local_edge, Sample::line);
  const bool step_caps = on[Layer::step_caps] && !placed.reach.empty();
  add(step_caps || (on[Layer::cap] && (placed.projection->true_sphere() || placed.projection->query_centred())),
      Role::cap, Sample::area);
  add(step_caps, Role::neighbourhood, Sample::area);
  add(step_caps, Role::progress, Sample::area);
  for (const auto overlays : {std::span<const Overlay>(placed.search.extras), picture.overlays}) {
    for (const Overlay& overlay : overlays) {
      for (const Overlay::Path& path : overlay.paths) add(path.category < 0, path.role, Sample::line);
      for (const Overlay::Mark& mark : overlay.marks) add(mark.category < 0, mark.role);
    }
  }
  if (picture.backdrop == nullptr || !on[Layer::points]) return;
  int category = 0;
  for (const std::string& label : picture.backdrop->classes) {
    add_once(legend, {{Role::point, 2, 0.7F, category},
                      Sample::marker,
                      category == 0 ? label_in_words(label, 16) : shortened(label, 16)});
    ++category;
  }
}

std::string notes_of(std::span<const Picture> pictures) {
  std::string notes;
  const auto say = [&](const std::string& note) {
    if (notes.find(note) == std::string::npos) notes += (notes.empty() ? "" : " ") + note;
  };
  for (const Picture& picture : pictures) {
    const Graph& graph = *picture.placed.search.graph;
    say(picture.placed.projection->note());
    if (picture.backdrop != nullptr) say(picture.backdrop->note);
    if (graph.accuracy)
      say(fmt::format("The graph is approximate: {:.1f}% of its edges are exact.", 100 * *graph.accuracy));
    for (const Overlay& overlay : picture.placed.search.extras) say(overlay.note);
    for (const Overlay& overlay : picture.overlays) say(overlay.note);
  }
  return notes;
}

}  // namespace

Legend legend_of(std::span<const Picture> pictures) {
  Legend legend{.notes = notes_of(pictures)};
  for (const Picture& picture : pictures) {
    if (picture.layers[Layer::legend]) add_entries(legend.entries, picture);
  }
  return legend;
}

}  // namespace nearwalk
