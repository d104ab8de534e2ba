#include <cgif.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "app/figure/animation.h"
#include "core/io/atomic_file.h"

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

  [[nodiscard]] std::vector<std::uint8_t> table() const {
    std::vector<std::uint8_t> bytes;
    for (const QRgb colour : colours_) {
      for (const int channel : {qRed(colour), qGreen(colour), qBlue(colour)})
        bytes.push_back(static_cast<std::uint8_t>(channel));
    }
    return bytes;
  }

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

}  // namespace

void save_gif(const Film& film, const std::string& path, const Job& job) {
  AtomicFile file(path);
  const std::vector<QImage> samples = {film.frame(0), film.frame(film.count / 3), film.frame(film.count - 1)};
  GifPalette palette(samples);
  std::vector<std::uint8_t> table = palette.table();
  std::string encoded;
  CGIF_Config config{.pGlobalPalette = table.data(),
                     .attrFlags = CGIF_ATTR_IS_ANIMATED,
                     .width = static_cast<std::uint16_t>(samples[0].width()),
                     .height = static_cast<std::uint16_t>(samples[0].height()),
                     .numGlobalPaletteEntries = static_cast<std::uint16_t>(table.size() / 3),
                     .pWriteFn =
                         [](void* bytes, const std::uint8_t* data, std::size_t count) {
                           static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), count);
                           return 0;
                         },
                     .pContext = &encoded};
  std::unique_ptr<CGIF, int (*)(CGIF*)> gif(cgif_newgif(&config), cgif_close);
  bool sound = gif != nullptr;
  const auto hundredths_until = [&](std::size_t frame) {
    return std::lround(100 * static_cast<double>(frame) / film.fps);
  };
  for (std::size_t i = 0; sound && i < film.count; ++i) {
    job.progress("Drawing frames", i, film.count);
    std::vector<std::uint8_t> indices = palette.indices_of(film.frame(i));
    CGIF_FrameConfig frame{
        .pImageData = indices.data(),
        .genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW,
        .delay = static_cast<std::uint16_t>(i + 1 == film.count ? 200 : hundredths_until(i + 1) - hundredths_until(i))};
    sound = cgif_addframe(gif.get(), &frame) == CGIF_OK;
    file.write(std::exchange(encoded, {}));
  }
  if (!sound || cgif_close(gif.release()) != CGIF_OK)
    throw std::runtime_error(fmt::format("{}: the GIF could not be encoded.", path));
  file.write(encoded);
  file.commit();
}

}  // namespace nearwalk
