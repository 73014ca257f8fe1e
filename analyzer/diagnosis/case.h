// An incident without its symptoms, which is all that is kept of it. Cases add up, so the same type
// serves for all the incidents of one cause at one sender.
#pragma once

#include "analyzer/diagnosis/cause.h"

namespace mewlink::analyzer {

struct Case {
  const Cause* cause = nullptr;
  SenderSet culprits;  ///< Empty for the whole line.
  Detail detail;
  Confidence confidence = Confidence::possible;
  std::vector<Code> alternatives;
  bool is_effect = false;  ///< Of another fault at the same sender.

  Evidence evidence;
  std::array<std::int64_t, sign_count> signs{};
  std::int64_t turns = 0;  ///< Within its reach while it lasted, sound or not.
  std::int64_t incidents = 1;
  std::int64_t largest = 0;  ///< The most symptoms in one incident.
  bool ongoing = false;

  std::int64_t dropouts = 0;
  Duration longest_dropout{};        ///< Of those that ended.
  std::int64_t hidden_dropouts = 0;  ///< That ended before the assurance relays dropped.
  SenderSet knocked_out;             ///< Those that dropped out because of it.

  std::int64_t count(Sign sign) const { return signs[static_cast<std::size_t>(sign)]; }
  bool is_like(const Case& other) const;

  /// Adds a later incident, or the rest of this one.
  void add(const Case& later);
  void extend(const Case& rest);

  // For wording.

  /// "", "likely " or "possibly ".
  std::string_view hedge() const;
  /// "55 of 160 frames were damaged, and 3 turns passed in silence."
  std::string figures() const;
};

}  // namespace mewlink::analyzer
