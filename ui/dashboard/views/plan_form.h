#pragma once

#include "ui/dashboard/model/plan_editor.h"

namespace mewlink::ui {

/// The fields of one of the planner's pages. Each change goes to the editor at once.
class PlanForm {
 public:
  struct Place {
    std::size_t row = 0;
    std::size_t column = 0;
  };

  /// The page is a copy, since a change replaces the editor's own.
  PlanForm(PlanEditor& editor, PlanPage page) : editor_(editor), page_(std::move(page)) {}

  void draw_settings();
  void draw_table();
  /// The cell of the table that is being typed into.
  const std::optional<Place>& typed_cell() const { return typed_cell_; }

  /// Returns what to say of what was typed: empty if it was taken, and nothing if nothing was
  /// typed.
  std::optional<std::string> hand_in();

 private:
  void draw_cell(Rows rows, std::size_t row, const PlanColumn& column, float width);
  void draw_headings() const;
  void draw_row(std::size_t row);

  PlanEditor& editor_;
  PlanPage page_;
  std::optional<Network> changed_;
  std::string changed_cell_;
  std::optional<std::string> refusal_;
  std::optional<Place> typed_cell_;
};

}  // namespace mewlink::ui
