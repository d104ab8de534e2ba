#include "app/workbench/centre/search_view.h"

#include <QBuffer>
#include <QMenu>
#include <QMouseEvent>
#include <QOpenGLContext>
#include <QToolTip>
#include <cmath>

#include "app/workbench/widgets/widgets.h"
#include "app/workbench/workbench.h"
#include "core/settings/setting.h"
#include "render/paint/drawing_painter.h"

namespace nearwalk {
namespace {

constexpr float view_font_size = 13;

QString image_tag(const std::optional<Thumbnail>& thumbnail) {
  if (!thumbnail) return {};
  QBuffer png;
  image_of(*thumbnail).scaled(112, 112, Qt::KeepAspectRatio).save(&png, "PNG");
  return QString("<img src='data:image/png;base64,%1'>").arg(QString::fromLatin1(png.data().toBase64()));
}

glm::vec2 pixel_of(QPointF position) { return {position.x(), position.y()}; }

}  // namespace

SearchView::SearchView(Session& session) : session_(session), pointer_(session) {
  setAccessibleName("View of the search");
  setAccessibleDescription(
      "Shift and the arrows turn the view, plus and minus zoom, Ctrl and the arrows move the query, and I reads the "
      "step's nodes.");
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
  setMinimumSize(240, 200);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);

  connect(&ticker_, &QTimer::timeout, this, [this] {
    constexpr int most_lateness_ms = 234;  // After a longer stall the search goes on where it was.
    session_.playback.advance(
        static_cast<double>(std::min<qint64>(ticker_.interval() + most_lateness_ms, clock_.restart())) / 1000);
  });
  settling_.setInterval(180);
  settling_.setSingleShot(true);
  connect(&settling_, &QTimer::timeout, this, [this] { update(); });
  pointer_.on_hover = [this](const std::string& text) {
    QToolTip::showText(mapToGlobal(pointed_at_.toPoint()) + QPoint(14, 10),
                       (text.empty() ? "" : image_tag(pointer_.hovered_image())) + tooltip_of(text, false), this);
  };
  subscription_ = session.events.subscribe([this](unsigned changes) {
    if ((changes & (change::search | change::view | change::backdrop | change::playhead | change::theme)) != 0)
      update();
    keep_time();
  });
}

SearchView::~SearchView() {
  if (context() != nullptr) context()->disconnect(this);
  release_gl();
}

void SearchView::keep_time() {
  if (!session_.statistics.task().busy()) {
    measuring_.invalidate();
  } else if (!measuring_.isValid()) {
    measuring_.start();
  }
  // Smooth playback on a software renderer takes more than a core, which for a few seconds goes to the statistics.
  constexpr int sparing_ms = 5000;
  constexpr int jump_ms = 700;
  constexpr int frame_ms = 16;
  const bool sparing =
      in_software_ && session_.playback.playing() && measuring_.isValid() && measuring_.elapsed() < sparing_ms;
  if (const int interval = sparing ? jump_ms : frame_ms; interval != ticker_.interval()) ticker_.setInterval(interval);
  if (session_.playback.moving() == ticker_.isActive()) return;
  clock_.start();
  session_.playback.moving() ? ticker_.start() : ticker_.stop();
}

void SearchView::release_gl() {
  makeCurrent();
  gl_.reset();
  doneCurrent();
}

void SearchView::initializeGL() {
  connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, [this] { release_gl(); });
  try {
    gl_ = std::make_unique<GlView>();
    in_software_ = GlView::in_software();
  } catch (const std::exception& error) {
    session_.events.tell(
        {Notice::Kind::error, fmt::format("{} `nearwalk figure` draws without OpenGL.", error.what())});
  }
}

void SearchView::paintGL() {
  if (!gl_) return;
  const Frame frame = session_.viewer.frame();
  const Camera camera = frame.panes.empty() ? Camera() : frame.panes.back().picture.viewport.camera();
  if (std::exchange(drawn_camera_, camera) != camera) settling_.start();
  const bool hurried =
      settling_.isActive() && (session_.playback.moving() || session_.viewer.view().camera_mode == CameraMode::free);
  const bool finished = gl_->draw(frame, session_.viewer.still_version(), static_cast<float>(devicePixelRatioF()),
                                  {.theme = session_.viewer.theme(), .font_size = view_font_size}, hurried);
  if (!finished) QTimer::singleShot(0, this, [this] { update(); });
}

void SearchView::resizeEvent(QResizeEvent* event) {
  session_.viewer.set_surface({{width(), height()}, view_font_size});
  QOpenGLWidget::resizeEvent(event);
}

void SearchView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || !session_.viewer.ready()) return;
  if (!event->modifiers().testFlag(Qt::ShiftModifier)) return pointer_.press(pixel_of(event->position()));
  if (const auto node = pointer_.node_under(pixel_of(event->position()))) pointer_.start_at(*node);
}

void SearchView::mouseMoveEvent(QMouseEvent* event) {
  const glm::vec2 pixel = pixel_of(event->position());
  if (event->buttons().testFlag(Qt::LeftButton)) return pointer_.drag(pixel);
  setCursor(pointer_.over_query(pixel) ? Qt::OpenHandCursor : Qt::CrossCursor);
  pointed_at_ = event->position();
  pointer_.hover(pixel);
}

void SearchView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton) pointer_.release(pixel_of(event->position()));
}

void SearchView::wheelEvent(QWheelEvent* event) {
  pointer_.hover({});
  pointer_.zoom(std::pow(1.25, event->angleDelta().y() / 120.0), pixel_of(event->position()));
}

void SearchView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  if (key == Qt::Key_I) {
    const auto pixel = pointer_.next_node_of_step();
    if (pixel) pointed_at_ = {pixel->x, pixel->y};
    return pointer_.hover(pixel);
  }
  pointer_.hover({});
  if (key < Qt::Key_Left || key > Qt::Key_Down) return event->ignore();
  const glm::vec2 way(key == Qt::Key_Left    ? -1
                      : key == Qt::Key_Right ? 1
                                             : 0,
                      key == Qt::Key_Up     ? -1
                      : key == Qt::Key_Down ? 1
                                            : 0);
  event->modifiers().testFlag(Qt::ControlModifier) ? pointer_.nudge_query(way * 12.0F) : pointer_.turn(way * -40.0F);
}

void SearchView::leaveEvent(QEvent* /*event*/) { pointer_.hover({}); }

void SearchView::contextMenuEvent(QContextMenuEvent* event) {
  if (!session_.viewer.ready()) return;
  const glm::vec2 pixel = pixel_of(event->pos());
  auto* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  add_action(menu, "Put the query here", {}, [this, pixel] { pointer_.place_query(pixel); });
  if (const auto node = pointer_.node_under(pixel)) {
    const QString id = QString::fromStdString(session_.viewer.engine()->points->id_text(*node));
    add_action(menu, "Start at node " + QString(id).replace("&", "&&"), {},
               [this, id] { session_.request.set("start", id.toStdString()); });
    if (setting_named("insert").in_effect(session_.request.settings()))
      add_action(menu, "Watch its insertion", {}, [this, id] { session_.request.set("insert", id.toStdString()); });
  }
  if (session_.request.settings().start != Settings{}.start)
    add_action(menu, "Start as usual", {}, [this] { session_.request.set("start", Settings{}.start); });
  menu->popup(event->globalPos());
}

}  // namespace nearwalk
