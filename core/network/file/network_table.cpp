// A network from a spreadsheet, with its stations in rows or in columns.

#include <algorithm>

#include "core/network/file/network_file.h"
#include "core/network/table/rows.h"
#include "core/network/table/words.h"

namespace mewlink {
namespace {

using table::Heading;
using table::Layout;
using table::StationRows;

using Row = std::vector<Cell>;

std::string quoted_title(const table::Column& column) {
  return "'" + column.title + "'";
}

/// Of the columns that are understood, or of the others.
std::vector<std::string> column_notes(const Layout& layout, bool are_understood) {
  std::vector<std::string> notes;
  for (std::size_t index = 0; index < layout.columns.size(); ++index) {
    const auto& [title, heading] = layout.columns[index];
    const Cell& cell = layout.sheet.grid[layout.last_heading_row][index];
    const bool is_used =
        !title.empty() || std::ranges::any_of(layout.body(), [index](const Row& row) {
          return !row[index].text.empty();
        });
    const std::string place =
        layout.is_turned ? fmt::format("row {}", cell.line) : "column " + column_name(cell.column);
    const std::string name = title.empty() ? place : quoted_title(layout.columns[index]);
    if (is_used && heading.has_value() == are_understood) {
      notes.push_back(heading ? fmt::format("{} as {}{}", name, heading->key,
                                            heading->block == 1 ? " of block 1" : "")
                              : name);
    }
  }
  return notes;
}

class TableReader {
 public:
  TableReader(const Layout& layout, const std::string& source, const Remarks& remarks)
      : layout_(layout),
        source_(source),
        remarks_(remarks),
        cells_(source, layout.sheet.separator) {}

  SettingsTable read() {
    tell_columns();
    table::Settings shared;
    for (const auto& [heading, cell] : settings_above(layout_)) {
      cells_.add(heading, cell, shared);
    }
    std::vector<table::Settings> stations;
    std::vector<table::Settings> polls;
    if (layout_.bus == table::Bus::link) {
      for (const StationRows& rows : station_rows()) {
        stations.push_back(link_station(layout_, rows, cells_));
      }
    } else {
      table::PolledBus bus = read_polled(shared);
      stations = std::move(bus.stations);
      polls = std::move(bus.polls);
    }
    for (const std::string_view key : split(table::network_keys, ' ')) {
      hoist(std::string(key), stations, shared);
    }
    SettingsTable file = cells_.table_of(shared, "");
    file.add("station", tables_of(stations, "a station"), 1, "a table");
    if (!polls.empty()) {
      file.add("poll", tables_of(polls, "a poll"), 1, "a table");
    }
    return file;
  }

 private:
  std::vector<SettingsTable> tables_of(std::span<const table::Settings> all,
                                       const std::string& heading) const {
    std::vector<SettingsTable> tables;
    for (const table::Settings& settings : all) {
      tables.push_back(cells_.table_of(settings, heading));
    }
    return tables;
  }

  void tell_columns() const {
    bool leaves_numbers = false;
    bool has_only_keys = true;
    for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
      const auto& [title, heading] = layout_.columns[index];
      has_only_keys = has_only_keys && heading && heading->key == title;
      const auto is_number = [index](const Row& row) {
        return row[index].text.find_first_of("0123456789") < 3;
      };
      if (heading || std::ranges::none_of(layout_.body(), is_number)) {
        continue;
      }
      leaves_numbers = true;
      const bool has_areas = layout_.has_key("relay_") || layout_.has_key("register_") ||
                             layout_.bus == table::Bus::polled;
      if (!has_areas && table::names_part(title) && !table::read_heading(title, layout_.bus)) {
        fail(
            "{}: '{}' does not say whether it means relays or registers. Use headings such as "
            "'Relay start' and 'Relay size'.",
            source_, title);
      }
    }
    if (!has_only_keys) {
      remarks_.note(fmt::format("{}: read {}.", source_, listed(column_notes(layout_, true))));
    }
    if (const std::vector<std::string> others = column_notes(layout_, false); !others.empty()) {
      (leaves_numbers ? remarks_.warn
                      : remarks_.note)(fmt::format("{}: left out {}.", source_, listed(others)));
    }
  }

  std::string text_under(std::string_view key, const Row& row) const {
    const auto column = std::ranges::find_if(layout_.columns, [key](const table::Column& one) {
      return one.heading && one.heading->key == key;
    });
    return column != layout_.columns.end() ? row[column - layout_.columns.begin()].text : "";
  }

