#pragma once

#include <functional>
#include <optional>
#include <string>

#include "app/session/session.h"

namespace nearwalk {

/// A point's id and label, and a line for each of its first few other columns.
[[nodiscard]] std::string what_it_is(const Dataset& points, NodeId node);

/// What the mouse does in a view, for both windows. Pixels are device-independent, from the view's top left corner.
/// A drag turns or pans the picture, or moves the query if it began there; a click places the query.
class Pointer {
 public:
  explicit Pointer(Session& session) : session_(session), hover_task_(session.events) {}

  void press(glm::vec2 pixel);
  void drag(glm::vec2 pixel);
  void release(glm::vec2 pixel);
  /// Zooms about a pixel, or about the middle.
  void zoom(double factor, std::optional<glm::vec2> pixel = {});
  /// As a drag of the picture, and of the query, by so many pixels: for the keyboard.
  void turn(glm::vec2 by);
  void nudge_query(glm::vec2 by);

  void place_query(glm::vec2 pixel, std::string_view gesture = {});
  void start_at(NodeId node);
  [[nodiscard]] std::optional<NodeId> node_under(glm::vec2 pixel) const;
  [[nodiscard]] bool over_query(glm::vec2 pixel) const;
  [[nodiscard]] bool turning() const { return gesture_ == Gesture::turn; }

  /// For the keyboard: the pixel of the next node of the step that is shown, which are the expanded one and then those
  /// that it measured. Nothing if none is in view.
  [[nodiscard]] std::optional<glm::vec2> next_node_of_step();

  /// Looks up the node under a pixel, if any, and draws its edges. `on_hover` hears lines of plain text about it:
  /// at once, and again when its rank and links are known.
  void hover(std::optional<glm::vec2> pixel);
  std::function<void(const std::string& text)> on_hover;
  /// That node's picture, where rows are images.
  [[nodiscard]] std::optional<Thumbnail> hovered_image() const;

  /// While it is set, it hears clicks on nodes, and no click places the query.
  std::function<void(NodeId)> on_pick;

 private:
  enum class Gesture { none, click, turn, query };

  /// The pane under a pixel, or else the last.
  [[nodiscard]] std::optional<Pane> pane_at(glm::vec2 pixel) const;

  Session& session_;
  Gesture gesture_ = Gesture::none;
  glm::vec2 pressed_{0};
  glm::vec2 last_{0};
  std::optional<NodeId> hovered_;

  Task hover_task_;
};

}  // namespace nearwalk
