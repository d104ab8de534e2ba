#include "app/experiments/experiment.h"

#include "core/runtime/atomic_file.h"
#include "core/runtime/error.h"

#if NEARWALK_GUI
#include "render/paint/chart_painter.h"
#include "render/paint/page.h"
#endif

namespace nearwalk {

void require_chart_place(const std::string& path) {
#if NEARWALK_GUI
  if (!page_format_of(path)) throw InputError("{}: a chart's name must end in .png, .svg or .pdf.", path);
  const AtomicFile draft(path);
#else
  save_charts({}, path);
#endif
}

void save_charts([[maybe_unused]] std::span<const Chart> charts, const std::string& path,
                 [[maybe_unused]] const std::string& footnote) {
#if NEARWALK_GUI
  const OffscreenQt qt;
  save_page(chart_page(charts, footnote), path);
#else
  throw InputError("{}: this build has no Qt, so it cannot draw charts.", path);
#endif
}

}  // namespace nearwalk
