#pragma once

// The drawings of the HTML page. Each is empty if there is nothing to draw.

#include <string>

#include "analyzer/diagnosis/report.h"
#include "core/network/network.h"
#include "ui/report/signal_pictures.h"
#include "ui/report/time_shares.h"

namespace mewlink::ui {

/// Text that stays text, in an element or an attribute.
std::string escaped(std::string_view text);

/// `network` may be null.
std::string area_svg(const analyzer::Report& report, const Network* network);
std::string cable_svg(const Network& network, const analyzer::Report& report);
std::string picture_svg(const Picture& picture, std::string_view title);
std::string cycle_svg(const analyzer::Report& report);
std::string histogram_svg(const analyzer::Report& report);
std::string shares_svg(std::span<const TimeShare> shares);

}  // namespace mewlink::ui
