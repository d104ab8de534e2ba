#include <gtest/gtest.h>

#include <QImage>
#include <QProcess>
#include <QXmlStreamReader>
#include <filesystem>

#include "app/figure/figure.h"
#include "app/session/scene_file.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

/// Runs `nearwalk figure` with flags that hold no spaces.
Finished draw_figure(const std::string& path, const QString& flags) {
  std::vector<std::string> words = {"figure", "-o", path};
  for (const QString& word : flags.split(' ', Qt::SkipEmptyParts)) words.push_back(word.toStdString());
  return run_nearwalk(words);
}

TEST(Figure, HasTheQueryAtItsPixelInEveryFormat) {
  const ScratchFolder folder;
  for (const char* name : {"f.png", "f.svg", "f.pdf"}) {
    const Finished done = draw_figure(
        folder.path(name),
        "--n 300 --size 800x600 --query-at 0.6,0,0.8 --camera=0,0,1,0,1,0,0,0,1 --layers query --theme dark");
    ASSERT_EQ(done.status, 0) << done.err;
  }
  run_program({"rsvg-convert", "-w", "800", "-o", folder.path("svg.png"), folder.path("f.svg")});
  run_program({"pdftoppm", "-r", "96", "-png", "-singlefile", folder.path("f.pdf"), folder.path("pdf")});
  const QImage direct(to_qt(folder.path("f.png")));
  ASSERT_EQ(direct.size(), QSize(800, 600));
  // The globe's radius is 0.46 of the height that the key leaves, and the query lies 0.6 of it to the right.
  const double height = 600 - 0.5 * std::sqrt(800 * 600) / 58;
  const QPoint query(static_cast<int>(400 + 0.6 * 0.46 * height), static_cast<int>(height / 2));
  for (const char* name : {"f.png", "svg.png", "pdf.png"}) {
    const QImage image(to_qt(folder.path(name)));
    EXPECT_EQ(image.pixel(query), qRgb(0xF0, 0xE4, 0x42)) << name;
    EXPECT_LT(qGray(image.pixel(query + QPoint(30, 0))), 60) << name;
  }
}

TEST(Figure, IsRedrawnFromItsOwnSceneAndFromItsCommand) {
  const ScratchFolder folder;
  const QString flags =
      "--n 900 --k 6 --links 2 --beam 4 --compare beam=1,links=0 --query 4 --step 3 --hide cap --size 500x300 --theme "
      "grey --camera=-3,5,10,0,0,0,0,0,1.2 --show needed-path";
  for (const char* name : {"a.png", "a.svg", "a.pdf"}) ASSERT_EQ(draw_figure(folder.path(name), flags).status, 0);
  const QImage original(to_qt(folder.path("a.png")));
  for (const char* name : {"a.png", "a.svg", "a.pdf"}) {
    ASSERT_EQ(draw_figure(folder.path("b.png"), "--scene " + to_qt(folder.path(name))).status, 0);
    EXPECT_EQ(QImage(to_qt(folder.path("b.png"))), original) << name;
  }
  const std::string line =
      draw_figure(folder.path("it's c.png"), "--print-command --scene " + to_qt(folder.path("a.pdf"))).out;
  ASSERT_EQ(run_program({"sh", "-c", "\"$0\"" + line.substr(line.find(' ')), nearwalk_program()}).status, 0) << line;
  EXPECT_EQ(QImage(to_qt(folder.path("it's c.png"))), original);

  draw_figure(folder.path("bare.png"), "--n 50 --size 64x64 --no-scene");
  const Finished refused = run_nearwalk({"trace", "--scene", folder.path("bare.png")});
  EXPECT_EQ(refused.status, 2);
  EXPECT_NE(refused.err.find("carries no scene"), std::string::npos);
}

TEST(Figure, AColumnPdfHasLetteredPanelsAndEmbeddedFonts) {
  const ScratchFolder folder;
  const std::string path = folder.path("f.pdf");
  ASSERT_EQ(draw_figure(path, "--n 500 --size column --steps 0,last --panels view,distance").status, 0);
  EXPECT_NE(run_program({"pdfinfo", path}).out.find(" 238."), std::string::npos) << "84 mm is 238.1 points";
  const std::string fonts = run_program({"pdffonts", path}).out;
  EXPECT_TRUE(fonts.find("Type 3") == std::string::npos && fonts.find("Identity-H       yes") != std::string::npos)
      << fonts;
  const std::string text = run_program({"pdftotext", path, "-"}).out;
  for (const char* words : {"(a) step 0", "(b) step", "(c) distance", "True nearest"})
    EXPECT_NE(text.find(words), std::string::npos) << text;
}

