#include "ui/dashboard/drawing/style.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/io/system_paths.h"
#include "core/text/utf8.h"
#include "ui/report/time_shares.h"

namespace mewlink::ui {
namespace {

constexpr ImU32 rgb(unsigned value) {
  return IM_COL32(value >> 16, value >> 8 & 0xFF, value & 0xFF, 0xFF);
}

constexpr Palette dark_palette{rgb(0xE4E7EC), rgb(0x98A2B0), rgb(0x15181E), rgb(0x1F242D),
                               rgb(0x3A424F), rgb(0x5AA2F0), rgb(0x52C48A), rgb(0xF0B545),
                               rgb(0xFF7369), rgb(0x6B3FB5)};
constexpr Palette light_palette{rgb(0x1B2129), rgb(0x5B6573), rgb(0xEEF0F3), rgb(0xFFFFFF),
                                rgb(0xC4CAD3), rgb(0x1C64B8), rgb(0x17794A), rgb(0x976200),
                                rgb(0xC22B22), rgb(0xCDB4F6)};

constexpr float body_pixels = 15;

/// Dear ImGui itself is one context for the whole program, and so are its looks.
struct Looks {
  Theme theme = Theme::dark;
  float scale = 1;
  std::array<ImFont*, 4> fonts{};
  std::set<ImWchar> glyphs = {0x2713, 0x2717, 0x25B2, 0x25CF, 0x25CB,
                              0x2139, 0x2026, 0x2260, 0x2702};
  std::vector<ImWchar> ranges;
  bool fonts_are_stale = true;
};

Looks& looks() {
  static Looks instance;
  return instance;
}

ImFont* load_font(std::string_view name, float pixels) {
  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  ImFontConfig config;
  config.SizePixels = std::round(pixels * looks().scale);
  config.GlyphRanges = looks().ranges.data();
  const std::string path = find_font({name});
  ImFont* loaded = path.empty()
                       ? atlas.AddFontDefault(&config)
                       : atlas.AddFontFromFileTTF(path.c_str(), config.SizePixels, &config);
  constexpr ImWchar first_east_asian = 0x2E80;
  const std::string fallback = find_font({"DroidSansFallbackFull.ttf", "NotoSansCJK-Regular.ttc"});
  if (*looks().glyphs.rbegin() >= first_east_asian && !fallback.empty()) {
    config.MergeMode = true;
    atlas.AddFontFromFileTTF(fallback.c_str(), config.SizePixels * 1.15F, &config);
  }
  return loaded;
}

void set_colours(ImGuiStyle& style) {
  const Palette& colours = palette();
  const auto set = [&style](ImU32 colour, std::initializer_list<ImGuiCol> places) {
    for (const ImGuiCol place : places) {
      style.Colors[place] = ImGui::ColorConvertU32ToFloat4(colour);
    }
  };
  set(colours.text, {ImGuiCol_Text});
  set(colours.faint, {ImGuiCol_TextDisabled});
  set(colours.background, {ImGuiCol_WindowBg, ImGuiCol_TableHeaderBg, ImGuiCol_Tab});
  set(colours.panel, {ImGuiCol_PopupBg, ImGuiCol_MenuBarBg, ImGuiCol_TitleBgActive});
  set(colours.line, {ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_ScrollbarGrab,
                     ImGuiCol_TableBorderLight, ImGuiCol_TableBorderStrong});
  set(faded(colours.line, 0.45F), {ImGuiCol_FrameBg});
  set(faded(colours.line, 0.16F), {ImGuiCol_TableRowBgAlt});
  set(faded(colours.line, 0.8F), {ImGuiCol_Button});
  set(faded(colours.accent, 0.25F), {ImGuiCol_FrameBgHovered, ImGuiCol_HeaderHovered});
  set(faded(colours.accent, 0.4F), {ImGuiCol_Header, ImGuiCol_ButtonHovered, ImGuiCol_TabHovered,
                                    selected_tab_colour(), ImGuiCol_FrameBgActive});
  set(colours.accent, {ImGuiCol_CheckMark, ImGuiCol_PlotHistogram});
  set(0, {ImGuiCol_ScrollbarBg});
}

}  // namespace

const Palette& palette() {
  return looks().theme == Theme::dark ? dark_palette : light_palette;
}

Theme present_theme() {
  return looks().theme;
}

void set_style(Theme theme, float scale) {
  looks().fonts_are_stale = looks().fonts_are_stale || scale != looks().scale;
  looks().theme = theme;
  looks().scale = scale;
  ImGuiStyle style;
  (theme == Theme::dark ? ImGui::StyleColorsDark : ImGui::StyleColorsLight)(&style);
  style.WindowPadding = {10, 8};
  style.FramePadding = {7, 4};
  style.ItemSpacing = {8, 6};
  style.CellPadding = {6, 2};
  style.FrameRounding = style.ChildRounding = style.PopupRounding = 4;
  style.ScaleAllSizes(scale);
  set_colours(style);
  ImGui::GetStyle() = style;
}

ImU32 colour_of(Severity severity) {
  return std::array{palette().error, palette().warning,
                    palette().faint}[static_cast<int>(severity)];
}

const char* sign_of(Severity severity) {
  return std::array{"✗", "▲", "ℹ"}[static_cast<int>(severity)];
}

ImU32 colour_of(Unit unit) {
  return rgb(rgb_of(unit));
}

ImU32 faded(ImU32 colour, float opacity) {
  return (colour & ~IM_COL32_A_MASK) | static_cast<ImU32>(opacity * 255) << IM_COL32_A_SHIFT;
}

ImFont* font(Font which) {
  return looks().fonts[static_cast<int>(which)];
}

void want_glyphs(std::string_view text) {
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    if (point.value > 0xFF && point.value <= 0xFFFF &&
        looks().glyphs.insert(static_cast<ImWchar>(point.value)).second) {
      looks().fonts_are_stale = true;
    }
    text.remove_prefix(point.length);
  }
}

bool rebuild_fonts_if_needed() {
  if (!std::exchange(looks().fonts_are_stale, false)) {
    return false;
  }
  looks().ranges = {0x20, 0xFF};
  for (const ImWchar glyph : looks().glyphs) {
    looks().ranges.insert(looks().ranges.end(), {glyph, glyph});
  }
  looks().ranges.push_back(0);
  ImGuiIO& io = ImGui::GetIO();
  io.Fonts->Clear();
  looks().fonts = {load_font("DejaVuSans.ttf", body_pixels),
                   load_font("DejaVuSans-Bold.ttf", body_pixels),
                   load_font("DejaVuSans-Bold.ttf", body_pixels * 1.45F),
                   load_font("DejaVuSansMono.ttf", body_pixels)};
  io.FontDefault = font(Font::body);
  finish_fonts();
  return true;
}

}  // namespace mewlink::ui
