#pragma once

// The changes that shorten a cycle.

#include <functional>

#include "core/findings/finding.h"
#include "core/network/network.h"

namespace mewlink {

struct Change {
  /// Makes it, and says what to do. One that does not apply saves no time.
  std::function<std::string(Network&)> make;
  /// How much it disturbs a plant: a setting counts a few, and rewiring or renumbering tens.
  int disruption = 0;
};

/// Those that leave the stations' words and programs as they are.
std::vector<Change> changes_of_settings(const Network& network);

/// Raises a maximum unit that locks stations out, and says so. Empty if it does not.
std::string admit_all(Network& network);

/// Halves the largest sender's areas, or the longest scan of a polled bus.
Change change_of_program(const Network& network);

/// What `check` objects to in a network. The settings must be in range.
class Objections {
 public:
  explicit Objections(const Network& network);

  /// Whether `check` would object to something in `changed` that it does not now.
  bool grow_with(const Network& changed) const;

 private:
  int baud_;
  Findings findings_;
};

}  // namespace mewlink
