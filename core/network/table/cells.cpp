#include "core/network/table/cells.h"

#include <algorithm>
#include <cmath>

#include "core/network/table/words.h"
#include "core/protocols/catalog/catalog.h"
#include "core/text/error.h"
#include "core/text/utf8.h"

namespace mewlink::table {
namespace {

constexpr std::string_view digit_characters = "0123456789";

/// What a number in each unit is in the key's own.
constexpr auto factors = std::to_array<Named<double>>({{1, "ms"},
                                                       {1, "msec"},
                                                       {1e-3, "us"},
                                                       {1e-3, "µs"},
                                                       {1e-3, "μs"},
                                                       {1e3, "s"},
                                                       {1e3, "sec"},
                                                       {1e3, "seconds"},
                                                       {1, "milliseconds"},
                                                       {1e-3, "microseconds"},
                                                       {1e-3, "usec"}});
constexpr auto lengths = std::to_array<Named<double>>(
    {{1, "m"}, {1e3, "km"}, {0.01, "cm"}, {1e-3, "mm"}, {0.3048, "ft"}, {0.3048, "feet"}});
constexpr auto rates = std::to_array<Named<double>>({{1, "bps"},
                                                     {1, "bit/s"},
                                                     {1, "baud"},
                                                     {1, "bd"},
                                                     {1e3, "k"},
                                                     {1e3, "kbps"},
                                                     {1e3, "kbit/s"},
                                                     {1e3, "kbaud"}});

/// A point or a comma is the decimal mark, unless it could as well be setting off thousands.
std::optional<double> number_in(std::string digits, std::string_view key, bool is_scaled,
                                char separator) {
  std::erase_if(digits, [](char one) { return one == ' ' || one == '\''; });
  const std::size_t mark = digits.find_last_of(".,");
  if (mark == std::string::npos) {
    return parse_number(digits);
  }
  const char other = digits[mark] == '.' ? ',' : '.';
  const bool may_be_thousands = digits.size() - mark == 4 && digits[0] != '0' && mark <= 3;
  const char usual_mark = separator == ';' ? ',' : '.';
  if (may_be_thousands && key == "baud" && !is_scaled) {
    digits.erase(mark, 1);
  } else if (may_be_thousands && digits[mark] != usual_mark &&
             (key.ends_with("_m") || key.ends_with("_ms"))) {
    fail("'{}' may have a decimal mark or a thousands separator. Write {} or {}.", digits,
         digits.substr(0, mark) + digits.substr(mark + 1), digits + "0");
  }
  std::erase(digits, other);
  std::ranges::replace(digits, ',', '.');
  return parse_number(digits);
}

bool truth_in(const std::string& cell) {
  Words word = {lower_case(narrowed(cell))};
  std::erase(word[0], ' ');
  if (has_any(word,
              "true yes y on x 1 ja j ein an wahr ✓ ✔ √ ● ○ 〇 有 有り あり はい 是 终端 終端 100 "
              "110 120 120r 120Ω 120Ω 120ohm")) {
    return true;
  }
  if (!has_any(word, "false no n off 0 nein aus falsch × ✗ 無 無し なし いいえ 否 无 open")) {
    fail("expected yes or no, but found '{}'.", cell);
  }
  return false;
}

/// The network file's name for it, or else the cell as it is.
std::string protocol_in(const std::string& cell) {
  const Words words = words_of(cell);
  if (has_any(words, "w mewnet") && !has_any(words, "mewtocol")) {
    return "w0";
  }
  // From the last row back, since "MEWTOCOL-DAT" and "FX link" have words of the rows before
  // theirs.
  const auto found = std::find_if(
      protocols.rbegin(), protocols.rend(),
      [&words](const ProtocolInfo& facts) { return has_any(words, facts.table_words); });
  const bool is_unknown = found == protocols.rend() ||
                          (found->value == Protocol::modbus && has_any(words, "tcp ascii"));
  return is_unknown ? cell : std::string(found->name);
}

double quantity_in(const Heading& heading, const std::string& cell, char separator) {
  if (has_any({heading.unit}, other_counts)) {
    fail("this cell's heading counts {}, and link areas are set in words.", heading.unit);
  }
  const std::string lower = lower_case(cell);
  const std::size_t first = std::min(lower.find_first_of("-.,0123456789"), lower.size());
  const std::size_t end = lower.find_last_of(digit_characters) + 1;
  const std::string_view prefix = trim(std::string_view(lower).substr(0, first));
  const std::string_view suffix = trim(std::string_view(lower).substr(std::max(first, end)));
  const std::string_view own_prefix = heading.key.starts_with("relay") ? "wl" : "ld";
  const bool prefix_fits = prefix.empty() || prefix == "k" ||
                           ((heading.key.ends_with("_start") || heading.key.ends_with("_end")) &&
                            prefix == own_prefix) ||
                           (heading.key == "block" && prefix == "block");
  const std::optional<double> factor = suffix.empty()
                                           ? factor_of(heading.key, heading.unit).value_or(1)
                                           : factor_of(heading.key, suffix);
  const std::optional<double> number =
      first < end && factor
          ? number_in(lower.substr(first, end - first), heading.key, factor != 1, separator)
          : std::nullopt;
  if (!prefix_fits || !number) {
    fail("expected a number, but found '{}'.", cell);
  }
  return std::round(*number * *factor * 1e9) / 1e9;
}

}  // namespace

std::optional<double> factor_of(std::string_view key, std::string_view unit) {
  if (const std::size_t space = unit.find(' '); space != std::string_view::npos) {
    const std::optional<double> step = parse_number(unit.substr(0, space));
    const std::optional<double> factor =
        step ? factor_of(key, unit.substr(space + 1)) : std::nullopt;
    return factor ? std::optional(*step * *factor) : std::nullopt;
  }
  if (key.ends_with("_ms")) {
    return value_named(factors, unit);
  }
  if (key.ends_with("_m")) {
    return value_named(lengths, unit);
  }
  if (key == "baud") {
    return value_named(rates, unit);
  }
  return unit == "word" || unit == "words" || unit == "w" ? std::optional(1.0) : std::nullopt;
}

bool is_blank(std::string_view cell) {
  return cell.empty() || has_any({lower_case(cell)}, "- -- – — n/a none ー － 无 なし");
}

std::pair<std::string, std::string> ends_of(std::string_view cell) {
  for (const std::string_view dash :
       {"-", "–", "—", "~", "～", "〜", "－", " to ", " bis ", "...", "..", "…", "至"}) {
    if (const std::size_t at = cell.find(dash, 1); at != std::string_view::npos) {
      return {std::string(trim(cell.substr(0, at))),
              std::string(trim(cell.substr(at + dash.size())))};
    }
  }
  return {std::string(cell), ""};
}

std::optional<int> unit_in(std::string_view cell) {
  std::string text(cell);
  if (text.ends_with(".0") || text.ends_with(",0")) {
    text.resize(text.size() - 2);
  }
  Words words = words_of(text);
  std::erase_if(words, [](const std::string& word) {
    return has_any({word}, "no nr unit station stn plc slave id 号機 号机 号站 号 局 局番 站");
  });
  const auto number =
      words.size() == 1 && words[0].size() <= 6 ? parse_number(words[0]) : std::nullopt;
  if (!number || words[0].find_first_not_of(digit_characters) != std::string::npos) {
    return std::nullopt;
  }
  return static_cast<int>(cell.starts_with('-') ? -*number : *number);
}

SettingsTable::Setting read_cell(const Heading& heading, const std::string& cell, char separator) {
  const std::string& key = heading.key;
  if (key == "medium") {
    return join(words_of(cell), "");
  }
  if (key == "protocol") {
    return protocol_in(cell);
  }
  if (has_any({key}, "format model local read write send address function")) {
    return narrowed(cell);
  }
  if (key == "name" || key == "cable") {
    // The quote that keeps a name from being a formula is no part of it.
    return cell.substr(cell.starts_with('\'') && cell.find_first_of("=+-@") == 1 ? 1 : 0);
  }
  if (key == "terminator" || key == "c_net_adapter" || key == "master") {
    return truth_in(cell);
  }
  if (key == "block" && has_any({lower_case(cell)}, "normal reverse")) {
    return lower_case(cell) == "normal" ? 0.0 : 1.0;
  }
  if (const std::optional<int> unit =
          key == "unit" || key == "max_unit" ? unit_in(cell) : std::nullopt) {
    return static_cast<double>(*unit);
  }
  if (key == "value" && parse_integer(cell)) {
    return static_cast<double>(*parse_integer(cell));
  }
  return quantity_in(heading, narrowed(cell), separator);
}

}  // namespace mewlink::table
