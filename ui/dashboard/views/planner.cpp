#include <algorithm>

#include <GLFW/glfw3.h>
#include <fmt/format.h>

#include "core/planning/allocation.h"
#include "ui/dashboard/drawing/charts.h"
#include "ui/dashboard/drawing/transcript.h"
#include "ui/dashboard/model/plan_cells.h"
#include "ui/dashboard/model/plan_paste.h"
#include "ui/dashboard/views/plan_form.h"
#include "ui/dashboard/views/view.h"

namespace mewlink::ui {
namespace {

void offer_a_plan(Workspace& workspace) {
  paragraph("No network file is open.", palette().faint);
  if (const Network* known = workspace.network();
      known != nullptr && button("Edit what the PLC reports")) {
    workspace.editor.emplace(*known, "");
  } else if (known == nullptr && button("Start a plan")) {
    const std::optional<Protocol> heard = workspace.snapshot->report.protocol;
    const bool can_be_planned = heard && row_of(protocols, *heard).can_be_emulated();
    workspace.editor.emplace(starter_plan(can_be_planned ? *heard : Protocol::w0), "");
  }
}

std::string clipboard() {
  const char* text = ImGui::GetClipboardText();
  return text != nullptr ? text : "";
}

class Planner final : public View {
 public:
  void draw(Workspace& workspace) override {
    if (!workspace.editor) {
      offer_a_plan(workspace);
      return;
    }
    PlanEditor& editor = *workspace.editor;
    draw_toolbar(workspace);
    draw_pages(editor);
    // New IDs make the fields forget what was being typed.
    ImGui::PushID(generation_);
    PlanForm form(editor, page(editor));
    form.draw_settings();
    panel("#table", {0, ImGui::GetContentRegionAvail().y * 0.57F}, [&form] { form.draw_table(); });
    typed_cell_ = form.typed_cell();
    workspace.notice = form.hand_in().value_or(workspace.notice);
    ImGui::PopID();
    panel("Findings", {ImGui::GetContentRegionAvail().x * 0.48F, 0},
          [&] { finding_list(editor.findings(), nullptr); });
    ImGui::SameLine();
    panel("#cycle", {}, [&] { draw_cycle(workspace); });
  }

 private:
  const PlanPage& page(const PlanEditor& editor) const {
    return editor.pages()[std::min(page_, editor.pages().size() - 1)];
  }

  /// One step to undo, or a notice that says why not.
  void change(Workspace& workspace, const std::function<Network(Network)>& edit,
              const std::string& done) {
    try {
      workspace.editor->change(edit(workspace.editor->network()));
      workspace.notice = done;
    } catch (const UserError& error) {
      workspace.notice = "✗ " + capitalised(error.what());
    }
    ++generation_;
  }

  void paste(Workspace& workspace, const std::string& text) {
    const PlanTable table = page(*workspace.editor).table;
    const PastePlace place = typed_cell_ ? PastePlace{&table, typed_cell_->row, typed_cell_->column}
                                         : PastePlace{&table};
    const bool replaces = workspace.editor->is_untouched() && !workspace.session;
    change(
        workspace,
        [&](Network network) {
          return pasted(std::move(network), text, place, replaces, workspace.notices.teller());
        },
        "Pasted.");
  }

  void draw_table_buttons(Workspace& workspace) {
    const Rows rows = page(*workspace.editor).table.rows;
    constexpr std::array labels = {"", "Add station", "Add poll", "Add tag"};
    if (button(labels[static_cast<std::size_t>(rows)])) {
      change(
          workspace,
          [rows](Network network) {
            add_row(network, rows);
            return network;
          },
          "");
    }
    ImGui::SameLine();
    if (button("Paste", true, "Rows from a spreadsheet, best with their headings (Ctrl+V)") ||
        (control_key(GLFW_KEY_V) &&
         (is_table_text(clipboard()) || !ImGui::GetIO().WantTextInput))) {
      paste(workspace, clipboard());
    }
    ImGui::SameLine();
    if (button("Copy", true, "This table, for a spreadsheet")) {
      ImGui::SetClipboardText(
          clipboard_text(workspace.editor->network(), page(*workspace.editor).table).c_str());
      workspace.notice = "The table is on the clipboard.";
    }
  }

