#pragma once

#include <map>

#include "core/protocols/frame.h"

namespace mewlink::analyzer {

/// Senders that may not be real. By shape, a damaged frame can pass a weak check and look like a
/// new station's. A station is a sender that keeps its turn.
class Newcomers {
 public:
  /// Counts a frame of this sender, and returns in how many rounds in a row it has been heard.
  int hear(SenderKey key, std::int64_t round) {
    std::erase_if(runs_, [round](const auto& run) { return run.second.last_round + 1 < round; });
    if (runs_.size() == most_kept && !runs_.contains(key)) {
      runs_.clear();
    }
    Run& run = runs_[key];
    run.last_round = round;
    return ++run.length;
  }

 private:
  static constexpr std::size_t most_kept = 64;

  struct Run {
    std::int64_t last_round = 0;
    int length = 0;
  };

  std::map<SenderKey, Run> runs_;
};

}  // namespace mewlink::analyzer
