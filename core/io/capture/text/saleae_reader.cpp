// The tables that Saleae Logic 1 and 2 export from a serial analyzer: a row for each byte.

#include <algorithm>
#include <map>

#include "core/io/capture/text/text_captures.h"
#include "core/line/uart.h"
#include "core/protocols/digits.h"
#include "core/text/csv.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

// The rows of several analyzers must be put in order, so they are all held in memory.
constexpr std::size_t most_saleae_rows = 50'000'000;

struct Columns {
  char separator = ',';
  std::optional<std::size_t> time;
  std::optional<std::size_t> value;
  std::optional<std::size_t> analyzer;
  std::optional<std::size_t> type;
  std::vector<std::pair<std::size_t, std::string>> errors;
};

Columns columns_of(std::string_view heading) {
  Columns columns{separator_of(heading)};
  for (std::size_t i = 0; const std::string& cell : take_csv_record(heading, columns.separator)) {
    const std::string name = lower_case(trim(cell));
    if (name.starts_with("time") || name == "start_time") {
      columns.time = i;
    } else if (name == "value" || name == "data" || name == "decoded protocol result") {
      columns.value = i;
    } else if (name == "name" || name == "analyzer name") {
      columns.analyzer = i;
    } else if (name == "type") {
      columns.type = i;
    } else if (name.ends_with("error")) {
      columns.errors.emplace_back(i, name);
    }
    ++i;
  }
  return columns;
}

std::optional<unsigned> number_in(std::string_view digits, Radix radix) {
  while (digits.size() > 1 && digits.front() == '0') {
    digits.remove_prefix(1);
  }
  const std::optional<unsigned> value =
      digits.size() <= 8 && !digits.empty() ? read_digits(as_bytes(digits), radix) : std::nullopt;
  return value <= 0xFFU ? value : std::nullopt;
}

/// Digits alone are a character in the ASCII radix, and a number in the decimal one.
std::optional<unsigned> byte_in(std::string_view cell, bool is_decimal) {
  cell = cell.size() == 1 ? cell : trim(cell);
  if (const std::size_t hex = cell.rfind("(0x");
      hex != std::string_view::npos && cell.ends_with(')')) {
    return number_in(cell.substr(hex + 3, cell.size() - hex - 4), Radix::hex);
  }
  if (cell.size() > 2 && lower_case(cell.substr(0, 2)) == "0x") {
    return number_in(cell.substr(2), Radix::hex);
  }
  if (cell.size() > 2 && lower_case(cell.substr(0, 2)) == "0b") {
    std::string bits(cell.substr(2));
    std::erase(bits, ' ');
    return number_in(bits, Radix::binary);
  }
  if (is_decimal) {
    return number_in(cell, Radix::decimal);
  }
  if (cell.size() > 2 && cell.front() == '\'' && cell.back() == '\'') {
    return cell == "' '" ? ' ' : number_in(cell.substr(1, cell.size() - 2), Radix::decimal);
  }
  if (const std::size_t named =
          cell.size() == 2 && cell[0] == '\\' ? std::string_view("0abvf").find(cell[1]) : 5;
      named < 5) {
    return std::array{0U, 7U, 8U, 11U, 12U}[named];
  }
  const Bytes bytes = from_readable(lower_case(cell) == "comma" ? "," : cell);
  return bytes.size() == 1 ? std::optional<unsigned>(bytes[0]) : std::nullopt;
}

struct ByteRow {
  Instant time;
  std::uint16_t analyzer = 0;
  Byte value = 0;
  ErrorMark mark = ErrorMark::none;
};

class SaleaeReader final : public Source {
 public:
  SaleaeReader(TextLines lines, const CaptureOptions& options) : lines_(std::move(lines)) {
    survey();
    choose_analyzers(options.channels);
    read_rows();
    if (rows_.empty()) {
      fail("{} has no row with a time and one byte. {}", lines_.name(), lines_.skipped());
    }
    std::ranges::stable_sort(rows_, {}, &ByteRow::time);
    if (info_.start && !rows_.empty()) {
      *info_.start += rows_.front().time - time_zero;
    }
    info_.line = with_hints({}, options.line);
    info_.byte_time = shortest_spacing();
  }

