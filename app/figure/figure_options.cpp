#include "app/figure/figure_options.h"

#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "app/session/response_curve.h"
#include "app/session/scene.h"
#include "core/runtime/decimal.h"

namespace nearwalk {
namespace {

constexpr double units_in_a_millimetre = 96 / 25.4;

std::optional<double> figure_number(std::string_view text) {
  const std::optional<double> number = parse_decimal(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

const FigureOption& figure_option_named(std::string_view name) {
  const auto found = std::ranges::find(figure_option_table(), name, &FigureOption::name);
  if (found == figure_option_table().end()) throw InputError("A figure has no option \"{}\".", name);
  return *found;
}

}  // namespace

std::span<const FigureOption> figure_option_table() {
  static constexpr FigureOption table[] = {
      {"size", "SIZE", "900x900",
       "WxH in pixels, WxHmm in millimetres, column (84 mm wide), double (174 mm) or slide (16:9)."},
      {"trim", "auto|yes|no", "auto",
       "Cut off the height that the panels leave blank. auto does so for column and double."},
      {"dpi", "N", "auto", "Pixels to an inch: by default 96 for a size in pixels, 144 for a slide, else 300."},
      {"font", "NAME", default_font_family, "The typeface."},
      {"font-size", "POINTS", "auto", "The size of the type: by default 7 in print, else in proportion to the figure."},
      {"theme", "white|dark|transparent|grey", "white", "The ground and the colours."},
      {"panels", "LIST", "view",
       "What the figure holds, lettered (a), (b), ...: view, and the charts distance, recall, steps, cost, "
       "response, needed-path and in-degrees."},
      {"against", "SETTING", "",
       "The setting, such as k, along which response draws recall, steps and distances, and cost draws a curve. For "
       "response it is beam unless given."},
      {"steps", "LIST", "", "A strip of the view at these steps, such as 0,3,last."},
      {"caption", "yes|no", "no", "Put the sentence about the step below the view."},
      {"embed-scene", "yes|no", "yes", "Carry the scene, so that Nearwalk can open the figure again."},
      {"animate", "auto|search|growth", "auto",
       "What a GIF or an MP4 plays: the search, or the graph growing. auto is growth if --inserted is given."},
      {"fps", "N", "20", "Frames a second, in a GIF or an MP4."},
      {"seconds", "N", "auto", "The length of an animation: by default one a step, up to 15."},
  };
  return table;
}

FigureOptions::FigureOptions(const std::string& json) {
  const auto object = nlohmann::json::parse(json.empty() ? "{}" : json);
  for (const auto& item : object.items())
    set(item.key(), item.value().is_string() ? item.value().get<std::string>() : item.value().dump());
  // A figure stores every option, so one without this was made before there was trimming, and keeps its page.
  if (object.contains("size") && !object.contains("trim")) set("trim", "no");
}

bool FigureOptions::animates_growth(bool by_default) const {
  const std::string chosen = text("animate");
  if (chosen != "auto" && chosen != "search" && chosen != "growth")
    throw InputError("--animate {} is not accepted: give auto, search or growth.", chosen);
  return chosen == "auto" ? by_default : chosen == "growth";
}

std::string FigureOptions::json() const {
  auto object = nlohmann::json::object();
  for (const FigureOption& option : figure_option_table()) object[std::string(option.name)] = text(option.name);
  if (text("against").empty()) object.erase("against");
  return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::vector<std::string> FigureOptions::flags() const {
  std::vector<std::string> words;
  for (const auto& [name, value] : typed_) words.insert(words.end(), {"--" + name, value});
  return words;
}

void FigureOptions::set(std::string_view name, const std::string& text) {
  typed_.erase(std::string(name));
  if (text != figure_option_named(name).usual && !text.empty()) typed_.emplace(name, text);
}

std::string FigureOptions::text(std::string_view name) const {
  const auto found = typed_.find(name);
  return found == typed_.end() ? std::string(figure_option_named(name).usual) : found->second;
}

void FigureOptions::check() const {
  std::ignore = std::tuple(size(), trimmed(), style(), panels(), against(), strip(), caption(), carries_scene(), fps(),
                           seconds(1), animates_growth(false));
}

double FigureOptions::number(std::string_view name, double least, double greatest) const {
  const auto number = figure_number(text(name));
  if (!number || *number < least || *number > greatest)
    throw InputError("--{} {} is not accepted: give a number from {:g} to {:g}.", name, text(name), least, greatest);
  return *number;
}

bool FigureOptions::is_yes(std::string_view name) const {
  static constexpr Choice answers[] = {{"yes"}, {"no"}};
  return choice_named(answers, text(name), fmt::format("--{}", name)) == 0;
}

bool FigureOptions::sized_in_pixels() const {
  return text("size").find('x') != std::string::npos && !text("size").ends_with("mm");
}

double FigureOptions::dpi() const {
  return text("dpi") != "auto" ? number("dpi", 24, 2400) : sized_in_pixels() ? 96 : text("size") == "slide" ? 144 : 300;
}

QSizeF FigureOptions::size() const {
  std::string typed = text("size");
  const bool chart_alone =
      panels().size() == 1 && panels().front() != FigurePanel::view && panels().front() != FigurePanel::response;
  if (typed == "slide") return {1280, 720};
  if (typed == "column") typed = chart_alone ? "84x60mm" : "84x100mm";
  if (typed == "double") typed = "174x92mm";
  const bool in_millimetres = typed.ends_with("mm");
  if (in_millimetres) typed.resize(typed.size() - 2);
  const std::size_t cross = typed.find('x');
  const double width = figure_number(std::string_view(typed).substr(0, cross)).value_or(0);
  const double height =
      cross == std::string::npos ? 0 : figure_number(std::string_view(typed).substr(cross + 1)).value_or(0);
  if (std::min(width, height) < 16 || std::max(width, height) > 32767) {
    throw InputError(
        "--size {} is not accepted: give column, double, slide, or sides from 16 to 32767, as in 1200x900 or 84x60mm.",
        text("size"));
  }
  return QSizeF(width, height) * (in_millimetres ? units_in_a_millimetre : 96 / dpi());
}

bool FigureOptions::trimmed() const {
  return text("trim") == "auto" ? text("size") == "column" || text("size") == "double" : is_yes("trim");
}

PaintStyle FigureOptions::style() const {
  static constexpr Choice themes[] = {{"dark"}, {"white"}, {"transparent"}, {"grey"}};
  const bool on_screen = sized_in_pixels() || text("size") == "slide";
  const double fitting =
      on_screen ? std::max(9 * 96 / dpi(), std::sqrt(size().width() * size().height()) / 58) : 7 * 96.0 / 72;
  return {.theme = theme_of(static_cast<ThemeKind>(choice_named(themes, text("theme"), "--theme"))),
          .font_family = text("font"),
          .font_size = text("font-size") == "auto" ? fitting : number("font-size", 3, 200) * 96 / 72};
}

std::vector<FigurePanel> FigureOptions::panels() const {
  static constexpr Choice kinds[] = {{"view"}, {"distance"}, {"recall"},      {"steps"},
                                     {"cost"}, {"response"}, {"needed-path"}, {"in-degrees"}};
  std::vector<FigurePanel> panels;
  for (const std::string& name : comma_separated(text("panels")))
    panels.push_back(static_cast<FigurePanel>(choice_named(kinds, name, "The panel")));
  if (panels.size() > std::size(kinds))
    throw InputError("--panels names more than the {} that there are.", std::size(kinds));
  return panels;
}

const Setting* FigureOptions::against() const {
  if (text("against").empty()) return nullptr;
  const Setting& setting = setting_named(text("against"));
  if (!has_response(setting)) {
    throw InputError("--against {} is not accepted: give a number that recall or cost depends on, such as k or beam.",
                     setting.name);
  }
  return &setting;
}

std::vector<double> FigureOptions::strip() const {
  std::vector<double> steps;
  for (const std::string& step : comma_separated(text("steps"))) {
    steps.push_back(step == "last" ? std::numeric_limits<double>::infinity() : figure_number(step).value_or(-1));
    if (steps.back() < 0 || steps.size() > 12)
      throw InputError("--steps {} is not accepted: give up to 12 steps, such as 0,3,last.", text("steps"));
  }
  return steps;
}

double FigureOptions::seconds(std::size_t steps) const {
  return text("seconds") == "auto" ? std::min(15.0, static_cast<double>(steps)) : number("seconds", 0.1, 600);
}

}  // namespace nearwalk