TEST(Figure, AColumnIsAsTallAsItsPanelsUnlessItWasStoredBeforeTrimming) {
  const ScratchFolder folder;
  const auto drawn = [&](const QString& flags) {
    EXPECT_EQ(draw_figure(folder.path("f.png"), "--dpi 254 " + flags).status, 0);
    return QImage(to_qt(folder.path("f.png")));
  };
  const QString pair = "--n 300 --beam 4 --compare beam=1 --size column";
  EXPECT_EQ(drawn(pair + " --trim no").size(), QSize(840, 1000));
  const QImage trimmed = drawn(pair);
  EXPECT_EQ(trimmed.width(), 840);
  EXPECT_LT(trimmed.height(), 750);
  const auto blank = [&](int from, int rows) {
    const QImage band = trimmed.copy(0, from, 840, rows).convertToFormat(QImage::Format_Grayscale8);
    return std::all_of(band.constBits(), band.constBits() + band.sizeInBytes(), [](uchar grey) { return grey == 255; });
  };
  EXPECT_TRUE(blank(0, 2) && blank(trimmed.height() - 2, 2)) << "nothing is cut";
  EXPECT_FALSE(blank(0, 30) || blank(trimmed.height() - 40, 40)) << "no margin is left";
  EXPECT_EQ(drawn("--scene " + to_qt(folder.path("f.png"))), trimmed);
  EXPECT_EQ(drawn("--scene " + to_qt(source_file("tests/fixtures/column_v1.pdf"))).size(), QSize(840, 1000));
}

TEST(Figure, AnSvgKeepsLabelsAsTextInNamedLayers) {
  const ScratchFolder folder;
  const std::string rows = folder.write("rows.tsv", "0\t0\t<a>&\"b\n1\t0\t=SUM(1)\n0\t2\tc\n3\t3\td\n");
  const Finished done = run_nearwalk({"figure", "-o", folder.path("f.svg"), "--data", rows, "--queries",
                                      folder.write("q.tsv", "0.1\t0.1\n0.2\t0.2\n")});
  ASSERT_EQ(done.status, 0) << done.err;
  QXmlStreamReader svg(QByteArray::fromStdString(contents_of(folder.path("f.svg"))));
  QStringList found;
  while (!svg.atEnd())
    found << (svg.readNext() == QXmlStreamReader::StartElement ? svg.attributes().value("id") : svg.text()).toString();
  EXPECT_FALSE(svg.hasError());
  for (const char* part : {"nn: <a>&\"b", "points", "beam", "query", "legend"})
    EXPECT_TRUE(found.contains(part)) << part;
}

TEST(Figure, ManyPointsAreAnImageUnderAVectorSearch) {
  const ScratchFolder folder;
  ASSERT_EQ(draw_figure(folder.path("f.svg"), "--n 100000 --k 20").status, 0);
  const std::string svg = contents_of(folder.path("f.svg"));
  EXPECT_LT(svg.size(), 3000000U);
  for (const char* part : {"<image", "id=\"path\"", "id=\"lens\""})
    EXPECT_NE(svg.find(part), std::string::npos) << part;
}

TEST(Figure, HoldsADiagnosisThatIsDrawnAgainFromItsScene) {
  const ScratchFolder folder;
  const QString flags =
      "--n 600 --k 5 --query 7 --start hemisphere --size 900x400 --panels view,needed-path,in-degrees --show "
      "failing-starts,unreachable";
  ASSERT_EQ(draw_figure(folder.path("a.svg"), flags).status, 0);
  ASSERT_EQ(draw_figure(folder.path("b.svg"), "--scene " + to_qt(folder.path("a.svg"))).status, 0);
  const std::string svg = contents_of(folder.path("a.svg"));
  EXPECT_TRUE(svg == contents_of(folder.path("b.svg")));
  for (const char* part : {"the path it needed", "edge of the beam", "incoming edges", "Search fails", "be reached"})
    EXPECT_NE(svg.find(part), std::string::npos) << part;

  ASSERT_EQ(draw_figure(folder.path("f.csv"), "--n 600 --k 5 --panels in-degrees").status, 0);
  double edges = 0;
  for (const QString& row : to_qt(contents_of(folder.path("f.csv"))).split('\n').mid(1))
    edges += row.section(',', 3, 3).toDouble() * row.section(',', 7, 7).toDouble();
  EXPECT_EQ(edges, 600 * 5);
}

TEST(Figure, OfTheFirstReleaseHasNoLensAndKeepsItsSample) {
  const ScratchFolder folder;
  const std::string scene = folder.write(
      "old.nearwalk", R"({"format": "nearwalk-scene", "version": 1, "settings": {"n": 100000, "k": 6, "links": 5}})");
  ASSERT_EQ(draw_figure(folder.path("f.svg"), "--scene " + to_qt(scene)).status, 0);
  const std::string svg = contents_of(folder.path("f.svg"));
  EXPECT_NE(svg.find("Drawn: "), std::string::npos);
  EXPECT_EQ(svg.find("id=\"lens"), std::string::npos);
}

