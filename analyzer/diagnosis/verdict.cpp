#include "analyzer/diagnosis/verdict.h"

#include <algorithm>

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

constexpr double most_unread_share = 0.1;  // Of the bytes, for the traffic to count as understood.
constexpr std::int64_t fewest_frames_understood = 2;

/// A mere possibility comes after what is sure, unless it would explain why a station is silent.
void put_in_order(Findings& findings) {
  sort_findings(findings);
  std::vector<Unit> silent;
  for (const Finding& finding : findings) {
    if (finding.code == Code::station_lost || finding.code == Code::no_response) {
      std::ranges::copy(finding.units, std::back_inserter(silent));
    }
  }
  std::ranges::stable_partition(findings, [&silent](const Finding& finding) {
    const bool explains_silence =
        finding.code == Code::segment_break ||
        (finding.code != Code::no_response && finding.code != Code::area_overlap &&
         std::ranges::find_first_of(finding.units, silent) != finding.units.end());
    return finding.severity() != Severity::info &&
           (finding.confidence != Confidence::possible || explains_silence);
  });
}

double unread_share(const Report& report) {
  return static_cast<double>(report.unread_bytes) /
         static_cast<double>(std::max<std::int64_t>(report.bytes, 1));
}

void add_line_limits(Report& report) {
  const SourceInfo& source = report.source;
  const bool is_serial = source.byte_time != 0ns;
  const bool sees_errors =
      report.heard_marks || source.sees_errors.value_or(source.timestamps == Timestamps::wire);
  if (is_serial && !sees_errors && source.sees_errors) {
    report.counters[Counter::transmission_errors].reset();
    report.not_checked.push_back(
        {"parity", fmt::format("{} reports no parity or framing errors, so a station with the "
                               "wrong parity may not be detected.",
                               source.adapter.empty() ? "This source" : "The " + source.adapter)});
  } else if (is_serial && !sees_errors) {
    report.not_checked.push_back(
        {"parity",
         "No parity or framing error was reported, but some adapters, such as the CH340, "
         "never report one. A station with the wrong parity would then not be detected."});
  }
  if (!source.can_time_frames()) {
    report.not_checked.push_back(
        {"timing", source.has_times()
                       ? "The source's times are too coarse for cycle and response times."
                       : "The source has no times."});
  } else if (report.late_frames > 0) {
    report.not_checked.push_back(
        {"timing", fmt::format("The reading of the port was delayed, so {} could not be timed.{}",
                               counted(report.late_frames, "frame"),
                               report.protocol == Protocol::w0
                                   ? " A turn that was missed among these frames is not detected."
                                   : "")});
  }
  if (is_serial && !report.signal) {
    report.not_checked.push_back(
        {"termination",
         "Wrong terminators and weak levels seldom damage bytes until the fault "
         "is serious. An oscilloscope's recording shows these faults."});
  }
}

void add_link_limits(Report& report) {
  if (!report.counters[Counter::checksum_errors]) {
    report.not_checked.push_back(
        {"check-code", "No check code was found, so a changed byte is not detected."});
  }
  if (!report.layout ||
      std::ranges::any_of(report.stations, [](const StationReport& one) { return !one.send; })) {
    report.not_checked.push_back(
        {"areas",
         "The frames do not show which link words each station sends, so the link areas were not "
         "checked. Ask a PLC with mewlink probe --network."});
  }
}

}  // namespace

void conclude(Report& report, const Scene& scene) {
  put_in_order(report.findings);
  if (!report.source.has_times()) {
    for (Finding& finding : report.findings) {
      finding.start = finding.end = std::nullopt;
    }
    for (Incident& incident : report.incidents) {
      incident.start = incident.end = std::nullopt;
    }
  }
  for (Finding& finding : report.findings) {
    finding.started_at = finding.start ? report.calendar.at(*finding.start) : std::nullopt;
    finding.ended_at = finding.end ? report.calendar.at(*finding.end) : std::nullopt;
  }
  const bool is_known = report.protocol != Protocol::generic;
  const bool is_mostly_read = unread_share(report) <= most_unread_share;
  if (!is_known) {
    report.not_checked.push_back({"protocol",
                                  "The traffic is in no known protocol, so its senders, answers "
                                  "and check codes are unknown."});
  } else if (!is_mostly_read && !has_problems(report.findings)) {
    report.not_checked.push_back(
        {"protocol", fmt::format("{:.0f}% of the bytes are in no frame that mewlink knows.",
                                 unread_share(report) * 100)});
  }
  add_line_limits(report);
  if (scene.is_link()) {
    add_link_limits(report);
  }
  const bool is_understood =
      is_known && is_mostly_read && report.frames >= fewest_frames_understood &&
      std::ranges::count(report.findings, Code::assumed, &Finding::code) == 0;
  report.verdict = is_understood ? Verdict::healthy : Verdict::undetermined;
  if (has_problems(report.findings)) {
    report.verdict = Verdict::faulty;
  }
}

}  // namespace mewlink::analyzer
