#include "core/network/table/layout.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/network/table/glossary.h"
#include "core/protocols/catalog/models.h"
#include "core/text/utf8.h"

namespace mewlink::table {
namespace {

constexpr std::size_t most_title_rows = 30;
constexpr std::size_t most_heading_rows = 3;
constexpr std::size_t most_rows_studied = 300;

Grid turned(const Grid& grid) {
  Grid result(grid.empty() ? 0 : grid.front().size());
  for (const std::vector<Cell>& row : grid) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      result[i].push_back(row[i]);
    }
  }
  return result;
}

/// Tries the rows of one grid as its headings.
class Search {
 public:
  Search(const Grid& grid, bool is_turned, Bus bus)
      : grid_(grid), layout_{.is_turned = is_turned, .bus = bus} {}

  /// Without its sheet.
  const Layout& try_rows(std::size_t first, std::size_t last) {
    layout_.first_heading_row = first;
    layout_.last_heading_row = last;
    layout_.unit_column.reset();
    layout_.columns.clear();
    for (std::size_t column = 0; column < std::min(grid_[last].size(), most_sheet_columns);
         ++column) {
      layout_.columns.push_back(column_at(column));
    }
    if (std::ranges::any_of(layout_.columns,
                            [](const Column& one) { return one.heading.has_value(); })) {
      find_unit_column();
      drop_needless_columns();
    }
    std::set<std::string> keys;
    for (const Column& column : layout_.columns) {
      keys.insert(column.heading ? column.heading->key : "unit");
    }
    layout_.keys = static_cast<int>(keys.size() - keys.count("unit"));
    return layout_;
  }

 private:
  const std::optional<Heading>& heading_of(const std::string& title) {
    const auto [known, is_new] = headings_.try_emplace(title);
    if (is_new) {
      known->second = read_heading(title, layout_.bus);
    }
    return known->second;
  }

  /// In a CSV file, a heading that was merged over several columns stands only over the first.
  std::string group_of(std::size_t row, std::size_t column) const {
    const std::vector<Cell>& lowest = grid_[layout_.last_heading_row];
    while (column > 0 && grid_[row][column].text.empty() && names_part(lowest[column].text)) {
      --column;
    }
    return grid_[row][column].text;
  }

  Column column_at(std::size_t column) {
    std::vector<std::string> parts;
    for (std::size_t row = layout_.first_heading_row; row <= layout_.last_heading_row; ++row) {
      const std::string part =
          row < layout_.last_heading_row ? group_of(row, column) : grid_[row][column].text;
      if (!part.empty() && (parts.empty() || parts.back() != part)) {
        parts.push_back(part);
      }
    }
    Column result{join(parts, " ")};
    if (parts.size() < 2) {
      result.heading = heading_of(result.title);
      return result;
    }
    // Under "Wiring" may stand "Position", under "Position" "(m)", and under "Link relay" "Start".
    const std::optional<Heading>& own = heading_of(parts.back());
    const bool stands_alone =
        own && own->key != "unit" && !own->is_weak && !names_part(parts.back());
    result.heading = stands_alone ? own : heading_of(result.title);
    result.heading = result.heading ? result.heading : own;
    const bool is_remark = parts.back().find_first_of("([0123456789-") == 0;
    result.heading =
        result.heading || !is_remark ? result.heading : heading_of(parts[parts.size() - 2]);
    return result;
  }

  std::span<const std::vector<Cell>> body() const {
    const auto rows = std::span(grid_).subspan(layout_.last_heading_row + 1);
    return rows.first(std::min(rows.size(), most_rows_studied));
  }

  bool has_unit_in(std::size_t column, bool needs_prefix) const {
    return std::ranges::any_of(body(), [&](const std::vector<Cell>& row) {
      return unit_in(row[column].text) && (!needs_prefix || !parse_number(row[column].text));
    });
  }

