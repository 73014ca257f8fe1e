// The kernel's termios2 takes any baud rate. Its header cannot go with <termios.h>, so all is done
// by ioctl.

#include "core/io/linux/claimed_terminal.h"

#include <algorithm>
#include <cerrno>

#include <asm/termbits.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/ioctl.h>

namespace mewlink {
namespace {

constexpr double most_baud_error = 0.03;

/// Other programs can read back only the rates that have a name.
tcflag_t speed_flags(int baud) {
  constexpr auto speeds = std::to_array<std::pair<int, tcflag_t>>({{300, B300},
                                                                   {600, B600},
                                                                   {1200, B1200},
                                                                   {2400, B2400},
                                                                   {4800, B4800},
                                                                   {9600, B9600},
                                                                   {19200, B19200},
                                                                   {38400, B38400},
                                                                   {57600, B57600},
                                                                   {115200, B115200},
                                                                   {230400, B230400},
                                                                   {460800, B460800},
                                                                   {921600, B921600}});
  const auto* named = std::ranges::find(speeds, baud, &std::pair<int, tcflag_t>::first);
  return named != speeds.end() ? named->second : BOTHER;
}

tcflag_t format_flags(CharacterFormat format) {
  constexpr std::array<tcflag_t, 4> sizes = {CS5, CS6, CS7, CS8};
  tcflag_t flags = sizes[static_cast<std::size_t>(format.data_bits - 5)];
  flags |= format.parity != Parity::none ? PARENB : 0;
  flags |= format.parity == Parity::odd ? PARODD : 0;
  return flags | (format.stop_bits == 2 ? CSTOPB : 0);
}

[[noreturn]] void refuse_as_busy(const std::string& path) {
  fail(
      "{} is in use by another program, which has locked it. Two readers would each get half of "
      "the bytes.",
      path);
}

Descriptor open_locked(const std::string& path, Access access) {
  const int mode = access == Access::read_only ? O_RDONLY : O_RDWR;
  Descriptor device(open(path.c_str(), mode | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  if (device.get() < 0 && errno != EBUSY) {
    const char* remedy = errno == EACCES ? " On Debian, join the group 'dialout'." : "";
    fail("cannot open {}: {}.{}", path, system_error_text(), remedy);
  }
  int is_exclusive = 0;  // That does not keep root out.
  if (device.get() < 0 ||
      (ioctl(device.get(), TIOCGEXCL, &is_exclusive) == 0 && is_exclusive != 0) ||
      (flock(device.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)) {
    refuse_as_busy(path);
  }
  return device;
}

}  // namespace

ClaimedTerminal::ClaimedTerminal(std::string path, Access access)
    : path_(std::move(path)),
      is_real_(may_be_real_line({.path = path_})),
      lock_file_(path_, is_real_),
      old_settings_(std::make_unique<termios2>()),
      device_(open_locked(path_, access)) {
  if (ioctl(descriptor(), TCGETS2, old_settings_.get()) != 0) {
    fail("{} is not a serial device. To read a capture file, use analyze or decode.", path_);
  }
  // A fresh port echoes. Stopping that needs no word with the adapter, so it comes first.
  termios2 silent = *old_settings_;
  silent.c_lflag = silent.c_oflag = 0;
  silent.c_iflag = silent.c_iflag & (INPCK | PARMRK);
  ioctl(descriptor(), TCSETS2, &silent);
  ioctl(descriptor(), TCFLSH, TCOFLUSH);
  set_rts(false);
  if (is_real_) {
    ioctl(descriptor(), TIOCEXCL);  // On a pseudo-terminal this would outlive a killed program.
  }
}

ClaimedTerminal::~ClaimedTerminal() {
  ioctl(descriptor(), TIOCNXCL);
  ioctl(descriptor(), TCSETS2, old_settings_.get());
  set_rts(false);
  if (is_real_) {
    ioctl(descriptor(), TCFLSH, TCOFLUSH);  // The old settings may echo.
  }
}

void ClaimedTerminal::configure(const SerialSettings& settings) {
  // Starting from no flags leaves out echo and XON/XOFF, both of which would transmit. HUPCL lowers
  // RTS even if this program is killed.
  termios2 wanted{};
  wanted.c_iflag = INPCK | PARMRK;
  wanted.c_cflag =
      CREAD | CLOCAL | HUPCL | format_flags(settings.format) | speed_flags(settings.baud);
  wanted.c_cc[VMIN] = 1;
  wanted.c_ispeed = wanted.c_ospeed = settings.baud;
  termios2 got{};
  if (ioctl(descriptor(), TCSETS2, &wanted) != 0 || ioctl(descriptor(), TCGETS2, &got) != 0) {
    fail("cannot set {} to {}: {}.", path_, to_text(settings), system_error_text());
  }
  set_rts(false);  // Some drivers raise it with the first rate.
  if (!is_real_) {
    return;
  }
  // A driver does not refuse what its chip cannot do. It takes something else.
  if (std::abs(static_cast<double>(got.c_ospeed) / settings.baud - 1) > most_baud_error) {
    fail("{} cannot run at {} bit/s. Its driver set {} instead.", path_, settings.baud,
         got.c_ospeed);
  }
  if (((got.c_cflag ^ wanted.c_cflag) & (CSIZE | PARENB)) != 0) {
    fail("{} does not support the format {}.", path_, to_text(settings.format));
  }
  ioctl(descriptor(), TCFLSH, TCIFLUSH);
}

void ClaimedTerminal::set_rts(bool is_high) const {
  const int lines = TIOCM_RTS;
  ioctl(descriptor(), is_high ? TIOCMBIS : TIOCMBIC, &lines);
}

void ClaimedTerminal::drain() const {
  constexpr int without_a_break = 1;
  ioctl(descriptor(), TCSBRK, without_a_break);
}

}  // namespace mewlink
