#include "core/io/clock.h"

namespace mewlink {

ClockWatch::ClockWatch() : leads_(undisturbed_leads()) {}

ClockWatch::Leads ClockWatch::undisturbed_leads() {
  constexpr int most_tries = 5;
  for (int tries = 1;; ++tries) {
    const Stopwatch reading;
    const Leads leads = read_leads();
    if (reading.now() - time_zero < 1ms || tries == most_tries) {
      return leads;
    }
  }
}

ClockWatch::Jump ClockWatch::take_jump() {
  constexpr Duration least_jump = 10ms;
  constexpr Duration least_sleep = 200ms;  // Windows counts its time awake in coarse ticks.
  const Leads now = undisturbed_leads();
  const Jump jump{now.wall - leads_.wall, now.asleep - leads_.asleep > least_sleep};
  leads_.asleep = now.asleep;
  if (std::chrono::abs(jump.step) < least_jump && !jump.has_slept) {
    return {};
  }
  leads_ = now;
  return jump;
}

}  // namespace mewlink