  /// How surely a column holds the unit numbers, and not names or the rows' numbers.
  int unit_rank(std::size_t column) const {
    const auto& [title, heading] = layout_.columns[column];
    if (!heading || !heading->is_vague) {
      return heading ? 6 : 1;
    }
    if (heading->is_bare) {
      return 3;
    }
    if (english_words_of(title) == Words{"address"}) {
      // On a polled bus it may be that of a register.
      const bool is_large = std::ranges::any_of(body(), [column](const std::vector<Cell>& row) {
        return unit_in(row[column].text) > 0xFF;
      });
      return is_large ? 2 : 4;
    }
    return has_unit_in(column, true) ? 2 : 5;
  }

  /// The manual's own tables have "No.1" and so on over the stations, with no heading for that.
  void find_unit_column() {
    std::vector<Column>& columns = layout_.columns;
    int best = 0;
    for (std::size_t column = 0; column < columns.size(); ++column) {
      const auto& [title, heading] = columns[column];
      const bool is_named = heading && heading->key == "unit";
      if ((is_named || (!heading && layout_.is_turned)) && unit_rank(column) > best &&
          has_unit_in(column, !is_named && column > 0 && !title.empty())) {
        best = unit_rank(column);
        layout_.unit_column = column;
      }
    }
    for (std::size_t column = 0; column < columns.size(); ++column) {
      auto& [title, heading] = columns[column];
      if (column == layout_.unit_column) {
        heading = {"unit"};
      } else if (heading && heading->key == "unit" && heading->is_vague) {
        if (layout_.bus == Bus::polled && english_words_of(title) == Words{"address"}) {
          heading = {.key = "address", .is_weak = true};
        } else {
          heading = has_unit_in(column, false)
                        ? std::nullopt
                        : std::optional(Heading{.key = "name", .is_weak = true});
        }
      }
    }
  }

  bool all_cells(std::size_t column, auto test) const {
    return std::ranges::all_of(body(), [&](const std::vector<Cell>& row) {
      return is_blank(row[column].text) || test(row[column].text);
    });
  }

  bool is_needless(std::size_t column) const {
    const Heading& heading = *layout_.columns[column].heading;
    const std::string& key = heading.key;
    // A column of last words or of ranges only counts where the others leave something open.
    const std::string noun = key.substr(0, key.find('_'));
    if ((key.ends_with("_end") || key.ends_with("_area")) && layout_.has_key(noun + "_size")) {
      return key.ends_with("_end") || layout_.has_key(noun + "_start");
    }
    if (key == "model") {
      return !all_cells(
          column, [](const std::string& text) { return value_named(models, text).has_value(); });
    }
    for (std::size_t other = 0;
         other < layout_.columns.size() && (heading.is_weak || key == "name"); ++other) {
      const std::optional<Heading>& rival = layout_.columns[other].heading;
      if (rival && rival->key == key &&
          std::pair(rival->is_weak, other) < std::pair(heading.is_weak, column)) {
        return true;
      }
    }
    return false;
  }

  void drop_needless_columns() {
    for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
      if (layout_.columns[column].heading && is_needless(column)) {
        layout_.columns[column].heading.reset();
      }
    }
  }

  const Grid& grid_;
  Layout layout_;
  std::map<std::string, std::optional<Heading>> headings_;
};

/// As "Protocol: Modbus RTU" or "Slave ID" does.
bool says_polled(const Grid& grid) {
  for (const std::vector<Cell>& row :
       std::span(grid).first(std::min(grid.size(), most_title_rows))) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const Words words = english_words_of(row[column].text.substr(0, 60));
      const bool is_labelled =
          has_any(words, "protocol") ||
          (column > 0 && has_any(english_words_of(row[column - 1].text.substr(0, 60)), "protocol"));
      const auto is_named = [&words](const ProtocolInfo& facts) {
        return facts.make != nullptr && has_any(words, facts.table_words);
      };
      if (is_labelled && std::ranges::any_of(protocols, is_named)) {
        return true;
      }
      if (words.size() == 2 && words[0] == "slave" && has_any(words, "id address no")) {
        return true;
      }
    }
  }
  return false;
}

