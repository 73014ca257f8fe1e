// The causes that voltages show. Each has a file in causes/, and a row in signal_causes.cpp.
#pragma once

#include "analyzer/diagnosis/report.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

struct SignalScene {
  const SignalReport& signal;
  const Traffic& traffic;
  const Network* network;  ///< May be null.

  /// "unit 3 (Capper)", "the master" or "the 2nd sender".
  std::string name(const SenderSignal& sender) const;
};

namespace cause {

/// Missing and extra terminators, joints, stubs and breaks.
Findings reflected_edges(const SignalScene& scene);
Findings weak_signal(const SignalScene& scene);
Findings floating_line(const SignalScene& scene);
Findings common_mode(const SignalScene& scene);

}  // namespace cause

/// Adds their findings to a report that has voltages, and what those could not show.
void add_signal_findings(const Network* network, Report& report);

}  // namespace mewlink::analyzer
