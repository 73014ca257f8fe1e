#include "ui/dashboard/drawing/controls.h"

#include <GLFW/glfw3.h>
#include <fmt/format.h>
#include <imgui_stdlib.h>

#include "core/text/utf8.h"
#include "ui/dashboard/drawing/transcript.h"
#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {
namespace {

std::string_view name_of(std::string_view label) {
  return label.starts_with("##") ? label.substr(2) : label;
}

void note_value(const char* label, std::string_view value) {
  note_shown(fmt::format("[{}] {}", name_of(label), printable(value)));
}

bool is_behind_dialog() {
  return ImGui::IsPopupOpen(nullptr, ImGuiPopupFlags_AnyPopup);
}

}  // namespace

bool button(const char* label, bool enabled, std::string_view tip) {
  ImGui::BeginDisabled(!enabled);
  const bool pressed = ImGui::Button(label);
  ImGui::EndDisabled();
  note_shown(enabled ? label : fmt::format("({})", label));
  tooltip(tip);
  return pressed;
}

bool small_button(const char* label) {
  const bool pressed = ImGui::SmallButton(label);
  note_shown(label);
  return pressed;
}

bool checkbox(const char* label, bool& on) {
  const bool changed = ImGui::Checkbox(label, &on);
  note_value(label, on ? "yes" : "no");
  return changed;
}

bool list_row(int index, const std::string& words, bool is_chosen) {
  const float left = ImGui::GetCursorPosX();
  ImGui::PushID(index);
  const bool clicked = ImGui::Selectable(
      "", is_chosen, ImGuiSelectableFlags_AllowDoubleClick | ImGuiSelectableFlags_DontClosePopups);
  ImGui::PopID();
  ImGui::SameLine(left + em(0.3F));
  text(words);
  return clicked;
}

bool drop_down(const char* label, std::string& chosen, std::span<const std::string> choices) {
  const std::string before = chosen;
  const bool is_open = ImGui::BeginCombo(label, chosen.c_str(), ImGuiComboFlags_HeightLarge);
  if (!is_open) {
    note_value(label, chosen);
    return false;
  }
  for (int index = 0; const std::string& choice : choices) {
    if (list_row(index++, choice, choice == before)) {
      chosen = choice;
      ImGui::CloseCurrentPopup();
    }
  }
  ImGui::EndCombo();
  return chosen != before;
}

Entry entry_field(const char* label, std::string& value, const std::string& hint, float width) {
  want_glyphs(value);
  want_glyphs(hint);
  ImGui::SetNextItemWidth(width > 0 ? width : -FLT_MIN);
  const bool is_edited =
      ImGui::InputTextWithHint(label, hint.c_str(), &value, ImGuiInputTextFlags_AutoSelectAll);
  note_value(label, value);
  return {is_edited, ImGui::IsItemDeactivated() &&
                         (key_pressed(GLFW_KEY_ENTER) || key_pressed(GLFW_KEY_KP_ENTER))};
}

void caption(std::string_view words, ImU32 colour) {
  ImGui::AlignTextToFramePadding();
  text(words, colour);
}

void same_line_if_room(float width) {
  const float right = ImGui::GetCursorScreenPos().x + ImGui::GetContentRegionAvail().x;
  if (ImGui::GetItemRectMax().x + ImGui::GetStyle().ItemSpacing.x + width < right) {
    ImGui::SameLine();
  }
}

bool plain_key(int key) {
  return !ImGui::GetIO().WantTextInput && !ImGui::GetIO().KeyCtrl && key_pressed(key) &&
         !is_behind_dialog();
}

bool control_key(int key) {
  return ImGui::GetIO().KeyCtrl && key_pressed(key) && !is_behind_dialog();
}

double zoom_buttons() {
  const bool in = button("Zoom in", true, "Up, or the wheel") || plain_key(GLFW_KEY_UP);
  ImGui::SameLine();
  const bool out = button("Zoom out", true, "Down, or the wheel") || plain_key(GLFW_KEY_DOWN);
  return (in ? 2 : 1) * (out ? 0.5 : 1);
}

}  // namespace mewlink::ui
