#include "ui/dashboard/drawing/widgets.h"

#include <cmath>

#include <fmt/format.h>

#include "core/text/utf8.h"
#include "ui/dashboard/drawing/transcript.h"

namespace mewlink::ui {
namespace {

std::string shown(std::string_view words) {
  want_glyphs(words);
  std::vector<std::string> lines;
  for (const std::string_view line : split(words, '\n')) {
    lines.push_back(printable(line));
  }
  return join(lines, "\n");
}

/// Broken between words only. Dear ImGui would also break 6.4 s after its point.
std::string wrapped(std::string_view words, float width) {
  std::string lines;
  std::size_t line_start = 0;
  for (const std::string_view word : split(words, ' ')) {
    const std::size_t before = lines.size();
    lines += (before > 0 ? " " : "") + std::string(word);
    if (before > 0 && ImGui::CalcTextSize(lines.c_str() + line_start).x >= width) {
      lines[before] = '\n';
      line_start = before + 1;
    }
  }
  return lines;
}

/// "likely, over". It is empty for what a file says.
std::string standing_text(const Finding& finding) {
  std::vector<std::string> parts;
  if (finding.confidence != Confidence::certain) {
    parts.emplace_back(row_of(confidences, finding.confidence).name);
  }
  if (finding.ongoing) {
    parts.emplace_back(*finding.ongoing ? "going on" : "over");
  }
  return join(parts, ", ");
}

void evidence_buttons(const Finding& finding, Workspace& workspace) {
  const auto offer = [](const char* label) {
    same_line_if_room(ImGui::CalcTextSize(label).x + em());
    return small_button(label);
  };
  if (!finding.frames.empty() && workspace.session) {
    if (offer("Show frame")) {
      workspace.show_frame(finding.frames.front(), ViewName::frames);
    }
    if (offer("Show time")) {
      workspace.show_frame(finding.frames.front(), ViewName::timing);
    }
  }
  if (!finding.range.empty() && offer("Show words")) {
    workspace.wanted_view = ViewName::areas;
  }
  if (finding.span_m && offer("Show cable")) {
    workspace.incident = {.code = finding.code, .units = finding.units, .span_m = finding.span_m};
    workspace.show_frame(workspace.selected, ViewName::wiring);
  }
}

}  // namespace

void text(std::string_view words, ImU32 colour, Font which) {
  push_font(font(which));
  ImGui::PushStyleColor(ImGuiCol_Text, colour);
  const std::string plain = shown(words);
  ImGui::TextUnformatted(plain.c_str());
  note_shown(plain);
  ImGui::PopStyleColor();
  ImGui::PopFont();
}

void paragraph(std::string_view words, ImU32 colour) {
  ImGui::PushTextWrapPos(0);
  text(wrapped(words, ImGui::GetContentRegionAvail().x), colour);
  ImGui::PopTextWrapPos();
}

void show_tip(std::string_view words) {
  ImGui::BeginTooltip();
  ImGui::PushTextWrapPos(em(32));
  text(words);
  ImGui::PopTextWrapPos();
  ImGui::EndTooltip();
}

void tooltip(std::string_view words) {
  if (!words.empty() && ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled)) {
    show_tip(words);
  }
}

void panel(const char* title, ImVec2 size, const std::function<void()>& contents) {
  ImGui::PushStyleColor(ImGuiCol_ChildBg, palette().panel);
  const bool visible = ImGui::BeginChild(title, size, true);
  ImGui::PopStyleColor();
  if (visible) {
    if (*title != '#') {
      text(title, palette().faint, Font::bold);
    }
    contents();
  }
  ImGui::EndChild();
}

void table_widget(const char* id, const Table& table) {
  const auto columns = static_cast<int>(table.headings.size());
  if (!ImGui::BeginTable(id, columns, ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingFixedFit)) {
    return;
  }
  std::vector<bool> numeric;
  for (int column = 0; column < columns; ++column) {
    numeric.push_back(table.is_numeric(column));
    const bool wraps = column == columns - 1 && !numeric.back();
    ImGui::TableSetupColumn(table.headings[column].c_str(),
                            wraps ? ImGuiTableColumnFlags_WidthStretch : 0);
  }
  if (!table.headings.back().empty()) {
    ImGui::TableHeadersRow();
  }
  for (const Table::Row& row : table.rows) {
    for (int column = 0; column < columns; ++column) {
      ImGui::TableNextColumn();
      if (numeric[column]) {
        const float spare =
            ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(row[column].c_str()).x;
        ImGui::SetCursorPosX(ImGui::GetCursorPosX() + std::max(spare, 0.0F));
      }
      if (column == columns - 1 && !numeric[column]) {
        paragraph(row[column]);
      } else {
        text(row[column]);
      }
    }
  }
  ImGui::EndTable();
}

