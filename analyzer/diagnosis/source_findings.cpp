#include "analyzer/diagnosis/source_findings.h"

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

void add_gaps(const SourceFlaws& flaws, FrameNumber frames, Report& report) {
  const auto add = [&](const Evidence& evidence, Finding finding) {
    if (evidence.count > 0) {
      finding.code = Code::capture_gap;
      report.findings.push_back(evidence.cited_in(std::move(finding)));
      std::erase_if(report.findings.back().frames,
                    [frames](FrameNumber frame) { return frame > frames; });
    }
  };
  const bool is_only_cut = flaws.losses.count == 1 && !flaws.cut_reason.empty();
  const std::string places = fmt::format("The recording misses data in {}. {}",
                                         counted(flaws.losses.count, "place"), flaws.cut_reason);
  add(flaws.losses, {.message = is_only_cut ? flaws.cut_reason : std::string(trim(places))});
  add(flaws.snapped,
      {.message = fmt::format("A snap length cut {} short: only the start of each was kept.",
                              counted(flaws.snapped.count, "record")),
       .advice =
           "Record again with no snap length (-s 0), or use the file from before it was cut."});
  add(flaws.holes,
      {.message = fmt::format("The recording is interrupted in {}. What happened there is unknown.",
                              counted(flaws.holes.count, "place")),
       .advice = "Such gaps are normal after --around, where files were left out, or where the tap "
                 "was stopped.",
       .grade = Severity::info});
}

}  // namespace

void SourceFlaws::add_loss(ErrorMark mark, FrameNumber frame, Instant from, Instant until) {
  Evidence& others = mark == ErrorMark::snapped ? snapped : losses;
  (mark == ErrorMark::hole ? holes : others).add(frame, from, until);
}

void add_source_findings(const SourceFlaws& flaws, FrameNumber frames, Report& report) {
  if (flaws.snapped.count > 0 && report.protocol == Protocol::generic) {
    // Too little is left of the frames to know their protocol, let alone their faults.
    report.findings.clear();
    report.incidents.clear();
  }
  if (!flaws.skipped.empty()) {
    report.not_checked.push_back({"input", flaws.skipped});
  }
  const bool is_rs232 = report.source.scope && report.source.scope->kind == SignalKind::rs232;
  if (report.source.inverted.value_or(false) && !is_rs232) {
    report.findings.push_back(
        {.code = Code::polarity_swapped,
         .message =
             "The recorded line rests low, so it was decoded as an inverted signal. On RS-485 the "
             "wires are likely swapped at the probe.",
         .advice =
             "On RS-485, swap the probe's wires or move the probe to the other wire. On the cable "
             "side of an RS-232 driver this is normal.",
         .start = report.source.begin,
         .end = time_zero + report.duration,
         .confidence = Confidence::likely});
  }
  if (flaws.came_through_telnet) {
    report.findings.push_back(
        {.code = Code::line_settings,
         .message = "This was recorded from a serial server in telnet mode, which adds its own "
                    "commands and "
                    "sends every FF twice. mewlink removed these extra bytes, so the frames are as "
                    "they were on "
                    "the line.",
         .advice =
             "The line is not at fault. A program that reads from this server must speak telnet, "
             "as mewlink tap does, or the server must be set to raw TCP.",
         .grade = Severity::info});
  }
  add_gaps(flaws, frames, report);
}

}  // namespace mewlink::analyzer
