#pragma once

#include <memory>
#include <string>
#include <vector>

#include "app/lesson/lesson.h"
#include "render/chart/chart.h"

namespace nearwalk {

/// One search, or a comparison, with what stands beside it.
struct HtmlSlide {
  ShownScene shown;
  std::string title;
  std::string caption;
  std::vector<Chart> charts;
  bool plays = true;  ///< From its start; else it stands at the playhead.
  bool with_code = false;
  std::size_t most_points = 160'000;
};

/// One file that plays recorded searches in a browser, with no server and no network. Its script is in assets/page.
class HtmlPage {
 public:
  HtmlPage(std::string title, ThemeKind theme);

  void add(const HtmlSlide& slide, const Job& job);
  /// `embedded` is what embedded_text() gives back: a scene.
  [[nodiscard]] std::string text(const std::string& embedded) const;

 private:
  std::string title_;
  Theme theme_;
  std::vector<std::string> slides_;  ///< As JSON.
};

}  // namespace nearwalk
