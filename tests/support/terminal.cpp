#include "tests/support/terminal.h"

#include <cstdlib>
#include <iterator>
#include <sstream>

#include <asm/termbits.h>
#include <fcntl.h>
#include <sys/ioctl.h>

#include "core/text/error.h"

namespace mewlink::testing {
namespace {

termios2 settings_of(int descriptor) {
  termios2 settings{};
  if (ioctl(descriptor, TCGETS2, &settings) != 0) {
    fail("cannot read a pseudo-terminal's settings.");
  }
  return settings;
}

}  // namespace

FreshTerminal::FreshTerminal() : line_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
  std::array<char, 64> name{};
  if (unlockpt(line_.get()) != 0 || ptsname_r(line_.get(), name.data(), name.size()) != 0) {
    fail("cannot make a pseudo-terminal.");
  }
  path_ = name.data();
}

void FreshTerminal::send(std::string_view bytes) const {
  if (write(line_.get(), bytes.data(), bytes.size()) != std::ssize(bytes)) {
    fail("cannot write to a pseudo-terminal.");
  }
}

std::string FreshTerminal::transmitted() const {
  std::string bytes(4096, '\0');
  bytes.resize(std::max<ssize_t>(read(line_.get(), bytes.data(), bytes.size()), 0));
  return bytes;
}

int FreshTerminal::baud() const {
  return static_cast<int>(settings_of(line_.get()).c_ospeed);
}

std::string FreshTerminal::settings() const {
  const termios2 settings = settings_of(line_.get());
  return {reinterpret_cast<const char*>(&settings), sizeof settings};
}

Words Spy::environment() const {
  return {"LD_PRELOAD=" + program_path("tests/libmewlink_system_spy.so"),
          "MEWLINK_SPY=" + folder_ / ""};
}

Words Spy::calls() const {
  std::istringstream lines(contents_of(folder_ / "calls"));
  return {std::istream_iterator<std::string>(lines), {}};
}

void Spy::shift_clocks(std::chrono::seconds wall, std::chrono::seconds since_boot) const {
  std::filesystem::rename(
      folder_.write("next", fmt::format("{} {}", wall.count(), since_boot.count())),
      folder_ / "clocks");
}

}  // namespace mewlink::testing
