#include "analyzer/recognition/shape/sizes.h"

namespace mewlink::analyzer {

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
