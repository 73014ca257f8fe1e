#include "analyzer/tracking/burst.h"

#include <algorithm>

namespace mewlink::analyzer {

void Burst::add(const Frame& frame) {
  pieces_.emplace_back(frame);
  size_ += frame.damage == Damage::cut || frame.is_whole() ? 0 : frame.bytes.size();
}

void Burst::clear() {
  pieces_.clear();
  size_ = 0;
}

bool Burst::is_cut() const {
  return std::ranges::any_of(pieces_,
                             [](const Piece& piece) { return piece.frame.damage == Damage::cut; });
}

}  // namespace mewlink::analyzer
