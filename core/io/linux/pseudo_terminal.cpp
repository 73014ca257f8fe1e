#include <cstdlib>
#include <filesystem>
#include <thread>

#include <fcntl.h>
#include <linux/major.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>

#include "core/io/linux/descriptor.h"
#include "core/io/port/terminals.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t pty_read_size = 4096;

// poll() does not wait while nobody has the other side open, so we look again after this long.
constexpr Duration vacancy_check = 5ms;

class PseudoTerminal final : public Port {
 public:
  explicit PseudoTerminal(const std::string& link)
      : link_(link), master_(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    std::array<char, 64> name{};
    if (master_.get() < 0 || unlockpt(master_.get()) != 0 ||
        ptsname_r(master_.get(), name.data(), name.size()) != 0) {
      fail("cannot make a pseudo-terminal: {}.", system_error_text());
    }
    slave_ = name.data();
    make_raw();
    make_link();
  }

  PseudoTerminal(const PseudoTerminal&) = delete;
  PseudoTerminal& operator=(const PseudoTerminal&) = delete;

  ~PseudoTerminal() override {
    std::error_code ignored;
    if (fs::read_symlink(link_, ignored) == slave_) {
      fs::remove(link_, ignored);
    }
  }

  Reception read(Duration timeout) override {
    Reception reception;
    const int events = wait_for(master_.get(), POLLIN, timeout);
    if ((events & POLLIN) != 0) {
      reception.bytes.resize(pty_read_size);
      const ssize_t size = ::read(master_.get(), reception.bytes.data(), pty_read_size);
      reception.bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    } else if ((events & POLLHUP) != 0) {
      std::this_thread::sleep_for(std::min(timeout, vacancy_check));
    }
    return reception;
  }

  void write(ByteView bytes, std::optional<Peer> /*peer*/) override {
    // Bytes written while nobody listens would greet the next listener as stale traffic.
    if (wait_for(master_.get(), POLLOUT, 0s) == POLLOUT) {
      [[maybe_unused]] const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
    }
  }

 private:
  /// Opening and closing the other side also makes poll() report that nobody is there.
  void make_raw() const {
    const Descriptor slave(open(slave_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    termios settings{};
    if (slave.get() < 0 || tcgetattr(slave.get(), &settings) != 0) {
      fail("cannot open {}: {}.", slave_.string(), system_error_text());
    }
    cfmakeraw(&settings);
    tcsetattr(slave.get(), TCSANOW, &settings);
  }

  /// Replaces a link that a killed mewlink left behind, and nothing else.
  void make_link() const {
    std::error_code error;
    if (fs::read_symlink(link_, error).parent_path() == slave_.parent_path()) {
      fs::remove(link_, error);
    }
    fs::create_symlink(slave_, link_, error);
    if (error) {
      fail("cannot link {} to a pseudo-terminal: {}.", link_.string(), error.message());
    }
  }

  fs::path link_;
  fs::path slave_;
  Descriptor master_;
};

}  // namespace

bool is_pseudo_terminal(const std::string& path) {
  struct stat status = {};
  return stat(path.c_str(), &status) == 0 && S_ISCHR(status.st_mode) &&
         major(status.st_rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
         major(status.st_rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

std::unique_ptr<Port> open_new_pty(const std::string& path) {
  return std::make_unique<PseudoTerminal>(path);
}

}  // namespace mewlink
