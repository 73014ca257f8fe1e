#pragma once

// A table of text, from a CSV file or a workbook.

#include <string>
#include <string_view>
#include <vector>

namespace mewlink {

struct Cell {
  std::string text;
  int line = 0;              ///< From 1.
  int column = 0;            ///< From 0.
  bool is_merged = false;    ///< Whether it repeats the cell above, with which it is merged.
  bool lacks_value = false;  ///< Whether it is a formula whose value was not saved.
};

/// Rows of one length, none of them empty.
using Grid = std::vector<std::vector<Cell>>;

struct Sheet {
  std::string name;
  Grid grid;
  char separator = ',';  ///< Where it is a semicolon, the decimal mark is likely a comma. Tabs with
                         ///< decimal commas count as that.
  bool is_hidden = false;
};

inline constexpr std::size_t most_sheet_rows = 2000;
inline constexpr std::size_t most_sheet_columns = 300;

/// Trims the cells, drops empty rows, and makes the others equally long.
Grid tidy_grid(Grid rows);

Sheet csv_sheet(std::string_view text, char separator, std::size_t most_rows = most_sheet_rows);

/// "B3".
std::string cell_name(const Cell& cell);
std::string column_name(int column);

/// The text without the spaces around it, whatever kind they are.
std::string tidied(std::string_view text);

}  // namespace mewlink
