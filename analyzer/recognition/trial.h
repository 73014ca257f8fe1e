#pragma once

#include "core/protocols/framer.h"

namespace mewlink::analyzer {

/// The first stretch of a capture, which is held back until it is known how to read it.
struct Sample {
  const ChunkLog& chunks;
  SourceInfo source;
};

/// How a syntax fares on a sample. Error marks are left aside, so that a wrong parity setting does
/// not hide the protocol.
struct Trial {
  std::int64_t good_frames = 0;
  std::int64_t answers = 0;  ///< Good frames that answer a request just before, to the same unit.
  double good_share = 0;     ///< Of the bytes.
  SourceInfo source;         ///< With the kind of its timestamps settled.
};

Trial try_syntax(const Syntax& syntax, const Sample& sample, const FrameSink& sink = {});

}  // namespace mewlink::analyzer
