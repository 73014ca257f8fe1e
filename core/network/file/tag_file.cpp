#include "core/network/file/tag_file.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "core/network/table/cells.h"
#include "core/network/table/words.h"
#include "core/protocols/catalog/catalog.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

using Row = std::vector<Cell>;

constexpr std::size_t most_rows_above_headings = 20;

enum class Role {
  name,
  comment,
  address,
  unit,
  type,
  word_order,
  scale,
  divisor,
  offset,
  bit,
  network_setting
};

struct RoleWords {
  Role role;
  std::string_view words;
};

/// The first row that has one of a heading's words gives its role: "Station address" is a unit.
constexpr auto role_words = std::to_array<RoleWords>({
    {Role::network_setting, "scan relay relays start terminator position baud poll function count"},
    {Role::word_order, "order endian endianness"},
    {Role::unit, "unit station stn slave node 局番 号機 ユニット 站号 从站"},
    {Role::type, "type datatype typ datentyp format 型 データ型 类型 数据类型"},
    {Role::divisor, "divisor divider teiler"},
    {Role::offset, "offset bias オフセット 偏移"},
    {Role::scale, "scale scaling factor faktor multiplier gain 倍率 係数 系数 比例"},
    {Role::address, "address addr adresse device register operand アドレス デバイス 地址 寄存器"},
    {Role::name,
     "name tag tagname symbol identifier variable label signal bezeichner 名前 名称 タグ タグ名 "
     "変数名 信号名 变量名 标签"},
    {Role::bit, "bit ビット 位"},
    {Role::comment, "comment description kommentar beschreibung コメント 注释 说明"},
});

/// Whether any protocol has such an address.
bool is_address(const std::string& text) {
  return std::ranges::any_of(protocols, [&text](const ProtocolInfo& facts) {
    try {
      return facts.can_be_emulated() && bits_at(facts.value, text).count > 0;
    } catch (const UserError&) {
      return false;
    }
  });
}

/// FPWIN Pro writes DDT100 for the two words from DT100.
Tag tag_at(const std::string& cell) {
  const std::string address = narrowed(cell);
  const std::string lower = lower_case(address);
  for (const char* pair : {"ddt", "dld", "dfl", "dwl", "dwr"}) {
    if (lower.starts_with(pair)) {
      return {.address = address.substr(1), .type = TagType::u32};
    }
  }
  return {.address = address};
}

struct Columns {
  std::map<Role, std::size_t> by_role;
  std::size_t first_row = 0;

  bool has(Role role) const { return by_role.contains(role); }
  bool is_complete() const { return has(Role::address) && (has(Role::name) || has(Role::comment)); }
};

std::ptrdiff_t addresses_in(const Grid& grid, std::size_t column) {
  constexpr std::size_t rows_looked_at = 100;
  return std::ranges::count_if(
      std::span(grid).first(std::min(grid.size(), rows_looked_at)),
      [column](const Row& row) { return is_address(tag_at(row[column].text).address); });
}

std::optional<Role> role_of(const std::string& heading) {
  const table::Words words = table::words_of(heading);
  for (const auto& [role, choices] : role_words) {
    if (table::has_any(words, choices)) {
      return role;
    }
  }
  return std::nullopt;
}

/// "Unit" may also head bar and rpm, and there may be two kinds of address side by side.
bool suits(Role role, const Grid& grid, std::size_t column) {
  if (role == Role::unit) {
    const auto numbers = std::ranges::count_if(
        grid, [column](const Row& row) { return table::unit_in(row[column].text).has_value(); });
    const auto filled = std::ranges::count_if(
        grid, [column](const Row& row) { return !table::is_blank(row[column].text); });
    return numbers > 0 && 2 * numbers >= filled;
  }
  return role != Role::address || addresses_in(grid, column) > 0;
}

