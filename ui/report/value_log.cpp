#include "ui/report/value_log.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "core/text/csv.h"

namespace mewlink::ui {
namespace {

constexpr std::int64_t most_rows_in_excel = 1'048'576;
constexpr Duration shortest_interval = 1ms;

bool is_same(double a, double b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

/// In brackets, or empty if the tag could be in that protocol.
std::string why_unreadable(const Tag& tag, Protocol protocol) {
  try {
    bits_of(protocol, tag);
  } catch (const UserError& error) {
    return fmt::format(" ({})", error.what());
  }
  return {};
}

[[noreturn]] void fail_for_no_values(const Tags& tags, const analyzer::Report& report) {
  if (report.protocol == Protocol::w0 && !report.layout) {
    fail(
        "this PLC link was read by its shape, which shows no values. Learn its layout first, and "
        "give that layout.");
  }
  std::vector<std::string> held;
  for (const analyzer::StationReport& station : report.stations) {
    if (!station.values.empty() && held.size() < 4) {
      held.push_back(fmt::format("{} to {}{}", station.values.front().address,
                                 station.values.back().address,
                                 station.unit ? fmt::format(" at unit {}", *station.unit) : ""));
    }
  }
  if (held.empty()) {
    fail("the recording holds no values that mewlink can read.");
  }
  for (const Tag& tag : tags) {
    bits_of(*report.protocol, tag);  // It says what is wrong with the address.
  }
  fail("the recording has no value of {}. It has, for example, {}.",
       tags.size() == 1 ? tags.front().name : "any of these", listed(held));
}

}  // namespace

/// Turns changes into rows.
class ValueLog::Writer {
 public:
  Writer(const ValueLog& log, const analyzer::Report& report, const CsvForm& form,
         const std::string& path)
      : report_(report), form_(form), holes_(report.holes), file_(path) {
    std::string headings = fmt::format("{0}time_s{1}clock", byte_order_mark, form.separator);
    std::map<std::string, int> uses;
    const auto add_heading = [&](const std::string& name) {
      const int use = ++uses[name];
      headings += form.separator + csv_cell(use > 1 ? fmt::format("{} ({})", name, use) : name);
    };
    columns_.resize(log.latest_.size());
    for (std::size_t place = 0; const Tag& tag : log.follower_.tags()) {
      const auto first = log.latest_.lower_bound({place});
      const auto end = log.latest_.lower_bound({++place});
      if (first == end) {
        add_heading(tag.name);
        cells_.emplace_back();
      }
      for (auto series = first; series != end; ++series) {
        const std::optional<Unit> unit = series->first.holder;
        const bool is_one_of_several = unit && std::next(first) != end;
        add_heading(is_one_of_several ? fmt::format("{}@{}", tag.name, *unit) : tag.name);
        columns_[series->second.id] = {&tag, cells_.size()};
        cells_.emplace_back();
      }
    }
    file_.write(headings + "\r\n");
  }

  void take(const Change& change) {
    if (form_.every) {
      next_row_ = next_row_.value_or(first_row_from(change.time));
      write_intervals(change.time - 1ns);
    } else if (last_ && last_->frame != change.frame) {
      write_row(last_->time);
    }
    const auto& [tag, place] = columns_[change.id];
    cells_[place] = std::isfinite(change.value) ? number(number_text(*tag, change.value))
                                                : csv_cell(number_text(*tag, change.value));
    last_ = change;
  }

  std::int64_t finish() {
    if (form_.every) {
      write_intervals(time_zero + report_.duration);
    } else {
      write_row(last_->time);
    }
    file_.commit();
    return rows_;
  }

 private:
  struct Column {
    const Tag* tag = nullptr;
    std::size_t place = 0;
  };

  std::string number(std::string text) const {
    std::ranges::replace(text, '.', form_.separator == ';' ? ',' : '.');
    return text;
  }

  Instant first_row_from(Instant time) const {
    return time_zero + (time - time_zero + *form_.every - 1ns) / *form_.every * *form_.every;
  }

  /// Nothing is known of the time that the recording leaves out, so it gets no rows.
  void write_intervals(Instant until) {
    while (*next_row_ <= until) {
      if (holes_.empty() || *next_row_ <= holes_.front().start) {
        write_row(std::exchange(*next_row_, *next_row_ + *form_.every));
      } else {
        next_row_ = std::max(*next_row_, first_row_from(holes_.front().end));
        holes_ = holes_.subspan(1);
      }
    }
  }

