#include "core/text/sheet.h"

#include <algorithm>

#include "core/text/csv.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

bool is_empty(const std::vector<Cell>& row) {
  return std::ranges::all_of(row, [](const Cell& cell) { return tidied(cell.text).empty(); });
}

/// "12,5", but not "1,200".
bool has_decimal_comma(const Cell& cell) {
  const std::vector<std::string_view> parts = split(cell.text, ',');
  return parts.size() == 2 && parts[1].size() != 3 && parse_integer(parts[0]) &&
         parse_integer(parts[1]);
}

}  // namespace

std::string tidied(std::string_view text) {
  std::string plain(text);
  for (const std::string_view space : {"\u00A0", "\u202F", "\u3000", "\r", "\n"}) {
    for (std::size_t at = plain.find(space); at != std::string::npos; at = plain.find(space, at)) {
      plain.replace(at, space.size(), " ");
    }
  }
  return std::string(trim(plain));
}

Grid tidy_grid(Grid rows) {
  std::erase_if(rows, is_empty);
  std::size_t width = 0;
  for (const std::vector<Cell>& row : rows) {
    width = std::clamp(row.size(), width, most_sheet_columns);
  }
  for (std::vector<Cell>& row : rows) {
    const int line = std::ranges::max(row, {}, &Cell::line).line;
    row.resize(width);
    for (int column = 0; Cell & cell : row) {
      cell.text = tidied(cell.text);
      cell.line = line;
      cell.column = column++;
    }
  }
  return rows;
}

Sheet csv_sheet(std::string_view text, char separator, std::size_t most_rows) {
  Grid rows;
  for (int line = 1; !text.empty() && rows.size() < most_rows;) {
    const std::string_view before = text;
    std::vector<Cell> row;
    for (std::string& cell : take_csv_record(text, separator)) {
      row.push_back({std::move(cell), line});
    }
    line +=
        static_cast<int>(std::ranges::count(before.substr(0, before.size() - text.size()), '\n'));
    if (!is_empty(row)) {
      rows.push_back(std::move(row));
    }
  }
  Grid grid = tidy_grid(std::move(rows));
  const bool has_decimal_commas = std::ranges::any_of(grid, [](const std::vector<Cell>& row) {
    return std::ranges::any_of(row, has_decimal_comma);
  });
  return {.grid = std::move(grid),
          .separator = separator == '\t' && has_decimal_commas ? ';' : separator};
}

std::string column_name(int column) {
  const char letter = static_cast<char>('A' + column % 26);
  return column >= 26 ? column_name(column / 26 - 1) + letter : std::string(1, letter);
}

std::string cell_name(const Cell& cell) {
  return column_name(cell.column) + std::to_string(cell.line);
}

}  // namespace mewlink
