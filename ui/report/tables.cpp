#include "ui/report/tables.h"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/text/csv.h"

namespace mewlink::ui {

void Table::drop_empty_columns(std::size_t kept) {
  for (std::size_t column = headings.size(); column-- > 0;) {
    const auto is_empty = [column](const Row& row) {
      return row[column].empty() || row[column] == unknown_cell;
    };
    if (column >= kept && std::ranges::all_of(rows, is_empty)) {
      const auto offset = static_cast<std::ptrdiff_t>(column);
      headings.erase(headings.begin() + offset);
      for (Row& row : rows) {
        row.erase(row.begin() + offset);
      }
    }
  }
}

bool Table::is_numeric(std::size_t column) const {
  return std::ranges::all_of(rows, [column](const Row& row) {
    return row[column].find_first_not_of("0123456789.+-%?") == std::string::npos;
  });
}

std::string table_csv(const Table& table, char separator) {
  std::string csv(separator == '\t' ? "" : byte_order_mark);
  const auto add = [&](Table::Row row) {
    for (std::string& cell : row) {
      if (!parse_number(cell)) {
        cell = csv_cell(cell);
      } else if (separator == ';') {
        std::ranges::replace(cell, '.', ',');
      }
    }
    csv += join(row, {&separator, 1}) + "\r\n";
  };
  add(table.headings);
  std::ranges::for_each(table.rows, add);
  return csv;
}

std::string ms_cell(std::optional<Duration> duration) {
  return duration ? fmt::format("{:.2f}", to_ms(*duration)) : unknown_cell;
}

std::string verdict(std::span<const Finding> findings) {
  std::vector<std::string> parts;
  for (const Severity severity : {Severity::error, Severity::warning}) {
    if (const int count = count_of(findings, severity); count > 0) {
      parts.push_back(counted(count, row_of(severities, severity).name));
    }
  }
  return parts.empty() ? "No errors or warnings" : join(parts, ", ");
}

std::string verdict(const analyzer::Report& report) {
  if (report.verdict == analyzer::Verdict::undetermined) {
    return "Undetermined: too little was understood";
  }
  const bool lacks_areas =
      report.verdict == analyzer::Verdict::healthy &&
      std::ranges::count(report.not_checked, "areas", &analyzer::Unchecked::subject) > 0;
  return verdict(report.findings) + (lacks_areas ? ", but the link areas were not checked" : "");
}

bool are_all_over(std::span<const Finding> findings) {
  return has_problems(findings) && std::ranges::all_of(findings, [](const Finding& finding) {
           return finding.severity() == Severity::info || finding.ongoing == false;
         });
}

bool is_emulated(const analyzer::Report& report) {
  return report.source.origin.starts_with("emulator");
}

std::string confidence_text(const Finding& finding) {
  constexpr std::array<std::string_view, confidences.size()> sentences = {
      "", "This cause is likely.", "This cause is only possible."};
  std::string text(sentences[static_cast<std::size_t>(finding.confidence)]);
  std::vector<std::string> others;
  others.reserve(finding.alternatives.size());
  for (const Code code : finding.alternatives) {
    others.emplace_back(row_of(codes, code).name);
  }
  return others.empty()
             ? text
             : std::string(trim(text + " It could also be " + listed(others, "or") + "."));
}

std::string evidence_text(const Finding& finding) {
  constexpr std::size_t most_frames = 4;
  std::vector<std::string> parts;
  if (finding.started_at && finding.ended_at) {
    const bool is_same_day = std::chrono::floor<std::chrono::days>(to_local(*finding.started_at)) ==
                             std::chrono::floor<std::chrono::days>(to_local(*finding.ended_at));
    parts.push_back(fmt::format(
        "From {} ({}) to {} ({})", to_text(*finding.started_at), to_text(*finding.start),
        is_same_day ? time_of_day(*finding.ended_at) : to_text(*finding.ended_at),
        to_text(*finding.end)));
  } else if (finding.started_at) {
    parts.push_back(
        fmt::format("From {} ({}) on", to_text(*finding.started_at), to_text(*finding.start)));
  } else if (finding.start) {
    parts.push_back(fmt::format("From {} {}", to_text(*finding.start),
                                finding.end ? "to " + to_text(*finding.end) : "on"));
  }
  if (finding.ongoing && finding.start) {
    parts.emplace_back(*finding.ongoing ? "still going on at the end" : "now over");
  }
  if (const std::span<const FrameNumber> frames = finding.frames; !frames.empty()) {
    parts.push_back(
        fmt::format("see frame{} {}", frames.size() > 1 ? "s" : "",
                    fmt::join(frames.first(std::min(frames.size(), most_frames)), ", ")));
  }
  return parts.empty() ? "" : capitalised(join(parts, "; ")) + ".";
}

}  // namespace mewlink::ui
