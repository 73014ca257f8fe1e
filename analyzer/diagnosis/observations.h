// Findings that need no weighing, since they only compare what was measured with the network file
// or with a limit. The report must have the diagnosed faults already.
#pragma once

#include <algorithm>

#include "analyzer/diagnosis/report.h"
#include "analyzer/diagnosis/scene.h"

namespace mewlink::analyzer {

/// `unit-missing`, `plan-mismatch` and `cycle-over-plan`.
void add_observations(const LinkState& state, const Scene& scene, Report& report);

/// `error-response`, `slow-response` and `cycle-over-plan`.
void add_observations(const BusState& state, const Scene& scene, Report& report);

/// `unrecognised`, or that the traffic is not the PLC link that was expected.
void add_observations(const PlainState& state, const Scene& scene, Report& report);

/// Adds those that fit the kind of line. Amid much damage they are only possible, since they then
/// rest on what was not heard.
void add_observations(const Scene& scene, Report& report);

/// Whether a finding so far says that bytes were read with the wrong polarity or settings.
inline bool is_misread(const Report& report) {
  return std::ranges::any_of(report.findings, [](const Finding& finding) {
    return finding.code == Code::polarity_swapped || finding.code == Code::line_settings;
  });
}

}  // namespace mewlink::analyzer
