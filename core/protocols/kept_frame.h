#pragma once

#include "core/protocols/frame.h"

namespace mewlink {

/// A frame whose views stay valid, since they are of copies that it owns.
class KeptFrame {
 public:
  KeptFrame() = default;
  explicit KeptFrame(const Frame& other) { keep(other); }
  KeptFrame(KeptFrame&&) = default;
  KeptFrame& operator=(KeptFrame&&) = default;

  /// Uses the room of the frame that it held before.
  void keep(const Frame& other) {
    frame = other;
    assign(bytes_, other.bytes);
    assign(request_, other.request);
    assign(earlier_, other.earlier);
    frame.bytes = bytes_;
    frame.request = request_;
    frame.earlier = earlier_;
    if (!other.marks.empty()) {
      marks_.assign(other.marks.begin(), other.marks.end());
      frame.marks = marks_;
    }
  }

  Frame frame;

 private:
  Bytes bytes_;
  Bytes request_;
  Bytes earlier_;
  std::vector<ErrorMark> marks_;
};

}  // namespace mewlink