  /// Whether a row without a unit number has settings, and is neither totals nor a legend.
  bool has_settings(const Row& row, bool is_before_stations) const {
    bool has_any = false;
    for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
      const std::optional<Heading>& heading = layout_.columns[column].heading;
      const std::string& text = row[column].text;
      if (table::says_total(text)) {
        return false;
      }
      // A title or a remark may be merged across the table.
      has_any = has_any || (heading && heading->key != "unit" && heading->key != "name" &&
                            !table::is_blank(text) && !table::read_heading(text, layout_.bus) &&
                            text != row[*layout_.unit_column].text);
    }
    // Before the stations' columns, the manual's tables have one for each setting's range.
    const std::string& unit = row[*layout_.unit_column].text;
    return has_any &&
           !(layout_.is_turned && is_before_stations && (unit.empty() || table::is_legend(unit)));
  }

  /// On a polled bus a unit has a row for each poll. With another name, it is a second station.
  StationRows* station_of(const Row& row, std::vector<StationRows>& stations) const {
    const Cell& unit = row[*layout_.unit_column];
    if (!stations.empty() && unit.is_merged && !layout_.is_turned) {
      return &stations.back();
    }
    const std::string name = text_under("name", row);
    const auto same = std::ranges::find_if(stations, [&](const StationRows& rows) {
      return table::unit_in((*rows[0])[*layout_.unit_column].text) == table::unit_in(unit.text) &&
             (name.empty() || name == text_under("name", *rows[0]));
    });
    return layout_.bus == table::Bus::polled && same != stations.end() ? &*same : nullptr;
  }

  std::vector<StationRows> station_rows() const {
    std::vector<StationRows> stations;
    for (const Row& row : layout_.body()) {
      const Cell& unit = row[*layout_.unit_column];
      if (table::unit_in(unit.text)) {
        StationRows* known = station_of(row, stations);
        (known != nullptr ? *known : stations.emplace_back()).push_back(&row);
      } else if (!has_settings(row, stations.empty())) {
        continue;
      } else if (unit.text.empty() && is_further_poll(row) && !stations.empty()) {
        stations.back().push_back(&row);
      } else if (unit.text.empty() && &row == &layout_.body().back()) {
        remarks_.warn(fmt::format("{}: cell {} has no unit number, so that {} was read as totals.",
                                  source_, cell_name(unit), layout_.is_turned ? "column" : "row"));
      } else {
        cells_.reject(unit, fmt::format("expected a unit number, but found '{}'.", unit.text));
      }
    }
    return stations;
  }

  bool is_further_poll(const Row& row) const {
    return text_under("name", row).empty() &&
           std::ranges::any_of(std::array{"address", "read", "write", "send"},
                               [&](const char* key) { return !text_under(key, row).empty(); });
  }

  table::PolledBus read_polled(table::Settings& shared) const {
    const std::vector<StationRows> rows = station_rows();
    table::Settings named = shared;
    if (!rows.empty() && !named.contains("protocol")) {
      cells_.add({"protocol"}, {text_under("protocol", *rows[0][0])}, named);
    }
    const std::string protocol = named.contains("protocol") ? named.at("protocol").text() : "";
    table::PolledBus bus = polled_bus(layout_, rows, protocol, cells_);
    if (protocol.empty() && bus.likely_protocol.empty()) {
      fail(
          "{} has polls, but names no protocol. Put a line such as 'Protocol: mewtocol' above the "
          "headings.",
          source_);
    }
    if (protocol.empty()) {
      remarks_.note(fmt::format("{}: the addresses suggest {}, so that protocol is assumed.",
                                source_, bus.likely_protocol));
      shared.emplace("protocol", table::Found{bus.likely_protocol, {bus.likely_protocol, 1}});
    }
    if (bus.has_bus_addresses) {
      remarks_.note(fmt::format(
          "{}: addresses without an area are assumed to count from 0, as on the bus. If "
          "no function is given, holding registers are assumed.",
          source_));
    }
    return bus;
  }

  static bool is_same(const table::Found& a, const table::Found& b) {
    const auto* number = std::get_if<double>(&a.value);
    return number != nullptr ? *number == std::get<double>(b.value)
                             : lower_case(a.text()) == lower_case(b.text());
  }

  /// What all the stations that give it agree on is the network's.
  void hoist(const std::string& key, std::vector<table::Settings>& stations,
             table::Settings& shared) const {
    const table::Found* first = shared.contains(key) ? &shared.at(key) : nullptr;
    for (const table::Settings& station : stations) {
      const auto own = station.find(key);
      first = first == nullptr && own != station.end() ? &own->second : first;
      if (own != station.end() && !is_same(own->second, *first)) {
        if (key != "baud" && key != "max_unit") {
          cells_.reject(own->second.cell,
                        fmt::format("{} is one setting for the whole network, and {} differs.", key,
                                    "cell " + cell_name(first->cell)));
        }
        return;
      }
    }
    if (first != nullptr) {
      shared.emplace(key, *first);
    }
    for (table::Settings& station : stations) {
      station.erase(key);
    }
  }

