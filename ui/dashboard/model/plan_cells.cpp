#include "ui/dashboard/model/plan_cells.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/network/table/words.h"
#include "core/text/utf8.h"

namespace mewlink::ui {
namespace {

constexpr double largest_number = 1e6;

template <typename Value, typename Convert>
bool take(const std::optional<double>& read, Value& value, Convert convert) {
  if (read) {
    value = convert(*read);
  }
  return read.has_value();
}

std::optional<double> number_in(std::string_view cell) {
  std::string text = narrowed(trim(cell));
  std::ranges::replace(text, ',', '.');
  const std::optional<std::int64_t> whole = parse_integer(text);
  const std::optional<double> number = whole ? static_cast<double>(*whole) : parse_number(text);
  return number && std::abs(*number) <= largest_number ? number : std::nullopt;
}

/// "115,200" is not 115.
std::optional<double> whole_in(std::string_view cell) {
  return cell.find_first_of(",.") == std::string_view::npos ? number_in(cell) : std::nullopt;
}

}  // namespace

std::string to_cell(const std::string& text) {
  return text;
}

std::string to_cell(double number) {
  return fmt::format("{:.10g}", number);
}

std::string to_cell(int number) {
  return std::to_string(number);
}

std::string to_cell(std::uint32_t number) {
  return std::to_string(static_cast<std::int32_t>(number));
}

std::string to_cell(bool flag) {
  return flag ? "yes" : "no";
}

std::string to_cell(Unit unit) {
  return std::to_string(number(unit));
}

std::string to_cell(Duration time) {
  return to_cell(to_ms(time));
}

std::string to_cell(CharacterFormat format) {
  return to_text(format);
}

bool from_cell(std::string_view cell, std::string& text) {
  text = cell;
  return true;
}

bool from_cell(std::string_view cell, double& number) {
  return take(number_in(cell), number, std::identity());
}

bool from_cell(std::string_view cell, int& number) {
  return take(whole_in(cell), number, [](double read) { return static_cast<int>(read); });
}

bool from_cell(std::string_view cell, std::uint32_t& number) {
  return take(whole_in(cell), number,
              [](double read) { return static_cast<std::uint32_t>(static_cast<int>(read)); });
}

bool from_cell(std::string_view cell, bool& flag) {
  const table::Words words = table::words_of(cell);
  const bool is_on = table::has_any(words, "yes y true on 1 x ja");
  if (words.size() > 1 ||
      (!is_on && !trim(cell).empty() && !table::has_any(words, "no n false off 0 nein"))) {
    return false;
  }
  flag = is_on;
  return true;
}

bool from_cell(std::string_view cell, Unit& unit) {
  return take(whole_in(cell), unit, [](double read) { return Unit{static_cast<int>(read)}; });
}

bool from_cell(std::string_view cell, Duration& time) {
  return take(number_in(cell), time, from_ms);
}

bool from_cell(std::string_view cell, CharacterFormat& format) {
  const std::optional<CharacterFormat> read = parse_format(trim(cell));
  format = read.value_or(format);
  return read.has_value();
}

}  // namespace mewlink::ui
