#pragma once

// All that differs between the versions of Dear ImGui from 1.86 to 1.92.

#include <imgui.h>

namespace mewlink::ui {

/// In pixels, as it was loaded.
float size_of(const ImFont& font);
void push_font(ImFont* font);
/// Call it once all fonts have been added.
void finish_fonts();
/// Hands those fonts to OpenGL.
void upload_fonts();

/// Whether the key, by its GLFW code, went down in this frame.
bool key_pressed(int key);
/// Newer versions spread keys and clicks that came together over several frames.
bool has_queued_input();

ImGuiCol selected_tab_colour();
/// For a row that has other items on top of it.
ImGuiSelectableFlags allow_overlap();

}  // namespace mewlink::ui
