#include "ui/dashboard/model/plan_paste.h"

#include <algorithm>

#include "core/io/encoding.h"
#include "core/network/file/network_file.h"
#include "core/network/file/tag_file.h"
#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

const std::string paste_source = "The pasted table";

/// Takes the cells of a row in `from` that say more than an empty row's.
void take_given(const PlanTable& table, const Network& from, std::size_t from_row, Network& to,
                std::size_t to_row) {
  const Network empty{.variant = {from.protocol()}, .stations = {{Unit{-1}}}};
  for (const PlanColumn& column : table.columns) {
    if (const std::string text = column.get(from, from_row); text != column.get(empty, 0)) {
      column.set(to, to_row, text);
    }
  }
}

Network merged(Network network, const Network& more) {
  const std::vector<PlanPage> pages = plan_pages(more);
  std::vector<Unit> updated;
  for (std::size_t row = 0; row < more.stations.size(); ++row) {
    const Station& station = more.stations[row];
    const auto known = std::ranges::find(network.stations, station.unit, &Station::unit);
    if (known == network.stations.end() || std::ranges::count(updated, station.unit) > 0) {
      network.stations.push_back(station);
      continue;
    }
    updated.push_back(station.unit);
    for (const Area area : both_areas) {
      if (std::ranges::any_of(more.stations,
                              [area](const Station& one) { return !one.send[area].empty(); })) {
        known->send[area].size = station.send[area].size;  // Also where that is nothing.
      }
    }
    for (const PlanPage& page : pages) {
      if (page.table.rows == Rows::stations) {
        take_given(page.table, more, row, network, known - network.stations.begin());
      }
    }
  }
  for (const PlanPage& page : pages) {
    take_given(page.settings, more, 0, network, 0);
  }
  std::erase_if(network.polls, [&more](const Poll& poll) {
    return std::ranges::any_of(more.polls, [&poll](const Poll& other) {
      return other.unit == poll.unit && other.action == poll.action &&
             other.subject == poll.subject;
    });
  });
  network.polls.insert(network.polls.end(), more.polls.begin(), more.polls.end());
  return network;
}

void fill(Network& network, std::span<const std::vector<Cell>> rows, const PastePlace& place) {
  const PlanTable& table = *place.table;
  std::size_t row = place.row.value_or(row_count(network, table.rows));
  for (const std::vector<Cell>& cells : rows) {
    if (row == row_count(network, table.rows)) {
      add_row(network, table.rows);
    }
    for (std::size_t column = place.column; const Cell& cell : cells) {
      const bool has_column = column < table.columns.size();
      if (!(has_column && table.columns[column].set(network, row, cell.text)) &&
          !cell.text.empty()) {
        fail(
            "nothing was pasted: '{}' in row {} {}. Copy the headings too, and the columns may be "
            "in any order.",
            cell.text, cell.line,
            has_column ? "does not fit the column " + table.columns[column].heading
                       : "is beyond the last column");
      }
      ++column;
    }
    ++row;
  }
}

/// Among decimal commas, 1.200 is hardly 1.2.
void refuse_thousands(const Sheet& sheet) {
  for (const std::vector<Cell>& row : sheet.grid) {
    for (const Cell& cell : row) {
      const bool has_group = cell.text.size() > 4 && cell.text[cell.text.size() - 4] == '.';
      if (sheet.separator == ';' && has_group && parse_number(cell.text)) {
        fail("nothing was pasted: '{}' in row {} may have a decimal mark or a thousands separator.",
             cell.text, cell.line);
      }
    }
  }
}

bool has_own_headings(const Grid& grid, const PlanTable& table) {
  return std::ranges::equal(grid.front(), table.columns, {}, &Cell::text, &PlanColumn::key);
}

}  // namespace

bool is_table_text(std::string_view text) {
  const std::string_view inner = text.substr(0, text.find_last_not_of("\r\n") + 1);
  return inner.find_first_of("\t\n") != std::string_view::npos;
}

Network pasted(Network network, std::string_view text, const PastePlace& place, bool replaces,
               const Warn& tell) {
  const std::string plain = decode_text(text, paste_source, "UTF-8").text;
  const Sheet sheet = csv_sheet(plain, '\t', most_tag_rows);
  const Rows rows = place.table->rows;
  if (sheet.grid.empty()) {
    fail("the clipboard has no text. Copy some rows in a spreadsheet first.");
  }
  if (rows != Rows::stations && has_own_headings(sheet.grid, *place.table)) {
    (rows == Rows::polls ? network.polls.clear() : network.tags.clear());
    fill(network, std::span(sheet.grid).subspan(1), {place.table});
  } else if (is_tag_list(sheet)) {
    for (const Tag& tag : read_tag_sheets({&sheet, 1}, paste_source, tell)) {
      std::erase_if(network.tags, [&tag](const Tag& old) {
        return old.name == tag.name && old.unit == tag.unit;
      });
      network.tags.push_back(tag);
    }
  } else if (looks_like_network(plain)) {
    const bool names_protocol = lower_case(plain).find("protocol") != std::string::npos;
    const std::string title =
        network.is_polled() && !replaces && !names_protocol
            ? fmt::format("Protocol: {}\n", row_of(protocols, network.protocol()).name)
            : "";
    const Network read = read_network_text(title + plain, paste_source, {tell, tell});
    if (!replaces && read.protocol() != network.protocol()) {
      fail("the pasted table is of {}, and this plan is of {}. Start a new plan for it.",
           row_of(protocols, read.protocol()).title, row_of(protocols, network.protocol()).title);
    }
    return replaces ? read : merged(std::move(network), read);
  } else {
    while (replaces && !place.row && row_count(network, rows) > 0) {
      remove_row(network, rows, 0);
    }
    refuse_thousands(sheet);
    fill(network, sheet.grid, place);
  }
  return network;
}

std::string clipboard_text(const Network& network, const PlanTable& table) {
  Table cells;
  std::ranges::transform(table.columns, std::back_inserter(cells.headings), &PlanColumn::key);
  for (std::size_t row = 0; row < row_count(network, table.rows); ++row) {
    Table::Row& texts = cells.rows.emplace_back();
    for (const PlanColumn& column : table.columns) {
      texts.push_back(column.get(network, row));
    }
  }
  return table_csv(cells, '\t');
}

}  // namespace mewlink::ui
