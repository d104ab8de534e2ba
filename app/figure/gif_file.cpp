#include <gif_lib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "app/figure/animation.h"
#include "core/runtime/atomic_file.h"

namespace nearwalk {
namespace {

/// One palette for the whole film, so that nothing flickers and unchanged pixels need not be stored again.
class GifPalette {
 public:
  explicit GifPalette(const std::vector<QImage>& samples) {
    std::vector<std::uint32_t> counts(bins);
    std::vector<QRgb> exemplars(bins);
    for (const QImage& sample : samples) {
      for (const QRgb pixel : pixels_of(sample)) {
        // A bin keeps one of its own pixels, so that a flat ground stays exact.
        if ((++counts[bin_of(pixel)] & 63) == 1) exemplars[bin_of(pixel)] = pixel;
      }
    }
    struct Candidate {
      QRgb colour;
      double weight;
      int gap = 1 << 20;
    };
    std::vector<Candidate> candidates;
    for (std::size_t bin = 0; bin < bins; ++bin) {
      if (counts[bin] > 0) candidates.push_back({exemplars[bin], std::sqrt(counts[bin])});
    }
    // Each new colour is the one that is worst served so far. The 256th is left to the encoder, for transparency.
    while (colours_.size() < std::min<std::size_t>(255, candidates.size())) {
      colours_.push_back(std::ranges::max(candidates, {}, [](const Candidate& c) { return c.weight * c.gap; }).colour);
      for (Candidate& candidate : candidates)
        candidate.gap = std::min(candidate.gap, gap_between(candidate.colour, colours_.back()));
    }
  }

  [[nodiscard]] const std::vector<QRgb>& colours() const { return colours_; }

  std::vector<std::uint8_t> indices_of(const QImage& image) {
    const std::span<const QRgb> pixels = pixels_of(image);
    std::vector<std::uint8_t> indices(pixels.size());
    for (std::size_t i = 0; i < pixels.size(); ++i) {
      const QRgb pixel = pixels[i];
      std::uint8_t& index = nearest_[bin_of(pixel)];
      if (index == unknown)
        index = static_cast<std::uint8_t>(
            std::ranges::min_element(colours_, {}, [pixel](QRgb c) { return gap_between(c, pixel); }) -
            colours_.begin());
      indices[i] = index;
    }
    return indices;
  }

 private:
  static constexpr std::size_t bins = std::size_t{1} << 21;
  static constexpr std::uint8_t unknown = 255;

  static std::span<const QRgb> pixels_of(const QImage& image) {
    return {reinterpret_cast<const QRgb*>(image.constBits()), static_cast<std::size_t>(image.sizeInBytes()) / 4};
  }
  static std::size_t bin_of(QRgb pixel) {
    return (pixel >> 3 & 0x1fc000) | (pixel >> 2 & 0x3f80) | (pixel >> 1 & 0x7f);
  }
  static int gap_between(QRgb a, QRgb b) {
    const std::array gaps = {qRed(a) - qRed(b), qGreen(a) - qGreen(b), qBlue(a) - qBlue(b)};
    return gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2];
  }

  std::vector<QRgb> colours_;
  std::vector<std::uint8_t> nearest_ = std::vector<std::uint8_t>(bins, unknown);
};

/// A looping GIF in which each frame holds only the pixels that differ from the frame before.
class GifEncoder {
 public:
  GifEncoder(std::string path, QSize size, const GifPalette& palette) : path_(std::move(path)), size_(size) {
    const auto append = [](GifFileType* gif, const GifByteType* data, int count) {
      static_cast<std::string*>(gif->UserData)->append(reinterpret_cast<const char*>(data), count);
      return count;
    };
    gif_.reset(EGifOpen(&bytes_, append, nullptr));
    require(gif_ != nullptr);
    EGifSetGifVersion(gif_.get(), true);
    std::array<GifColorType, 256> colours{};
    std::ranges::transform(palette.colours(), colours.begin(), [](QRgb colour) {
      return GifColorType{GifByteType(qRed(colour)), GifByteType(qGreen(colour)), GifByteType(qBlue(colour))};
    });
    const ColorMapObject map{.ColorCount = 256, .BitsPerPixel = 8, .Colors = colours.data()};
    require(EGifPutScreenDesc(gif_.get(), size.width(), size.height(), 8, 0, &map) == GIF_OK);
    constexpr std::array<GifByteType, 3> loop_for_ever = {1, 0, 0};
    require(EGifPutExtensionLeader(gif_.get(), APPLICATION_EXT_FUNC_CODE) == GIF_OK &&
            EGifPutExtensionBlock(gif_.get(), 11, "NETSCAPE2.0") == GIF_OK &&
            EGifPutExtensionBlock(gif_.get(), 3, loop_for_ever.data()) == GIF_OK &&
            EGifPutExtensionTrailer(gif_.get()) == GIF_OK);
  }

