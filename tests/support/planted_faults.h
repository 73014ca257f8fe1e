#pragma once

// Faults of random strength and place, and the answers that are right for them.

#include "tests/support/networks.h"

namespace mewlink::testing {

struct Planted {
  FaultEvent event;
  std::vector<Code> codes;  ///< Any of them is right.
  std::vector<Unit> units;  ///< Empty for the line, the tap or a polled bus's master.
};

struct FaultKind {
  std::string_view name;
  FaultBus bus;
  bool can_pair;            ///< Whether it leaves enough of the line for a second fault to show.
  bool can_be_there_first;  ///< Whether it may be there before the recording starts.
  Planted (*plant)(const Network&, Random&);
};

std::span<const FaultKind> fault_kinds();

/// From `lowest` to a hundred times that, with each order of magnitude as likely.
double over_two_orders(double lowest, Random& random);

}  // namespace mewlink::testing
