#include "ui/report/text.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/text/utf8.h"

namespace mewlink::ui {
namespace {

constexpr std::size_t line_width = 100;

/// `sentences` after `head`, broken between words, with further lines indented as far.
std::string wrapped(std::string head, std::string_view sentences) {
  const std::size_t indent = head.size();
  std::size_t column = indent;
  const std::string text = printable(sentences);
  for (const std::string_view word : split(text, ' ')) {
    if (column > indent && column + 1 + display_width(word) > line_width) {
      head += "\n" + std::string(indent, ' ');
      column = indent;
    } else if (column > indent) {
      head += ' ';
      ++column;
    }
    head += word;
    column += display_width(word);
  }
  return head + "\n";
}

std::string memory_text(const analyzer::Report& report) {
  std::string text;
  for (const analyzer::StationReport& station : report.stations) {
    std::vector<std::string> items;
    items.reserve(station.values.size());
    for (const Value& value : station.values) {
      items.push_back(fmt::format("{}=0x{:04X}", value.address, value.value));
    }
    if (station.unit && !items.empty()) {
      text += wrapped(fmt::format("Unit {:<4}", *station.unit), join(items, " "));
    }
  }
  return text.empty() ? "No values are known. On a PLC link they need a layout.\n" : text;
}

std::string labelled_text(const Table& table) {
  std::string text;
  for (const Table::Row& row : table.rows) {
    text += wrapped(fmt::format("{:<10}", row[0]), row[1]);
  }
  return text;
}

}  // namespace

std::string table_text(const Table& table) {
  std::vector<Table::Row> rows = table.rows;
  rows.insert(rows.begin(), table.headings);
  std::vector<std::string> lines(rows.size());
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    std::size_t width = 0;
    for (Table::Row& row : rows) {
      row[column] = printable(row[column]);
      width = std::max(width, display_width(row[column]));
    }
    const bool to_the_right = table.is_numeric(column);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const std::string& cell = rows[row][column];
      const std::string padding(width - display_width(cell), ' ');
      lines[row] += (to_the_right ? padding + cell : cell + padding) + "  ";
    }
  }
  for (std::string& line : lines) {
    line.erase(line.find_last_not_of(' ') + 1);
  }
  return join(lines, "\n") + "\n";
}

namespace {

/// Each finding with its next step.
std::string finding_lines(std::span<const Finding> findings) {
  std::size_t severity_width = 0;
  std::size_t code_width = 0;
  for (const Finding& finding : findings) {
    severity_width = std::max(severity_width, row_of(severities, finding.severity()).name.size());
    code_width = std::max(code_width, finding.name().size());
  }
  std::string text;
  for (const Finding& finding : findings) {
    const std::string head =
        fmt::format("{:<{}}  {:<{}}  ", row_of(severities, finding.severity()).name, severity_width,
                    finding.name(), code_width);
    const std::string indent(head.size(), ' ');
    text += wrapped(head, finding.message) + wrapped(indent, finding.next_step());
    const std::string grounds = confidence_text(finding) + " " + evidence_text(finding);
    if (!trim(grounds).empty()) {
      text += wrapped(indent, trim(grounds));
    }
  }
  return text + (findings.empty() ? "" : "\n");
}

/// The first and the last few.
std::string incidents_text(const analyzer::Report& report) {
  constexpr std::ptrdiff_t shown_at_each_end = 10;
  Table table = incident_table(report);
  table.drop_empty_columns(0);
  const std::ptrdiff_t hidden =
      std::max<std::ptrdiff_t>(std::ssize(table.rows) - 2 * shown_at_each_end, 0);
  if (hidden == 0) {
    return table_text(table);
  }
  table.rows.erase(table.rows.begin() + shown_at_each_end, table.rows.end() - shown_at_each_end);
  return table_text(table) +
         fmt::format("Left out from the middle: {}. --json and --report list more.\n",
                     counted(hidden + report.incidents_omitted, "incident"));
}

std::string unchecked_text(std::span<const analyzer::Unchecked> all) {
  std::string text;
  for (const auto& [subject, why] : all) {
    text += wrapped(fmt::format("  {:<13}", subject), why);
  }
  return text.empty() ? "" : "Not checked\n" + text + "\n";
}

/// The findings, what was not checked, and the verdict.
std::string conclusion_text(const analyzer::Report& report) {
  return finding_lines(report.findings) + unchecked_text(report.not_checked) + verdict(report) +
         ".\n";
}

}  // namespace

