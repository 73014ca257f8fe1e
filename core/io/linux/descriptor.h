#pragma once

#include <span>
#include <utility>

#include <poll.h>
#include <unistd.h>

#include "core/line/time.h"

namespace mewlink {

/// Owns a file descriptor. Negative if opening it failed.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor() {
    if (number_ >= 0) {
      close(number_);
    }
  }

  int get() const { return number_; }

 private:
  int number_;
};

/// Waits until something happens on one of the descriptors, or a signal comes.
inline void wait_for_any(std::span<pollfd> watched, Duration timeout) {
  const Duration wait = std::max(timeout, 0ns);
  const timespec limit{wait / 1s, (wait % 1s).count()};
  ppoll(watched.data(), watched.size(), &limit, nullptr);
}

/// The poll events of one descriptor.
inline int wait_for(int descriptor, short events, Duration timeout) {
  pollfd watched{descriptor, events, 0};
  wait_for_any({&watched, 1}, timeout);
  return watched.revents;
}

}  // namespace mewlink
