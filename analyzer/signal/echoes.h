#pragma once

#include "analyzer/signal/signal_report.h"
#include "core/network/network.h"

namespace mewlink::analyzer {

/// Every sender's edges are a reflectometer's pulses. With positions in `network`, which may be
/// null, this fits a model of the cable. Otherwise it finds the first echo.
void look_for_echoes(const Network* network, SignalReport& report);

}  // namespace mewlink::analyzer
