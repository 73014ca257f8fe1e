#include "core/io/capture/scope/table_layout.h"

#include <algorithm>
#include <cmath>

#include <fast_float/fast_float.h>

#include "core/text/csv.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

constexpr std::size_t fewest_rows = 24;
constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

using Row = std::vector<double>;
using Cells = std::vector<std::string>;

constexpr auto prefixes = std::to_array<Named<double>>(
    {{1, ""}, {1e-3, "m"}, {1e-6, "u"}, {1e-6, "µ"}, {1e-6, "μ"}, {1e-9, "n"}, {1e-12, "p"}});

bool has_number(const Row& row, std::size_t column) {
  return column < row.size() && !std::isnan(row[column]);
}

/// Of "ms" or "mV", for the unit 's' or 'v'.
std::optional<double> scale_of(std::string_view text, char unit) {
  const std::string word = lower_case(trim(text));
  if (word.starts_with(unit == 's' ? "sec" : "volt")) {
    return 1;
  }
  const auto* prefix =
      std::ranges::find(prefixes, word.substr(0, word.size() - 1), &Named<double>::name);
  return word.ends_with(unit) && prefix != prefixes.end() ? std::optional(prefix->value)
                                                          : std::nullopt;
}

/// "C1 in V" is "C1" and "V". So are "C1 (V)" and "C1[V]".
std::pair<std::string, std::string> name_and_unit(std::string_view heading) {
  const std::string text = " " + std::string(trim(heading));
  const std::size_t word = text.rfind(" in ");
  const std::size_t start = std::min(text.find_first_of("(["), word);
  if (start == std::string::npos) {
    return {text.substr(1), text.substr(1)};
  }
  const std::size_t unit = start + (start == word ? 4 : 1);
  return {std::string(trim(text.substr(0, start))),
          text.substr(unit, text.find_first_of(")]", unit) - unit)};
}

/// What the lines above the rows say.
class Preamble {
 public:
  Preamble(Head lines, char separator) {
    for (std::string_view line : lines) {
      text_ += lower_case(line) + "\n";
      if (line.find('=') == std::string_view::npos || !line.starts_with('#')) {
        rows_.push_back(take_csv_record(line, separator));
      }
    }
  }

  /// The two lowest cells above a column, which are its name and its unit.
  Cells headings(std::size_t column, std::size_t columns) const {
    Cells cells;
    for (auto row = rows_.rbegin();
         row != rows_.rend() && row->size() >= columns && cells.size() < 2; ++row) {
      cells.push_back((*row)[column]);
      const auto [name, unit] = name_and_unit((*row)[columns - 1]);
      if (!name.empty() && !scale_of(name, 'v') && lower_case(name) != "value") {
        break;  // These are the names.
      }
    }
    return cells;
  }

  std::optional<double> scale(std::size_t column, std::size_t columns, char unit) const {
    for (const std::string& heading : headings(column, columns)) {
      if (const std::optional<double> found = scale_of(name_and_unit(heading).second, unit)) {
        return found;
      }
    }
    return std::nullopt;
  }

  /// The rest of the line, from the first digit after `key`.
  std::string_view after(std::string_view key) const {
    const std::size_t at = text_.find(key);
    const std::string_view line =
        at == std::string::npos ? ""
                                : std::string_view(text_).substr(at, text_.find('\n', at) - at);
    return line.substr(std::min(line.find_first_of("0123456789"), line.size()));
  }

  std::optional<Seconds> sample_time() const {
    for (const std::string_view key :
         {"sample interval", "time interval", "tinc", "sampling period", "increment"}) {
      const std::string_view text = after(key);
      double number = 0;
      const char* end = fast_float::from_chars(text.data(), text.data() + text.size(), number).ptr;
      const std::string_view unit(end, text.end());
      if (number > 0) {
        return Seconds(number *
                       scale_of(unit.substr(0, unit.find_first_of(",;\t")), 's').value_or(1));
      }
    }
    // Rigol has it below its heading.
    for (std::size_t row = 0; row + 1 < rows_.size(); ++row) {
      const auto column = static_cast<std::size_t>(
          std::ranges::find(rows_[row], "increment", lower_case) - rows_[row].begin());
      if (column < std::min(rows_[row].size(), rows_[row + 1].size())) {
        return Seconds(parse_number(rows_[row + 1][column]).value_or(0));
      }
    }
    return std::nullopt;
  }

 private:
  std::string text_;
  std::vector<Cells> rows_;
};

/// Whether a column goes up or down at an even pace, though it may be rounded.
bool is_even(std::span<const Row> rows, std::size_t column) {
  double way = 0;
  double longest = 0;
  int turns = 0;
  double last = 0;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    const double step = has_number(rows[i], column) && has_number(rows[i - 1], column)
                            ? rows[i][column] - rows[i - 1][column]
                            : 0;
    way += std::abs(step);
    longest = std::max(longest, std::abs(step));
    turns += step * last < 0 ? 1 : 0;
    last = step != 0 ? step : last;
  }
  return turns <= 1 && way > 0 &&
         longest < way * std::max(0.1, 1.6 / static_cast<double>(rows.size()));
}

