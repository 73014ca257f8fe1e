#include <cmath>
#include <ranges>
#include <utility>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "ui/dashboard/model/frame_list.h"
#include "ui/dashboard/views/frame_detail.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

float row_height() {
  return std::round(em(1.3F));
}

struct Column {
  std::string_view heading;
  float width;  ///< In ems. The last takes what is left.
  bool is_number;
};

constexpr auto columns = std::to_array<Column>({{"No.", 6.5F, true},
                                                {"Time, s", 9, true},
                                                {"Clock", 17.5F, false},
                                                {"Kind", 7.5F, false},
                                                {"Unit", 3, true},
                                                {"Bytes", 4.3F, true},
                                                {"Summary", 0, false}});
constexpr std::size_t clock_column = 2;

using Cells = std::array<std::string, columns.size()>;

void draw_cells(const Canvas& canvas, float y, const Cells& cells, bool has_clock, ImU32 colour,
                Font which) {
  float x = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (i == clock_column && !has_clock) {
      continue;
    }
    const Column& column = columns[i];
    const float width = column.width > 0 ? em(column.width) : canvas.size().x - x;
    canvas.write({column.is_number ? x + width - em(1.2F) : x, y + em(0.15F)}, cells[i],
                 {colour, which, column.is_number ? 1.0F : 0.0F, column.is_number ? em(9) : width});
    x += width;
  }
}

class FramesView final : public View {
 public:
  void draw(Workspace& workspace) override {
    const FrameStore& store = workspace.session->frames();
    if (!list_) {
      list_.emplace(store);
      follows_ = workspace.session->is_live();
    }
    if (std::exchange(known_tags_, workspace.tags) != workspace.tags) {
      apply_filter();
    }
    if (std::exchange(workspace.reveal_selected, false)) {
      if (list_->frame_at(list_->row_of(workspace.selected)) != workspace.selected) {
        filter_.clear();
        apply_filter();
      }
      select(workspace.selected, workspace);
    }
    draw_toolbar(workspace);
    panel("#list", {0, ImGui::GetContentRegionAvail().y * 0.58F}, [&] { draw_list(workspace); });
    const FrameNumber usual = list_->frame_at(follows_ ? list_->count() - 1 : 0);
    detail_.draw(store, workspace.selected != 0 && !follows_ ? workspace.selected : usual, tags_);
  }

  bool is_busy() const override { return list_ && list_->progress() < 1; }

 private:
  void apply_filter() {
    filter_error_ = list_->set_filter(filter_, *known_tags_);
    tags_ = FrameTags(list_->filter().named(), *known_tags_);
    detail_ = {};
  }

  std::string summary_of(const LoadedFrame& loaded) {
    const Dissection dissection = describe(*loaded.syntax, loaded.frame);
    const std::string tags = tags_.text(loaded.frame, dissection);
    return tags.empty() ? dissection.summary : tags + " | " + dissection.summary;
  }

  void select(FrameNumber frame, Workspace& workspace) {
    if (frame != 0) {
      workspace.selected = frame;
      follows_ = false;
      reveals_ = true;
    }
  }

  void draw_search(Workspace& workspace) {
    if (control_key(GLFW_KEY_F)) {
      ImGui::SetKeyboardFocusHere();
    }
    const auto [edited, entered] =
        entry_field("##search", search_, "Search text or hex (Ctrl+F)", em(16));
    if (edited) {
      list_->set_search(search_);
    }
    ImGui::SameLine();
    if (button("Previous", !search_.empty(), "Shift+F3")) {
      seeks_backwards_ = true;
    }
    ImGui::SameLine();
    if (button("Next", !search_.empty(), "F3") || entered || key_pressed(GLFW_KEY_F3)) {
      seeks_backwards_ = ImGui::GetIO().KeyShift;
    }
    if (seeks_backwards_) {
      const bool is_complete = !is_busy();
      const std::optional<FrameNumber> match =
          list_->next_match(workspace.selected, *seeks_backwards_);
      select(match.value_or(0), workspace);
      seeks_backwards_ = match || is_complete ? std::nullopt : seeks_backwards_;
    }
  }

  void draw_toolbar(Workspace& workspace) {
    if (control_key(GLFW_KEY_L)) {
      ImGui::SetKeyboardFocusHere();
    }
    if (entry_field("##filter", filter_, "Filter, such as: unit == 3 and not ok (Ctrl+L)", em(24))
            .is_edited) {
      apply_filter();
    }
    tooltip(
        "unit, kind, ok, time, address, n, size, or a tag's name, with ==, !=, <, >, and, or, not. "
        "A filter "
        "never changes what is recorded.");
    ImGui::SameLine();
    draw_search(workspace);
    if (workspace.snapshot->running) {
      ImGui::SameLine();
      follows_ = follows_ != plain_key(GLFW_KEY_SPACE);
      checkbox("Follow", follows_);
      tooltip("Space. Recording goes on while the list is paused.");
    }
    ImGui::SameLine();
    const std::optional<std::int64_t> matches = list_->match_count();
    text(fmt::format("{}{}{}", counted(list_->count(), "row"),
                     matches ? fmt::format(", {} found", *matches) : "",
                     list_->progress() < 0.99
                         ? fmt::format(" ({:.0f}% searched)", list_->progress() * 100)
                         : ""),
         palette().faint);
    if (!filter_error_.empty()) {
      paragraph("✗ " + filter_error_, palette().error);
    }
  }

