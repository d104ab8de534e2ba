#pragma once

#include <QImage>
#include <functional>
#include <string>

#include "core/runtime/job.h"

namespace nearwalk {

/// Frames that are drawn as they are needed. All have one size, and no transparency.
struct Film {
  std::size_t count = 0;
  double fps = 20;
  std::function<QImage(std::size_t index)> frame;
};

// Both write atomically, and hold the last frame for two seconds.

void save_gif(const Film& film, const std::string& path, const Job& job);

/// Pipes the frames to ffmpeg, which is started without a shell. Its absence is an InputError.
void save_mp4(const Film& film, const std::string& path, const Job& job);

}  // namespace nearwalk
