// Frames and exports at a million points, or frames at as many as the argument says, beside drawing every point and
// beside making the points and the trace. It needs a display: xvfb-run -a build/bench_frames [POINTS]

// clang-format off
#include "render/gl/gl_painter.h"  // Before any Qt header.
// clang-format on

#include <QGuiApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QTemporaryDir>
#include <chrono>
#include <ctime>
#include <filesystem>

#include "app/figure/figure.h"
#include "render/gl/gl_view.h"

namespace nearwalk {
namespace {

/// Processor time counts every thread, so a software renderer is charged for all of its work.
struct Cost {
  double processor = 0;
  double wall = 0;

  template <class Work>
  void add(double weight, Work work) {
    const std::clock_t ticks = std::clock();
    const auto began = std::chrono::steady_clock::now();
    work();
    processor += weight * 1000 * static_cast<double>(std::clock() - ticks) / CLOCKS_PER_SEC;
    wall += weight * std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began).count();
  }
};

/// The peer: all the points in one buffer, drawn with one call, as plain squares of two pixels.
class EveryPoint {
 public:
  explicit EveryPoint(const Dataset& points) : count_(static_cast<GLsizei>(points.size())) {
    std::vector<glm::vec2> pixels(points.size());
    for (std::size_t i = 0; i < pixels.size(); ++i) pixels[i] = {800 + 414 * points[i][0], 450 - 414 * points[i][1]};
    glBindVertexArray(array_.name());
    glBindBuffer(GL_ARRAY_BUFFER, buffer_.name());
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(pixels.size() * sizeof(glm::vec2)), pixels.data(),
                 GL_STATIC_DRAW);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  }

  void draw() const {
    glViewport(0, 0, 1600, 900);
    glClear(GL_COLOR_BUFFER_BIT);
    glDisable(GL_BLEND);
    glUseProgram(program_.name());
    glUniform2f(glGetUniformLocation(program_.name(), "picture_size"), 1600, 900);
    glUniform1f(glGetUniformLocation(program_.name(), "pixel_ratio"), 1);
    glBindVertexArray(array_.name());
    glVertexAttrib4f(1, 1, 1, 1, 1);
    glVertexAttrib4f(2, 2, 0, 0, 0);
    glDrawArrays(GL_POINTS, 0, count_);
  }

 private:
  GLsizei count_;
  GlObject program_ = make_program("fill.frag");
  GlObject array_ = make_vertex_array();
  GlObject buffer_ = make_buffer();
};

void compare_frames(ShownScene shown) {
  const Surface surface{{1600, 900}};
  Backdrops backdrops;
  Cost arranging;
  arranging.add(1, [&] { backdrops = make_backdrops(shown, surface, {.margin = 120}, {}); });
  const GlCanvas canvas(1600, 900);
  const EveryPoint every_point(shown.main().points());
  GlView view;
  const auto frame = [&](bool hurried) {
    const bool finished = view.draw(frame_of(shown, backdrops, surface), 1, 1, {theme_of(ThemeKind::dark)}, hurried);
    glFinish();
    return finished;
  };
  const int rounds = shown.main().points().size() > 2000000 ? 2 : 8;
  constexpr int frames = 10;
  Cost peer;
  Cost playing;
  Cost orbiting;
  Cost completing;
  double frames_to_complete = 0;
  shown.view.camera = shown.camera();
  shown.view.camera_mode = CameraMode::free;
  for (int round = -1; round < rounds; ++round) {
    const double weight = round < 0 ? 0 : 1.0 / rounds;  // The first round compiles the shaders.
    peer.add(weight, [&] {
      every_point.draw();
      glFinish();
    });
    completing.add(weight, [&] {
      frames_to_complete = 1;
      while (!frame(false)) ++frames_to_complete;
    });
    for (int i = 0; i < frames; ++i) {
      shown.playhead = static_cast<double>(shown.length()) * (i + 0.55) / frames;
      playing.add(weight / frames, [&] { frame(false); });
    }
    for (int i = 0; i < frames; ++i) {
      shown.view.camera = Viewport(shown.view.camera, surface.size, true).dragged({round % 2 == 0 ? 6 : -6, 0});
      orbiting.add(weight / frames, [&] { frame(true); });
    }
  }
  fmt::print("A frame of 1600 x 900 on {}\n{:<22}{:>14}{:>10}{:>24}\n",
             reinterpret_cast<const char*>(glGetString(GL_RENDERER)), "", "processor ms", "wall ms",
             "times faster (wall)");
  for (const auto& [name, cost] : {std::pair("every point", peer),
                                   {"playback", playing},
                                   {"orbiting", orbiting},
                                   {"complete cloud", completing}}) {
    fmt::print("{:<22}{:>14.1f}{:>10.1f}{:>16.1f} ({:.1f})\n", name, cost.processor, cost.wall,
               peer.processor / cost.processor, peer.wall / cost.wall);
  }
  fmt::print("The cloud is completed over {} frames. Arranging it, once, takes {:.0f} processor ms.\n",
             frames_to_complete, arranging.processor);
}

void compare_exports(const Scene& scene) {
  const QTemporaryDir folder;
  fmt::print("\n{:<22}{:>14}{:>10}{:>24}{:>8}\n", "Export", "processor ms", "wall ms", "of the making (wall)", "MB");
  for (const char* name : {"figure.pdf", "figure.svg"}) {
    const std::string path = folder.filePath(name).toStdString();
    Cost making;
    Cost writing;
    for (int round = 0; round < 2; ++round) {
      Pipeline pipeline;
      ShownScene shown;
      making.add(0.5, [&] { shown = run_scene(scene, pipeline); });
      writing.add(0.5, [&] { save_figure({shown}, scene, {}, path, {}); });
    }
    fmt::print("{:<22}{:>14.0f}{:>10.0f}\n{:<22}{:>14.0f}{:>10.0f}{:>16.2f} ({:.2f}){:>9.2f}\n", "points and trace",
               making.processor, making.wall, name, writing.processor, writing.wall,
               writing.processor / making.processor, writing.wall / making.wall,
               static_cast<double>(std::filesystem::file_size(path)) / 1e6);
  }
}

}  // namespace
}  // namespace nearwalk

int main(int argc, char** argv) try {
  const QGuiApplication application(argc, argv);
  QSurfaceFormat format;
  format.setVersion(3, 3);
  format.setProfile(QSurfaceFormat::CoreProfile);
  QSurfaceFormat::setDefaultFormat(format);
  QOffscreenSurface surface;
  surface.create();
  QOpenGLContext context;
  if (!context.create() || !context.makeCurrent(&surface)) throw std::runtime_error("This needs OpenGL 3.3.");
  const nearwalk::Scene scene{{{.n = argc > 1 ? std::stoll(argv[1]) : 1000000, .k = 20}}};
  nearwalk::Pipeline pipeline;
  nearwalk::compare_frames(nearwalk::run_scene(scene, pipeline));
  if (argc == 1) nearwalk::compare_exports(scene);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
