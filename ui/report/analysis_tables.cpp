// The tables about a line as it was heard.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ui/report/tables.h"

namespace mewlink::ui {
namespace {

using analyzer::Report;
using analyzer::StationReport;

template <typename Value>
std::string number_cell(const std::optional<Value>& value) {
  return value ? fmt::to_string(*value) : unknown_cell;
}

std::string count_cell(std::int64_t count) {
  return count > 0 ? std::to_string(count) : "";
}

std::string flag_cell(std::optional<bool> flag, const char* on, const char* off) {
  if (!flag) {
    return unknown_cell;
  }
  return *flag ? on : off;
}

std::string line_text(const SourceInfo& source) {
  std::string text = settings_text(source) + (source.inverted.value_or(false) ? ", inverted" : "");
  if (!source.channel.empty()) {
    text += ", channel " + source.channel;
  }
  if (!source.detected.empty()) {
    text += fmt::format(" ({} detected)", listed(source.detected));
  }
  const bool is_unchecked = source.sees_errors == false && source.knows_format;
  return source.adapter.empty()
             ? text
             : fmt::format("{}, through the {} adapter{}", text, source.adapter,
                           is_unchecked ? ", which cannot confirm the parity" : "");
}

std::string cycle_text(const Report& report) {
  const analyzer::Summary& cycle = report.cycle.summary();
  const std::string median = report.cycle_levels().empty()
                                 ? fmt::format(", median {},", ms_cell(report.cycle.median()))
                                 : ";";
  std::string text =
      cycle.count == 0
          ? "not measured"
          : fmt::format("{}{} min {}, max {}, over {}", usual_cycle_text(report), median,
                        ms_cell(cycle.min), ms_cell(cycle.max), counted(cycle.count, "cycle"));
  if (report.planned_cycle) {
    text += fmt::format("; planned {} ms", ms_cell(report.planned_cycle));
  }
  if (report.additions.value_or(0) > 0) {
    text += "; " + counted(*report.additions, "addition attempt");
  }
  return text;
}

std::string deviation_cell(const std::optional<SignalQuality>& quality) {
  const std::optional<double> deviation = quality ? quality->baud_deviation() : std::nullopt;
  return deviation ? fmt::format("{:+.2f}%", *deviation * 100) : unknown_cell;
}

/// "3", "1 or 5" or "?".
std::string unit_cell(const StationReport& station) {
  constexpr std::string_view word = "unit ";
  const std::string label = analyzer::station_label(station.unit, station.possible_units, 0);
  return label.starts_with(word) ? label.substr(word.size()) : "?";
}

std::string assured_cell(const StationReport& station) {
  return station.assured == false && station.assurance_relay == true
             ? "LOST, relay still on"
             : flag_cell(station.assured, "yes", "LOST");
}

}  // namespace

std::string settings_text(const SourceInfo& source) {
  if (!source.line && source.byte_time == 0ns) {
    return "Ethernet";
  }
  if (!source.line) {
    return source.can_time_frames() && !source.byte_time
               ? "settings unknown: give --baud for response times"
               : "settings unknown";
  }
  if (!source.knows_baud) {
    return fmt::format("settings unknown, so timed as planned, at {}", to_text(*source.line));
  }
  return source.knows_format ? to_text(*source.line)
                             : fmt::format("{} bit/s, parity unknown", source.line->baud);
}

std::string accuracy_text(const SourceInfo& source) {
  if (source.has_times() && !source.can_time_frames()) {
    return "in whole seconds, which is too coarse for cycle and response times";
  }
  switch (source.timestamps) {
    case Timestamps::none:
      return "none in this source, so all timing is unknown";
    case Timestamps::wire:
      return fmt::format("taken on the wire, accurate to {}", to_text(source.resolution));
    case Timestamps::read:
      return fmt::format(
          "taken when the port was read, so a single time may be off by {} or more; mean values "
          "are much more exact",
          to_text(source.resolution));
    default:
      return "one for each frame, as exact as the program that recorded them";
  }
}

Table summary_table(const Report& report) {
  Table table{{"", ""}};
  const auto add = [&table](const char* name, std::string text) {
    table.rows.push_back({name, std::move(text)});
  };
  if (!report.source.origin.empty()) {
    add("Source", report.source.origin);
  }
  for (const std::string& sentence : report.account) {
    add(&sentence == report.account.data() ? "Log" : "", sentence);
  }
  const std::string variant = report.variant.empty() ? "" : ", " + report.variant;
  add("Protocol", report.protocol ? std::string(row_of(protocols, *report.protocol).title) + variant
                                  : "not known yet");
  if (!report.basis.empty()) {
    add("Read by", report.basis);
  }
  if (report.source.origin != "probe") {  // Which hears neither the line nor its times.
    add("Line", line_text(report.source));
    add("Times", accuracy_text(report.source));
  }
  const std::optional<WallTime> end = report.calendar.at(time_zero + report.duration);
  if (const std::optional<WallTime> start = report.calendar.at(report.source.begin); end) {
    add("Recorded", (start ? to_text(*start) + " to " : "until ") + to_text(*end));
  }
  add("Heard",
      fmt::format(
          "{} ({} bad), {}{}", counted(report.frames, "frame"), report.bad_frames,
          counted(report.bytes, "byte"),
          report.source.has_times() ? ", in " + to_text(report.duration - report.unheard) : ""));
  if (const std::optional<ScopeInfo>& scope = report.source.scope; scope && report.signal) {
    add("Scope",
        fmt::format("{}, at {}", listed(scope->channels), sample_rate_text(scope->sample_time)));
    add("Levels", levels_text(*report.signal));
  }
  if (report.quality) {
    add("Signal", fmt::format("{} glitches, baud rate off by {}", report.quality->glitches,
                              deviation_cell(report.quality)));
  }
  if (report.protocol == Protocol::w0 || report.cycle.summary().count > 0) {
    add("Cycle", cycle_text(report));
  }
  if (report.sequence) {
    const std::optional<Duration> period = report.sequence->period;
    add("Repeats", fmt::format("{} bytes{}", fmt::join(report.sequence->sizes, ", "),
                               period ? ", every " + to_text(*period) : ""));
  }
  return table;
}

Table evidence_table(const Report& report) {
  constexpr std::size_t most_bytes = 48;
  Table table{{"Frame", "Time", "Kind", "Unit", "Summary", "Bytes"}};
  for (const analyzer::CitedFrame& frame : report.evidence) {
    const ByteView shown = ByteView(frame.bytes).first(std::min(frame.bytes.size(), most_bytes));
    table.rows.push_back(
        {std::to_string(frame.number),
         report.source.has_times() ? report.calendar.text(frame.start) : "",
         std::string(row_of(frame_kinds, frame.kind).name),
         frame.unit ? fmt::to_string(*frame.unit) : "", frame.summary,
         to_hex(shown, " ") + (shown.size() < frame.bytes.size()
                                   ? fmt::format(" … ({} bytes)", frame.bytes.size())
                                   : "")});
  }
  table.drop_empty_columns();
  return table;
}

Table station_table(const Report& report) {
  const bool is_link = report.protocol == Protocol::w0;
  Table table{{"Unit", "Name", "Words", "Sends", "Planned, not seen", "Asked", "Silent", "Refused",
               "Frames", "Bad", is_link ? "Assured" : "Answers", "Mode", "Dropouts", "Send ms",
               is_link ? "Turnaround ms" : "Response ms", "Max ms", "Planned ms", "Glitches",
               "Baud off"}};
  for (const StationReport& station : report.stations) {
    const analyzer::Summary& turnaround = station.turnaround;
    table.rows.push_back(
        {unit_cell(station), station.name, number_cell(station.words),
         station.send ? to_text(*station.send, station.block) : "",
         station.assumed_send ? to_text(*station.assumed_send, station.block) : "",
         number_cell(station.requests), count_cell(station.unanswered.value_or(0)),
         count_cell(station.refused.value_or(0)),
         is_link ? count_cell(station.frames) : std::to_string(station.frames),
         count_cell(station.bad_frames), assured_cell(station),
         flag_cell(station.run, "RUN", "PROG"), count_cell(station.dropout_count),
         ms_cell(station.send_time), ms_cell(turnaround.mean()),
         turnaround.count > 0 && report.source.has_exact_times() ? ms_cell(turnaround.max) : "",
         ms_cell(station.planned_scan),
         station.quality ? std::to_string(station.quality->glitches) : "",
         deviation_cell(station.quality)});
  }
  table.drop_empty_columns();
  return table;
}

std::string station_heading(const Report& report, std::size_t index) {
  const StationReport& station = report.stations[index];
  return capitalised(analyzer::station_label(station.unit, station.possible_units, index));
}

Table incident_table(const Report& report) {
  Table table{{"Clock", "From, s", "Duration, s", "Cause", "Confidence", "Units", "State",
               "Cable, m", "First frame"}};
  for (const analyzer::Incident& incident : report.incidents) {
    const std::optional<Instant> start = incident.start;
    const std::optional<WallTime> clock = start ? report.calendar.at(*start) : std::nullopt;
    const Instant end = incident.end.value_or(time_zero + report.duration);
    const std::string units = incident.units.empty() ? "" : to_text(incident.units);
    const std::optional<std::pair<double, double>> span = incident.span_m;
    table.rows.push_back({clock ? to_text(*clock) : "",
                          start ? fmt::format("{:.3f}", to_seconds(*start)) : "",
                          start ? fmt::format("{:.3f}", to_seconds(end - *start)) : "",
                          std::string(row_of(codes, incident.code).name),
                          std::string(row_of(confidences, incident.confidence).name),
                          units.substr(units.find(' ') + 1), incident.ongoing ? "going on" : "over",
                          span ? fmt::format("{:g} to {:g}", span->first, span->second) : "",
                          std::to_string(incident.frame)});
  }
  return table;
}

std::string usual_cycle_text(const Report& report) {
  std::vector<std::string> levels;
  for (const analyzer::Summary& level : report.cycle_levels()) {
    levels.push_back(ms_cell(level.mean()) + " ms");
  }
  return levels.empty() ? fmt::format("mean {} ms", ms_cell(report.cycle.summary().mean()))
                        : fmt::format("{} levels, {}", levels.size(), listed(levels));
}

Table unchecked_table(const Report& report) {
  Table table{{"", ""}};
  for (const auto& [subject, why] : report.not_checked) {
    table.rows.push_back({subject, why});
  }
  return table;
}

Table counter_table(const PerCounter<std::optional<std::int64_t>>& counters, bool with_registers) {
  Table table{{"Counter", "Like", "Count"}};
  for (const CounterInfo& counter : link_counters) {
    if (with_registers || counters[counter.value]) {
      table.rows.push_back({std::string(counter.title),
                            with_registers ? fmt::format("DT{}", counter.data_register) : "",
                            number_cell(counters[counter.value])});
    }
  }
  table.drop_empty_columns();
  return table;
}

}  // namespace mewlink::ui