  const SourceInfo& info() const override { return info_; }
  std::string skipped() const override { return lines_.skipped(); }

  std::optional<Chunk> next() override {
    if (next_row_ == rows_.size()) {
      return std::nullopt;
    }
    const ByteRow first = rows_[next_row_];
    const Duration byte_time = info_.send_time(1);
    bytes_.clear();
    for (Instant due = first.time; next_row_ < rows_.size(); ++next_row_) {
      const ByteRow& row = rows_[next_row_];
      if (row.analyzer != first.analyzer || row.mark != first.mark ||
          row.time > due + byte_time / 2) {
        break;
      }
      bytes_.push_back(row.value);
      due += byte_time;
    }
    const bool is_master = chosen_.size() > 1 && first.analyzer == rows_.front().analyzer;
    return Chunk{time_zero + (first.time - rows_.front().time), bytes_, first.mark,
                 is_master ? Direction::sent : Direction::received};
  }

 private:
  /// Calls `take` with the cells of each row that holds a byte.
  template <typename Take>
  void for_each_row(Take take) {
    lines_.rewind();
    columns_ = {};
    while (std::optional<std::string_view> line = lines_.next()) {
      if (!columns_.time || !columns_.value) {
        columns_ = columns_of(*line);
        continue;
      }
      std::string joined;
      if (line->size() > 2 && line->back() == '"' &&
          (*line)[line->size() - 2] == columns_.separator) {
        joined = std::string(*line) + lines_.ending();  // The byte itself ended the line.
        line = joined += lines_.next().value_or("");
      }
      std::vector<std::string> cells = take_csv_record(*line, columns_.separator);
      if (std::ranges::all_of(cells, &std::string::empty)) {
        continue;
      }
      cells.resize(std::max({cells.size(), *columns_.time + 1, *columns_.value + 1,
                             columns_.type.value_or(0) + 1, columns_.analyzer.value_or(0) + 1}));
      if (!columns_.type || lower_case(trim(cells[*columns_.type])) == "data") {
        take(columns_.analyzer ? std::string(trim(cells[*columns_.analyzer])) : "", cells);
      }
    }
  }

  void survey() {
    for_each_row([this](const std::string& analyzer, const std::vector<std::string>& cells) {
      const std::string_view value = trim(cells[*columns_.value]);
      const bool is_digits =
          !value.empty() && value.find_first_not_of("0123456789") == std::string_view::npos;
      if (radixes_.size() < 64 || radixes_.contains(analyzer)) {
        Signs& signs = radixes_[analyzer];
        signs.numbers += is_digits && value.size() > 1 ? 1 : 0;
        signs.others += is_digits ? 0 : 1;
      }
    });
  }

  /// Without a choice, all are taken, or where some have a serial line's name, those.
  void choose_analyzers(const std::vector<std::string>& wanted) {
    std::vector<std::string> names;
    std::vector<std::string> serial;
    for (const auto& [name, signs] : radixes_) {
      names.push_back(name);
      for (const std::string_view word : {"serial", "uart", "485", "232", "tx", "rx"}) {
        if (lower_case(name).find(word) != std::string::npos &&
            std::ranges::count(serial, name) == 0) {
          serial.push_back(name);
        }
      }
    }
    chosen_ = serial.empty() ? names : serial;
    if (!wanted.empty()) {
      chosen_ = wanted;
    }
    for (const std::string& name : chosen_) {
      if (!radixes_.contains(name)) {
        fail("{} has no analyzer '{}'. It has {}.", lines_.name(), name, listed(names));
      }
      if (radixes_[name].numbers + radixes_[name].others == 0) {
        fail(
            "{} has only single digits as values, which may be numbers or characters. Export it in "
            "hex.",
            lines_.name());
      }
    }
    info_.channel = join(chosen_, ",");
  }

