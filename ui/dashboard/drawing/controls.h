#pragma once

// What the user can click or type into. Users' text is never used as a format or an ID.

#include <span>
#include <string>

#include "ui/dashboard/drawing/style.h"

namespace mewlink::ui {

bool button(const char* label, bool enabled = true, std::string_view tip = {});
bool small_button(const char* label);
/// A label that starts with ## is not shown, here and below.
bool checkbox(const char* label, bool& on);
/// A row of a list. It is true when clicked.
bool list_row(int index, const std::string& words, bool is_chosen);
/// Returns whether another was chosen.
bool drop_down(const char* label, std::string& chosen, std::span<const std::string> choices);

struct Entry {
  bool is_edited = false;
  bool is_entered = false;
};

/// A field for text, as wide as `width`. Zero is all the room that is left.
Entry entry_field(const char* label, std::string& value, const std::string& hint, float width = 0);

/// In the line of the controls beside it.
void caption(std::string_view words, ImU32 colour = palette().faint);
/// Puts the next item beside the last if `width` is left there.
void same_line_if_room(float width);

/// Whether a key without Ctrl went down while nothing is being typed, or one with Ctrl at all.
/// Neither counts for what lies behind a dialog.
bool plain_key(int key);
bool control_key(int key);

/// Two buttons, with their keys. Returns the factor to zoom by, which is 1 if neither was used.
double zoom_buttons();

}  // namespace mewlink::ui
