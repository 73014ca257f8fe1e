#include <algorithm>
#include <cerrno>

#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "core/io/clock.h"
#include "core/io/linux/adapter.h"
#include "core/io/linux/claimed_terminal.h"
#include "core/io/port/error_marks.h"
#include "core/io/port/terminals.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr std::size_t read_size = 16384;
constexpr Duration write_timeout = 1s;

class SerialDevice final : public Port {
 public:
  SerialDevice(std::string path, const SerialSettings& settings, Access access, const Warn& warn)
      : terminal_(std::move(path), access) {
    configure(settings);
    if (terminal_.is_real() && !ask_for_low_latency()) {
      warn(fmt::format("{} refused low-latency mode, so times may be coarse.", terminal_.path()));
    }
  }

  SerialDevice(const SerialDevice&) = delete;
  SerialDevice& operator=(const SerialDevice&) = delete;

  ~SerialDevice() override {
    finish_sending();
    if (old_flags_) {
      ioctl(terminal_.descriptor(), TIOCSSERIAL, &*old_flags_);
    }
  }

  void configure(const SerialSettings& settings) override {
    terminal_.configure(settings);
    settings_ = settings;
    counts_ = error_counts();
  }

  PortFacts facts() const override {
    PortFacts facts;
    if (struct stat status = {};
        terminal_.is_real() && fstat(terminal_.descriptor(), &status) == 0) {
      facts = adapter_facts(
          fmt::format("/sys/dev/char/{}:{}", major(status.st_rdev), minor(status.st_rdev)));
    }
    constexpr std::size_t terminal_buffer = 4095;
    facts.line = settings_;
    facts.silent_limit = terminal_buffer;
    return facts;
  }

  Reception read(Duration timeout) override {
    if (timeout > 0s || clock_.now() >= sent_by_) {
      finish_sending();
    }
    Reception reception;
    if (wait_for(terminal_.descriptor(), POLLIN, timeout) == 0) {
      return reception;
    }
    const ssize_t size = ::read(terminal_.descriptor(), buffer_.data(), buffer_.size());
    if (size <= 0) {
      reception.closed = size == 0 || (errno != EAGAIN && errno != EINTR);
      return reception;
    }
    // The driver's counters tell which kinds of error the marks in this read stand for.
    const serial_icounter_struct before = std::exchange(counts_, error_counts());
    const bool mostly_framing = counts_.frame - before.frame > counts_.parity - before.parity;
    const ErrorMark error = mostly_framing || settings_.format.parity == Parity::none
                                ? ErrorMark::framing_error
                                : ErrorMark::parity_error;
    const bool no_break = counts_.brk == before.brk && counts_.rx != 0;
    marks_.decode(ByteView(buffer_).first(static_cast<std::size_t>(size)), error,
                  no_break ? error : ErrorMark::line_break, reception);
    reception.overflowed =
        counts_.overrun != before.overrun || counts_.buf_overrun != before.buf_overrun;
    return reception;
  }

  void write(ByteView bytes, std::optional<Peer> /*peer*/) override {
    if (!sent_by_) {
      terminal_.set_rts(true);
    }
    sent_by_ =
        std::max(sent_by_.value_or(time_zero), clock_.now()) + settings_.send_time(bytes.size());
    while (!bytes.empty()) {
      const ssize_t size = ::write(terminal_.descriptor(), bytes.data(), bytes.size());
      if (size >= 0) {
        bytes = bytes.subspan(static_cast<std::size_t>(size));
      } else if (errno != EAGAIN && errno != EINTR) {
        fail("cannot write to {}: {}.", terminal_.path(), system_error_text());
      } else if (wait_for(terminal_.descriptor(), POLLOUT,
                          terminal_.is_real() ? write_timeout : 0s) == 0) {
        return;
      }
    }
  }

 private:
  void finish_sending() {
    if (std::exchange(sent_by_, std::nullopt)) {
      terminal_.drain();
      terminal_.set_rts(false);
    }
  }

  /// All zero where the driver keeps none.
  serial_icounter_struct error_counts() const {
    serial_icounter_struct counts{};
    if (terminal_.is_real()) {
      ioctl(terminal_.descriptor(), TIOCGICOUNT, &counts);
    }
    return counts;
  }

  bool ask_for_low_latency() {
    serial_struct serial{};
    if (ioctl(terminal_.descriptor(), TIOCGSERIAL, &serial) != 0) {
      return false;
    }
    old_flags_ = serial;
    serial.flags |= static_cast<int>(ASYNC_LOW_LATENCY);
    return ioctl(terminal_.descriptor(), TIOCSSERIAL, &serial) == 0;
  }

  ClaimedTerminal terminal_;
  SerialSettings settings_;
  std::optional<serial_struct> old_flags_;
  Stopwatch clock_;
  std::optional<Instant> sent_by_;  // While RTS is high.
  serial_icounter_struct counts_{};
  ErrorMarkDecoder marks_;
  Bytes buffer_ = Bytes(read_size);
};

}  // namespace

std::unique_ptr<Port> open_serial(const std::string& path, const SerialSettings& settings,
                                  Access access, const Warn& warn) {
  return std::make_unique<SerialDevice>(path, settings, access, warn);
}

}  // namespace mewlink
