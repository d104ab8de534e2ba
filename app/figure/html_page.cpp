#include "app/figure/html_page.h"

#include <QByteArray>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "app/lesson/caption.h"
#include "app/session/pointer.h"
#include "render/drawing/answer_row.h"
#include "render/drawing/replay.h"
#include "render/drawing/wording.h"
#include "render/paint/chart_painter.h"
#include "render/paint/drawing_painter.h"

namespace nearwalk {
namespace {

using PageJson = nlohmann::json;

constexpr std::size_t most_frames = 500;
constexpr std::size_t most_described = 20'000;

std::string page_part(std::string_view name) {
  static constexpr std::pair<std::string_view, std::string_view> files[] = {
#include "page.inc"
  };
  return std::string(std::ranges::find(files, name, &std::pair<std::string_view, std::string_view>::first)->second);
}

std::string in_base64(const std::string& bytes) { return QByteArray::fromStdString(bytes).toBase64().toStdString(); }

double short_number(double value, double units = 100) { return std::round(value * units) / units; }

PageJson colour_json(Colour colour) {
  return {std::lround(255 * colour.red), std::lround(255 * colour.green), std::lround(255 * colour.blue),
          short_number(colour.alpha)};
}

PageJson ink_json(const Ink& ink, const Theme& theme) {
  const RoleLook look = theme.look(ink.role);
  return {{"colour", colour_json(ink.colour(theme))},
          {"shape", static_cast<int>(look.shape)},
          {"size", short_number(look.size * ink.scale)},
          {"width", short_number(look.width * ink.scale)},
          {"dashed", look.dashed},
          {"halo", ink.has_halo()}};
}

PageJson camera_json(const Camera& at) {
  const auto vector = [](glm::dvec3 v) {
    return PageJson{short_number(v.x, 1e8), short_number(v.y, 1e8), short_number(v.z, 1e8)};
  };
  return {{"look", vector(at.look)},
          {"up", vector(at.up)},
          {"pan", vector({at.pan, 0})},
          {"zoom", short_number(at.zoom, 1e4)},
          {"wrap", short_number(at.wrap, 1e4)}};
}

std::string picture_address(const Page& page, PageFormat format) {
  return fmt::format("data:image/{};base64,{}", format == PageFormat::svg ? "svg+xml" : "png",
                     in_base64(encode_page(page, format)));
}

/// Gives each ink, place and node of a pane its number, and lists it once. The fields are those of
/// assets/page/types.d.ts.
class PaneWriter {
 public:
  PaneWriter(const PlacedSearch& placed, const Theme& theme) : placed_(placed), theme_(theme) {
    for (const Probe& probe : placed.trace().probes) measured_.insert(probe.node);
  }

  PageJson write(const Replay& replay) && {
    pane_ = {{"title", placed_.search.title},
             {"spherical", placed_.projection->spherical()},
             {"lens", replay.lens ? camera_json(*replay.lens) : PageJson()}};
    for (const char* list :
         {"inks", "places", "nodes", "still", "marks", "labels", "guides", "points", "shades", "pointNodes", "palette"})
      pane_[list] = PageJson::array();
    for (const Replay::Mark& mark : replay.marks) {
      if (mark.label.empty()) {
        pane_["marks"].push_back(row_of(mark, mark.first, mark.last));
      } else {
        pane_["labels"].push_back({{"first", mark.first},
                                   {"last", mark.last},
                                   {"place", place_of(mark.places[0])},
                                   {"ink", ink_of(mark.ink)},
                                   {"text", mark.label}});
      }
    }
    for (const WorldMark& mark : replay.still) pane_["still"].push_back(row_of(mark, 0, 0));
    for (const auto& [place, text] : replay.guide_labels)
      pane_["guides"].push_back({{"place", place_of(place)}, {"text", text}});
    add_points(replay);
    return std::move(pane_);
  }

 private:
  std::size_t ink_of(const Ink& ink) {
    const auto [known, is_new] = inks_.try_emplace(
        {static_cast<int>(ink.role), ink.category, std::lround(100 * ink.scale), std::lround(100 * ink.opacity)},
        inks_.size());
    if (is_new) pane_["inks"].push_back(ink_json(ink, theme_));
    return known->second;
  }

  std::size_t place_of(glm::vec3 place) {
    const auto [known, is_new] = places_.try_emplace({place.x, place.y, place.z}, places_.size());
    for (int axis = 0; is_new && axis < 3; ++axis) pane_["places"].push_back(std::lround(1e6 * place[axis]));
    return known->second;
  }

