// Every point, in the window and in files.

#include <QImage>
#include <QPainter>

#include "app/session/pointer.h"
#include "render/paint/drawing_painter.h"
#include "tests/app/windows/window_fixture.h"
#include "tests/support/lone_points.h"

namespace nearwalk::test {
namespace {

/// Each lone point differs from the ground beside it, and the crowd is stronger in its middle than near its edge.
void expect_every_point(const QImage& image, const LonePoints& file, QPointF centre, double radius) {
  const auto ink_at = [&](glm::vec2 place) {
    const QPoint pixel = (centre + radius * QPointF(place.x, -place.y) - QPointF(0.5, 0.5)).toPoint();
    return qGray(image.pixel(pixel));
  };
  for (std::size_t node = file.crowd; node < file.crowd + LonePoints::lone; ++node) {
    const glm::vec2 place(file.place(node));
    EXPECT_GT(std::abs(ink_at(place) - ink_at(place + glm::vec2(0.03, 0))), 45) << node;
  }
  const int ground = ink_at({0.3, 0});
  EXPECT_GT(std::abs(ink_at({0.17, 0}) - ground), 30);
  EXPECT_GT(std::abs(ink_at({0.01, 0}) - ground), std::abs(ink_at({0.17, 0}) - ground) + 8);
}

TEST_F(Window, FortyLonePointsBesideHalfAMillionAreDrawnAndCanBePicked) {
  const LonePoints file(folder, 500000);
  View points_alone{.layers = {}, .camera_mode = CameraMode::free};
  points_alone.layers.set(Layer::points, true);
  session().request.show(
      {{{.data = file.path, .metric = MetricChoice::angular, .query_count = 4, .queries = file.path, .k = 6}},
       points_alone},
      false);
  rest();
  QTest::qWait(250);  // Until then the camera counts as moving.
  QImage image;
  for (int frame = 0; frame < 8; ++frame) image = view()->grabFramebuffer();
  const QPointF centre = QRectF(view()->rect()).center();
  const double radius = 0.46 * std::min(view()->width(), view()->height());
  expect_every_point(image, file, centre * view()->devicePixelRatio(), radius * view()->devicePixelRatio());
  for (NodeId node = 500000; node < 500040; ++node) {
    const glm::vec2 pixel(centre.x() + radius * file.place(node).x, centre.y() - radius * file.place(node).y);
    EXPECT_EQ(Pointer(session()).node_under(pixel), node);
  }
}

TEST_F(Window, ANewQueryKeepsTheCloud) {
  session().request.show({{{.n = 30000, .query_count = 4, .k = 8}}}, false);
  rest();
  const auto cloud = session().viewer.frame().panes.front().picture.backdrop->cloud;
  session().request.set("query", "2");
  rest();
  EXPECT_EQ(session().viewer.frame().panes.front().picture.backdrop->cloud, cloud);
}

TEST_F(Window, OpenGlDrawsACrowdOnAWrappedGlobeAndItsLensAsAFigureDoes) {
  session().request.show({{{.n = 120000, .query_count = 4, .k = 14, .start = "5", .query_at = "0,0,1"}},
                          {.camera_mode = CameraMode::free, .camera = {.look = {1, 0, 0.2}, .wrap = 0.4}}},
                         false);
  rest();
  QTest::qWait(250);
  const QImage drawn = view()->grabFramebuffer().convertToFormat(QImage::Format_RGB32);
  const Pane pane = session().viewer.frame().panes.front();
  ASSERT_TRUE(lens_of(pane.picture));
  QImage painted(drawn.size(), QImage::Format_RGB32);
  painted.fill(to_qt(session().viewer.theme().background));
  QPainter painter(&painted);
  paint_picture(painter, pane.picture, pane.playhead, {.theme = session().viewer.theme(), .font_size = 13}, 96);
  double difference = 0;
  for (int y = 0; y < drawn.height(); ++y) {
    for (int x = 0; x < drawn.width(); ++x)
      difference += std::abs(qGray(painted.pixel(x, y)) - qGray(drawn.pixel(x, y)));
  }
  EXPECT_LT(difference / drawn.width() / drawn.height(), 2);
}

TEST(Figure, FortyLonePointsBesideHalfAMillionAreInEveryFormat) {
  const ScratchFolder folder;
  const LonePoints file(folder, 500000);
  for (const char* name : {"f.png", "f.svg", "f.pdf"}) {
    const Finished done = run_nearwalk({"figure", "-o", folder.path(name), "--data", file.path, "--metric", "angular",
                                        "--queries", file.path, "--query-count", "1", "--size", "600x600",
                                        "--camera=0,0,1,0,1,0,0,0,1", "--layers", "points"});
    ASSERT_EQ(done.status, 0) << done.err;
  }
  run_program({"rsvg-convert", "-w", "600", "-o", folder.path("svg.png"), folder.path("f.svg")});
  run_program({"pdftoppm", "-r", "96", "-png", "-singlefile", folder.path("f.pdf"), folder.path("pdf")});
  for (const char* name : {"f.png", "svg.png", "pdf.png"}) {
    SCOPED_TRACE(name);
    expect_every_point(QImage(to_qt(folder.path(name))), file, {300, 297}, 0.46 * 594);
  }
}

TEST(Figure, APdfOfAMillionPointsIsSmallAndOfPrintResolution) {
  const ScratchFolder folder;
  const std::string path = folder.path("f.pdf");
  ASSERT_EQ(run_nearwalk({"figure", "-o", path, "--n", "1000000", "--k", "20"}).status, 0);
  EXPECT_LT(std::filesystem::file_size(path), 1500000U);
  EXPECT_NE(run_program({"pdfimages", "-list", path}).out.find(" 300   300 "), std::string::npos);
  EXPECT_NE(run_program({"pdftotext", path, "-"}).out.find("×"), std::string::npos) << "the scale of the lens";
}

TEST(Figure, AColumnPdfIsSmallWithSubsetsOfItsFontsAndABriefLegend) {
  const ScratchFolder folder;
  const std::string path = folder.path("f.pdf");
  ASSERT_EQ(
      run_nearwalk({"figure", "-o", path, "--n", "2000", "--k", "8", "--links", "2", "--beam", "4", "--size", "column"})
          .status,
      0);
  EXPECT_LT(std::filesystem::file_size(path), 250000U);
  const Finished fonts = run_program({"pdffonts", path});
  EXPECT_EQ(fonts.err, "");
  EXPECT_EQ(QString::fromStdString(fonts.out).count("yes yes yes"), 2) << fonts.out;
  const QString text = QString::fromStdString(run_program({"pdftotext", "-layout", path, "-"}).out);
  EXPECT_LE(text.mid(text.indexOf("Query")).split('\n', Qt::SkipEmptyParts).size(), 5) << text.toStdString();
}

}  // namespace
}  // namespace nearwalk::test
