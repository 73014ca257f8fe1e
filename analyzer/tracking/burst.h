// All that came between two good frames. It is held back until the second of them, since damaged
// bytes do not say who sent them, and the frames on both sides do.
#pragma once

#include <deque>

#include "analyzer/tracking/symptom.h"
#include "core/protocols/kept_frame.h"

namespace mewlink::analyzer {

class Burst {
 public:
  /// A damaged frame or a run of junk. It may also be a good frame that does not say whose it is.
  using Piece = KeptFrame;

  void add(const Frame& frame);
  void clear();

  bool empty() const { return pieces_.empty(); }
  /// In damaged bytes, without what the recording cut off.
  std::size_t uncut_size() const { return size_; }
  /// Whether the recording starts or stops within it.
  bool is_cut() const;

  std::deque<Piece>& pieces() { return pieces_; }

 private:
  std::deque<Piece> pieces_;
  std::size_t size_ = 0;
};

}  // namespace mewlink::analyzer