  /// -1 once too many have been described.
  std::int64_t described(NodeId node) {
    if (!nodes_.contains(node) && nodes_.size() >= most_described) return -1;
    const auto [known, is_new] = nodes_.try_emplace(node, nodes_.size());
    if (!is_new) return known->second;
    const Dataset& points = placed_.points();
    const bool told = measured_.contains(node) && placed_.trace().probes.size() <= most_described;
    pane_["nodes"].push_back(fmt::format("{}\nDistance {}{}", what_it_is(points, node),
                                         distance_in_words(points.metric, points.distance(placed_.trace().query, node)),
                                         told ? "\n" + fate_of(placed_.trace(), node) : ""));
    return known->second;
  }

  PageJson row_of(const WorldMark& mark, std::size_t first, std::size_t last) {
    using enum WorldMark::Kind;
    const PageJson detail = mark.kind == marker ? PageJson(mark.node ? described(*mark.node) : -1)
                            : mark.kind == edge ? PageJson((mark.raised ? 1 : 0) + (mark.arrow ? 2 : 0))
                                                : PageJson(short_number(mark.fill));
    PageJson row = {static_cast<int>(mark.kind), ink_of(mark.ink), first, last, detail};
    // A ring's outline is smooth with a third of its corners.
    const std::size_t stride = mark.places.size() > 100 && mark.places.size() % 3 == 1 ? 3 : 1;
    for (std::size_t i = 0; i < mark.places.size(); i += stride) row.push_back(place_of(mark.places[i]));
    if (mark.kind == cap) row.push_back(short_number(mark.angle, 1e7));
    return row;
  }

  /// Each point is given as a step from the one before, which packs well since neighbours come together.
  void add_points(const Replay& replay) {
    const PointColours* colours = replay.legend.colours.get();
    for (const Colour& colour : colours != nullptr ? colours->palette(theme_) : std::array<Colour, 256>())
      pane_["palette"].push_back(colour_json(colour));
    if (colours == nullptr) pane_["palette"] = PageJson::array({colour_json(theme_.look(Role::point).colour)});
    std::vector<Replay::Point> points = replay.points;
    const auto close_up =
        std::stable_partition(points.begin(), points.end(), [](const Replay::Point& point) { return !point.close_up; });
    pane_["fromAfar"] = close_up - points.begin();
    std::array<long, 3> before{};
    for (const Replay::Point& point : points) {
      for (int axis = 0; axis < 3; ++axis) {
        const long at = std::lround(2e4 * point.place[axis]);
        pane_["points"].push_back(at - std::exchange(before[axis], at));
      }
      if (colours != nullptr) pane_["shades"].push_back(colours->of_node[point.node]);
      if (points.size() <= most_described / 2) pane_["pointNodes"].push_back(described(point.node));
    }
  }

