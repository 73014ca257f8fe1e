// How the master invites absent units, as far as the traffic has shown it.
#pragma once

#include <map>
#include <utility>

#include "analyzer/recognition/shape/kinds.h"
#include "analyzer/tracking/statistics.h"

namespace mewlink::analyzer {

/// Whatever its size, a frame is an invitation if a long wait always follows it, or follows the
/// answer to it.
class WaitWatch {
 public:
  /// Empty for a link table.
  void note_frame(std::optional<Variety> variety);
  /// A station begins to send.
  void note_turn() { before_turn_ = std::exchange(last_, std::nullopt); }
  void note_long_wait(bool may_follow_answer);

  bool invites(Variety variety) const;

 private:
  struct Run {
    int waits = 0;  ///< In a row.
    bool has_waited = false;
  };

  std::map<Variety, Run> runs_;
  std::optional<Variety> last_;
  std::optional<Variety> before_turn_;
};

struct Invitations {
  std::optional<Unit> target;
  Instant start;
  Duration usual_wait{};
  bool end_with_stop = false;
  Evidence last;  ///< Until a wait has shown that it was one.
  Evidence in_this_cycle;
  WaitWatch watch;

  void confirm_last() { in_this_cycle.add(std::exchange(last, {})); }
};

}  // namespace mewlink::analyzer