Columns headed_columns(const Grid& grid) {
  for (std::size_t row = 0; row < std::min(grid.size(), most_rows_above_headings); ++row) {
    Columns columns{.first_row = row + 1};
    for (std::size_t column = 0; column < grid[row].size(); ++column) {
      if (const std::optional<Role> role = role_of(grid[row][column].text);
          role && suits(*role, grid, column)) {
        columns.by_role.emplace(*role, column);
      }
    }
    if (columns.is_complete() && !is_address(grid[row][columns.by_role[Role::address]].text)) {
      return columns;
    }
  }
  return {};
}

/// Two columns without headings, as an export of I/O comments has them.
Columns bare_columns(const Grid& grid) {
  if (grid.empty() || grid.front().size() != 2) {
    return {};
  }
  const std::size_t address = addresses_in(grid, 1) > addresses_in(grid, 0) ? 1 : 0;
  if (addresses_in(grid, address) == 0) {
    return {};
  }
  return {{{Role::address, address}, {Role::name, 1 - address}}};
}

class TagRows {
 public:
  TagRows(const Sheet& sheet, Columns columns, const std::string& source)
      : sheet_(sheet),
        columns_(std::move(columns)),
        source_(sheet.name.empty() ? source : fmt::format("{} [{}]", source, sheet.name)) {}

  void add_to(Tags& tags, const Warn& warn) const {
    if (sheet_.grid.size() > most_tag_rows) {
      fail("{} has over {} rows, the limit for a tag list.", source_, most_tag_rows);
    }
    warn_of_other_columns(warn);
    std::vector<std::string> left_out;
    for (const Row& row : std::span(sheet_.grid).subspan(columns_.first_row)) {
      const std::string address = text(row, Role::address);
      if (address.empty()) {
        continue;
      }
      try {
        tags.push_back(read(row));
      } catch (const UserError& error) {
        left_out.push_back(fmt::format("line {}: {}", row.front().line, error.what()));
      }
    }
    if (tags.empty() && !left_out.empty()) {
      fail("{}: {}", source_, left_out.front());
    }
    if (!left_out.empty()) {
      warn(fmt::format("{}: left out {}. The first is {}", source_,
                       counted(std::ssize(left_out), "tag"), left_out.front()));
    }
  }

 private:
  std::string text(const Row& row, Role role) const {
    const std::string cell = columns_.has(role) ? row[columns_.by_role.at(role)].text : "";
    return table::is_blank(cell) ? "" : cell;
  }

  std::optional<double> number(const Row& row, Role role) const {
    std::string digits = narrowed(text(row, role));
    std::ranges::replace(digits, ',', '.');
    if (!digits.empty() && !parse_number(digits)) {
      fail("'{}' is not a number. Scale, divisor and offset need one, such as 0.1.",
           text(row, role));
    }
    return parse_number(digits);
  }

  /// Their numbers may be meant to change the values.
  void warn_of_other_columns(const Warn& warn) const {
    std::vector<std::string> titles;
    const std::span<const Row> body = std::span(sheet_.grid).subspan(columns_.first_row);
    for (std::size_t column = 0; columns_.first_row > 0 && column < sheet_.grid[0].size();
         ++column) {
      const bool is_used = std::ranges::any_of(
          columns_.by_role, [column](const auto& one) { return one.second == column; });
      if (!is_used && std::ranges::any_of(body, [column](const Row& row) {
            return parse_number(row[column].text).has_value();
          })) {
        titles.push_back("'" + sheet_.grid[columns_.first_row - 1][column].text + "'");
      }
    }
    if (!titles.empty()) {
      warn(fmt::format("{}: left out {}.", source_, listed(titles)));
    }
  }

