#include "render/paint/page.h"

#include <gmock/gmock.h>

#include <QPainter>
#include <QPainterPath>
#include <QXmlStreamReader>

#include "core/runtime/error.h"
#include "render/paint/lettering.h"
#include "tests/support/sandbox.h"

namespace nearwalk {
namespace {

using testing::HasSubstr;
using testing::Not;

class Pages : public testing::Test {
 protected:
  /// The page at 4 pixels a unit: as our own PNG, or as another program renders our SVG or PDF.
  QImage rendered(Page page, const std::string& extension) {
    page.dpi = 384;
    const std::string file = folder.path("page." + extension);
    save_page(page, file);
    if (extension == "svg") test::run_program({"rsvg-convert", "-z", "4", "-o", folder.path("page.png"), file});
    if (extension == "pdf")
      test::run_program({"pdftoppm", "-r", "384", "-png", "-singlefile", file, folder.path("page")});
    QImage image(to_qt(folder.path("page.png")));
    std::filesystem::remove(folder.path("page.png"));
    return image;
  }

  static Page page_of_text(const QString& text, double size) {
    return {.size = {200, 40}, .paint = [=](QPainter& painter) {
              const PaintGroup group(painter, text.toStdString());
              Lettering({.font_size = size}).paint(painter, {195, 20}, text, Qt::AlignRight, {0, 0, 0});
            }};
  }

