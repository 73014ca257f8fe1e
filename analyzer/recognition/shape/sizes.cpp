#include "analyzer/recognition/shape/sizes.h"

namespace mewlink::analyzer {

std::optional<int> WordFormula::words_in(TurnSize turn) const {
  const std::size_t rest = static_cast<std::size_t>(turn.frames) * overhead;
  if (turn.bytes < rest || (turn.bytes - rest) % per_word != 0) {
    return std::nullopt;
  }
  return static_cast<int>((turn.bytes - rest) / per_word);
}

bool Sizes::may_go_on(SenderKey sender, std::size_t frame_size, TurnSize so_far) const {
  if (!are_split && !vary) {
    return false;
  }
  const auto known = turns.find(sender);
  if (known != turns.end() && so_far.frames < known->second.frames) {
    return true;
  }
  return (vary || known == turns.end()) && frame_size >= longest_frame;
}

}  // namespace mewlink::analyzer
