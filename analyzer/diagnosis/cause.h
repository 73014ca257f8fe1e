// A cause of faults on the wire. Each has a file in causes/ and a row in causes.cpp, and serves
// links and polled buses alike.
//
// While a cause is at work, it strikes some share of the turns within its reach. `fit` says how
// likely a strike is to look like a given symptom. explanation.h finds which causes, at which
// senders and times, make all the symptoms likeliest.
#pragma once

#include <functional>

#include "analyzer/diagnosis/clues.h"

namespace mewlink::analyzer {

struct Case;

/// What a closer look at all the symptoms of one incident adds.
struct Detail {
  std::optional<SenderSet> culprits;  ///< Where they are not those whose frames were spoilt.
  bool is_at_tap = false;
  std::string remark;  ///< For the cause's own wording.
  std::string advice;
  std::optional<std::pair<double, double>> span_m;
  std::vector<Code> alternatives;  ///< That the bytes can never rule out.
  Confidence most_confidence = Confidence::certain;
};

/// One incident's symptoms, in order.
struct Sighting {
  std::vector<const Clues*> symptoms;
  SenderSet reach;  ///< Empty for the whole line.

  /// The turns of `senders` that were sound meanwhile.
  std::int64_t sound_turns(const SenderSet& senders) const;

  double share_that(const std::function<bool(const Clues&)>& test) const;

  /// The one whose turns most of the symptoms are in, or nobody.
  SenderSet main_suspect(const Scene& scene) const;

  /// Those that have had sound turns at other times, but none meanwhile.
  SenderSet silenced(const Scene& scene) const;
};

/// How a cause can follow from another.
enum class Nature {
  silence,   ///< Stations do not send.
  distinct,  ///< Damage with a mark of its own.
  vague,     ///< Damage such as any upset on a PLC link brings with it.
  harmless,  ///< It adds bytes, and spoils none.
};

struct Cause {
  Code code{};
  Nature nature{};

  // Where it can be, and how rare that is beforehand. Costs are minus the logarithm of a rough
  // chance, so 2.3 is one time in ten.
  std::optional<double> cost_at_sender;
  std::optional<double> cost_in_group;
  std::optional<double> cost_on_line;

  /// Of its starting or ending within a recording. A setting seldom does, and noise often.
  double cost_of_change = 0;

  /// The share of a sender's turns that it strikes.
  double least_rate = 0;
  double most_rate = 1;
  double least_rate_on_line = 0;
  bool strikes_by_size = false;  ///< Whether long frames are hit more often.

  Confidence most_confidence = Confidence::likely;

  /// For damage, 1 is as likely as after a short hit at a random place. Zero is for a sign that the
  /// cause has nothing to do with.
  double (*fit)(const Clues&, const Scene&) = nullptr;
  Detail (*look_closer)(const Sighting&, const Scene&) = nullptr;  ///< May be null.

  /// The message, and the advice if it is not the code's. Causes that are worded alike are one to
  /// the user, and their incidents are summed together.
  Findings (*word)(const Case&, const Scene&) = nullptr;
};

std::span<const Cause* const> causes();

}  // namespace mewlink::analyzer
