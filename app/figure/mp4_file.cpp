#include <QProcess>
#include <QScopeGuard>
#include <QStandardPaths>

#include "app/figure/animation.h"
#include "core/io/atomic_file.h"

namespace nearwalk {

void save_mp4(const Film& film, const std::string& path, const Job& job) {
  const QString program = QStandardPaths::findExecutable("ffmpeg");
  if (program.isEmpty())
    throw InputError("{}: an MP4 needs ffmpeg, which is not installed. Install it, or write a .gif.", path);
  AtomicFile file(path);
  QImage frame = film.frame(0);
  QProcess ffmpeg;
  const auto stop = qScopeGuard([&] {
    ffmpeg.kill();
    ffmpeg.waitForFinished();
  });
  // H.264 wants even sides, and "file:" keeps a name with a colon or a leading dash from meaning anything else.
  ffmpeg.start(program, {"-v",
                         "error",
                         "-y",
                         "-f",
                         "rawvideo",
                         "-pix_fmt",
                         "rgb32",
                         "-s",
                         QString("%1x%2").arg(frame.width()).arg(frame.height()),
                         "-r",
                         QString::number(film.fps),
                         "-i",
                         "pipe:0",
                         "-vf",
                         "crop=floor(iw/2)*2:floor(ih/2)*2:0:0,tpad=stop_mode=clone:stop_duration=2",
                         "-pix_fmt",
                         "yuv420p",
                         "-crf",
                         "18",
                         "-movflags",
                         "+faststart",
                         "-f",
                         "mp4",
                         "file:" + QString::fromStdString(file.draft_path())});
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
    throw std::runtime_error(
        fmt::format("{}: ffmpeg failed: {}", path, ffmpeg.readAllStandardError().trimmed().right(300).toStdString()));
  }
  file.commit();
}

}  // namespace nearwalk