  void write_row(Instant time) {
    const std::optional<WallTime> clock = report_.calendar.at(time);
    std::string row =
        report_.source.has_times() ? number(fmt::format("{:.6f}", to_seconds(time))) : "";
    row += form_.separator + (clock ? to_iso(*clock) : "");
    for (const std::string& cell : cells_) {
      row += form_.separator + cell;
    }
    file_.write(row + "\r\n");
    ++rows_;
  }

  const analyzer::Report& report_;
  const CsvForm& form_;
  std::span<const analyzer::Hole> holes_;
  OutputFile file_;
  std::vector<Column> columns_;  // By the id of their series.
  std::vector<std::string> cells_;
  std::optional<Change> last_;
  std::optional<Instant> next_row_;
  std::int64_t rows_ = 0;
};

ValueLog::ValueLog(Tags tags)
    : follower_(std::move(tags)), changes_(std::numeric_limits<std::int64_t>::max()) {}

void ValueLog::add(const Frame& frame, const Syntax& syntax) {
  const bool is_link = syntax.protocol() == Protocol::w0;
  for (const auto& [tag, unit, value] : follower_.follow(frame, syntax)) {
    const auto [entry, is_new] =
        latest_.try_emplace({tag, is_link ? std::nullopt : unit}, Latest{latest_.size()});
    Latest& latest = entry->second;
    if (unit && std::ranges::count(latest.senders, *unit) == 0) {
      latest.senders.insert(std::ranges::lower_bound(latest.senders, *unit), *unit);
    }
    if (!is_same(std::exchange(latest.value, value), value) || is_new) {
      const Change change{frame.start, frame.number, latest.id, value};
      changes_.append(std::bit_cast<std::array<Byte, sizeof change>>(change));
    }
  }
}

void ValueLog::warn_of_doubts(const analyzer::Report& report, const Warn& warn) const {
  const Tags& tags = follower_.tags();
  std::vector<std::string> unseen;
  for (std::size_t tag = 0; tag < tags.size(); ++tag) {
    if (latest_.lower_bound({tag}) == latest_.lower_bound({tag + 1})) {
      unseen.push_back(tags[tag].name + why_unreadable(tags[tag], *report.protocol));
    }
  }
  if (constexpr std::size_t most_named = 5; unseen.size() > most_named) {
    warn(fmt::format("{} tags have no value in the recording, such as {}. Their columns are empty.",
                     unseen.size(), listed(std::span(unseen).first(most_named))));
  } else if (!unseen.empty()) {
    warn(fmt::format("the recording has no value of {}.", listed(unseen, "or")));
  }
  for (const auto& [series, latest] : latest_) {
    if (latest.senders.size() > 1) {
      warn(fmt::format("{} comes from {}, so its column mixes their values.", tags[series.tag].name,
                       to_text(latest.senders)));
    }
  }
  if (std::ranges::any_of(report.stations,
                          [](const auto& one) { return one.assumed_send.has_value(); })) {
    warn(
        "the frames do not show their addresses, so the addresses are the planned ones. If a PLC "
        "is set differently, its values are in the wrong columns.");
  }
}

std::int64_t ValueLog::write_csv(const std::string& path, const analyzer::Report& report,
                                 const CsvForm& form, const Warn& warn) const {
  if (latest_.empty()) {
    fail_for_no_values(follower_.tags(), report);
  }
  if (form.every && !report.source.has_times()) {
    fail("this recording has no times, so it can only have a row at each change.");
  }
  if (form.every && *form.every < shortest_interval) {
    fail("the interval must be {} or more.", to_text(shortest_interval));
  }
  warn_of_doubts(report, warn);
  Writer writer(*this, report, form, path);
  constexpr std::size_t batch = 4096 * sizeof(Change);
  Bytes bytes;
  for (std::uint64_t offset = 0; offset < changes_.size(); offset += bytes.size()) {
    bytes.resize(std::min<std::uint64_t>(batch, changes_.size() - offset));
    changes_.read(offset, bytes);
    for (ByteView rest = bytes; !rest.empty(); rest = rest.subspan(sizeof(Change))) {
      std::array<Byte, sizeof(Change)> one{};
      std::ranges::copy(rest.first(one.size()), one.begin());
      writer.take(std::bit_cast<Change>(one));
    }
  }
  const std::int64_t rows = writer.finish();
  if (rows >= most_rows_in_excel) {
    warn(fmt::format("the file has {} rows, and Excel opens only {}. Use a longer interval.", rows,
                     most_rows_in_excel));
  }
  return rows;
}

}  // namespace mewlink::ui
