#include "ui/dashboard/views/frame_detail.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {
namespace {

constexpr std::size_t bytes_per_row = 16;

bool covers(const Field& field, std::size_t offset) {
  return offset >= field.offset && offset < field.offset + field.size;
}

/// A field for each tag, before the others. It has the bytes of the word at its address.
void add_tag_fields(std::span<const FrameTags::Shown> tags, std::vector<Field>& fields) {
  std::vector<Field> added;
  for (const FrameTags::Shown& one : tags) {
    const auto word = std::ranges::find_if(fields, [&one](const Field& field) {
      return lower_case(field.name) == lower_case(one.tag->address);
    });
    added.push_back(word != fields.end() ? *word : Field{});
    added.back().name = one.tag->name;
    added.back().value =
        one.text() + (one.tag->name != one.tag->address ? " at " + one.tag->address : "");
  }
  fields.insert(fields.begin(), added.begin(), added.end());
}

}  // namespace

void FrameDetail::draw(const FrameStore& store, FrameNumber number, FrameTags& tags) {
  if (number != loaded_.frame.number) {
    if (!store.load(number, loaded_)) {
      panel("Fields", {}, [] { text("Choose a frame in the list.", palette().faint); });
      return;
    }
    dissection_ = describe(*loaded_.syntax, loaded_.frame);
    add_tag_fields(tags.in(loaded_.frame, dissection_), dissection_.fields);
    chosen_ = pointed_ = std::nullopt;
  }
  lit_ = pointed_ ? pointed_ : chosen_;
  pointed_.reset();
  panel("#fields", {-em(42), 0}, [this] { draw_fields(); });
  ImGui::SameLine();
  panel("#bytes", {}, [this] { draw_bytes(); });
}

void FrameDetail::draw_fields() {
  const Frame& frame = loaded_.frame;
  const std::string title = fmt::format(
      "Frame {}: {}, {}, {}###frame", frame.number, row_of(frame_kinds, frame.kind).name,
      counted(std::ssize(frame.bytes), "byte"), row_of(damages, frame.damage).name);
  if (!ImGui::TreeNodeEx(title.c_str(), ImGuiTreeNodeFlags_DefaultOpen)) {
    return;
  }
  const float row = ImGui::GetTextLineHeightWithSpacing();
  if (std::exchange(scroll_to_chosen_, false)) {
    ImGui::SetScrollY(row * static_cast<float>(*chosen_));
  }
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(dissection_.fields.size()), row);
  while (clipper.Step()) {
    for (int index = clipper.DisplayStart; index < clipper.DisplayEnd; ++index) {
      const Field& field = dissection_.fields[index];
      ImGui::PushID(index);
      if (ImGui::Selectable("", lit_ == index)) {
        chosen_ = index;
      }
      pointed_ = ImGui::IsItemHovered() ? index : pointed_;
      ImGui::PopID();
      ImGui::SameLine(em(2.2F));
      text(field.name, palette().faint);
      ImGui::SameLine();
      ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), em(14)));
      text(field.value, palette().text, Font::mono);
    }
  }
  ImGui::TreePop();
}

void FrameDetail::point_at(std::size_t offset) {
  for (std::size_t i = 0; i < dissection_.fields.size(); ++i) {
    pointed_ = covers(dissection_.fields[i], offset) ? i : pointed_;
  }
}

void FrameDetail::draw_bytes() {
  const Frame& frame = loaded_.frame;
  ImFont* mono = font(Font::mono);
  const float digit = mono->CalcTextSizeA(size_of(*mono), FLT_MAX, 0, "0").x;
  const float row = em(1.3F);
  const std::size_t rows = (frame.bytes.size() + bytes_per_row - 1) / bytes_per_row;
  const float visible_from = ImGui::GetScrollY() - 2 * row;
  const float visible_to = ImGui::GetScrollY() + ImGui::GetWindowHeight();
  const Canvas canvas("bytes", {0, row * static_cast<float>(rows)});
  for (std::size_t at = 0; at < frame.bytes.size(); ++at) {
    const auto column = static_cast<float>(at % bytes_per_row);
    const float y = row * std::floor(static_cast<float>(at) / bytes_per_row);
    if (y < visible_from || y > visible_to) {
      continue;
    }
    if (at % bytes_per_row == 0) {
      canvas.write({0, y}, fmt::format("{:04X}", at), {palette().faint, Font::mono});
    }
    const Byte byte = frame.bytes[at];
    const bool marked = !frame.marks.empty() && frame.marks[at] != ErrorMark::none;
    const std::string character(printable_run({&byte, 1}) > 0 ? as_text({&byte, 1}) : ".");
    const ImU32 ink = marked ? palette().error : palette().text;
    for (const auto& [x, shown] : {std::pair(digit * (6 + 3 * column), to_hex({&byte, 1})),
                                   std::pair(digit * (56 + column), character)}) {
      const float margin = digit * static_cast<float>(shown.size() - 1) / 2;
      const ImVec2 from(x - margin, y);
      const ImVec2 to(x + digit * static_cast<float>(shown.size()) + margin, y + row);
      if (lit_ && covers(dissection_.fields[*lit_], at)) {
        canvas.fill(from, to, faded(palette().accent, 0.4F));
      }
      canvas.write({x, y + em(0.1F)}, shown, {ink, Font::mono});
      if (marked) {
        canvas.line({x, to.y - 2}, {to.x - margin, to.y - 2}, palette().error);
      }
      if (canvas.is_over(from, to)) {
        point_at(at);
      }
    }
  }
  if (canvas.is_clicked() && pointed_) {
    chosen_ = pointed_;
    scroll_to_chosen_ = true;
  }
}

}  // namespace mewlink::ui