  void add(std::vector<std::uint8_t> indices, int hundredths) {
    const bool first = shown_.empty();
    const GraphicsControlBlock control{.DisposalMode = DISPOSE_DO_NOT,
                                       .DelayTime = hundredths,
                                       .TransparentColor = first ? NO_TRANSPARENT_COLOR : unchanged};
    std::array<GifByteType, 4> packed{};
    EGifGCBToExtension(&control, packed.data());
    const QRect box = first ? QRect({}, size_) : box_of_changes(indices);
    require(EGifPutExtension(gif_.get(), GRAPHICS_EXT_FUNC_CODE, 4, packed.data()) == GIF_OK &&
            EGifPutImageDesc(gif_.get(), box.x(), box.y(), box.width(), box.height(), false, nullptr) == GIF_OK);
    std::vector<GifPixelType> line(box.width());
    for (int y = box.top(); y <= box.bottom(); ++y) {
      for (std::size_t x = 0, at = place_of(box.x(), y); x < line.size(); ++x, ++at)
        line[x] = !first && indices[at] == shown_[at] ? unchanged : indices[at];
      require(EGifPutLine(gif_.get(), line.data(), box.width()) == GIF_OK);
    }
    shown_ = std::move(indices);
  }

  void finish() { require(EGifCloseFile(gif_.release(), nullptr) == GIF_OK); }
  std::string take_bytes() { return std::exchange(bytes_, {}); }

 private:
  static constexpr GifPixelType unchanged = 255;

  void require(bool sound) const {
    if (!sound) throw std::runtime_error(fmt::format("{}: the GIF could not be encoded.", path_));
  }

  [[nodiscard]] std::size_t place_of(int x, int y) const { return static_cast<std::size_t>(y) * size_.width() + x; }

  /// One pixel if nothing changed, since a frame cannot be empty.
  [[nodiscard]] QRect box_of_changes(const std::vector<std::uint8_t>& indices) const {
    QRect box;
    for (int y = 0; y < size_.height(); ++y) {
      const auto same = [&](int x) { return indices[place_of(x, y)] == shown_[place_of(x, y)]; };
      int left = 0;
      int end = size_.width();
      while (left < end && same(left)) ++left;
      while (left < end && same(end - 1)) --end;
      if (left < end) box |= QRect(left, y, end - left, 1);
    }
    return box.isEmpty() ? QRect(0, 0, 1, 1) : box;
  }

  std::string path_;
  QSize size_;
  std::vector<std::uint8_t> shown_;
  std::string bytes_;
  std::unique_ptr<GifFileType, void (*)(GifFileType*)> gif_{nullptr,
                                                            [](GifFileType* gif) { EGifCloseFile(gif, nullptr); }};
};

}  // namespace

void save_gif(const Film& film, const std::string& path, const Job& job) {
  AtomicFile file(path);
  const std::vector<QImage> samples = {film.frame(0), film.frame(film.count / 3), film.frame(film.count - 1)};
  GifPalette palette(samples);
  GifEncoder gif(path, samples[0].size(), palette);
  const auto hundredths_until = [&](std::size_t frame) {
    return static_cast<int>(std::lround(100 * static_cast<double>(frame) / film.fps));
  };
  for (std::size_t i = 0; i < film.count; ++i) {
    job.progress("Drawing frames", i, film.count);
    gif.add(palette.indices_of(film.frame(i)),
            i + 1 == film.count ? 200 : hundredths_until(i + 1) - hundredths_until(i));
    file.write(gif.take_bytes());
  }
  gif.finish();
  file.write(gif.take_bytes());
  file.commit();
}

}  // namespace nearwalk
