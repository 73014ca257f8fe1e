#include "ui/dashboard/drawing/imgui_versions.h"

#include <array>

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_opengl3.h>
#if IMGUI_VERSION_NUM >= 18700
#include <imgui_internal.h>
#endif

namespace mewlink::ui {

#if IMGUI_VERSION_NUM < 19200

float size_of(const ImFont& font) {
  return font.FontSize;
}

void push_font(ImFont* font) {
  ImGui::PushFont(font);
}

void finish_fonts() {
  ImGui::GetIO().Fonts->Build();
}

/// Only the texture: 1.86 draws nothing more once its vertex buffer has been replaced.
void upload_fonts() {
  ImGui_ImplOpenGL3_DestroyFontsTexture();
  ImGui_ImplOpenGL3_CreateFontsTexture();
}

#else  // A font has any size, and the back end loads glyphs as they are drawn.

float size_of(const ImFont& font) {
  return font.LegacySize;
}

void push_font(ImFont* font) {
  ImGui::PushFont(font, font->LegacySize);
}

void finish_fonts() {
  ImGui::GetStyle().FontSizeBase = size_of(*ImGui::GetIO().FontDefault);
  if ((ImGui::GetIO().BackendFlags & ImGuiBackendFlags_RendererHasTextures) == 0) {
    ImGui::GetIO().Fonts->Build();
  }
}

void upload_fonts() {}

#endif

bool key_pressed(int key) {
#if IMGUI_VERSION_NUM < 18700
  return ImGui::IsKeyPressed(key);
#else
  const auto from = [key](int first, ImGuiKey named) {
    return static_cast<ImGuiKey>(named + key - first);
  };
  if (key >= GLFW_KEY_RIGHT && key <= GLFW_KEY_UP) {
    return ImGui::IsKeyPressed(std::array{ImGuiKey_RightArrow, ImGuiKey_LeftArrow,
                                          ImGuiKey_DownArrow,
                                          ImGuiKey_UpArrow}[key - GLFW_KEY_RIGHT]);
  }
  if (key == GLFW_KEY_ENTER || key == GLFW_KEY_KP_ENTER) {
    return ImGui::IsKeyPressed(key == GLFW_KEY_ENTER ? ImGuiKey_Enter : ImGuiKey_KeypadEnter);
  }
  return ImGui::IsKeyPressed(key >= GLFW_KEY_F1       ? from(GLFW_KEY_F1, ImGuiKey_F1)
                             : key == GLFW_KEY_ESCAPE ? ImGuiKey_Escape
                             : key >= GLFW_KEY_A      ? from(GLFW_KEY_A, ImGuiKey_A)
                             : key >= GLFW_KEY_0      ? from(GLFW_KEY_0, ImGuiKey_0)
                                                      : ImGuiKey_Space);
#endif
}

bool has_queued_input() {
#if IMGUI_VERSION_NUM < 18700
  return false;
#else
  return !ImGui::GetCurrentContext()->InputEventsQueue.empty();
#endif
}

ImGuiCol selected_tab_colour() {
#if IMGUI_VERSION_NUM < 19090
  return ImGuiCol_TabActive;
#else
  return ImGuiCol_TabSelected;
#endif
}

ImGuiSelectableFlags allow_overlap() {
#if IMGUI_VERSION_NUM < 18970
  return ImGuiSelectableFlags_AllowItemOverlap;
#else
  return ImGuiSelectableFlags_AllowOverlap;
#endif
}

}  // namespace mewlink::ui
