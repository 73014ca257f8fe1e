#pragma once

// Plants faults in random buses, taps them through random adapters, and scores the analyzer's
// answers.

#include "tests/support/adapters.h"
#include "tests/support/planted_faults.h"

namespace mewlink::testing {

enum class Buses {
  all,        ///< Polled buses, and links that keep to the manual.
  odd_links,  ///< Links that do not, read without their layout.
};

/// The rows of a sweep: each kind of fault, then "pair" and "healthy".
std::vector<std::string> sweep_rows(Buses buses = Buses::all);

struct Scenario {
  std::string description;
  Network plan;
  bool gives_plan = true;  ///< To the analyzer.
  std::vector<Planted> faults;
  Recording recording;
};

/// A fault that leaves no trace in what the tap records cannot be found, so then another is drawn.
Scenario draw_scenario(const std::string& row, int seed, Buses buses = Buses::all);

struct Score {
  int runs = 0;
  int right = 0;  ///< The first finding has the cause and its units. Of a pair, both are found.
  int sure = 0;   ///< Of those, how many are likely or certain.
  int false_cause = 0;  ///< Some other cause, or another unit, is called likely or certain.
  std::string misses;   ///< A line for each run that is not right, or has a false cause.

  void operator+=(const Score& other);
};

analyzer::Report diagnose(const Scenario& scenario);

/// On both cores.
Score sweep(const std::string& row, int first_seed, int runs, Buses buses = Buses::all);

}  // namespace mewlink::testing
