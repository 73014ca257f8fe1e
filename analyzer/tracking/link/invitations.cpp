#include "analyzer/tracking/link/invitations.h"

namespace mewlink::analyzer {
namespace {

constexpr int waits_to_tell = 2;

}  // namespace

void WaitWatch::note_frame(std::optional<Variety> variety) {
  last_ = variety;
  const auto run = variety ? runs_.find(*variety) : runs_.end();
  if (run != runs_.end() && !std::exchange(run->second.has_waited, false)) {
    runs_.erase(run);
  }
}

void WaitWatch::note_long_wait(bool may_follow_answer) {
  for (const std::optional<Variety> variety :
       {last_, may_follow_answer ? before_turn_ : std::nullopt}) {
    if (variety && !std::exchange(runs_[*variety].has_waited, true)) {
      runs_[*variety].waits = std::min(runs_[*variety].waits + 1, waits_to_tell);
    }
  }
}

bool WaitWatch::invites(Variety variety) const {
  const auto run = runs_.find(variety);
  return run != runs_.end() && run->second.waits == waits_to_tell;
}

}  // namespace mewlink::analyzer