void finding_list(std::span<const Finding> findings, Workspace* workspace) {
  if (findings.empty()) {
    text("None.", palette().faint);
  }
  for (int index = 0; const Finding& finding : findings) {
    ImGui::PushID(index++);
    text(fmt::format("{} {}", sign_of(finding.severity()), finding.name()),
         colour_of(finding.severity()), Font::bold);
    tooltip(fmt::format("{}: {}\n{}", row_of(severities, finding.severity()).name,
                        row_of(codes, finding.code).meaning, evidence_text(finding)));
    if (const std::string standing = standing_text(finding); !standing.empty()) {
      ImGui::SameLine();
      text(standing, palette().faint);
    }
    if (workspace != nullptr) {
      evidence_buttons(finding, *workspace);
    }
    ImGui::Indent(em(1.1F));
    if (finding.started_at) {
      text("From " + to_text(*finding.started_at), palette().faint);
    }
    paragraph(finding.message);
    paragraph(finding.next_step(), palette().faint);
    if (!finding.alternatives.empty()) {
      paragraph(confidence_text(finding), palette().faint);
    }
    ImGui::Unindent(em(1.1F));
    ImGui::PopID();
  }
}

ImU32 colour_of(Health health) {
  const Palette& colours = palette();
  return std::array{colours.faint, colours.warning, colours.good, colours.warning,
                    colours.error}[static_cast<int>(health)];
}

std::string with_name(const std::string& head, const Tile& tile, std::span<const Tile> all,
                      float width) {
  return head + fitted_name(tile.name, all, [&head, width](const std::string& name) {
           return ImGui::CalcTextSize(shown(head + name).c_str()).x < width;
         });
}

Canvas::Canvas(const char* id, ImVec2 wanted)
    : list_(*ImGui::GetWindowDrawList()), origin_(ImGui::GetCursorScreenPos()) {
  const ImVec2 left = ImGui::GetContentRegionAvail();
  size_ = {std::max(wanted.x > 0 ? wanted.x : left.x, 1.0F),
           std::max(wanted.y > 0 ? wanted.y : left.y, 1.0F)};
  clicked_ = ImGui::InvisibleButton(id, size_) &&
             ImGui::GetIO().MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] < em() * 2;
  hovered_ = ImGui::IsItemHovered();
  active_ = ImGui::IsItemActive();
  list_.PushClipRect(origin_, on_screen(size_), true);
}

Canvas::~Canvas() {
  list_.PopClipRect();
}

std::optional<ImVec2> Canvas::mouse() const {
  const ImVec2 at = ImGui::GetMousePos();
  return hovered_ || active_ ? std::optional(ImVec2(at.x - origin_.x, at.y - origin_.y))
                             : std::nullopt;
}

bool Canvas::is_over(ImVec2 from, ImVec2 to) const {
  const std::optional<ImVec2> at = mouse();
  return at && at->x >= from.x && at->x < to.x && at->y >= from.y && at->y < to.y;
}

void Canvas::fill(ImVec2 from, ImVec2 to, ImU32 colour, float rounding) const {
  list_.AddRectFilled(on_screen(from), on_screen(to), colour, rounding);
}

void Canvas::frame(ImVec2 from, ImVec2 to, ImU32 colour, float thickness, float rounding) const {
  list_.AddRect(on_screen(from), on_screen(to), colour, rounding, 0, thickness);
}

void Canvas::hatch(ImVec2 from, ImVec2 to, ImU32 colour) const {
  const float height = to.y - from.y;
  const float step = em(0.4F);
  list_.PushClipRect(on_screen(from), on_screen(to), true);
  for (int stripe = 0; static_cast<float>(stripe) * step < to.x - from.x + height; ++stripe) {
    const float x = from.x + static_cast<float>(stripe) * step;
    line({x - height, to.y}, {x, from.y}, colour, em(0.1F));
  }
  list_.PopClipRect();
}

void Canvas::line(ImVec2 from, ImVec2 to, ImU32 colour, float thickness) const {
  list_.AddLine(on_screen(from), on_screen(to), colour, thickness);
}

void Canvas::dashes(ImVec2 from, ImVec2 to, ImU32 colour) const {
  const auto count = static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) / em(0.35F));
  const auto point = [&](int step) {
    const float share = static_cast<float>(step) / static_cast<float>(count);
    return ImVec2(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
  };
  for (int step = 0; step < count; step += 2) {
    line(point(step), point(step + 1), colour);
  }
}

void Canvas::write(ImVec2 at, std::string_view words, const Label& label) const {
  ImFont* face = font(label.which);
  std::string fitted = shown(words);
  const auto width = [&] {
    return face->CalcTextSizeA(size_of(*face), FLT_MAX, 0, fitted.c_str()).x;
  };
  if (width() > label.room) {
    const char* rest = fitted.c_str();
    face->CalcTextSizeA(size_of(*face), label.room - size_of(*face), 0, rest, nullptr, &rest);
    fitted = rest == fitted.c_str() ? "" : std::string(fitted.c_str(), rest) + "…";
  }
  const ImVec2 corner = on_screen({at.x - width() * label.align, at.y});
  list_.AddText(face, size_of(*face), {std::round(corner.x), std::round(corner.y)}, label.colour,
                fitted.c_str());
  note_shown(fitted, corner, {corner.x + width(), corner.y + size_of(*face)});
}

void Canvas::write_clear(ImVec2 at, std::string_view words, const Label& label) const {
  ImFont* face = font(label.which);
  const float width = face->CalcTextSizeA(size_of(*face), FLT_MAX, 0, shown(words).c_str()).x;
  const float left = at.x - width * label.align;
  fill({left - 2, at.y - 1}, {left + width + 2, at.y + size_of(*face) + 1}, palette().panel, 2);
  write(at, words, label);
}

}  // namespace mewlink::ui
