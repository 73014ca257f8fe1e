#pragma once

#include "analyzer/signal/signal_report.h"

namespace mewlink::analyzer {

/// The flaw that explains the senders' first echoes best, wherever those senders are.
std::optional<Echo> explain_echoes(SignalReport& report);

}  // namespace mewlink::analyzer
