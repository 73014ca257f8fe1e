// What is expected in each place of a link's cycle, from what came there before.
#pragma once

#include "analyzer/tracking/symptom.h"

namespace mewlink::analyzer {

/// The last two frames that stood in one place of the cycle.
struct RecentFrames {
  Bytes last;
  Bytes before;

  void add(ByteView frame) {
    std::swap(before, last);
    assign(last, frame);
  }
  Expectation expectation() const { return Expectation::like(last, before); }
};

/// A frame that follows a station's first: more of its data, or one that the manual does not list.
struct Sequel {
  bool is_data = false;
  bool is_own = false;  ///< Whether it names that station as its sender.
  RecentFrames frames;
};

}  // namespace mewlink::analyzer
