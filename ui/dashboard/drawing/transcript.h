#pragma once

// What the window says, as text, for --transcript. Only what is in sight is in it.

#include <string>
#include <string_view>

#include <imgui.h>

namespace mewlink::ui {

/// From now on, widgets note what they show.
void start_transcript();

void note_shown(std::string_view words, ImVec2 from, ImVec2 to);
/// For the item that was added last.
void note_shown(std::string_view words);

/// Since the last call: a line for each piece, with the x and y of its middle and then its text.
std::string take_transcript();

}  // namespace mewlink::ui
