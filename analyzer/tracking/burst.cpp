#include "analyzer/tracking/burst.h"

#include <algorithm>

namespace mewlink::analyzer {

void Burst::add(const Frame& frame) {
  Piece& piece = pieces_.emplace_back(Piece{frame,
                                            {frame.bytes.begin(), frame.bytes.end()},
                                            {frame.request.begin(), frame.request.end()},
                                            {frame.earlier.begin(), frame.earlier.end()},
                                            {frame.marks.begin(), frame.marks.end()}});
  piece.frame.bytes = piece.bytes;
  piece.frame.request = piece.request;
  piece.frame.earlier = piece.earlier;
  piece.frame.marks = piece.marks;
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