bool counts_rows(std::span<const Row> rows, std::size_t column) {
  return has_number(rows.back(), column) && rows[0][column] == std::round(rows[0][column]) &&
         rows.back()[column] - rows[0][column] == static_cast<double>(rows.size() - 1);
}

/// The columns that have numbers in the later rows. Scopes leave samples out, but seldom so many.
std::vector<std::size_t> number_columns(std::span<const Row> rows) {
  const std::span<const Row> later = rows.last(rows.size() / 3);
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < rows.back().size(); ++column) {
    if (std::ranges::count_if(later, [column](const Row& row) { return has_number(row, column); }) *
            2 >
        std::ssize(later)) {
      columns.push_back(column);
    }
  }
  return columns;
}

void name_channels(std::span<const std::size_t> columns, const Preamble& preamble,
                   TableLayout& layout) {
  const bool is_hantek = !preamble.after("#voltbase").empty();
  for (const std::size_t column : columns) {
    const Cells headings = preamble.headings(column, columns.back() + 1);
    std::string name = headings.empty() ? "" : name_and_unit(headings.back()).first;
    name = name.substr(0, name.find("_Voltage"));
    if (name.empty() || scale_of(name, 'v') ||
        std::ranges::count(layout.channels, name, &TableLayout::Channel::name) > 0) {
      name = fmt::format("CH{}", layout.channels.size() + 1);
    }
    layout.channels.push_back(
        {printable(name), column,
         is_hantek ? 1e-3 : preamble.scale(column, columns.back() + 1, 'v').value_or(1)});
  }
}

std::optional<TableLayout> layout_with(char separator, Head head) {
  TableLayout layout{separator};
  std::vector<Row> all(head.size());
  for (std::size_t i = 0; i < head.size(); ++i) {
    layout.read_row(head[i], all[i]);
  }
  const std::vector<std::size_t> numbers = number_columns(all);
  if (numbers.empty()) {
    return std::nullopt;
  }
  const auto heading = std::find_if(all.rbegin() + std::ssize(all) / 3, all.rend(),
                                    [&](const Row& row) { return !has_number(row, numbers[0]); });
  layout.first_row = all.rend() - heading;
  const std::span<const Row> rows = std::span(all).subspan(layout.first_row);
  if (rows.size() < fewest_rows || !has_number(rows[0], numbers[0])) {
    return std::nullopt;
  }
  const Preamble preamble(head.first(layout.first_row), separator);
  const std::size_t width = numbers.back() + 1;
  std::span<const std::size_t> columns = numbers;
  if (columns.size() > 1 && counts_rows(rows, columns[0]) &&
      !preamble.scale(columns[0], width, 's')) {
    columns = columns.subspan(1);
  }
  layout.stated_sample_time = preamble.sample_time();
  const std::optional<double> unit = preamble.scale(columns[0], width, 's');
  if (columns.size() > 1 &&
      (unit || (columns.size() == numbers.size() && is_even(rows, columns[0])))) {
    layout.time_column = columns[0];
    layout.time_unit = Seconds(unit.value_or(1));
    columns = columns.subspan(1);
  }
  const bool has_volts =
      preamble.scale(columns[0], width, 'v') ||
      std::ranges::any_of(head.subspan(layout.first_row), [&](std::string_view line) {
        const std::vector<std::string_view> cells = split(line, separator);
        return columns[0] < cells.size() &&
               cells[columns[0]].find_first_of(".,") != std::string_view::npos;
      });
  if (!has_volts || (!layout.time_column && !layout.stated_sample_time)) {
    return std::nullopt;
  }
  name_channels(columns, preamble, layout);
  std::string_view date = preamble.after("date time");
  const std::optional<TimeStamp> stamp = take_time_stamp(date);
  layout.start = stamp ? clock_time_of(*stamp) : std::nullopt;
  return layout;
}

}  // namespace

void TableLayout::read_row(std::string_view line, std::vector<double>& numbers,
                           std::size_t first_column) const {
  const auto is_padding = [](char one) { return one == ' ' || one == '"'; };
  numbers.clear();
  while (numbers.size() < first_column) {
    line.remove_prefix(std::min(line.find(separator), line.size() - 1) + 1);
    numbers.push_back(no_number);
  }
  const char* const end = line.data() + line.size();
  for (const char* at = line.data();; ++at) {
    at = std::find_if_not(at, end, is_padding);
    at += at != end && *at == '+' ? 1 : 0;
    double number = no_number;
    const char* stop = fast_float::from_chars(at, end, number).ptr;
    if (separator != ',' && stop != end && *stop == ',') {
      stop = fast_float::from_chars_advanced(at, end, number,
                                             fast_float::parse_options(fast_float::general, ','))
                 .ptr;
    }
    stop = std::find_if_not(stop, end, is_padding);
    at = std::find(stop, end, separator);
    numbers.push_back(at == stop && std::isfinite(number) ? number : no_number);
    if (at == end) {
      return;
    }
  }
}

std::optional<TableLayout> find_table_layout(Head head) {
  for (const char separator : {';', '\t', ','}) {
    if (head.size() >= fewest_rows && head.back().find(separator) != std::string_view::npos) {
      return layout_with(separator, head);
    }
  }
  return head.size() >= fewest_rows ? layout_with(',', head) : std::nullopt;
}

}  // namespace mewlink
