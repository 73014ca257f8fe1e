#pragma once

// One page to print or hand over. It needs no other file and runs no script.

#include <string>

#include "analyzer/diagnosis/report.h"
#include "core/network/plan.h"

namespace mewlink::ui {

/// `network` may be null. `title` names the capture or the line.
std::string report_html(const analyzer::Report& report, const Network* network,
                        const std::string& title);
std::string plan_html(const Network& network, const Plan& plan, std::optional<SignalDelay> delay);

}  // namespace mewlink::ui
