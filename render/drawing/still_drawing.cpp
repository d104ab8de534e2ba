#include <cmath>

#include "render/drawing/drawing_builder.h"
#include "render/drawing/picture.h"
#include "render/drawing/point_colours.h"

namespace nearwalk {
namespace {

void add_guides(DrawingBuilder& builder, const Projection& projection) {
  builder.layer("guides");
  if (projection.kind() == ViewKind::globe && !projection.spherical())
    builder.curve(ring_outline(projection, 1, 0), {Role::guide});
  if (!projection.query_centred()) return;
  for (int layer = 0; layer <= projection.top_layer(); ++layer) {
    builder.region(ring_outline(projection, 1, layer), {Role::guide, 1, 0.8F}, 0.2F);
  }
  for (const Projection::Ring& ring : projection.rings())
    builder.curve(ring_outline(projection, ring.radius, 0), {Role::guide});
}

/// Sparse points are drawn larger and stronger than crowded ones.
Ink ink_of_points(const Picture& picture) {
  const glm::vec2 size = picture.viewport.size() / picture.mark_scale;
  const auto count = static_cast<float>(std::min(picture.backdrop->dots.size(), picture.backdrop->in_view) + 1);
  const float spacing =
      std::sqrt(0.6F * size.x * size.y / count) * (picture.placed.projection->true_sphere() ? 1 : 0.75F);
  return {Role::point, std::clamp(spacing / 14, 0.55F, 1.6F), std::clamp(spacing / 10, 0.55F, 1.0F)};
}

}  // namespace

Drawing still_drawing(const Picture& picture, bool hurried) {
  const Viewport& viewport = picture.viewport;
  Drawing drawing{viewport.size()};
  if (viewport.spherical() && picture.magnification == 0)
    drawing.globe = Disc{viewport.size() / 2.0F, static_cast<float>(viewport.scale())};
  if (picture.in_world) drawing.world.emplace();
  DrawingBuilder builder(drawing, viewport, 0, picture.mark_scale);
  add_guides(builder, *picture.placed.projection);
  if (picture.magnification == 0) add_axes(drawing, picture);
  if (picture.backdrop == nullptr) return drawing;

  const Backdrop& backdrop = *picture.backdrop;
  // Marks crowd together towards the limb, where they would make a bright rim.
  const auto facing = [&](glm::vec3 place) {
    return picture.in_world ? 1 : std::round(CloudView::facing(viewport.to_eye(place).z) * 8) / 8;
  };
  if (picture.layers[Layer::local_edges] && !(hurried && backdrop.edges.size() > 12000)) {
    builder.layer("local-edges", picture.placed.edition >= 2);
    const std::size_t nodes = backdrop.dots.size() + (backdrop.cloud ? backdrop.nodes_with_edges : 0);
    // The more edges a node has, the more they overlap, and the fainter each must be for the graph to recede.
    const float strength =
        std::clamp(4.5F * static_cast<float>(nodes) / static_cast<float>(backdrop.edges.size() + 1), 0.35F, 1.0F) *
        (backdrop.in_view > 2500 ? 0.7F : 1);
    for (const auto& edge : backdrop.edges)
      builder.edge(edge.from, edge.to, {Role::local_edge, 1, strength * facing(edge.from)});
  }
  if (picture.layers[Layer::points]) {
    builder.layer("points");
    const auto colours = picture.layers[Layer::classes] ? picture.placed.search.colours : nullptr;
    // Under a search the data's colours are kept weak, so that they are not taken for roles.
    const bool under_search = picture.layers[Layer::path];
    drawing.layers.back().colours = colours;
    if (backdrop.cloud)
      drawing.layers.back().cloud = {backdrop.cloud, viewport, colours, colours && !under_search ? 0.95F : 0.8F};
    const Ink ink = ink_of_points(picture);
    const Projection& projection = *picture.placed.projection;
    const float upper_layers = projection.top_layer() > 0 ? projection.on_layer({0, 1.001F, 0}, 0).y : HUGE_VALF;
    const std::size_t stride = hurried ? 1 + backdrop.dots.size() / 12000 : 1;
    for (std::size_t i = 0; i < backdrop.dots.size(); i += stride) {
      const Backdrop::Dot& dot = backdrop.dots[i];
      const bool plain = !colours || colours->of_node[dot.node] == PointColours::plain;
      Ink own = plain ? ink : Ink{Role::point, 1.3F * ink.scale, under_search ? 0.5F : 0.9F};
      if (dot.place.y > upper_layers) own.scale = std::max(own.scale, 1.4F);
      own.opacity *= facing(dot.place);
      builder.marker(dot.place, own, dot.node);
    }
  }
  if (picture.layers[Layer::long_links]) {
    builder.layer("long-links", picture.placed.edition >= 2);
    for (const auto& link : backdrop.links)
      builder.edge(link.from, link.to, {Role::long_link, 0.75F, 0.3F}, {.raised = true});
  }
  return drawing;
}

}  // namespace nearwalk
