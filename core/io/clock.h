// Real time, and the user's wish to stop.
#pragma once

#include <chrono>
#include <memory>

#include "core/line/clock_time.h"

namespace mewlink {

WallTime wall_time();

/// Real time since it was made.
class Stopwatch {
 public:
  Instant now() const { return time_zero + (std::chrono::steady_clock::now() - start_); }
  void sleep_until(Instant time) const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Notices when the wall clock is set, and when the computer has been asleep. A stopwatch shows
/// neither.
class ClockWatch {
 public:
  struct Jump {
    Duration step{};  ///< Of the wall clock, against a stopwatch.
    bool has_slept = false;
  };

  ClockWatch();

  /// Since the last one.
  Jump take_jump();

 private:
  struct Leads {
    Duration wall{};    ///< Over the steady clock.
    Duration asleep{};  ///< Of a clock that goes on during sleep, over one that does not.
  };

  static Leads read_leads();
  static Leads undisturbed_leads();

  Leads leads_;
};

/// While the result lives, the computer does not go to sleep for being idle. Only Windows is asked.
class Wakefulness {
 public:
  virtual ~Wakefulness() = default;
};
std::unique_ptr<Wakefulness> stay_awake();

/// From now on Ctrl-C, SIGTERM, a hang-up and the closing of a console only set interrupted(), so
/// that a command can close its files and report. A hang-up that nohup has set to be ignored stays
/// so.
void catch_interrupts();
/// The same for a reader that closes its end of our output.
void catch_broken_pipes();
bool interrupted();

}  // namespace mewlink
