#include <gtest/gtest.h>

#include <QStandardPaths>
#include <filesystem>

#include "app/figure/animation.h"
#include "tests/support/sandbox.h"

namespace nearwalk::test {
namespace {

TEST(Film, AGifDecodesToThePixelsThatWereDrawn) {
  // Noise in 200 colours, which fills LZW's table; the same again; two far corners changed; one pixel; the first again.
  std::vector<QImage> frames(5, QImage(131, 77, QImage::Format_RGB32));
  for (unsigned i = 0; i < 131 * 77; ++i) {
    const int shade = static_cast<int>(i * i * 2654435761U >> 8) % 200;
    for (QImage& frame : frames)
      frame.setPixel(static_cast<int>(i % 131), static_cast<int>(i / 131), qRgb(shade % 20 * 12, shade / 20 * 24, 90));
  }
  for (const QPoint corner : {QPoint(0, 76), QPoint(130, 0)}) frames[2].setPixel(corner, frames[0].pixel(9, 9));
  frames[3] = frames[2];
  frames[3].setPixel(40, 50, frames[0].pixel(7, 3));
  const ScratchFolder folder;
  const std::string path = folder.path("f.gif");
  save_gif({frames.size(), 10, [&](std::size_t i) { return frames[i]; }}, path, {});

  std::string drawn;
  for (const QImage& frame : frames) drawn.append(reinterpret_cast<const char*>(frame.bits()), frame.sizeInBytes());
  const Finished decoded = run_program(
      {"ffmpeg", "-v", "error", "-i", path, "-fps_mode", "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb32", "-"});
  EXPECT_TRUE(decoded.out == drawn) << decoded.err;
  EXPECT_EQ(run_program({"ffprobe", "-v", "error", "-show_entries", "packet=duration", "-of", "csv=p=0", path}).out,
            "10\n10\n10\n10\n200\n");
  EXPECT_NE(contents_of(path).find("NETSCAPE2.0"), std::string::npos) << "it does not loop";
}

/// Draws an MP4 with an ffmpeg in which `edit`, a script for sed, has changed the list of encoders.
Finished draw_mp4(const ScratchFolder& folder, const std::string& edit) {
  const std::string real = QStandardPaths::findExecutable("ffmpeg").toStdString();
  const std::string script = fmt::format(
      "#!/bin/sh\ncase \"$*\" in *-encoders) '{0}' \"$@\" | sed '{1}';; *) exec '{0}' \"$@\";; esac\n", real, edit);
  std::filesystem::permissions(folder.write("ffmpeg", script), std::filesystem::perms::owner_all);
  return run_program({"env", "PATH=" + folder.path() + ":" + qgetenv("PATH").toStdString(), nearwalk_program(),
                      "figure", "--n", "50", "--size", "64x64", "--seconds", "1", "--fps", "2", "-o",
                      folder.path("f.mp4")});
}

TEST(Film, AnMp4IsH264OrIsRefused) {
  const ScratchFolder folder;
  const Finished refused = draw_mp4(folder, "/libx264 /d; /libopenh264 /d");
  EXPECT_EQ(refused.status, 2);
  EXPECT_NE(refused.err.find("H.264"), std::string::npos) << refused.err;
  EXPECT_FALSE(std::filesystem::exists(folder.path("f.mp4")));

  ASSERT_EQ(draw_mp4(folder, "").status, 0);
  EXPECT_EQ(run_program({"ffprobe", "-v", "error", "-show_entries", "stream=codec_name,pix_fmt", "-of", "csv=p=0",
                         folder.path("f.mp4")})
                .out,
            "h264,yuv420p\n");
}

}  // namespace
}  // namespace nearwalk::test