std::string findings_text(std::span<const Finding> findings) {
  return finding_lines(findings) + verdict(findings) + ".\n";
}

std::string check_text(const Network& network, std::span<const Finding> findings,
                       const std::optional<SignalPlan>& signal) {
  return fmt::format("{}\n\n{}\n{}{}", printable(network_title(network)),
                     table_text(network.is_polled() ? poll_table(network) : area_table(network)),
                     signal ? labelled_text(signal_plan_table(*signal, network)) + "\n" : "",
                     findings_text(findings));
}

std::string plan_text(const Network& network, const Plan& plan, std::optional<SignalDelay> delay) {
  std::vector<std::string> parts = {printable(network_title(network)) + "\n",
                                    table_text(cycle_table(plan.cycle, network))};
  if (delay) {
    parts.push_back(wrapped("", delay_text(*delay)));
  }
  if (!plan.advice.empty()) {
    parts.push_back(table_text(advice_table(plan)));
  }
  if (const Table solution = solution_table(plan); !solution.rows.empty()) {
    parts.push_back(solution.headings[1] + ":\n" + labelled_text(solution));
  }
  parts.push_back(findings_text(plan.findings));
  return join(parts, "\n");
}

std::string report_text(const analyzer::Report& report, bool memory) {
  std::vector<std::string> parts = {labelled_text(summary_table(report))};
  if (!report.stations.empty()) {
    parts.push_back(table_text(station_table(report)));
  }
  if (report.signal && !report.signal->senders.empty()) {
    parts.push_back(table_text(signal_table(*report.signal)));
  }
  if (std::ranges::any_of(report.counters.values, [](auto count) { return count > 0; })) {
    parts.push_back(table_text(counter_table(report.counters, report.protocol == Protocol::w0)));
  }
  if (memory) {
    parts.push_back(memory_text(report));
  }
  if (report.incidents.size() > 1) {
    parts.push_back(incidents_text(report));
  }
  parts.push_back(conclusion_text(report));
  return join(parts, "\n");
}

std::string comparison_text(const analyzer::Comparison& comparison, bool of_recordings) {
  std::string text;
  for (const auto& [heading, findings] : finding_groups(comparison)) {
    text += heading + "\n";
    if (findings == &comparison.added || findings == &comparison.remaining) {
      text += finding_lines(*findings);
      continue;
    }
    for (const Finding& finding : *findings) {
      text += wrapped(fmt::format("  {}  ", finding.name()), finding.message);
    }
    text += "\n";
  }
  text += comparison.changes.empty() ? "" : table_text(change_table(comparison)) + "\n";
  return text + unchecked_text(comparison.not_checked) + verdict(comparison, of_recordings) + ".\n";
}

std::string probe_text(const analyzer::Probed& probed) {
  std::vector<std::string> parts = {labelled_text(probe_table(probed))};
  if (probed.network) {
    parts.push_back(table_text(station_table(probed.report)));
    parts.push_back(table_text(counter_table(probed.report.counters, true)));
  }
  if (probed.network && std::ranges::all_of(probed.network->stations, &Station::areas_known)) {
    parts.push_back(table_text(area_table(*probed.network)));
  }
  if (const Plan plan = probed.report.planned_cycle ? make_plan(*probed.network) : Plan{};
      !plan.advice.empty()) {
    parts.push_back(table_text(advice_table(plan)));
  }
  parts.push_back(conclusion_text(probed.report));
  return join(parts, "\n");
}

std::string values_text(std::span<const Value> values, int bits) {
  std::string text;
  for (const auto& [address, value] : values) {
    const bool is_negative = bits > 1 && (value >> (bits - 1)) != 0;
    text += fmt::format("{:<8} {:>6}", address, value);
    text += bits > 1 ? fmt::format("  0x{:0{}X}", value, bits / 4) : "";
    text += is_negative ? fmt::format("  signed {}\n", value - (std::int64_t{1} << bits)) : "\n";
  }
  return text;
}

std::string learned_text(const analyzer::LearnedLayout& learned) {
  std::string text;
  for (const auto& [subject, finding, evidence] : learned.conclusions) {
    text += wrapped(fmt::format("{:<13}", subject), fmt::format("{} ({})", finding, evidence));
  }
  text += "\n";
  for (const std::string& question : learned.open) {
    text += wrapped(fmt::format("{:<13}", "Left open"), question);
  }
  return text + (learned.open.empty() ? "Nothing is left open.\n" : "");
}

}  // namespace mewlink::ui