TEST(Figure, AnimationsHaveTheirFrames) {
  const ScratchFolder folder;
  for (const char* name : {"-f:x.gif", "-f:x.mp4"}) {
    const Finished done = draw_figure(folder.path(name), "--n 100 --size 161x120 --seconds 1 --fps 5");
    ASSERT_EQ(done.status, 0) << done.err;
    const Finished probe = run_program({"ffprobe", "-v", "error", "-count_frames", "-show_entries",
                                        "stream=height,nb_read_frames", "-of", "csv=p=0", folder.path(name)});
    EXPECT_EQ(probe.out, std::string(name).ends_with("gif") ? "120,7\n" : "120,17\n");  // An MP4 repeats its last.
  }
}

TEST(Figure, AFailedOrKilledExportLeavesTheEarlierFile) {
  const ScratchFolder folder;
  const std::string path = folder.write("f.svg", "earlier");
  const Finished full =
      run_program({"sh", "-c", "ulimit -f 8; exec \"$0\" figure --n 500 -o \"$1\"", nearwalk_program(), path});
  EXPECT_EQ(full.status, 1) << full.err;
  EXPECT_EQ(contents_of(path), "earlier");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1) << "a draft is left";

  const std::string film = folder.write("f.gif", "earlier");
  QProcess writer;
  writer.start(to_qt(nearwalk_program()),
               {"figure", "--n", "500", "--size", "300x300", "--seconds", "600", "-o", to_qt(film)});
  const auto writing = [&] {
    return std::ranges::any_of(std::filesystem::directory_iterator(folder.path()),
                               [](const auto& file) { return file.file_size() > 1000; });
  };
  while (!writing() && !writer.waitForFinished(20)) {
  }
  writer.kill();
  writer.waitForFinished();
  EXPECT_TRUE(writing());
  EXPECT_EQ(contents_of(film), "earlier");
}

TEST(Figure, BadOptionsAreRefusedByName) {
  const ScratchFolder folder;
  for (const char* flags : {"--size 0x5", "--size big", "--theme pink", "--view side", "--hide fog", "--step -1",
                            "--panels pie", "--compare n=5", "--camera 1,2"}) {
    const Finished done = draw_figure(folder.path("f.png"), flags);
    EXPECT_EQ(done.status, 2) << flags;
    EXPECT_NE(done.err.find(QString(flags).section(' ', 1).section('=', 0, 0).toStdString()), std::string::npos)
        << done.err;
  }
  EXPECT_EQ(draw_figure(folder.path("f.jpg"), "").status, 2);
  EXPECT_EQ(draw_figure(folder.path("absent/f.png"), "--n 9").status, 2);
}

TEST(Slides, ALessonExportsAPageForEachWithItsNumbers) {
  const ScratchFolder folder;
  ASSERT_EQ(
      run_nearwalk({"present", source_file("tests/fixtures/lesson_v1.nearwalk-lesson"), "-o", folder.path("s.pdf")})
          .status,
      0);
  const std::string text = run_program({"pdftotext", folder.path("s.pdf"), "-"}).out;
  EXPECT_EQ(std::ranges::count(text, '\f'), 2);
  const std::size_t steps = search_once(Pipeline().build({.n = 300, .k = 7})).trace.steps.size();
  EXPECT_NE(text.find(fmt::format("<b>{}</b> & \"more\"", steps)), std::string::npos) << text;
}

TEST(Windows, WithoutADisplayOrOpenGlTheyNameFigure) {
  const std::string program = nearwalk_program();
  for (const Finished& done :
       {run_nearwalk({}), run_nearwalk({"present"}), run_program({"env", "QT_XCB_GL_INTEGRATION=none", program}),
        run_program({"env", "MESA_GL_VERSION_OVERRIDE=2.1", program})}) {
    EXPECT_EQ(done.status, 2) << done.err;
    EXPECT_NE(done.err.find("nearwalk figure"), std::string::npos) << done.err;
  }
}

TEST(Usage, UnknownWordsAreRepeatedInTheirOrder) {
  const Finished done = run_nearwalk({"eval", "--bean", "4", "five"});
  EXPECT_EQ(done.status, 2);
  EXPECT_NE(done.err.find("--bean 4 five"), std::string::npos) << done.err;
}

TEST(Reference, IsWhatTheTablesSay) {
  EXPECT_TRUE(run_nearwalk({"manual"}).out == contents_of(source_file("docs/reference.md")))
      << "run: nearwalk manual -o docs/reference.md";
}

}  // namespace
}  // namespace nearwalk::test
