#pragma once

#include <QElapsedTimer>
#include <QOpenGLWidget>
#include <QTimer>
#include <memory>

#include "app/session/pointer.h"
#include "render/gl/gl_view.h"

namespace nearwalk {

/// The picture of the search, and the clock that plays it.
class SearchView : public QOpenGLWidget {
 public:
  explicit SearchView(Session& session);
  ~SearchView() override;

  [[nodiscard]] Pointer& pointer() { return pointer_; }

 protected:
  void initializeGL() override;
  void paintGL() override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  void release_gl();
  void keep_time();

  Session& session_;
  Pointer pointer_;
  std::unique_ptr<GlView> gl_;
  QTimer ticker_;
  QElapsedTimer clock_;
  QElapsedTimer measuring_;  ///< Since the statistics began; invalid while none are measured.
  bool in_software_ = false;
  QPointF pointed_at_;  ///< By the mouse or the keyboard.
  Camera drawn_camera_;
  QTimer settling_;  ///< Runs while the camera has moved lately.
  Events::Subscription subscription_;
};

}  // namespace nearwalk
