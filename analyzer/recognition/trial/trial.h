#pragma once

#include <set>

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
  std::int64_t standard_frames =
      0;                     ///< Of those, the ones in a form that the protocol's manual gives.
  std::int64_t answers = 0;  ///< Good frames that answer a request just before, to the same unit.
  /// Good frames of a standard form, that are requests or data and stand where frames begin.
  std::int64_t clear_frames = 0;
  std::set<Unit> units;   ///< That good frames name.
  double good_share = 0;  ///< Of the bytes.
  /// The same, without frames that junk follows at once. A variant that reads a frame short leaves
  /// such.
  double clean_share = 0;
  SourceInfo source;  ///< With the kind of its timestamps settled.
};

/// The share of a sample's bytes that are in good frames, or in frames that one known slip has
/// spoilt.
double mendable_share(const Syntax& syntax, const Sample& sample);

Trial try_syntax(const Syntax& syntax, const Sample& sample, const FrameSink& sink = {});

}  // namespace mewlink::analyzer