  const Layout& layout_;
  const std::string& source_;
  const Remarks& remarks_;
  table::CellReader cells_;
};

/// Whether a line has a TOML table's heading, or a key and its =, before any has a table's
/// headings.
bool looks_like_toml(std::string_view text) {
  return std::ranges::any_of(split(text, '\n'), [](std::string_view line) {
    const std::string plain = lower_case(trim(line));
    const std::string_view key = trim(std::string_view(plain).substr(0, plain.find('=')));
    return plain.starts_with("[[") || plain.starts_with("[station]") ||
           (plain.find('=') != std::string::npos && key != "sep" && !key.empty() &&
            key.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string_view::npos);
  });
}

std::vector<Sheet> csv_sheets(std::string_view text) {
  return {csv_sheet(text, ','), csv_sheet(text, ';'), csv_sheet(text, '\t')};
}

Network read_table(const Layout& layout, const std::string& source, const Remarks& remarks) {
  if (layout.keys > 0 && layout.last_heading_row + 1 == layout.sheet.grid.size()) {
    fail("{} has headings, but no station under them.", source);
  }
  if (!layout.unit_column) {
    const std::vector<std::string> others =
        layout.keys > 0 ? column_notes(layout, false) : std::vector<std::string>();
    fail(
        "{} has no column of unit numbers{}. Use the heading 'Unit No.', 'Station' or 'Address', "
        "with the "
        "numbers under or beside that heading.{}",
        source,
        others.empty()
            ? ""
            : " that mewlink knows. These headings were not recognized: " + listed(others),
        layout.keys > 0 ? "" : " A CSV file needs commas, semicolons or tabs between its cells.");
  }
  if (std::max(layout.sheet.grid.size(), layout.sheet.grid.front().size()) == most_sheet_rows) {
    fail("{} has over {} rows, which is too many for a network.", source, most_sheet_rows);
  }
  return read_network(TableReader(layout, source, remarks).read(), source);
}

}  // namespace

bool looks_like_network(std::string_view text) {
  if (looks_like_toml(text)) {
    const std::string lower = lower_case(text);
    return lower.find("station") != std::string::npos && lower.find("unit") != std::string::npos;
  }
  const Layout layout = table::best_layout(csv_sheets(text.substr(0, 8192)));
  return layout.unit_column && layout.keys >= 2;
}

Network read_network_text(std::string_view text, const std::string& source,
                          const Remarks& remarks) {
  if (looks_like_toml(text) || trim(text).empty()) {
    return parse_network(text, source);
  }
  return read_table(table::best_layout(csv_sheets(text)), source, remarks);
}

Network read_network_sheets(std::vector<Sheet> sheets, const std::optional<std::string>& wanted,
                            const std::string& source, const Remarks& remarks) {
  std::vector<std::string> names;
  std::ranges::transform(sheets, std::back_inserter(names), &Sheet::name);
  const bool has_named = std::ranges::any_of(names, [&wanted](const std::string& name) {
    return lower_case(name) == lower_case(wanted.value_or(""));
  });
  std::vector<Layout> layouts;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    const bool is_wanted = has_named ? lower_case(names[i]) == lower_case(wanted.value_or(""))
                                     : wanted == std::to_string(i + 1);
    if (wanted ? is_wanted : !sheets[i].is_hidden) {
      layouts.push_back(table::best_layout(std::span(sheets).subspan(i, 1)));
      layouts.back().sheet.name = names[i];
    }
  }
  if (layouts.empty()) {
    fail("{} has no {}. Its sheets are {}.", source,
         wanted ? "sheet '" + *wanted + "'" : "visible sheet", listed(names));
  }
  const auto rating = [](const Layout& one) { return 2 * one.keys + (one.unit_column ? 3 : 0); };
  const Layout& best = *std::ranges::max_element(layouts, {}, rating);
  std::vector<std::string> rivals;
  for (const Layout& other : layouts) {
    if (&other != &best && other.unit_column && other.keys >= 2) {
      rivals.push_back("'" + other.sheet.name + "'");
    }
  }
  if (!rivals.empty()) {
    remarks.warn(
        fmt::format("{}: read the sheet '{}'. Stations are also in {}: choose with --sheet.",
                    source, best.sheet.name, listed(rivals)));
  }
  return read_table(best, fmt::format("{} [{}]", source, best.sheet.name), remarks);
}

}  // namespace mewlink