  void scroll(const Canvas& canvas, std::int64_t visible, Workspace& workspace) {
    constexpr float rows_per_notch = 3;
    if (const float wheel = canvas.mouse() ? ImGui::GetIO().MouseWheel : 0; wheel != 0) {
      list_->scroll_to(list_->top(visible) - std::lround(wheel * rows_per_notch));
      follows_ = false;
    }
    if (const int step = (plain_key(GLFW_KEY_DOWN) ? 1 : 0) - (plain_key(GLFW_KEY_UP) ? 1 : 0);
        step != 0) {
      select(list_->frame_at(list_->row_of(workspace.selected) + step), workspace);
    }
    if (follows_) {
      list_->scroll_to(list_->count());
    } else if (std::exchange(reveals_, false)) {
      list_->reveal(workspace.selected, visible);
    }
  }

  void draw_rows(const Canvas& canvas, std::int64_t visible, Workspace& workspace) {
    const analyzer::Report& report = workspace.snapshot->report;
    const bool has_clock = report.calendar.at(time_zero + report.duration).has_value();
    Cells headings;
    std::ranges::copy(columns | std::views::transform(&Column::heading), headings.begin());
    draw_cells(canvas, 0, headings, has_clock, palette().faint, Font::bold);
    LoadedFrame loaded;
    const std::int64_t top = list_->top(visible);
    for (std::int64_t row = 0; row < visible; ++row) {
      if (!workspace.session->frames().load(list_->frame_at(top + row), loaded)) {
        continue;
      }
      const Frame& frame = loaded.frame;
      const ImVec2 from(0, row_height() * static_cast<float>(row + 1));
      const ImVec2 to(canvas.size().x, from.y + row_height());
      if (frame.number == workspace.selected || canvas.is_over(from, to)) {
        canvas.fill(from, to,
                    faded(palette().accent, frame.number == workspace.selected ? 0.4F : 0.15F));
      }
      if (canvas.is_clicked() && canvas.is_over(from, to)) {
        select(frame.number, workspace);
      }
      const bool is_wrong = frame.is_bad() || frame.kind == FrameKind::error;
      const ImU32 colour = frame.ok() ? palette().text : palette().faint;
      const std::optional<WallTime> clock = report.calendar.at(frame.start);
      draw_cells(canvas, from.y,
                 {std::to_string(frame.number),
                  report.source.has_times() ? fmt::format("{:.6f}", to_seconds(frame.start))
                                            : unknown_cell,
                  clock ? to_text(*clock) : "",
                  fmt::format("{}{}", is_wrong ? "✗ " : "", row_of(frame_kinds, frame.kind).name),
                  frame.unit ? fmt::to_string(*frame.unit) : unknown_cell,
                  std::to_string(frame.bytes.size()), summary_of(loaded)},
                 has_clock, is_wrong ? palette().error : colour, Font::mono);
    }
  }

  void draw_list(Workspace& workspace) {
    const ImVec2 room = ImGui::GetContentRegionAvail();
    const std::int64_t visible = std::max(static_cast<int>(room.y / row_height()) - 1, 1);
    {
      const Canvas canvas("rows", {room.x - em(1.6F), room.y});
      scroll(canvas, visible, workspace);
      draw_rows(canvas, visible, workspace);
    }
    const std::int64_t first = 0;
    const std::int64_t last = std::max(list_->count() - visible, first);
    std::int64_t from_end = last - list_->top(visible);
    ImGui::SameLine();
    if (last > 0 && ImGui::VSliderScalar("##place", {em(), room.y}, ImGuiDataType_S64, &from_end,
                                         &first, &last, "")) {
      list_->scroll_to(last - from_end);
      follows_ = false;
    }
  }

  std::optional<FrameList> list_;
  FrameDetail detail_;
  std::string filter_;
  std::string filter_error_;
  std::string search_;
  std::shared_ptr<const Tags> known_tags_;
  FrameTags tags_;
  std::optional<bool> seeks_backwards_;
  bool follows_ = false;
  bool reveals_ = false;
};

}  // namespace

std::unique_ptr<View> make_frames_view() {
  return std::make_unique<FramesView>();
}

}  // namespace mewlink::ui
