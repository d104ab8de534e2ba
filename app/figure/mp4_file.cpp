#include <QProcess>
#include <QScopeGuard>
#include <QStandardPaths>
#include <algorithm>
#include <cmath>

#include "app/figure/animation.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {
namespace {

std::runtime_error failure_of(QProcess& ffmpeg, const std::string& path) {
  return std::runtime_error(
      fmt::format("{}: ffmpeg failed: {}", path, ffmpeg.readAllStandardError().trimmed().right(300).toStdString()));
}

/// Left to itself, an ffmpeg that was built without x264 writes MPEG-4 part 2, which browsers and slides do not play.
QString h264_options(const QString& program, double pixels_a_second, const std::string& path) {
  QProcess ffmpeg;
  ffmpeg.start(program, {"-v", "error", "-encoders"});
  if (!ffmpeg.waitForFinished() || ffmpeg.exitStatus() != QProcess::NormalExit || ffmpeg.exitCode() != 0)
    throw failure_of(ffmpeg, path);
  const QByteArray encoders = ffmpeg.readAllStandardOutput();
  if (encoders.contains(" libx264 ")) return "-c:v libx264 -crf 18";
  // OpenH264 aims at a bit rate and not at a quality. Half a bit a pixel keeps thin lines sharp.
  if (encoders.contains(" libopenh264 "))
    return QString("-c:v libopenh264 -b:v %1").arg(std::lround(std::clamp(pixels_a_second / 2, 1e6, 5e7)));
  throw InputError(
      "{}: an MP4 must be H.264 to play in slides, and {} has neither libx264 nor libopenh264. Install an ffmpeg that "
      "has one, or write a .gif.",
      path, program.toStdString());
}

}  // namespace

void save_mp4(const Film& film, const std::string& path, const Job& job) {
  const QString program = QStandardPaths::findExecutable("ffmpeg");
  if (program.isEmpty())
    throw InputError("{}: an MP4 needs ffmpeg, which is not installed. Install it, or write a .gif.", path);
  AtomicFile file(path);
  QImage frame = film.frame(0);
  const QString encoder = h264_options(program, 1.0 * frame.width() * frame.height() * film.fps, path);
  QProcess ffmpeg;
  const auto stop = qScopeGuard([&] {
    ffmpeg.kill();
    ffmpeg.waitForFinished();
  });
  // H.264 wants even sides, and "file:" keeps a name with a colon or a leading dash from meaning anything else.
  const QString options = QString(
                              "-v error -y -f rawvideo -pix_fmt rgb32 -s %1x%2 -r %3 -i pipe:0 "
                              "-vf crop=floor(iw/2)*2:floor(ih/2)*2:0:0,tpad=stop_mode=clone:stop_duration=2 "
                              "-pix_fmt yuv420p %4 -movflags +faststart -f mp4")
                              .arg(frame.width())
                              .arg(frame.height())
                              .arg(film.fps)
                              .arg(encoder);
  ffmpeg.start(program, options.split(' ') << "file:" + QString::fromStdString(file.draft_path()));
  const auto running = [&] { return ffmpeg.state() != QProcess::NotRunning; };
  ffmpeg.waitForStarted();
  for (std::size_t i = 0; i < film.count && running(); ++i) {
    job.progress("Drawing frames", i, film.count);
    if (i > 0) frame = film.frame(i);
    ffmpeg.write(reinterpret_cast<const char*>(frame.constBits()), frame.sizeInBytes());
    for (; ffmpeg.bytesToWrite() > 0 && running(); job.check()) ffmpeg.waitForBytesWritten(100);
  }
  ffmpeg.closeWriteChannel();
  for (; running(); job.check()) ffmpeg.waitForFinished(100);
  if (ffmpeg.error() == QProcess::FailedToStart || ffmpeg.exitStatus() != QProcess::NormalExit ||
      ffmpeg.exitCode() != 0) {
    throw failure_of(ffmpeg, path);
  }
  file.commit();
}

}  // namespace nearwalk