  void draw_allocation(Workspace& workspace) {
    for (const bool afresh : {false, true}) {
      if (button(afresh ? "Allocate afresh" : "Allocate", true,
                 afresh ? "Gives all send areas a new start"
                        : "Places the send areas whose start is empty")) {
        change(
            workspace,
            [&](Network network) {
              std::ranges::stable_sort(network.stations, {}, &Station::unit);
              for (Station& station : network.stations) {
                station.start_given = afresh ? PerArea<bool>{} : station.start_given;
              }
              return allocate(network, spare_);
            },
            "The send areas are allocated.");
      }
      ImGui::SameLine();
    }
    caption("with spare words:");
    ImGui::SameLine();
    if (std::string typed = to_cell(spare_);
        entry_field("##spare", typed, "0", em(2.5F)).is_edited) {
      from_cell(typed, spare_);
      spare_ = std::clamp(spare_, 0, area_facts.relays.block_words);
    }
  }

  void draw_toolbar(Workspace& workspace) {
    PlanEditor& editor = *workspace.editor;
    if (button("Save…", true, "Ctrl+S")) {
      workspace.wanted_action = Action::save_plan;
    }
    ImGui::SameLine();
    if (button("Undo", editor.can_undo(), "Ctrl+Z") || control_key(GLFW_KEY_Z)) {
      editor.undo();
      workspace.notice.clear();
      ++generation_;
    }
    ImGui::SameLine();
    if (button("Redo", editor.can_redo(), "Ctrl+Y") || control_key(GLFW_KEY_Y)) {
      editor.redo();
      workspace.notice.clear();
      ++generation_;
    }
    ImGui::SameLine(0, em(1.5F));
    draw_table_buttons(workspace);
    ImGui::SameLine(0, em(1.5F));
    if (!editor.network().is_polled()) {
      draw_allocation(workspace);
      ImGui::SameLine(0, em(1.5F));
    }
    if (button("Emulate this plan", editor.can_run(),
               "Runs it in mewlink's emulator. Nothing is sent to a real line.")) {
      workspace.wanted_action = Action::emulate;
    }
  }

  void draw_pages(const PlanEditor& editor) {
    if (!ImGui::BeginTabBar("pages")) {
      return;
    }
    for (std::size_t index = 0; const PlanPage& one : editor.pages()) {
      const bool has_fault = editor.has_fault(one.settings) || editor.has_fault(one.table);
      const std::string title = (has_fault ? "▲ " : "") + one.title;
      const bool is_shown = ImGui::BeginTabItem(fmt::format("{}###{}", title, index).c_str());
      note_shown("Page: " + title);
      if (is_shown) {
        page_ = index;
        ImGui::EndTabItem();
      }
      ++index;
    }
    ImGui::EndTabBar();
  }

  void draw_budget(Workspace& workspace) {
    PlanEditor& editor = *workspace.editor;
    caption("Budget, ms");
    ImGui::SameLine();
    std::optional<Duration> budget = editor.budget();
    if (std::string typed = to_cell(budget);
        entry_field("##budget", typed, "none", em(4.5F)).is_edited && from_cell(typed, budget)) {
      editor.set_budget(budget > 0s ? budget : std::nullopt);
    }
    if (!editor.plan()->solution) {
      return;
    }
    const Solution solution = *editor.plan()->solution;
    ImGui::SameLine();
    if (!solution.meets_budget) {
      caption("✗ No settings meet it.", palette().error);
    } else if (solution.changes.empty()) {
      caption("✓ The plan meets it.", palette().good);
    } else if (button("Apply the changes", true, "Undo takes them all back")) {
      change(
          workspace, [&solution](const Network& /*old*/) { return solution.network; },
          fmt::format("Made {}. The cycle now takes up to {} ms.",
                      counted(std::ssize(solution.changes), "change"), ms_cell(solution.cycle)));
    }
  }

  void draw_cycle(Workspace& workspace) {
    const PlanEditor& editor = *workspace.editor;
    if (!editor.plan()) {
      paragraph("The cycle cannot be worked out while a setting is out of range.", palette().faint);
      return;
    }
    text(fmt::format("Cycle up to {} ms", ms_cell(editor.plan()->cycle.total())), palette().text,
         Font::large);
    ImGui::SameLine(0, em());
    draw_budget(workspace);
    const Plan& plan = *editor.plan();
    if (const Table changes = solution_table(plan); !changes.rows.empty()) {
      table_widget("changes", changes);
    } else if (!plan.advice.empty()) {
      table_widget("advice", advice_table(plan));
    }
    if (const std::optional<SignalDelay> delay =
            worst_signal_delay(plan.cycle, std::nullopt, std::nullopt)) {
      paragraph(delay_text(*delay), palette().faint);
    }
    text("Parts of the cycle", palette().faint, Font::bold);
    share_chart(planned_shares(plan.cycle));
  }

  std::size_t page_ = 0;
  std::optional<PlanForm::Place> typed_cell_;
  int spare_ = 0;
  int generation_ = 0;
};

}  // namespace

std::unique_ptr<View> make_planner() {
  return std::make_unique<Planner>();
}

}  // namespace mewlink::ui
