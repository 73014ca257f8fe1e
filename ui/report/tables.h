#pragma once

// Results as rows and sentences, which the terminal, the HTML page and the dashboard all show.
// Nothing here is escaped yet: that is up to whoever shows it.

#include <string>
#include <vector>

#include "analyzer/compare/compare.h"
#include "analyzer/diagnosis/report.h"
#include "analyzer/probe/probe.h"
#include "core/network/network.h"
#include "core/planning/plan.h"
#include "core/planning/planned_circuit.h"

namespace mewlink::ui {

struct Table {
  using Row = std::vector<std::string>;
  Row headings;
  std::vector<Row> rows;

  /// Takes out the columns in which nothing is known, but for the first `kept`.
  void drop_empty_columns(std::size_t kept = 1);
  /// Whether a column holds only numbers, and so is set to the right.
  bool is_numeric(std::size_t column) const;
};

/// As a spreadsheet opens it. With a semicolon, the decimal mark is a comma. Tabs are for the
/// clipboard.
std::string table_csv(const Table& table, char separator);

/// Stands in a cell for what is not known.
inline constexpr const char* unknown_cell = "-";

/// Milliseconds with two decimals, without the unit.
std::string ms_cell(std::optional<Duration> duration);

/// "2 errors, 1 warning", or that there are none.
std::string verdict(std::span<const Finding> findings);
/// The same, or that too little was understood to tell.
std::string verdict(const analyzer::Report& report);
/// Whether there are warnings or errors, and all of them had ended by the end of the recording.
bool are_all_over(std::span<const Finding> findings);
/// Whether the traffic is the emulator's, live or from a file.
bool is_emulated(const analyzer::Report& report);
/// "Likely. It could also be noise.", or "" for a finding that is certain.
std::string confidence_text(const Finding& finding);
/// "3.010 s to 6.120 s, frames 17 and 240", or "" for a finding without evidence.
std::string evidence_text(const Finding& finding);

/// "Packing line: 5 stations at 115200 bit/s, maximum unit 5".
std::string network_title(const Network& network);
/// Who sends which words.
Table area_table(const Network& network);
/// What to type into each PLC.
Table register_table(const Network& network);
/// What the master of a polled bus asks.
Table poll_table(const Network& network);
/// The formula, term by term.
Table cycle_table(const CycleTime& cycle, const Network& network);
Table advice_table(const Plan& plan);
/// The changes that meet the budget. It has no rows if none is needed, or none will do.
Table solution_table(const Plan& plan);
std::string delay_text(const SignalDelay& delay);

/// Labelled sentences: the protocol, the line, what the results rest on, how exact the times are.
Table summary_table(const analyzer::Report& report);
/// The same of a PLC that was asked.
Table probe_table(const analyzer::Probed& probed);
/// "115200 8O1", or as much of that as is known.
std::string settings_text(const SourceInfo& source);
std::string accuracy_text(const SourceInfo& source);
Table station_table(const analyzer::Report& report);
/// "Unit 3", "Unit 1 or 5" or "The 2nd sender".
std::string station_heading(const analyzer::Report& report, std::size_t index);
/// A row for each incident.
Table incident_table(const analyzer::Report& report);
/// "mean 86.10 ms", or where no cycle is near the mean, "2 levels, 86.10 ms and 480.00 ms".
std::string usual_cycle_text(const analyzer::Report& report);
/// Labelled sentences.
Table unchecked_table(const analyzer::Report& report);
Table counter_table(const PerCounter<std::optional<std::int64_t>>& counters, bool with_registers);

/// The frames that the findings cite.
Table evidence_table(const analyzer::Report& report);

// Comparisons.
Table change_table(const analyzer::Comparison& comparison);
/// The lists of findings that have any, with their headings.
std::vector<std::pair<std::string, const Findings*>> finding_groups(
    const analyzer::Comparison& comparison);
std::string verdict(const analyzer::Comparison& comparison, bool of_recordings);

// Voltages.
Table signal_table(const analyzer::SignalReport& signal);
/// The line's levels in a sentence.
std::string levels_text(const analyzer::SignalReport& signal);
Table signal_plan_table(const SignalPlan& plan, const Network& network);

}  // namespace mewlink::ui
