#pragma once

#include <string>
#include <vector>

#include "core/findings/finding.h"
#include "core/network/cycle_time.h"

namespace mewlink {

/// One change, and the cycle that it gives when made alone.
struct Improvement {
  std::string change;
  Duration cycle{};
};

/// The least disruptive changes that meet a budget, or else all that shorten the cycle.
struct Solution {
  std::vector<std::string> changes;
  Network network;
  Duration cycle{};
  bool meets_budget = false;
};

struct Plan {
  CycleTime cycle;
  std::vector<Improvement> advice;   ///< The greatest saving first.
  std::optional<Solution> solution;  ///< With a budget.
  Findings findings;
};

/// The settings must be in range: see require_usable().
Plan make_plan(const Network& network, std::optional<Duration> budget = {});

}  // namespace mewlink
