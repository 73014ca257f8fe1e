#pragma once

// Colours, fonts and sizes.

#include <string_view>

#include "core/findings/codes.h"
#include "core/line/unit.h"
#include "ui/dashboard/drawing/imgui_versions.h"

namespace mewlink::ui {

enum class Theme { dark, light };

inline constexpr auto themes =
    std::to_array<Named<Theme>>({{Theme::dark, "dark"}, {Theme::light, "light"}});

struct Palette {
  ImU32 text;
  ImU32 faint;
  ImU32 background;
  ImU32 panel;
  ImU32 line;
  ImU32 accent;
  ImU32 good;
  ImU32 warning;
  ImU32 error;
  ImU32 emulated;  ///< Behind text. Nothing else has this colour.
};

const Palette& palette();
Theme present_theme();
/// `scale` is 1 at 96 dots to the inch.
void set_style(Theme theme, float scale);

ImU32 colour_of(Severity severity);
/// A sign for each severity, so that colour is never all that tells them apart.
const char* sign_of(Severity severity);
ImU32 colour_of(Unit unit);
ImU32 faded(ImU32 colour, float opacity);

enum class Font { body, bold, large, mono };

ImFont* font(Font which);
/// Notes the characters of `text` that the fonts lack so far.
void want_glyphs(std::string_view text);
/// Call between frames. Returns whether the font texture must be made anew.
bool rebuild_fonts_if_needed();

/// The height of a line of text, times `lines`. All sizes are given in it, and so scale.
inline float em(float lines = 1) {
  return size_of(*ImGui::GetIO().FontDefault) * lines;
}

}  // namespace mewlink::ui
