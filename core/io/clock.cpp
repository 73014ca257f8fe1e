#include "core/io/clock.h"

#include <atomic>
#include <csignal>
#include <ctime>
#include <thread>

namespace mewlink {
namespace {

std::atomic<bool> was_interrupted = false;

void note_interrupt(int /*signal*/) {
  was_interrupted = true;
}

void interrupt_on(int signal) {
  struct sigaction action = {};
  action.sa_handler = note_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

Duration time_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
}

}  // namespace

WallTime wall_time() {
  return std::chrono::system_clock::now();
}

ClockWatch::ClockWatch() : leads_(read_leads()) {}

ClockWatch::Leads ClockWatch::read_leads() {
  constexpr int most_tries = 5;
  for (int tries = 1;; ++tries) {
    const Duration steady = time_on(CLOCK_MONOTONIC);
    const Leads leads{time_on(CLOCK_REALTIME) - steady, time_on(CLOCK_BOOTTIME) - steady};
    const bool was_undisturbed = time_on(CLOCK_MONOTONIC) - steady < 1ms;
    if (was_undisturbed || tries == most_tries) {
      return leads;
    }
  }
}

ClockWatch::Jump ClockWatch::take_jump() {
  constexpr Duration least_jump = 10ms;
  const Leads now = read_leads();
  const Jump jump{now.wall - leads_.wall, now.since_boot - leads_.since_boot > least_jump};
  if (std::chrono::abs(jump.step) < least_jump && !jump.has_slept) {
    return {};
  }
  leads_ = now;
  return jump;
}

void Stopwatch::sleep_until(Instant time) const {
  std::this_thread::sleep_until(start_ + (time - time_zero));
}

void catch_interrupts() {
  interrupt_on(SIGTERM);
  interrupt_on(SIGINT);
  if (struct sigaction old = {};
      sigaction(SIGHUP, nullptr, &old) == 0 && old.sa_handler != SIG_IGN) {
    interrupt_on(SIGHUP);
  }
}

void catch_broken_pipes() {
  interrupt_on(SIGPIPE);
}

bool interrupted() {
  return was_interrupted;
}

}  // namespace mewlink