/// A row with values is a station's, or has settings such as "Baud: 9600".
bool has_values(const std::vector<Cell>& row) {
  return std::ranges::any_of(row, [](const Cell& cell) {
    const std::size_t colon = cell.text.find(':');
    return (parse_number(cell.text) && !read_heading(cell.text, Bus::link)) ||
           (colon != std::string::npos && colon + 1 < cell.text.size());
  });
}

/// Higher is better. Of two readings with the same settings, the plainer is right.
auto rating_of(const Layout& layout, const Grid& grid, bool is_said_to_be_polled) {
  const std::size_t row = layout.last_heading_row;
  const auto has_unit = [&](std::size_t index) {
    return layout.unit_column && index < grid.size() &&
           unit_in(grid[index][*layout.unit_column].text);
  };
  const bool has_polls =
      std::ranges::any_of(std::array{"read", "write", "send", "address", "protocol"},
                          [&layout](const char* key) { return layout.has_key(key); });
  const bool is_polled = layout.bus == Bus::polled;
  const bool swallows_values =
      layout.first_heading_row < row &&
      (has_unit(row) ||
       std::ranges::any_of(std::span(grid).first(row + 1).subspan(layout.first_heading_row),
                           has_values));
  const bool is_possible = !swallows_values && (!is_polled || has_polls || is_said_to_be_polled);
  const int score =
      2 * layout.keys + (layout.unit_column ? 3 : 0) + (is_polled && is_said_to_be_polled ? 2 : 0);
  return std::tuple(is_possible ? score : 0, has_unit(row + 1), !is_polled, !layout.is_turned,
                    layout.first_heading_row + most_heading_rows - row);
}

}  // namespace

bool Layout::has_key(std::string_view start) const {
  return std::ranges::any_of(columns, [start](const Column& one) {
    return one.heading && one.heading->key.starts_with(start);
  });
}

Layout best_layout(std::span<const Sheet> sheets) {
  Layout best;
  const Sheet* best_sheet = nullptr;
  decltype(rating_of(best, {}, false)) best_rating{};
  for (const Sheet& sheet : sheets) {
    const bool is_polled = says_polled(sheet.grid);
    const Grid turned_grid = turned(sheet.grid);
    for (const auto& [is_turned, bus] :
         {std::pair(false, Bus::link), {true, Bus::link}, {false, Bus::polled}}) {
      const Grid& grid = is_turned ? turned_grid : sheet.grid;
      Search search(grid, is_turned, bus);
      for (std::size_t last = 0; last < std::min(grid.size(), most_title_rows); ++last) {
        for (std::size_t first = last + 1 - std::min(last + 1, most_heading_rows); first <= last;
             ++first) {
          const Layout& layout = search.try_rows(first, last);
          if (const auto rating = rating_of(layout, grid, is_polled);
              rating > best_rating && std::get<0>(rating) > 0) {
            best = layout;
            best_sheet = &sheet;
            best_rating = rating;
          }
        }
      }
    }
  }
  if (best_sheet != nullptr) {
    best.sheet = *best_sheet;
    best.sheet.grid = best.is_turned ? turned(best.sheet.grid) : best.sheet.grid;
  }
  return best;
}

std::vector<std::pair<Heading, Cell>> settings_above(const Layout& layout) {
  std::vector<std::pair<Heading, Cell>> settings;
  for (const std::vector<Cell>& row :
       std::span(layout.sheet.grid).first(layout.is_turned ? 0 : layout.first_heading_row)) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string text = narrowed(row[column].text);
      const std::size_t colon = text.find(':');
      const std::optional<Heading> heading = read_heading(text.substr(0, colon), layout.bus);
      Cell value = row[column];
      value.text = colon != std::string::npos ? tidied(text.substr(colon + 1)) : "";
      const auto next =
          std::find_if(row.begin() + row[column].column, row.end(),
                       [&](const Cell& cell) { return cell.text != row[column].text; });
      value = value.text.empty() && next != row.end() ? *next : value;
      if (heading && has_any({heading->key}, network_keys)) {
        settings.emplace_back(*heading, value);
      }
    }
  }
  return settings;
}

}  // namespace mewlink::table