  const PlacedSearch& placed_;
  const Theme& theme_;
  PageJson pane_;
  std::map<std::tuple<int, int, long, long>, std::size_t> inks_;
  std::map<std::tuple<float, float, float>, std::size_t> places_;
  std::map<NodeId, std::int64_t> nodes_;
  NodeSet measured_;
};

void add_legend(PageJson& slide, const Legend& legend, const Theme& theme) {
  const auto add = [&](PageJson entry) {
    if (std::ranges::count(slide["legend"], entry) == 0) slide["legend"].push_back(std::move(entry));
  };
  const std::array<Colour, 256> palette = legend.colours ? legend.colours->palette(theme) : std::array<Colour, 256>();
  const auto dot = [&](std::size_t shade) {
    PageJson ink = ink_json({Role::point, 2.5F}, theme);
    ink["colour"] = colour_json(palette[shade]);
    return ink;
  };
  for (const LegendEntry& entry : legend.entries)
    add({{"text", entry.text},
         {"sample", static_cast<int>(entry.sample)},
         {"ink", entry.shade < 0 ? ink_json(entry.ink, theme) : dot(entry.shade)}});
  for (const PointColours::Tick& tick : legend.colours ? legend.colours->ticks : std::vector<PointColours::Tick>())
    add({{"text", legend.colours->title + " " + tick.text},
         {"sample", 0},
         {"ink", dot(std::lround(254 * tick.share))}});
  auto& notes = slide["notes"].get_ref<std::string&>();
  if (notes.find(legend.notes) == std::string::npos) notes += " " + legend.notes;
}

/// The answers beside the true neighbours, as they stand at the end.
std::string answer_row_address(const ShownScene& shown, std::size_t pane, const PaintStyle& style) {
  const auto font_size = static_cast<float>(style.font_size);
  const float height = answer_row_height(shown.searches, shown.view.layers, {700, 700}, font_size);
  if (height == 0) return "";
  Drawing row{{700, height}};
  add_answer_row(row, *shown.searches[pane], static_cast<double>(shown.searches[pane]->last_step()), {0, 0}, row.size,
                 font_size);
  return picture_address({.size = {700, height},
                          .dpi = 144,
                          .background = style.theme.background,
                          .paint = [&](QPainter& painter) { paint_drawing(painter, row, style); }},
                         PageFormat::png);
}

void add_charts(PageJson& slide, std::span<const Chart> charts, const PaintStyle& style) {
  for (auto first = charts.begin(), last = first; first != charts.end(); first = last) {
    last = std::find_if(first + 1, charts.end(), [](const Chart& chart) { return chart.stacking <= Stacking::top; });
    const QSizeF size(420, last - first > 1 ? 440 : 260);
    const auto paint = [&](QPainter& painter) { paint_chart_stack(painter, {{0, 0}, size}, {first, last}, style); };
    slide["charts"].push_back(
        {{"title", first->title.empty() ? first->y.title : first->title},
         {"address",
          picture_address({.size = size, .background = style.theme.background, .paint = paint}, PageFormat::svg)}});
  }
}

}  // namespace

HtmlPage::HtmlPage(std::string title, ThemeKind theme)
    : title_(std::move(title)), theme_(theme_of(theme == ThemeKind::transparent ? ThemeKind::white : theme)) {}

void HtmlPage::add(const HtmlSlide& slide, const Job& job) {
  ShownScene shown = slide.shown;
  const PaintStyle style{.theme = theme_, .font_size = 13};
  const std::size_t length = shown.length();
  std::size_t probes = 0;
  for (const auto& placed : shown.searches) probes += placed->trace().probes.size();
  // Recording takes time in proportion to both.
  const std::size_t stride = 1 + length / std::clamp<std::size_t>(10'000'000 / probes, 20, most_frames);
  std::vector<double> playheads;
  for (std::size_t step = 0; step < length + stride; step += stride)
    playheads.push_back(static_cast<double>(std::min(step, length)));

  PageJson json = {{"title", slide.title},
                   {"caption", slide.caption},
                   {"plays", slide.plays},
                   {"length", length},
                   {"start", slide.plays ? 0 : std::ranges::lower_bound(playheads, shown.playhead) - playheads.begin()},
                   {"notes", stride > 1 ? fmt::format("This page shows one step in {}.", stride) : ""},
                   {"legend", PageJson::array()},
                   {"charts", PageJson::array()}};
  for (std::size_t pane = 0; pane < shown.searches.size(); ++pane) {
    const Replay replay = record_replay(shown, pane, playheads, slide.most_points / shown.searches.size(), job);
    json["panes"].push_back(PaneWriter(*shown.searches[pane], theme_).write(replay));
    json["panes"].back()["answers"] = answer_row_address(shown, pane, style);
    add_legend(json, replay.legend, theme_);
  }
  for (const double playhead : playheads) {
    shown.playhead = playhead;
    PageJson frame = {{"step", playhead}, {"camera", camera_json(shown.camera())}, {"code", PageJson::array()}};
    for (const auto& placed : shown.searches) frame["tallies"].push_back(tally(*placed, shown.step_of(*placed)));
    const bool shows_search = shown.view.layers[Layer::path] || shown.view.layers[Layer::examined];
    frame["narration"] = shows_search ? narrate(shown.main(), shown.step_of(shown.main())) : "";
    for (const Pseudocode::Line& line : slide.with_code ? pseudocode_of(shown).lines : std::vector<Pseudocode::Line>())
      frame["code"].push_back({{"text", std::string(2 * static_cast<std::size_t>(line.indent), ' ') + line.text},
                               {"running", line.running}});
    json["frames"].push_back(std::move(frame));
  }
  add_charts(json, slide.charts, style);
  slides_.push_back(json.dump(-1, ' ', false, PageJson::error_handler_t::replace));
}

std::string HtmlPage::text(const std::string& embedded) const {
  const PageJson head = {{"title", title_},
                         {"background", colour_json(theme_.background)},
                         {"surface", colour_json(theme_.surface)},
                         {"limb", colour_json(limb_colour(theme_))},
                         {"text", colour_json(theme_.text)},
                         {"faint", colour_json(theme_.faint_text)},
                         {"grid", colour_json(theme_.grid)}};
  std::string data =
      fmt::format(R"({{"head":{},"slides":[)", head.dump(-1, ' ', false, PageJson::error_handler_t::replace));
  for (const std::string& slide : slides_) data += slide + (&slide == &slides_.back() ? "]}" : ",");
  // All that users wrote is in here, and base64 has no character that HTML could take for its own.
  const QByteArray packed = qCompress(QByteArray::fromStdString(data), 9).mid(4).toBase64();
  std::string page = page_part("page.html");
  const auto fill = [&](std::string_view name, const std::string& part) {
    page.replace(page.find(name), name.size(), part);
  };
  fill("/* style */", page_part("page.css"));
  fill("/* script */", page_part("camera.js") + page_part("painter.js") + page_part("player.js"));
  fill("<!-- scene -->",
       embedded.empty() ? "" : fmt::format("<{0} hidden>{1}</{0}>", embedded_element, in_base64(embedded)));
  fill("/* data */", packed.toStdString());
  return page;
}

}  // namespace nearwalk
