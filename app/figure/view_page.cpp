#include "app/figure/view_page.h"

#include <QPainter>

#include "render/paint/scene_painter.h"

namespace nearwalk {

Page view_page(const Showing& showing, QSizeF size, const PaintStyle& style, const Job& job) {
  // The key depends on the backdrops, and they on the room that the key leaves; two rounds settle both.
  Surface surface{
      {size.width(), size.height()}, static_cast<float>(style.font_size), static_cast<float>(style.mark_scale)};
  Backdrops backdrops;
  Key key;
  for (int round = 0; round < 2; ++round) {
    backdrops = make_backdrops(showing, surface, {}, job);
    key = key_of(frame_of(showing, backdrops, surface).pictures());
    surface.size.y = static_cast<float>(
        std::max(size.height() / 2, size.height() - key_height(key, size.width(), style) - style.font_size / 2));
  }
  const auto paint = [=](QPainter& painter) {
    const Frame frame = frame_of(showing, backdrops, surface);
    for (const Pane& pane : frame.panes) {
      painter.save();
      painter.translate(pane.corner.x, pane.corner.y);
      paint_scene(painter, still_scene(pane.picture), style);
      paint_scene(painter, search_scene(pane.picture, pane.playhead), style);
      painter.restore();
    }
    paint_scene(painter, frame.titles, style);
    paint_key(painter, {0, surface.size.y, size.width(), size.height() - surface.size.y}, key, style);
  };
  return {.size = size, .background = style.theme.background, .title = "Nearwalk search", .paint = paint};
}

}  // namespace nearwalk
