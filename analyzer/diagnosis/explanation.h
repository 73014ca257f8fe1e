// Finds the causes that explain a stretch of symptoms best.
//
// A hypothesis is one cause within one reach: a sender, some senders or the whole line. It can be
// at work in any spells, each with its own rate. A spell gains for every symptom that it makes
// likelier, and pays for every sound turn in it, for its start and end, and for being assumed at
// all. So one cause that explains much beats several that explain a little each, and a cause that
// would have spoilt frames that were sound loses to one that would not.
//
// Spells are added greedily, and then each must hold its place against its rivals. Its lead over
// the best of them is how sure we are.
#pragma once

#include "analyzer/diagnosis/cause.h"

namespace mewlink::analyzer {

/// A symptom, and how well each of causes() fits it.
struct Weighed {
  Clues clues;
  std::vector<float> fits;
};

Weighed weigh(Clues clues, const Scene& scene);

/// One cause at work for a while.
struct Episode {
  const Cause* cause = nullptr;
  Sighting sighting;
  SenderSet culprits;
  Detail detail;
  Confidence confidence = Confidence::possible;
  std::vector<Code> alternatives;
  bool ongoing = false;

  enum class Role {
    fault,
    own_effect,  ///< A fault's own sender falls silent.
    side_effect,
  };
  Role role = Role::fault;
  SenderSet knocked_out;

  Instant start() const;
  Instant end() const;
};

/// `sound_at_start` are the tallies from before the first symptom's stretch. The episodes point
/// into `symptoms`.
std::vector<Episode> explain(std::span<const Weighed> symptoms,
                             std::span<const Tally> sound_at_start, const Scene& scene);

}  // namespace mewlink::analyzer
