#pragma once

#include "render/drawing/picture.h"

namespace nearwalk {

// The row under a search: the query, its answers and its true neighbours, as images or words.

/// The height that it needs under each picture of this size; 0 if it is off, or the points have nothing to show.
[[nodiscard]] float answer_row_height(const PlacedSearches& searches, const Layers& layers, glm::vec2 size,
                                      float font_size);

/// Adds the row as it stands at a moment, in that room at `corner`. True neighbours that the search missed are marked.
void add_answer_row(Drawing& drawing, const PlacedSearch& placed, double playhead, glm::vec2 corner, glm::vec2 room,
                    float font_size);

/// The layers of a picture over a row of this height, which takes the place of the thumbnails in the corners.
[[nodiscard]] inline Layers layers_above_row(Layers layers, float row_height) {
  if (row_height > 0) layers.set(Layer::thumbnails, false);
  return layers;
}

/// A row's pixels, stretched from black to white. It is still to be given a place.
[[nodiscard]] Thumbnail thumbnail_of(Point row, ImageShape shape);

}  // namespace nearwalk
