// From what the link tracker has seen to stations and findings.
#pragma once

#include "analyzer/tracking/line_tracker.h"
#include "analyzer/tracking/link/link_state.h"

namespace mewlink::analyzer {

struct LinkFacts {
  const LinkState& state;
  const LinkReader& reader;
  const LineEvidence& line;
  const Network* network;  ///< May be null.

  /// The stations that were really heard, in the order of the report's.
  std::vector<const SeenStation*> stations() const;

  /// "unit 3 (Capper)", or by shape alone "the 2nd station (22 words)".
  std::string name(const SeenStation& station) const;

  UnitSet heard_units() const;

  /// Units that the network file or a link table has, and that were never heard. Empty if some
  /// station could be one of them.
  UnitSet unheard_units() const;
};

void add_link_report(const LinkFacts& facts, Report& report);

/// Why frames are damaged or stations are kept out: swapped wires, duplicate units, noise and so
/// on.
void add_cause_findings(const LinkFacts& facts, Report& report);

/// `segment-break` and `station-lost`.
void add_dropout_findings(const LinkFacts& facts, Report& report);

/// `unit-missing`, `plan-mismatch` and `cycle-over-plan`.
void add_plan_findings(const LinkFacts& facts, Report& report);

}  // namespace mewlink::analyzer
