#include <imgui.h>

#include "app/presenter/slide_canvas.h"
#include "app/session/slider_stops.h"

namespace nearwalk {
namespace {

ImVec4 to_imgui(Colour colour) { return {colour.red, colour.green, colour.blue, colour.alpha}; }

void dress_imgui(const Theme& theme, float em) {
  ImGuiStyle& style = ImGui::GetStyle();
  style.WindowPadding = {0, 0};
  style.FramePadding = {0.3F * em, 0.12F * em};
  style.FrameRounding = style.GrabRounding = 0.25F * em;
  style.GrabMinSize = 0.6F * em;
  style.Colors[ImGuiCol_Text] = to_imgui(theme.text);
  for (const int part : {ImGuiCol_FrameBg, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive})
    style.Colors[part] = to_imgui(theme.grid);
  for (const int part : {ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive})
    style.Colors[part] = to_imgui(theme.look(Role::beam).colour);
}

}  // namespace

std::optional<std::size_t> show_sliders(Request& request, const std::vector<std::string>& names, std::size_t chosen,
                                        const SlideLayout& layout) {
  std::optional<std::size_t> held;
  if (names.empty()) return held;
  const auto em = static_cast<float>(layout.em);
  const auto width = static_cast<float>(layout.sliders.width());
  dress_imgui(layout.style.theme, em);
  ImGui::SetNextWindowPos({static_cast<float>(layout.sliders.left()), static_cast<float>(layout.sliders.top())});
  ImGui::SetNextWindowSize({width, static_cast<float>(layout.sliders.height())});
  ImGui::Begin(
      "sliders", nullptr,
      ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoNav);
  float labels = 5.6F * em;
  for (const std::string& name : names) {
    const std::string title = axis_title(setting_named(name), request.in_force());
    labels = std::max(labels, ImGui::CalcTextSize(title.c_str()).x + 0.4F * em);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Setting& setting = setting_named(names[i]);
    const std::vector<double> stops = slider_stops(setting);
    int stop = nearest_stop(stops, setting, request.in_force());
    const Theme& theme = layout.style.theme;
    ImGui::SetCursorPos({0, 1.5F * em * static_cast<float>(i)});
    ImGui::AlignTextToFramePadding();
    ImGui::TextColored(to_imgui(i == chosen ? theme.text : theme.faint_text), "%s",
                       axis_title(setting, request.in_force()).c_str());
    ImGui::SameLine(labels);
    ImGui::SetNextItemWidth(width - labels - (setting.range.greatest >= 1e8 ? 4.6F : 2.8F) * em);
    if (ImGui::SliderInt(("##" + names[i]).c_str(), &stop, 0, static_cast<int>(stops.size()) - 1, "",
                         ImGuiSliderFlags_NoInput)) {
      request.set(setting.name, fmt::format("{}", stops[stop]), setting.name);
    }
    if (ImGui::IsItemActive()) held = i;
    if (ImGui::IsItemDeactivated()) request.end_gesture();
    const std::string value = slider_text(setting, request.in_force());
    ImGui::SameLine(width - ImGui::CalcTextSize(value.c_str()).x);
    ImGui::TextUnformatted(value.c_str());
  }
  ImGui::End();
  return held;
}

void nudge_slider(Request& request, const std::string& name, int by) {
  const Setting& setting = setting_named(name);
  const std::vector<double> stops = slider_stops(setting);
  const int stop =
      std::clamp(nearest_stop(stops, setting, request.in_force()) + by, 0, static_cast<int>(stops.size()) - 1);
  request.set(name, fmt::format("{}", stops[stop]));
}

}  // namespace nearwalk
