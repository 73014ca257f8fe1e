#include "analyzer/tracking/plain/sequence_tracker.h"

#include <algorithm>

#include <fmt/format.h>

#include "analyzer/diagnosis/line_findings.h"
#include "core/network/frame_sizes.h"
#include "core/protocols/w0/frame_marks.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t messages_kept = 400;
constexpr std::size_t longest_period = 40;
constexpr std::size_t fewest_repeats = 3;
constexpr Byte modbus_ascii_start = ':';

}  // namespace

void SequenceTracker::observe(Frame& frame) {
  if (frame.kind == FrameKind::junk) {
    return;
  }
  messages_.add(frame);
  const bool is_hex =
      frame.bytes.size() >= w0::stop_size && w0::mostly_hex(frame.bytes) &&
      std::ranges::count_if(frame.bytes, is_hex_digit) * 2 > std::ssize(frame.bytes);
  hex_messages_ += is_hex && frame.bytes.front() != modbus_ascii_start ? 1 : 0;
  recent_.push_back({frame.bytes.size(), frame.start});
  if (recent_.size() > messages_kept) {
    recent_.pop_front();
  }
}

std::optional<Sequence> SequenceTracker::find_sequence() const {
  std::optional<Sequence> best;
  double best_share = 0.8;
  for (std::size_t period = 1; period <= std::min(longest_period, recent_.size() / fewest_repeats);
       ++period) {
    Summary alike;
    std::size_t run = 0;
    std::optional<std::size_t> clean_end;
    for (std::size_t i = period; i < recent_.size(); ++i) {
      run = recent_[i].size == recent_[i - period].size ? run + 1 : 0;
      if (run > 0) {
        alike.add(recent_[i].start - recent_[i - period].start);
      }
      clean_end = !clean_end && run >= period ? i + 1 - period : clean_end;
    }
    // Many equal sizes make a short period look fair, so a longer one wins if it is clearly better.
    const double share =
        static_cast<double>(alike.count) / static_cast<double>(recent_.size() - period);
    if (clean_end && share > best_share) {
      best_share = share + 0.05;
      best = Sequence{.period = *alike.mean()};
      for (std::size_t i = *clean_end - period; i < *clean_end; ++i) {
        best->sizes.push_back(recent_[i].size);
      }
    }
  }
  return best;
}

bool SequenceTracker::resembles_link(const Report& report) const {
  const bool is_fast = !report.source.line || report.source.line->baud >= standard_link_baud;
  return is_fast && report.sequence->sizes.size() > 1 && hex_messages_ * 10 >= messages_.count * 7;
}

void SequenceTracker::add_to(Report& report, const LineEvidence& line) const {
  report.basis = "no protocol: messages end " + framing_;
  report.sequence = find_sequence();
  if (report.sequence && !report.source.can_time_frames()) {
    report.sequence->period.reset();
  }
  for (const Counter counter : {Counter::checksum_errors, Counter::undefined_commands}) {
    report.counters[counter].reset();
  }
  if (line.garbling) {
    report.findings.push_back(garbling_finding(line, report.source, {}, nullptr));
    return;
  }
  if (std::optional<Finding> damage = damage_finding({}, line, report.source)) {
    report.findings.push_back(*damage);
  }
  if (expectation_ == Expectation::generic) {
    return;
  }
  const bool expects_link = expectation_ == Expectation::plc_link;
  if (report.sequence && (expects_link || resembles_link(report))) {
    report.findings.push_back(messages_.backing(
        {.code = Code::shape_mismatch,
         .message = fmt::format(
             "Frames of {} bytes repeat{}, but a PLC link has n frames of "
             "23 + 4w bytes and one of 13 + 2n.",
             fmt::join(report.sequence->sizes, ", "),
             report.sequence->period ? " every " + to_text(*report.sequence->period) : "")}));
  } else if (expects_link) {
    report.findings.push_back(messages_.backing(
        {.code = Code::plan_mismatch,
         .message = report.bytes == 0 ? "A PLC link was expected, but nothing was heard."
                                      : "A PLC link was expected, but the traffic is not one.",
         .advice =
             "Check the tap's connection, --baud and --format, and record for some seconds."}));
  } else {
    report.findings.push_back(
        {.code = Code::unrecognised,
         .message = report.bytes == 0 ? "Nothing was heard."
                                      : "The traffic matches no known protocol, so it is shown as "
                                        "general-purpose messages."});
  }
}

}  // namespace mewlink::analyzer
