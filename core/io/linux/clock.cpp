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

ClockWatch::Leads ClockWatch::read_leads() {
  const Duration steady = time_on(CLOCK_MONOTONIC);
  return {time_on(CLOCK_REALTIME) - steady, time_on(CLOCK_BOOTTIME) - steady};
}

void Stopwatch::sleep_until(Instant time) const {
  std::this_thread::sleep_until(start_ + (time - time_zero));
}

std::unique_ptr<Wakefulness> stay_awake() {
  return nullptr;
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
