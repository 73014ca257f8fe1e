// A sample, cut into frames in one of the ways that are tried.
#pragma once

#include "analyzer/recognition/shape/framing.h"
#include "analyzer/recognition/trial/trial.h"

namespace mewlink::analyzer {

using FrameList = std::vector<ByteView>;

/// A good frame, as a view of the sample's bytes.
struct Heard {
  ByteView bytes;
  ByteView junk_before;
  Duration wait_after{};
};

struct Cut {
  Framing framing;
  std::vector<Heard> heard;
  double share = 0;  ///< Of the sample's bytes, those in good frames.

  FrameList frames() const;
};

Cut cut_sample(Framing framing, const Sample& sample);

/// The same, with the frames added that recur although the check does not hold for them as it does
/// for the rest.
Cut with_odd_frames(const Cut& cut, const Sample& sample);

/// For each byte, whether the line may have paused before it. A read that an adapter ends at a
/// random place adds a little to every guess, and one that ends in a pause only to the right one.
std::vector<bool> pauses_in(const Sample& sample);

}  // namespace mewlink::analyzer