  OffscreenQt qt;
  test::ScratchFolder folder;
};

TEST_F(Pages, LookTheSameInEveryFormat) {
  const Page page{.size = {100.4, 60.7}, .paint = [](QPainter& painter) {
                    QImage halves(2, 1, QImage::Format_RGB32);
                    halves.fill(Qt::green);
                    painter.save();
                    QPainterPath disc;
                    disc.addEllipse(QPointF(25, 25), 20, 20);
                    painter.setClipPath(disc);
                    {
                      const PaintGroup group(painter, "Clipped");
                      painter.fillRect(QRectF(0, 0, 25, 50), Qt::red);
                    }
                    painter.drawImage(QRectF(25, 0, 25, 50), halves);
                    painter.restore();
                    QLinearGradient fade(0, 0, 20, 0);
                    fade.setStops({{0, Qt::black}, {1, Qt::blue}});
                    painter.translate(55, 0);
                    painter.scale(2, 1);
                    painter.fillRect(QRectF(0, 0, 20, 20), fade);
                    painter.setOpacity(0.5);
                    painter.setPen(QPen(Qt::black, 4, Qt::DashLine, Qt::FlatCap));
                    painter.drawLine(QLineF(0, 40, 20, 40));
                  }};
  const std::vector<std::pair<QPoint, QColor>> expected = {
      {{15, 25}, Qt::red},     {{35, 25}, Qt::green},       {{6, 6}, Qt::white},  {{44, 44}, Qt::white},
      {{75, 10}, {0, 0, 128}}, {{60, 41}, {127, 127, 127}}, {{91, 40}, Qt::white}};
  for (const char* extension : {"png", "svg", "pdf"}) {
    const QImage image = rendered(page, extension);
    ASSERT_EQ(image.size(), QSize(402, 243)) << extension;
    for (const auto& [at, colour] : expected) {
      const QColor seen = image.pixelColor(at * 4);
      EXPECT_LT(std::abs(seen.red() - colour.red()) + std::abs(seen.green() - colour.green()) +
                    std::abs(seen.blue() - colour.blue()),
                12)
          << extension << " at " << at.x() << ", " << at.y();
    }
  }
}

TEST_F(Pages, SetTextAtTheSameFractionalSizeInEveryFormat) {
  const QString text = "HHHHHHHHHHHHHHHHHHHH";
  const double width_at_ten = Lettering({.font_size = 10}).width(text);
  for (const char* extension : {"png", "svg", "pdf"}) {
    const QImage image = rendered(page_of_text(text, 10.4), extension);
    int left = 0;
    while (left < image.width() && qGray(image.pixel(left, 72)) > 128) ++left;
    // Rounding the size to 10 would move the first stem by 6 units; its side bearing is under 1.
    EXPECT_NEAR(195 - left / 4.0, 1.04 * width_at_ten - 0.9, 1) << extension;
  }
}

TEST_F(Pages, AsPdfHaveTheirExactSizeRealTextAndEmbeddedFonts) {
  std::vector pages = {page_of_text("Cap θ", 12), page_of_text("Second", 12)};
  pages[0].size = {85 / 25.4 * 96, 133.2};
  const std::string file = folder.write("two.pdf", encode_pdf(pages));
  const test::Finished info = test::run_program({"pdfinfo", "-l", "2", file});
  EXPECT_THAT(info.out, HasSubstr("240.945 x 99.9 pts"));
  EXPECT_THAT(info.out, HasSubstr("150 x 30 pts"));
  EXPECT_EQ(info.err, "");
  const std::string fonts = test::run_program({"pdffonts", file}).out;
  EXPECT_THAT(fonts, testing::ContainsRegex("Inter.* CID TrueType +Identity-H +yes"));
  EXPECT_THAT(fonts, Not(HasSubstr("Type 3")));
  EXPECT_THAT(test::run_program({"pdftotext", file, "-"}).out, testing::ContainsRegex("Cap.θ.*Second"));
}

TEST_F(Pages, AsSvgKeepMarkupAsTextInANamedGroup) {
  const QString text = "<b>\"a\" & 'b'</b>";
  QXmlStreamReader xml(QByteArray::fromStdString(encode_page(page_of_text(text + QChar(1), 9.5), PageFormat::svg)));
  QStringList groups;
  QStringList texts;
  while (!xml.atEnd()) {
    if (xml.readNext() != QXmlStreamReader::StartElement) continue;
    if (xml.name() == u"g") groups << xml.attributes().value("inkscape:label").toString().trimmed();
    if (xml.name() != u"text") continue;
    EXPECT_TRUE(xml.attributes().value("font-size") == u"9.5");
    EXPECT_TRUE(xml.attributes().value("font-family").endsWith(u"sans-serif"));
    texts << xml.readElementText().trimmed();
  }
  EXPECT_FALSE(xml.hasError());
  EXPECT_EQ(groups, QStringList({"Background", text}));
  EXPECT_EQ(texts, QStringList(text));
}

TEST_F(Pages, GiveBackWhatTheyCarry) {
  Page page = page_of_text("<nearwalk:text>QQ==</nearwalk:text>", 8);
  page.title = "<nearwalk:text>QQ==</nearwalk:text>";
  for (const PageFormat format : {PageFormat::png, PageFormat::svg, PageFormat::pdf}) {
    page.embedded = "";
    EXPECT_EQ(embedded_text(encode_page(page, format)), std::nullopt);
    page.embedded = "{\n  \"é\":  \"]]> --> endstream\"\r\n}" + std::string(100000, ' ');
    const std::string bytes = encode_page(page, format);
    EXPECT_EQ(embedded_text(bytes), page.embedded);
    if (format == PageFormat::png) continue;
    EXPECT_EQ(embedded_text(bytes.substr(0, 100)), std::nullopt);
  }
}

TEST_F(Pages, AsPngAreRefusedInSilenceIfTheirTextIsCutOrDamaged) {
  std::string png = test::contents_of(test::source_file("tests/fixtures/figure_text_v1.png"));
  const std::size_t text_end = png.find("IDAT") - 4;
  testing::internal::CaptureStderr();
  for (std::size_t size = 4; size < text_end; ++size) {
    EXPECT_THAT([&] { return embedded_text(png.substr(0, size)); },
                testing::ThrowsMessage<InputError>(HasSubstr("cut short")));
  }
  EXPECT_EQ(embedded_text(png.substr(0, text_end)), "{\"θ\": 1}\n");
  png[text_end - 20] ^= 1;
  EXPECT_THAT([&] { return embedded_text(png); }, testing::ThrowsMessage<InputError>(HasSubstr("damaged")));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST_F(Pages, AsPngGiveItBackFromAnyKindOfTextChunk) {
  // Qt writes a short text as tEXt, and one beyond Latin-1 as iTXt, compressed if it is long.
  const QString element = "<nearwalk:text>QQ==</nearwalk:text>";
  for (const QString& text : {element, QString("θ" + element), QString(QString(99, u'θ') + element)}) {
    QImage image(1, 1, QImage::Format_RGB32);
    image.fill(Qt::white);
    image.setText(embedded_png_key, text);
    ASSERT_TRUE(image.save(to_qt(folder.path("a.png"))));
    EXPECT_EQ(embedded_text(test::contents_of(folder.path("a.png"))), "A");
  }
}

TEST_F(Pages, OfTheFirstVersionStillGiveItBack) {
  for (const std::string extension : {"png", "svg", "pdf"}) {
    EXPECT_EQ(embedded_text(test::contents_of(test::source_file("tests/fixtures/figure_text_v1." + extension))),
              "{\"θ\": 1}\n");
  }
}

TEST_F(Pages, AsPngRecordTheirDpiAndCanBeTransparent) {
  const std::string bytes = encode_page({.size = {96, 48}, .dpi = 300, .background = {1, 1, 1, 0}}, PageFormat::png);
  const QImage image = QImage::fromData(QByteArray::fromStdString(bytes));
  EXPECT_EQ(image.size(), QSize(300, 150));
  EXPECT_EQ(image.dotsPerMeterX(), 11811);
  EXPECT_EQ(qAlpha(image.pixel(5, 5)), 0);
}

TEST_F(Pages, OfAbsurdSizeAreRefusedAndLeaveTheEarlierFile) {
  for (const char* name : {"old.png", "old.SVG", "old.pdf", "old.bmp"}) {
    const std::string file = folder.write(name, "earlier");
    for (const double side : {0.0, -5.0, 1e9, double{NAN}})
      EXPECT_THROW(save_page({.size = {side, 10}}, file), InputError);
    EXPECT_EQ(test::contents_of(file), "earlier");
  }
  for (const double dpi : {0.0, 1e6, double{NAN}})
    EXPECT_THROW((void)page_image({.size = {99, 99}, .dpi = dpi}), InputError);
}

}  // namespace
}  // namespace nearwalk
