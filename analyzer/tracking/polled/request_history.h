#pragma once

#include <array>

#include "core/protocols/frame.h"

namespace mewlink::analyzer {

/// The master's last requests. A master works through a list, so they tell what a damaged one was.
class RequestHistory {
 public:
  struct Request {
    Bytes bytes;
    std::optional<Unit> unit;
    bool is_awaited = false;  ///< Whether it calls for one whole answer.
  };

  /// `bytes` must not be the history's own.
  void add(ByteView bytes, std::optional<Unit> unit, bool is_awaited) {
    Request& request = ring_[count_++ % ring_.size()];
    assign(request.bytes, bytes);
    request.unit = unit;
    request.is_awaited = is_awaited;
  }

  bool contains(ByteView bytes) const;

  /// Those that followed the last request when it was made before, up to `most` of them. They stop
  /// short of `next`, the frame that really came.
  std::vector<const Request*> likely_next(std::size_t most, const Frame* next) const;

  /// The one that has most bytes in common with `heard`, from either end. Null if none has half.
  const Request* most_like(ByteView heard) const;

 private:
  std::size_t size() const { return std::min(count_, ring_.size()); }
  /// 1 is the last.
  const Request& at_age(std::size_t age) const { return ring_[(count_ - age) % ring_.size()]; }

  std::array<Request, 128> ring_;
  std::size_t count_ = 0;
};

}  // namespace mewlink::analyzer
