#pragma once

#include <functional>
#include <future>
#include <utility>

namespace mewlink {

/// Lets a second thread work on one batch while the next is being filled.
template <typename Batch>
class Relay {
 public:
  explicit Relay(std::function<void(Batch&)> work) : work_(std::move(work)) {}

  Batch& filling() { return filling_; }

  /// Waits for the work on the batch before, and throws what that threw. That batch is then the one
  /// to fill, as the work has left it.
  void hand_over() {
    wait();
    std::swap(filling_, full_);
    working_ = std::async(std::launch::async, [this] { work_(full_); });
  }

  void wait() {
    if (working_.valid()) {
      working_.get();
    }
  }

 private:
  static constexpr std::size_t cache_line = 64;  // The two threads must not share one.

  std::function<void(Batch&)> work_;
  alignas(cache_line) Batch filling_;
  alignas(cache_line) Batch full_;
  std::future<void> working_;  // Last, since its destructor waits for the work.
};

}  // namespace mewlink
