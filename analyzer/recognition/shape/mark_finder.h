#pragma once

#include "analyzer/recognition/trial/trial.h"
#include "core/protocols/w0/frame_marks.h"

namespace mewlink::analyzer {

/// The ways in which a sample of mostly hex digits might be cut into frames, the likeliest first.
/// The last is by gaps alone.
std::vector<w0::FrameMarks> likely_marks(const Sample& sample);

}  // namespace mewlink::analyzer
