// The steady clock is the performance counter, which goes on while the computer sleeps.

#include "core/io/clock.h"

#include <atomic>
#include <future>
#include <thread>

#include "core/io/windows/win32.h"

namespace mewlink {
namespace {

using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;

std::atomic<bool> was_interrupted = false;

/// After a console is closed or at a shutdown, the program ends as soon as its handler returns, and
/// after 5 s at the latest.
constexpr DWORD time_to_finish_ms = 4500;

BOOL WINAPI note_interrupt(DWORD event) {
  was_interrupted = true;
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
    Sleep(time_to_finish_ms);
  }
  return TRUE;
}

LRESULT CALLBACK note_shutdown(HWND window, UINT message, WPARAM is_certain, LPARAM detail) {
  if (message == WM_ENDSESSION && is_certain != FALSE) {
    was_interrupted = true;
    Sleep(time_to_finish_ms);
  }
  return DefWindowProcW(window, message, is_certain, detail);
}

/// A program that has loaded user32.dll is told of a shutdown only through a window.
void wait_for_shutdown(std::promise<void> ready) {
  const WNDCLASSW kind{.lpfnWndProc = note_shutdown,
                       .hInstance = GetModuleHandleW(nullptr),
                       .lpszClassName = L"mewlink-shutdown"};
  const bool has_window = RegisterClassW(&kind) != 0 &&
                          CreateWindowExW(0, kind.lpszClassName, L"", 0, 0, 0, 0, 0, nullptr,
                                          nullptr, kind.hInstance, nullptr) != nullptr;
  ready.set_value();
  if (has_window) {
    for (MSG message{}; GetMessageW(&message, nullptr, 0, 0) > 0;) {
      DispatchMessageW(&message);
    }
  }
}

/// Unlike SetThreadExecutionState, it does not end with the thread that made it.
class PowerRequest final : public Wakefulness {
 public:
  PowerRequest() {
    std::wstring why = L"mewlink is recording a line.";
    REASON_CONTEXT reason{.Version = POWER_REQUEST_CONTEXT_VERSION,
                          .Flags = POWER_REQUEST_CONTEXT_SIMPLE_STRING};
    reason.Reason.SimpleReasonString = why.data();
    request_ = win32::owned(PowerCreateRequest(&reason));
    // A laptop with Modern Standby goes to sleep when its display goes off.
    for (const auto kind : {PowerRequestSystemRequired, PowerRequestDisplayRequired}) {
      PowerSetRequest(request_.get(), kind);
    }
  }

 private:
  win32::Handle request_;
};

}  // namespace

WallTime wall_time() {
  constexpr std::chrono::sys_days epoch = std::chrono::year(1601) / 1 / 1;
  FILETIME time{};
  GetSystemTimePreciseAsFileTime(&time);
  return epoch + Ticks(std::int64_t{time.dwHighDateTime} << 32 | time.dwLowDateTime);
}

ClockWatch::Leads ClockWatch::read_leads() {
  const Duration steady = std::chrono::steady_clock::now().time_since_epoch();
  ULONGLONG awake = 0;
  QueryUnbiasedInterruptTime(&awake);
  return {wall_time().time_since_epoch() - steady,
          steady - Ticks(static_cast<std::int64_t>(awake))};
}

void Stopwatch::sleep_until(Instant time) const {
  constexpr DWORD high_resolution =
      2;  // CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, from Windows 10 1803.
  if (time <= now()) {
    return;
  }
  const win32::Handle timer(
      CreateWaitableTimerExW(nullptr, nullptr, high_resolution, TIMER_ALL_ACCESS));
  for (Duration left = time - now(); left > 0ns; left = time - now()) {
    const LARGE_INTEGER from_now{.QuadPart = -std::chrono::ceil<Ticks>(left).count()};
    if (timer && SetWaitableTimer(timer.get(), &from_now, 0, nullptr, nullptr, FALSE) != 0) {
      WaitForSingleObject(timer.get(), INFINITE);
    } else {
      Sleep(static_cast<DWORD>(std::chrono::ceil<std::chrono::milliseconds>(left).count()));
    }
  }
}

std::unique_ptr<Wakefulness> stay_awake() {
  return std::make_unique<PowerRequest>();
}

void catch_interrupts() {
  SetConsoleCtrlHandler(note_interrupt, TRUE);
  // Under Wine, two threads that each make their first window at once may block each other.
  std::promise<void> ready;
  const std::future<void> window = ready.get_future();
  std::thread(wait_for_shutdown, std::move(ready)).detach();
  window.wait();
}

void catch_broken_pipes() {}  // Here a write to one only fails.

bool interrupted() {
  return was_interrupted;
}

}  // namespace mewlink
