#include "analyzer/diagnosis/signal_causes.h"

#include <algorithm>

#include <fmt/core.h>

namespace mewlink::analyzer {
namespace {

constexpr std::array signal_causes = {cause::reflected_edges, cause::weak_signal,
                                      cause::floating_line, cause::common_mode};

/// Where the bytes have shown the same fault, the voltages add their place and their words.
void add(Finding finding, Report& report) {
  // That the stations beyond a break are missing is no fault of the plan.
  std::erase_if(report.findings, [&finding](const Finding& other) {
    return finding.code == Code::segment_break && other.code == Code::plan_mismatch &&
           other.units == finding.units;
  });
  const auto same = std::ranges::find_if(report.findings, [&finding](const Finding& other) {
    return other.code == finding.code &&
           (finding.code == Code::segment_break || finding.code == Code::idle_bias);
  });
  if (same != report.findings.end()) {
    same->message += " " + finding.message;
    same->span_m = finding.span_m ? finding.span_m : same->span_m;
    same->confidence = std::min(same->confidence, finding.confidence);
    same->grade = std::nullopt;
    same->alternatives.clear();
    return;
  }
  const Waveform& waveform = *report.signal->waveform;
  finding.start = waveform.start();
  finding.end = waveform.end();
  finding.ongoing = true;
  finding.grade =
      finding.confidence == Confidence::possible ? std::optional(Severity::warning) : std::nullopt;
  report.incidents.insert(report.incidents.begin(),
                          {finding.code, finding.units, finding.confidence, finding.start,
                           finding.end, true, finding.frames.empty() ? 0 : finding.frames.front()});
  report.findings.push_back(std::move(finding));
}

void add_limits(const SignalReport& signal, Report& report) {
  if (!signal.why_no_echoes.empty()) {
    report.not_checked.push_back({"termination", signal.why_no_echoes});
  } else if (!signal.fit) {
    report.not_checked.push_back({"place",
                                  "Only strong echoes were looked for. To find weaker ones and "
                                  "their places, give a network file with "
                                  "tap_position_m and each station's position_m."});
  }
  if (signal.kind == SignalKind::differential && (!signal.idle_v || signal.may_never_rest)) {
    report.not_checked.push_back(
        {"idle-bias",
         "A driver may have been on all the time. Record a pause between two senders."});
  }
  if (signal.kind == SignalKind::differential && !signal.common_mode_v) {
    report.not_checked.push_back({"common-mode",
                                  "To measure the common-mode voltage, record A and B on two "
                                  "channels, each against ground."});
  }
  if (!signal.waveform->is_whole()) {
    report.not_checked.push_back(
        {"signal", fmt::format("Voltages were measured up to {}. --from chooses a later part.",
                               to_text(signal.waveform->end()))});
  }
}

}  // namespace

std::string SignalScene::name(const SenderSignal& sender) const {
  if (sender.unit) {
    return name_units({&*sender.unit, 1}, network);
  }
  return sender_label(signal, sender);
}

void add_signal_findings(const Network* network, Report& report) {
  const SignalScene scene{*report.signal, report, network};
  if (scene.signal.kind == SignalKind::differential) {
    for (const auto& look : signal_causes) {
      for (Finding& finding : look(scene)) {
        add(std::move(finding), report);
      }
    }
  }
  add_limits(scene.signal, report);
}

}  // namespace mewlink::analyzer
