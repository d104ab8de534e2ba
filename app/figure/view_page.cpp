#include "app/figure/view_page.h"

#include "app/figure/figure.h"

namespace nearwalk {

Page view_page(const Showing& showing, QSizeF size, const PaintStyle& style, const Job& job) {
  FigureOptions options;
  options.set("size", fmt::format("{}x{}", size.width(), size.height()));
  options.set("font-size", fmt::format("{}", style.font_size * 72 / 96));
  return figure_page({showing}, options, job);
}

}  // namespace nearwalk
