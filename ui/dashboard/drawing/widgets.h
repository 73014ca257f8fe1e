#pragma once

// The pieces that several views are made of. Users' text is never used as a format or an ID.

#include <functional>
#include <string>

#include "ui/dashboard/drawing/controls.h"
#include "ui/dashboard/drawing/style.h"
#include "ui/dashboard/model/workspace.h"
#include "ui/report/tables.h"
#include "ui/report/tiles.h"

namespace mewlink::ui {

void text(std::string_view words, ImU32 colour = palette().text, Font which = Font::body);
void paragraph(std::string_view words, ImU32 colour = palette().text);
/// For the item that was added last.
void tooltip(std::string_view words);

/// A titled box that scrolls. Sizes of zero or less count from the end of the space left.
void panel(const char* title, ImVec2 size, const std::function<void()>& contents);
void table_widget(const char* id, const Table& table);
/// With a `workspace`, a finding has buttons that lead to its evidence.
void finding_list(std::span<const Finding> findings, Workspace* workspace);

ImU32 colour_of(Health health);
/// `head`, and as much of the tile's name as fits in `width`.
std::string with_name(const std::string& head, const Tile& tile, std::span<const Tile> all,
                      float width);

/// A place to draw in, with coordinates from its own top left corner.
class Canvas {
 public:
  /// Sizes of zero take the space left.
  Canvas(const char* id, ImVec2 wanted);
  ~Canvas();
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;

  const ImVec2& size() const { return size_; }
  /// Empty unless the mouse is over the canvas, or drags on it.
  std::optional<ImVec2> mouse() const;
  bool is_over(ImVec2 from, ImVec2 to) const;
  bool is_dragged() const { return active_ && ImGui::IsMouseDragging(ImGuiMouseButton_Left); }
  bool is_clicked() const { return clicked_; }

  void fill(ImVec2 from, ImVec2 to, ImU32 colour, float rounding = 0) const;
  void frame(ImVec2 from, ImVec2 to, ImU32 colour, float thickness = 1, float rounding = 0) const;
  /// Stripes, for what is missing or in conflict.
  void hatch(ImVec2 from, ImVec2 to, ImU32 colour) const;
  void line(ImVec2 from, ImVec2 to, ImU32 colour, float thickness = 1) const;
  void dashes(ImVec2 from, ImVec2 to, ImU32 colour) const;

  struct Label {
    ImU32 colour = palette().text;
    Font which = Font::body;
    float align = 0;   ///< 0.5 centres it on the point, and 1 ends it there.
    float room = 1e6;  ///< A longer text is cut, with an ellipsis.
  };
  void write(ImVec2 at, std::string_view words, const Label& label) const;
  /// On a patch of the panel's colour, so that it can be read over stripes and lines.
  void write_clear(ImVec2 at, std::string_view words, const Label& label) const;

 private:
  ImVec2 on_screen(ImVec2 point) const { return {origin_.x + point.x, origin_.y + point.y}; }

  ImDrawList& list_;
  ImVec2 origin_;
  ImVec2 size_;
  bool hovered_ = false;
  bool active_ = false;
  bool clicked_ = false;
};

/// A tooltip at the mouse, for something on a canvas.
void show_tip(std::string_view words);

}  // namespace mewlink::ui
