#include "ui/dashboard/views/plan_form.h"

#include <fmt/format.h>

#include "ui/dashboard/drawing/transcript.h"
#include "ui/dashboard/drawing/widgets.h"

namespace mewlink::ui {

void PlanForm::draw_cell(Rows rows, std::size_t row, const PlanColumn& column, float width) {
  const std::string id =
      rows == Rows::network ? "##" + column.key : fmt::format("##{} {}", column.key, row + 1);
  const Finding* fault = editor_.fault_at(rows, row, column.key);
  std::string typed = column.get(editor_.network(), row);
  bool is_edited = false;
  if (fault != nullptr) {
    ImGui::PushStyleColor(ImGuiCol_FrameBg, faded(colour_of(fault->severity()), 0.25F));
    ImGui::PushStyleColor(ImGuiCol_Border, colour_of(fault->severity()));
    ImGui::PushStyleVar(ImGuiStyleVar_FrameBorderSize, em(0.12F));
  }
  if (column.kind == PlanColumn::Kind::flag) {
    bool on = typed == "yes";
    is_edited = checkbox(id.c_str(), on);
    typed = on ? "yes" : "no";
  } else if (column.kind == PlanColumn::Kind::choice) {
    ImGui::SetNextItemWidth(width > 0 ? width : -FLT_MIN);
    is_edited = drop_down(id.c_str(), typed, column.choices);
  } else {
    is_edited = entry_field(id.c_str(), typed, column.usual, width).is_edited;
  }
  if (fault != nullptr) {
    ImGui::PopStyleVar();
    ImGui::PopStyleColor(2);
    note_shown(fmt::format("{} {}: {}", sign_of(fault->severity()), id.substr(2), fault->name()));
    tooltip(fmt::format("{}\n{}", fault->message, fault->next_step()));
  }
  if (!is_edited) {
    return;
  }
  changed_cell_ = column.kind == PlanColumn::Kind::text ? page_.title + id : "";
  if (Network network = editor_.network(); column.set(network, row, typed)) {
    changed_ = std::move(network);
  } else {
    refusal_ = fmt::format("✗ '{}' does not fit {}, which stays as it was.", typed, column.heading);
  }
}

void PlanForm::draw_settings() {
  for (const PlanColumn& column : page_.settings.columns) {
    const std::string label =
        column.heading + (column.plc_name.empty() ? "" : " (" + column.plc_name + ")");
    const float width = em(4.4F * column.width);
    if (&column != page_.settings.columns.data()) {
      same_line_if_room(ImGui::CalcTextSize(label.c_str()).x + width + em());
    }
    caption(label);
    ImGui::SameLine();
    draw_cell(Rows::network, 0, column, width);
  }
}

void PlanForm::draw_headings() const {
  for (const PlanColumn& column : page_.table.columns) {
    ImGui::TableSetupColumn(column.key.c_str(), 0, column.width);
  }
  ImGui::TableSetupColumn("remove", ImGuiTableColumnFlags_WidthFixed, em(5));
  ImGui::TableSetupScrollFreeze(0, 1);
  ImGui::TableNextRow(ImGuiTableRowFlags_Headers);
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 1});
  for (const PlanColumn& column : page_.table.columns) {
    ImGui::TableNextColumn();
    text(column.heading);
    if (!column.plc_name.empty()) {
      text(column.plc_name, palette().faint);
      tooltip("SR is the PLC's system register.");
    }
  }
  ImGui::PopStyleVar();
}

void PlanForm::draw_row(std::size_t row) {
  const Rows rows = page_.table.rows;
  ImGui::TableNextRow();
  for (std::size_t place = 0; const PlanColumn& column : page_.table.columns) {
    ImGui::TableNextColumn();
    draw_cell(rows, row, column, 0);
    typed_cell_ = ImGui::IsItemActive() ? Place{row, place} : typed_cell_;
    ++place;
  }
  ImGui::TableNextColumn();
  ImGui::PushID(static_cast<int>(row));
  if (button("Remove", rows != Rows::stations || editor_.network().stations.size() > 1)) {
    changed_ = editor_.network();
    remove_row(*changed_, rows, row);
  }
  ImGui::PopID();
}

void PlanForm::draw_table() {
  ImGui::PushStyleVar(ImGuiStyleVar_CellPadding, {em(0.2F), 1});
  ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.4F), em(0.15F)});
  if (ImGui::BeginTable(page_.title.c_str(), static_cast<int>(page_.table.columns.size()) + 1,
                        ImGuiTableFlags_ScrollY | ImGuiTableFlags_SizingStretchSame)) {
    draw_headings();
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(row_count(editor_.network(), page_.table.rows)));
    while (clipper.Step()) {
      for (int row = clipper.DisplayStart; row < clipper.DisplayEnd; ++row) {
        draw_row(row);
      }
    }
    ImGui::EndTable();
  }
  ImGui::PopStyleVar(2);
}

std::optional<std::string> PlanForm::hand_in() {
  if (changed_) {
    editor_.change(std::move(*changed_), changed_cell_);
    return "";
  }
  if (refusal_) {
    editor_.take_back(changed_cell_);
  }
  return refusal_;
}

}  // namespace mewlink::ui