  ErrorMark mark_in(const std::vector<std::string>& cells) const {
    for (const auto& [column, name] : columns_.errors) {
      const std::string said = column < cells.size() ? lower_case(trim(cells[column])) : "";
      if (!said.empty() && said != "false" && said != "0") {
        return name.starts_with("parity") || said.starts_with("parity") ? ErrorMark::parity_error
                                                                        : ErrorMark::framing_error;
      }
    }
    return ErrorMark::none;
  }

  void read_rows() {
    LogClock clock;
    for_each_row([&](const std::string& analyzer, std::vector<std::string>& cells) {
      const auto chosen = std::ranges::find(chosen_, analyzer);
      if (chosen == chosen_.end()) {
        return;
      }
      const std::optional<TimeStamp> stamp = time_in_cell(cells[*columns_.time]);
      const auto value =
          byte_in(cells[*columns_.value], radixes_[analyzer].numbers > radixes_[analyzer].others);
      if (!stamp || !value) {
        lines_.skip();
        return;
      }
      if (rows_.size() == most_saleae_rows) {
        fail("{} has over {} million bytes. Export a part of it.", lines_.name(),
             most_saleae_rows / 1'000'000);
      }
      info_.start = rows_.empty() ? clock_time_of(*stamp) : info_.start;
      rows_.push_back({time_zero + clock.since_first(*stamp),
                       static_cast<std::uint16_t>(chosen - chosen_.begin()),
                       static_cast<Byte>(*value), mark_in(cells)});
    });
  }

  /// The table does not give the baud rate, but bytes sent back to back give their own length.
  std::optional<Duration> shortest_spacing() const {
    constexpr std::size_t most_looked_at = 10000;
    std::vector<Duration> spacings;
    for (std::size_t i = 1; i < std::min(rows_.size(), most_looked_at); ++i) {
      if (rows_[i].analyzer == rows_[i - 1].analyzer && rows_[i].time > rows_[i - 1].time) {
        spacings.push_back(rows_[i].time - rows_[i - 1].time);
      }
    }
    std::ranges::sort(spacings);
    return spacings.empty() ? std::nullopt
                            : std::optional(std::min<Duration>(spacings[spacings.size() / 4], 1s));
  }

  /// How many values show that the radix is decimal, and how many that it is not.
  struct Signs {
    std::int64_t numbers = 0;
    std::int64_t others = 0;
  };

  TextLines lines_;
  Columns columns_;
  std::map<std::string, Signs> radixes_;
  std::vector<std::string> chosen_;
  std::vector<ByteRow> rows_;
  std::size_t next_row_ = 0;
  Bytes bytes_;
  SourceInfo info_{.origin = "Saleae table", .timestamps = Timestamps::wire};
};

}  // namespace

char separator_of(std::string_view heading) {
  return std::ranges::max(std::string_view(",;\t"), {},
                          [heading](char one) { return std::ranges::count(heading, one); });
}

std::optional<TimeStamp> time_in_cell(std::string& cell) {
  std::ranges::replace(cell, ',', '.');
  std::string_view rest = trim(cell);
  const std::optional<TimeStamp> stamp = take_time_stamp(rest, true);
  return rest.empty() ? stamp : std::nullopt;
}

bool is_saleae_table(Head head) {
  constexpr std::size_t most_title_lines = 8;
  for (std::size_t i = 0; i < std::min(head.size(), most_title_lines); ++i) {
    if (const Columns columns = columns_of(head[i]); columns.time && columns.value) {
      // Other programs' tables have a whole frame in that column, or from it on.
      std::string_view heading = head[i];
      const std::size_t width = take_csv_record(heading, columns.separator).size();
      return std::ranges::any_of(head.subspan(i + 1), [&columns, width](std::string_view line) {
        const std::vector<std::string> cells = take_csv_record(line, columns.separator);
        return *columns.value < cells.size() && cells.size() <= width + 2 &&
               (byte_in(cells[*columns.value], false) || byte_in(cells[*columns.value], true));
      });
    }
  }
  return false;
}

std::unique_ptr<Source> open_saleae_table(TextLines lines, const CaptureOptions& options) {
  return std::make_unique<SaleaeReader>(std::move(lines), options);
}

}  // namespace mewlink
