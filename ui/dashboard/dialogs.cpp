// The App's dialogs, of which one is open at a time.

#include <filesystem>
#include <utility>

#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_stdlib.h>

#include "ui/dashboard/app.h"

namespace mewlink::ui {
namespace {

Table key_table() {
  return {{"", ""},
          {{"Ctrl+1 to Ctrl+7", "The views"},
           {"Ctrl+O, Ctrl+S, Ctrl+Q", "Open, save the plan, quit"},
           {"Ctrl+Z, Ctrl+Y", "Undo and redo in the planner"},
           {"Ctrl+L, Ctrl+F, F3", "Filter, search, next match"},
           {"Space", "Follow or pause"},
           {"Arrows", "Choose a frame; pan and zoom the timeline"},
           {"A", "The whole timeline"},
           {"Ctrl+T", "Light or dark"}}};
}

}  // namespace

void App::draw_open_panel() {
  if (!complaint_.empty()) {
    paragraph("✗ " + complaint_, palette().error);
  }
  if (const std::optional<std::vector<std::string>> words = open_panel_.draw()) {
    open(*words);
  }
}

void App::draw_unsaved_dialog() {
  paragraph("The plan has changes that are not saved.");
  workspace_.wants_save = ImGui::Button("Save…");
  ImGui::SameLine();
  if (ImGui::Button("Discard them")) {
    dialog_ = Dialog::none;
    std::exchange(after_saving_, nullptr)();
  }
  ImGui::SameLine();
}

void App::draw_save_dialog() {
  if (ImGui::IsWindowAppearing()) {
    ImGui::SetKeyboardFocusHere();
  }
  want_glyphs(save_path_);
  ImGui::SetNextItemWidth(-FLT_MIN);
  const bool entered =
      ImGui::InputText("##path", &save_path_,
                       ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  std::error_code ignored;
  const bool exists = std::filesystem::exists(save_path_, ignored);
  if (!complaint_.empty()) {
    paragraph("✗ " + complaint_, palette().error);
  }
  if (button(exists ? "Replace that file" : "Save", !save_path_.empty()) || entered) {
    try {
      workspace_.notice = workspace_.editor->save(save_path_);
      dialog_ = Dialog::none;
      complaint_.clear();
    } catch (const std::exception& error) {
      complaint_ = capitalised(error.what());
    }
    if (dialog_ == Dialog::none && after_saving_) {
      std::exchange(after_saving_, nullptr)();
    }
  }
  ImGui::SameLine();
}

void App::draw_dialog() {
  if (std::exchange(workspace_.wants_save, false) && workspace_.editor) {
    dialog_ = Dialog::save;
    save_path_ = workspace_.editor->suggested_path();
    complaint_.clear();
  }
  constexpr std::array titles = {
      std::pair(Dialog::open, "Open"), std::pair(Dialog::unsaved, "Unsaved changes"),
      std::pair(Dialog::save, "Save the plan as"), std::pair(Dialog::keys, "Keys")};
  const ImVec2 screen = ImGui::GetIO().DisplaySize;
  for (const auto& [dialog, title] : titles) {
    if (dialog == dialog_ && !ImGui::IsPopupOpen(title)) {
      ImGui::OpenPopup(title);
    }
    ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize(dialog == Dialog::open ? ImVec2(screen.x * 0.9F, screen.y * 0.8F)
                                                    : ImVec2(em(36), 0));
    if (!ImGui::BeginPopupModal(title, nullptr, ImGuiWindowFlags_NoResize)) {
      continue;
    }
    if (dialog != dialog_) {
      ImGui::CloseCurrentPopup();
    } else if (dialog == Dialog::open) {
      draw_open_panel();
    } else if (dialog == Dialog::unsaved) {
      draw_unsaved_dialog();
    } else if (dialog == Dialog::save) {
      draw_save_dialog();
    } else {
      table_widget("keys", key_table());
    }
    if (ImGui::Button(dialog == Dialog::keys ? "Close" : "Cancel") ||
        key_pressed(GLFW_KEY_ESCAPE)) {
      dialog_ = Dialog::none;
      after_saving_ = nullptr;
      complaint_.clear();
    }
    ImGui::EndPopup();
  }
}

}  // namespace mewlink::ui