  Tag read(const Row& row) const {
    Tag tag = tag_at(text(row, Role::address));
    if (!is_address(tag.address)) {
      fail("'{}' is not an address, such as LD24, L10F or 400001.", text(row, Role::address));
    }
    for (const Role role : {Role::address, Role::comment, Role::name}) {
      tag.name = text(row, role).empty() ? tag.name : text(row, role);
    }
    if (const std::string unit = text(row, Role::unit); !unit.empty()) {
      if (!table::unit_in(unit)) {
        fail("'{}' is not a unit number.", unit);
      }
      tag.unit = Unit{*table::unit_in(unit)};
    }
    if (const std::string type = text(row, Role::type); !type.empty()) {
      tag.type = parse_tag_type(narrowed(type));
    }
    if (const std::string order = text(row, Role::word_order); !order.empty()) {
      tag.word_order = parse_word_order(order);
    }
    if (const std::string bit = text(row, Role::bit); !bit.empty()) {
      tag.address += "." + narrowed(bit);
      if (!is_address(tag.address)) {
        fail("'{}' is not a bit of {}.", bit, text(row, Role::address));
      }
    }
    const double divisor = number(row, Role::divisor).value_or(1);
    tag.scale = divisor != 0 ? number(row, Role::scale).value_or(1) / divisor : 0;
    if (tag.scale == 0) {
      fail("a scale or a divisor cannot be 0.");
    }
    tag.offset = number(row, Role::offset).value_or(0);
    return tag;
  }

  const Sheet& sheet_;
  Columns columns_;
  std::string source_;
};

Tag read_entry(const SettingsTable& table, std::optional<Protocol> protocol) {
  table.allow_only({"name", "address", "unit", "type", "word_order", "scale", "offset"});
  table.require("name");
  table.require("address");
  Tag tag{.name = *table.text("name"),
          .address = *table.text("address"),
          .scale = table.number("scale").value_or(1),
          .offset = table.number("offset").value_or(0)};
  if (const std::optional<int> unit = table.integer("unit")) {
    tag.unit = Unit{*unit};
  }
  const std::optional<std::string> type = table.text("type");
  const std::optional<std::string> order = table.text("word_order");
  std::string_view key = "type";
  try {
    tag.type = type ? std::optional(parse_tag_type(*type)) : std::nullopt;
    key = "word_order";
    tag.word_order = order ? parse_word_order(*order) : tag.word_order;
    key = "address";
    if (protocol) {
      bits_of(*protocol, tag);
    }
  } catch (const UserError& error) {
    table.reject(key, error.what());
  }
  return tag;
}

}  // namespace

Tags read_tag_entries(const SettingsTable& file, std::optional<Protocol> protocol) {
  Tags tags;
  for (const SettingsTable& table : file.tables("tag")) {
    tags.push_back(read_entry(table, protocol));
  }
  return tags;
}

bool is_tag_list(const Sheet& sheet) {
  const Columns columns = headed_columns(sheet.grid);
  if (!columns.is_complete() || columns.has(Role::network_setting)) {
    return false;
  }
  // Units, names and addresses alone are also what a list of polls has.
  const Row& headings = sheet.grid[columns.first_row - 1];
  return !columns.has(Role::unit) || columns.has(Role::type) || columns.has(Role::scale) ||
         std::ranges::any_of(headings, [](const Cell& cell) {
           return table::has_any(table::words_of(cell.text), "tag symbol variable identifier");
         });
}

Tags read_tag_sheets(std::span<const Sheet> sheets, const std::string& source, const Warn& warn) {
  Tags tags;
  for (const Sheet& sheet : sheets) {
    if (!sheet.is_hidden && is_tag_list(sheet)) {
      TagRows(sheet, headed_columns(sheet.grid), source).add_to(tags, warn);
    }
  }
  for (const auto columns_of : {headed_columns, bare_columns}) {
    for (const Sheet& sheet : sheets) {
      if (const Columns columns = columns_of(sheet.grid); tags.empty() && columns.is_complete()) {
        TagRows(sheet, columns, source).add_to(tags, warn);
      }
    }
  }
  if (tags.empty()) {
    fail(
        "{} has no tags. A list needs columns headed Name and Address, with addresses such as LD24 "
        "or 400001.",
        source);
  }
  return tags;
}

std::vector<Sheet> tag_csv_sheets(std::string_view text) {
  std::vector<Sheet> sheets;
  for (const char separator : {'\t', ';', ','}) {
    sheets.push_back(csv_sheet(text, separator, most_tag_rows + 1));

    if (is_tag_list(sheets.back())) {
      return {std::move(sheets.back())};
    }
  }
  return sheets;
}

}  // namespace mewlink
