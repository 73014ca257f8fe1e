#pragma once

// Cells from a spreadsheet's clipboard into a plan, and back.

#include "core/text/error.h"
#include "ui/dashboard/model/plan_tables.h"

namespace mewlink::ui {

/// Whether the text is more than one cell.
bool is_table_text(std::string_view text);

struct PastePlace {
  const PlanTable* table = nullptr;
  std::optional<std::size_t> row;  ///< Empty to add rows.
  std::size_t column = 0;
};

/// A table with headings is read as a file would be: its stations update those with their unit
/// numbers, and the others are added. Cells without headings fill the table from `place` on.
/// With `replaces`, the plan's own rows go. Throws a UserError.
Network pasted(Network network, std::string_view text, const PastePlace& place, bool replaces,
               const Warn& tell);

/// With the network file's keys as headings, so that it can be pasted back.
std::string clipboard_text(const Network& network, const PlanTable& table);

}  // namespace mewlink::ui
