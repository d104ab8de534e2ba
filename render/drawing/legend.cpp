#include "render/drawing/picture.h"
#include "render/drawing/point_colours.h"
#include "render/drawing/wording.h"

namespace nearwalk {
namespace {

using Sample = LegendEntry::Sample;

void add_once(std::vector<LegendEntry>& legend, LegendEntry entry) {
  if (std::ranges::find(legend, entry.text, &LegendEntry::text) == legend.end()) legend.push_back(std::move(entry));
}

std::string brief_name(Role role) {
  static constexpr std::pair<Role, const char*> names[] = {{Role::current, "Current"},   {Role::beam, "Beam"},
                                                           {Role::examined, "Examined"}, {Role::evicted, "Evicted"},
                                                           {Role::local_edge, "Edge"},   {Role::cap, "Nearer"}};
  const auto* const found = std::ranges::find(names, role, &std::pair<Role, const char*>::first);
  return found == std::end(names) ? "" : found->second;
}

void add_colours(std::vector<LegendEntry>& legend, const PointColours& colours) {
  const auto add = [&](const std::string& name, int shade) {
    legend.push_back({{Role::point, 2, colours.kind == PointColours::Palette::roles ? 0.7F : 0.9F},
                      Sample::marker,
                      name,
                      "",
                      shade});
  };
  if (!colours.title.empty() && !colours.classes.empty())
    legend.push_back({{}, Sample::none, shortened(colours.title, 20) + ":"});
  for (std::size_t i = 0; i < colours.classes.size(); ++i) add(colours.classes[i], static_cast<int>(i));
  if (!colours.plain_name.empty()) add(colours.plain_name, PointColours::plain);
}

std::shared_ptr<const PointColours> colours_in(const Picture& picture) {
  const bool drawn = picture.backdrop != nullptr && picture.layers[Layer::points] && picture.layers[Layer::classes];
  return drawn ? picture.placed.search.colours : nullptr;
}

void add_entries(std::vector<LegendEntry>& legend, const Picture& picture) {
  const PlacedSearch& placed = picture.placed;
  const Layers& on = picture.layers;
  const auto add = [&](bool present, Role role, Sample sample = Sample::marker) {
    if (present) add_once(legend, {{role}, sample, std::string(role_name(role)), brief_name(role)});
  };
  const bool inserts = !placed.search.epilogue.empty();
  if (inserts && on[Layer::query]) add_once(legend, {{Role::query}, Sample::marker, "New point"});
  add(on[Layer::query] && !inserts, Role::query);
  const bool lens = lens_of(picture).has_value();
  const auto add_edges = [&](bool present, Role role, const char* text) {
    if (lens && present) add_once(legend, {{role}, Sample::line, text, "Its edges"});
  };
  add(on[Layer::nearest] && !placed.search.nearest.empty(), Role::nearest);
  add_edges(on[Layer::nearest], Role::nearest, "Edges of the nearest");
  add(on[Layer::local_optimum] && placed.search.stopped_short(), Role::local_optimum);
  add_edges(on[Layer::local_optimum] && placed.search.stopped_short(), Role::local_optimum, "Edges of the optimum");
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
}

std::string notes_of(std::span<const Picture> pictures) {
  std::string notes;
  const auto say = [&](const std::string& note) {
    if (notes.find(note) == std::string::npos) notes += (notes.empty() ? "" : " ") + note;
  };
  for (const Picture& picture : pictures) {
    const Graph& graph = *picture.placed.search.graph;
    say(picture.placed.projection->note());
    if (const double wrap = picture.viewport.camera().wrap; wrap > 0.01)
      say("The globe is widened to show more than half of the sphere.");
    if (picture.backdrop != nullptr) say(picture.backdrop->note);
    if (const auto colours = colours_in(picture)) say(colours->note);
    if (picture.placed.probe_stride() > 1 && picture.layers[Layer::rejected])
      say(fmt::format("One in {} of the rejected nodes is marked.", picture.placed.probe_stride()));
    if (picture.placed.search.filtering == Filtering::two_hop) say("An arc steps over a node that fails the filter.");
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
    if (!picture.layers[Layer::legend]) continue;
    add_entries(legend.entries, picture);
    if (!legend.colours) legend.colours = colours_in(picture);
    legend.may_be_brief = picture.placed.edition >= 2;
  }
  if (legend.colours) add_colours(legend.entries, *legend.colours);
  return legend;
}

}  // namespace nearwalk
