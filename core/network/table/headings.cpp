#include "core/network/table/headings.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/network/table/cells.h"
#include "core/network/table/glossary.h"
#include "core/text/utf8.h"

namespace mewlink::table {
namespace {

/// A heading needs a word of each of the groups. The first rule that fits decides.
struct Rule {
  std::string_view key;
  std::array<std::string_view, 2> groups;
};

constexpr std::string_view relay_words = "relay wl";
constexpr std::string_view register_words = "register ld";
constexpr std::string_view start_words = "start starting first offset from address";
constexpr std::string_view end_words = "end last to";
constexpr std::string_view size_words = "size words length count";

constexpr Rule remarks{
    "", {"total sum comment comments note notes remark remarks free spare next previous"}};

constexpr auto link_rules = std::to_array<Rule>({
    remarks,
    {"", {"receive received receiving"}},
    {"relay_end", {relay_words, "end last"}},
    {"register_end", {register_words, "end last"}},
    {"max_unit", {"max maximum largest highest", "unit station units"}},
    {"", {"terminal", "block strip"}},
    {"block", {"block"}},
    {"block", {"switch", "flag"}},
    {"relay_start", {relay_words, start_words}},
    {"register_start", {register_words, start_words}},
    {"relay_range", {relay_words, "range"}},
    {"register_range", {register_words, "range"}},
    {"relay_size", {relay_words, size_words}},
    {"register_size", {register_words, size_words}},
    {"relay_end", {relay_words, end_words}},
    {"register_end", {register_words, end_words}},
    {"relay_area", {relay_words, "link area send wl"}},
    {"register_area", {register_words, "link area send ld"}},
    {"add_wait_ms", {"add addition", "wait"}},
    {"assurance_timeout_ms", {"assurance"}},
});

constexpr auto polled_rules = std::to_array<Rule>({
    remarks,
    {"timeout_ms", {"timeout"}},
    {"format", {"format framing"}},
    {"local", {"local"}},
    {"master", {"master"}},
    {"", {"cable", "length"}},
    {"count", {"count size words length points items"}},
    {"value", {"value"}},
    {"function", {"function action access operation rw"}},
    {"function", {"read r", "write w"}},
    {"read", {"read reads poll"}},
    {"write", {"write writes"}},
    {"send", {"send command"}},
    {"address", {"register coil"}},
    {"address", {"start starting first", "address"}},
    {"address", {"data memory", "address"}},
});

/// A scan rule stands before the others, since "Max. station scan" is no maximum unit.
constexpr Rule scan_rule{"scan_ms", {"scan scantime"}};

constexpr auto common_rules = std::to_array<Rule>({
    {"terminator", {"terminator"}},
    {"terminator", {"end", "resistor line"}},
    {"", {"end last"}},
    {"baud", {"baud"}},
    {"baud", {"bit transmission communication", "rate speed"}},
    {"protocol", {"protocol"}},
    {"medium", {"medium"}},
    {"tap_position_m", {"tap"}},
    {"stub_m", {"stub"}},
    {"position_m", {"position distance"}},
    {"c_net_adapter", {"adapter"}},
    {"name", {"name"}},
});

const Rule* rule_for(const Words& words, Bus bus) {
  const auto fits = [&words](const Rule& one) {
    return has_any(words, one.groups[0]) &&
           (one.groups[1].empty() || has_any(words, one.groups[1]));
  };
  if (fits(scan_rule) && !fits(remarks)) {
    return &scan_rule;
  }
  const std::span<const Rule> own =
      bus == Bus::link ? std::span<const Rule>(link_rules) : polled_rules;
  for (const std::span<const Rule> rules : {own, std::span<const Rule>(common_rules)}) {
    if (const auto rule = std::ranges::find_if(rules, fits); rule != rules.end()) {
      return &*rule;
    }
  }
  return nullptr;
}

/// "Unit No.", "Slave ID", "Station", "Address" or "#".
std::optional<Heading> unit_heading(Words words, std::string_view cell) {
  std::erase(words, "modbus");
  std::erase(words, "link");
  const std::string_view nouns = "unit station plc slave";
  const auto numberings = std::ranges::count_if(
      words, [](const std::string& word) { return has_any({word}, "no id address"); });
  const bool is_numbered = numberings > 0 || cell.ends_with('#') || cell == "№";
  const auto others =
      std::ranges::count_if(words,
                            [nouns](const std::string& word) { return !has_any({word}, nouns); }) -
      numberings;
  const bool has_noun = has_any(words, nouns);
  if (others > 0 || (!has_noun && !is_numbered)) {
    return std::nullopt;
  }
  return Heading{.key = "unit",
                 .is_vague = !has_any(words, "unit") && !(has_noun && is_numbered),
                 .is_bare = !has_noun && !has_any(words, "address")};
}

constexpr auto system_registers = std::to_array<Named<int>>({{40, "relay_range"},
                                                             {41, "register_range"},
                                                             {42, "relay_start"},
                                                             {43, "relay_size"},
                                                             {44, "register_start"},
                                                             {45, "register_size"},
                                                             {46, "block"},
                                                             {47, "max_unit"},
                                                             {48, "baud"},
                                                             {410, "unit"},
                                                             {411, "unit"}});

std::optional<Heading> by_system_register(const Words& words) {
  for (const std::string& word : words) {
    const int number = static_cast<int>(word.size() <= 3 ? parse_integer(word).value_or(0) : 0);
    const int block = (number >= 50 && number <= 55) || number == 57 ? 1 : 0;
    if (const std::string_view key = name_or(system_registers, number - 10 * block, "");
        !key.empty()) {
      return Heading{std::string(key), block};
    }
  }
  return std::nullopt;
}

/// The last word of a heading that is a unit for the key, with the number before it in "(0.1 ms)".
std::string unit_of(std::string_view key, std::string_view heading) {
  const Words words = english_words_of(heading);
  const auto unit = std::find_if(words.rbegin(), words.rend(), [key](const std::string& word) {
    return factor_of(key, word) || (key != "count" && has_any({word}, other_counts));
  });
  if (unit == words.rend()) {
    return {};
  }
  std::string bracketed(heading.substr(std::min(heading.find_first_of("(["), heading.size())));
  bracketed.erase(0, bracketed.find_first_not_of("([x* "));
  std::ranges::replace(bracketed, ',', '.');
  const std::size_t digits = std::min(bracketed.find_first_not_of(".0123456789"), bracketed.size());
  const bool has_step = digits > 0 && lower_case(trim(bracketed.substr(digits))).starts_with(*unit);
  return has_step ? bracketed.substr(0, digits) + " " + *unit : *unit;
}

}  // namespace

bool says_total(std::string_view cell) {
  return has_any(english_words_of(cell), "total totals subtotal sum 計 σ Σ");
}

bool is_legend(std::string_view cell) {
  return has_any(english_words_of(cell),
                 "range default setting settings item name description no register value values "
                 "min max unit units");
}

bool names_part(std::string_view cell) {
  const Words words = english_words_of(cell);
  const std::string parts =
      fmt::format("{} {} {} range area send word no wl ld", start_words, end_words, size_words);
  return !words.empty() && words.size() <= 3 &&
         std::ranges::all_of(words,
                             [&parts](const std::string& word) { return has_any({word}, parts); });
}

std::optional<Heading> read_heading(std::string_view cell, Bus bus) {
  constexpr std::size_t longest_heading = 120;
  cell = cell.substr(0, longest_heading);
  Words words = english_words_of(cell);
  std::optional<Heading> numbered = bus == Bus::link ? by_system_register(words) : std::nullopt;
  if (const auto system = std::ranges::find(words, "system");
      system != words.end() && system + 1 != words.end()) {
    words.erase(system, system + 2);
  }
  const Rule* rule = rule_for(words, bus);
  if (numbered && (rule != nullptr || words.size() <= 3)) {
    return numbered;
  }
  if (rule != nullptr) {
    Heading heading{.key = std::string(rule->key), .unit = unit_of(rule->key, cell)};
    // The manual calls system register 40 "Size of link relays", and 43 the same "used for send
    // area".
    if (heading.key.ends_with("_size") && has_any(words, "of") && has_any(words, "link") &&
        !has_any(words, "send sending sent transmission")) {
      heading.key.replace(heading.key.size() - 4, 4, "range");
    }
    return heading.key.empty() ? std::nullopt : std::optional(heading);
  }
  if (words == Words{"cable"} || words == Words{"cable", "type"}) {
    return Heading{"cable"};
  }
  if (words.size() == 1 && has_any(words, "machine description label tag drive")) {
    return Heading{.key = "name", .is_weak = true};
  }
  if (words.size() == 1 && has_any(words, "relay register") && bus == Bus::link) {
    return Heading{.key = words[0] + "_area", .is_weak = true};
  }
  if (has_any(words, "type") && bus == Bus::polled) {
    return Heading{"model"};
  }
  std::ranges::replace(words, "machine", "station");
  return unit_heading(words, narrowed(cell));
}

}  // namespace mewlink::table
