// Is preloaded into the program under test, for what a test cannot do to a real system or see on a
// pseudo-terminal. MEWLINK_SPY names a folder:
//   calls   gets a line for each change of RTS, of echo, and each flush of the output
//   clocks  may hold two numbers of seconds, to add to the wall clock and to the time since boot

#include <cstdarg>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>

#include <asm/termbits.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

std::string spy_file(const std::string& name) {
  const char* folder = std::getenv("MEWLINK_SPY");
  return std::string(folder != nullptr ? folder : "/nonexistent") + "/" + name;
}

void note(const char* call) {
  std::ofstream(spy_file("calls"), std::ios::app) << call << "\n";
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.

extern "C" int clock_gettime(clockid_t clock, timespec* time) noexcept {
  std::time_t wall = 0;
  std::time_t since_boot = 0;
  if (clock == CLOCK_REALTIME || clock == CLOCK_BOOTTIME) {
    std::ifstream(spy_file("clocks")) >> wall >> since_boot;
  }
  const auto result = static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  time->tv_sec += clock == CLOCK_REALTIME ? wall : since_boot;
  return result;
}

extern "C" int ioctl(int descriptor, unsigned long request, ...) noexcept {
  std::va_list arguments;
  va_start(arguments, request);
  const auto argument = va_arg(arguments, std::uintptr_t);
  va_end(arguments);
  const auto result = static_cast<int>(syscall(SYS_ioctl, descriptor, request, argument));
  if (request == TIOCMBIS || request == TIOCMBIC) {
    note(request == TIOCMBIS ? "rts-high" : "rts-low");
  } else if (request == TCFLSH && argument == TCOFLUSH) {
    note("discard-output");
  } else if (termios2 now{};
             request == TCSETS2 && syscall(SYS_ioctl, descriptor, TCGETS2, &now) == 0) {
    note((now.c_lflag & ECHO) != 0 ? "echo-on" : "echo-off");
  }
  return result;
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
