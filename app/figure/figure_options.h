#pragma once

#include <QSizeF>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "render/paint/pen.h"

namespace nearwalk {

struct Setting;

/// One choice about a figure: a flag of `nearwalk figure`, a control of the export dialog, and a field of a scene.
struct FigureOption {
  std::string_view name;
  std::string_view value;  ///< What the help calls its value.
  std::string_view usual;
  std::string_view help;
};

[[nodiscard]] std::span<const FigureOption> figure_option_table();

/// One part of a figure.
enum class FigurePanel { view, distance, recall, steps, cost, response, needed_path, in_degrees };

/// The options of a figure, as they were typed. A getter refuses text that it cannot read with an InputError.
class FigureOptions {
 public:
  FigureOptions() = default;
  /// From Scene::figure, and back.
  explicit FigureOptions(const std::string& json);
  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::vector<std::string> flags() const;

  void set(std::string_view name, const std::string& text);
  [[nodiscard]] std::string text(std::string_view name) const;
  /// Reads every option, so that a mistake is found before any work is done.
  void check() const;

  [[nodiscard]] double dpi() const;
  /// In the page's units of 1/96 inch, before any trimming.
  [[nodiscard]] QSizeF size() const;
  [[nodiscard]] bool trimmed() const;
  /// With the size of marks still to be chosen.
  [[nodiscard]] PaintStyle style() const;
  [[nodiscard]] std::vector<FigurePanel> panels() const;
  /// The setting that curves run along; null if none was named.
  [[nodiscard]] const Setting* against() const;
  /// The steps of a strip, with infinity for the last; empty for the scene's own step.
  [[nodiscard]] std::vector<double> strip() const;
  [[nodiscard]] bool caption() const { return is_yes("caption"); }
  [[nodiscard]] bool carries_scene() const { return is_yes("embed-scene"); }
  [[nodiscard]] bool animates_growth(bool by_default) const;
  [[nodiscard]] double fps() const { return number("fps", 1, 50); }
  /// The length of an animation of so many steps.
  [[nodiscard]] double seconds(std::size_t steps) const;

 private:
  [[nodiscard]] double number(std::string_view name, double least, double greatest) const;
  [[nodiscard]] bool is_yes(std::string_view name) const;
  [[nodiscard]] bool sized_in_pixels() const;

  std::map<std::string, std::string, std::less<>> typed_;
};

}  // namespace nearwalk
