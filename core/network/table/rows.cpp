#include "core/network/table/rows.h"

#include <algorithm>

#include "core/network/table/words.h"

namespace mewlink::table {
namespace {

void turn_ends_into_sizes(Settings& settings, const CellReader& cells) {
  for (const std::string noun : {"relay", "register"}) {
    if (const auto end = settings.extract(noun + "_end")) {
      const auto start = settings.find(noun + "_start");
      if (start == settings.end()) {
        cells.reject(
            end.mapped().cell,
            "the last word of an area is given, but not the first word. Add the first word.");
      }
      const double size =
          std::get<double>(end.mapped().value) - std::get<double>(start->second.value) + 1;
      const Found& given =
          settings.emplace(noun + "_size", Found{size, end.mapped().cell}).first->second;
      if (std::get<double>(given.value) != size) {
        cells.reject(given.cell, fmt::format("the area that ends in cell {} has {} words, and this "
                                             "size differs. Correct one of the two cells.",
                                             cell_name(end.mapped().cell), size));
      }
    }
  }
}

bool are_equal(const SettingsTable::Setting& a, const SettingsTable::Setting& b) {
  const auto* number = std::get_if<double>(&a);
  return number != nullptr && std::holds_alternative<double>(b) && *number == std::get<double>(b);
}

}  // namespace

void CellReader::reject(const Cell& cell, std::string_view complaint) const {
  fail("{}:{}: cell {}: {}", source_, cell.line, cell_name(cell), complaint);
}

void CellReader::add(const Heading& heading, const Cell& cell, Settings& settings) const {
  if (cell.text.empty() || (is_blank(cell.text) && heading.key != "name")) {
    return;
  }
  if (cell.lacks_value) {
    reject(cell,
           "the value of its formula was not saved. Open the workbook in a spreadsheet program and "
           "save it.");
  }
  const std::string noun = heading.key.substr(0, heading.key.find('_'));
  const bool may_be_range = heading.key.ends_with("_area") || heading.key.ends_with("_range") ||
                            heading.key.ends_with("_start");
  if (may_be_range && add_range(noun, cell, settings)) {
    return;
  }
  if (heading.key.ends_with("_area") && has_any(words_of(cell.text), "wl ld") &&
      words_of(cell.text).size() == 2) {
    add({noun + "_start"}, cell, settings);  // Of one word, such as WL7.
    add({noun + "_end"}, cell, settings);
    return;
  }
  if (heading.key.ends_with("_area")) {
    reject(cell, fmt::format("expected a range such as WL0-WL19, but found '{}'. If it is a size, "
                             "give its column the heading '{} size'.",
                             cell.text, noun));
  }
  Found found{{}, cell};
  try {
    found.value = read_cell(heading, cell.text, separator_);
  } catch (const UserError& error) {
    reject(cell, fmt::format("{}: {}", heading.key, error.what()));
  }
  const auto [known, is_new] = settings.emplace(heading.key, found);
  if (!is_new && known->second.cell.text != cell.text &&
      !are_equal(known->second.value, found.value) && heading.key != "name") {
    reject(cell, fmt::format("{} is also given in cell {}, with a different value. Keep one.",
                             heading.key, cell_name(known->second.cell)));
  }
}

bool CellReader::add_range(const std::string& noun, const Cell& cell, Settings& settings) const {
  const auto [first, last] = ends_of(cell.text);
  if (last.empty()) {
    return false;
  }
  add({noun + "_start"}, {first, cell.line, cell.column}, settings);
  add({noun + "_end"}, {last, cell.line, cell.column}, settings);
  return true;
}

SettingsTable CellReader::table_of(const Settings& settings, const std::string& heading) const {
  SettingsTable table(source_, heading, settings.empty() ? 1 : settings.begin()->second.cell.line);
  for (const auto& [key, found] : settings) {
    table.add(key, found.value, found.cell.line, found.cell.text);
  }
  return table;
}

Settings link_station(const Layout& layout, const StationRows& rows, const CellReader& cells) {
  std::array<Settings, 2> by_block;
  for (const std::vector<Cell>* row : rows) {
    for (std::size_t column = 0; column < layout.columns.size(); ++column) {
      if (const std::optional<Heading>& heading = layout.columns[column].heading) {
        cells.add(*heading, (*row)[column], by_block[heading->block]);
      }
    }
  }
  auto& [first, second] = by_block;
  turn_ends_into_sizes(first, cells);
  const auto is_set = [](const Settings& settings, const std::string& key) {
    return settings.contains(key) && std::get<double>(settings.at(key).value) != 0;
  };
  const bool second_sends = is_set(second, "relay_size") || is_set(second, "register_size");
  const bool first_is_used = std::ranges::any_of(
      std::array{"relay_size", "register_size", "relay_range", "register_range"},
      [&](const char* key) { return is_set(first, key); });
  if (is_set(first, "block") || (!first.contains("block") && !second.empty() && !first_is_used)) {
    second.merge(first);
    second.emplace("block", Found{1.0, rows[0]->front()});
    return second;
  }
  if (second_sends) {
    cells.reject(second.begin()->second.cell,
                 "this station sends in both blocks. Give each link its own table.");
  }
  return first;
}

}  // namespace mewlink::table
