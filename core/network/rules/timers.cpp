// The two SYS1 timers against the scans and the cycle that they must outlast.
#include <algorithm>

#include <fmt/core.h>

#include "core/network/cycle_time.h"
#include "core/network/rules/rules.h"

namespace mewlink {
namespace {

std::string lengthen(const TimerRange& range, Duration needed, std::string_view otherwise) {
  if (needed > range.longest) {
    return fmt::format("Set SYS1 {} to its maximum of {} ms, and {}.", range.keyword,
                       to_ms(range.longest), otherwise);
  }
  return fmt::format("Set SYS1 {} to {} ms or more on every station.", range.keyword,
                     std::chrono::ceil<std::chrono::milliseconds>(needed).count());
}

}  // namespace

void check_timers(const Network& network, Findings& findings) {
  const Station& slowest = *std::ranges::max_element(network.stations, {}, &Station::scan);
  if (network.add_wait < 2 * slowest.scan()) {
    findings.push_back(
        {.code = Code::add_wait_short,
         .units = {slowest.unit},
         .message = fmt::format("The addition wait of {} is under twice the {} scan of unit {}, "
                                "which may fail to join.",
                                to_text(network.add_wait), to_text(slowest.scan()), label(slowest)),
         .advice = lengthen(add_wait_range, 2 * slowest.scan(), "shorten that scan"),
         .keys = {"add_wait_ms", "scan_ms"}});
  }
  const Duration cycle = cycle_time(network).total();
  if (network.assurance_timeout < 2 * cycle) {
    findings.push_back({.code = Code::assurance_timeout_short,
                        .message = fmt::format(
                            "The assurance detection time of {} is under twice the {} cycle, so "
                            "the assurance relays may drop on a healthy link.",
                            to_text(network.assurance_timeout), to_text(cycle)),
                        .advice = lengthen(assurance_timeout_range, 2 * cycle, "shorten the cycle"),
                        .keys = {"assurance_timeout_ms"}});
  }
}

}  // namespace mewlink
