// A COM port. Only one program can have it open, and it has RTS low except while it sends.

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "core/io/clock.h"
#include "core/io/port/drivers.h"
#include "core/io/port/terminals.h"
#include "core/io/windows/com_ports.h"
#include "core/io/windows/win32.h"

namespace mewlink {
namespace {

constexpr DWORD queue_size = 1 << 16;
constexpr DWORD write_timeout_ms = 1000;
constexpr Duration longest_fine_latency = 2ms;

[[noreturn]] void refuse_as_busy(const std::string& name) {
  fail("{} is in use by another program, such as the PLC's programming tool. Close that first.",
       name);
}

/// It is for the driver to keep a second program out. This keeps out a second mewlink where it does
/// not.
win32::Handle claim(const std::string& name) {
  win32::Handle mark(CreateMutexW(nullptr, FALSE, win32::wide("mewlink-" + name).c_str()));
  if (GetLastError() == ERROR_ALREADY_EXISTS) {
    refuse_as_busy(name);
  }
  return mark;
}

win32::Handle open_com_port(const std::string& path, Access access) {
  const std::string name = win32::com_name(path);
  if (name.empty()) {
    fail("{} is not a serial port, such as COM3. To read a capture file, use analyze or decode.",
         path);
  }
  // From COM10 on, the name needs this prefix.
  const DWORD rights = GENERIC_READ | (access == Access::read_write ? GENERIC_WRITE : 0);
  win32::Handle port = win32::owned(CreateFileW(win32::wide(R"(\\.\)" + name).c_str(), rights, 0,
                                                nullptr, OPEN_EXISTING, 0, nullptr));
  const DWORD error = GetLastError();
  if (!port && (error == ERROR_ACCESS_DENIED || error == ERROR_SHARING_VIOLATION)) {
    refuse_as_busy(name);
  }
  if (!port) {
    std::vector<std::string> names;
    std::ranges::transform(win32::com_ports(), std::back_inserter(names), &win32::ComPort::name);
    fail("cannot open {}: {}. This computer has {}.", name, win32::error_text(error),
         names.empty() ? "no serial port" : listed(names));
  }
  return port;
}

class ComDevice final : public Port {
 public:
  ComDevice(const std::string& path, const SerialSettings& settings, Access access,
            const Warn& warn)
      : port_(open_com_port(path, access)), name_(win32::com_name(path)), claim_(claim(name_)) {
    set_rts(CLRRTS);
    if (GetCommState(port_.get(), &old_settings_) == 0) {
      fail("cannot read the settings of {}: {}.", name_, win32::error_text());
    }
    SetupComm(port_.get(), queue_size, queue_size);
    configure(settings);
    const std::vector<win32::ComPort> ports = win32::com_ports();
    if (const auto found = std::ranges::find(ports, name_, &win32::ComPort::name);
        found != ports.end()) {
      driver_ = found->driver;
      if (found->latency > longest_fine_latency) {
        warn(
            fmt::format("{} has a latency timer of {}, so times are coarse. In the Device Manager, "
                        "set it to 1 under Port Settings, Advanced.",
                        name_, to_text(*found->latency)));
      }
    }
  }

  ComDevice(const ComDevice&) = delete;
  ComDevice& operator=(const ComDevice&) = delete;

  /// The old settings come back, but for those that would transmit.
  ~ComDevice() override {
    finish_sending();
    old_settings_.fRtsControl = RTS_CONTROL_DISABLE;
    old_settings_.fInX = FALSE;
    SetCommState(port_.get(), &old_settings_);
  }

  void configure(const SerialSettings& settings) override {
    // No flags leaves out XON/XOFF, which would transmit, and the handshakes. DTR feeds some
    // converters.
    DCB wanted{.DCBlength = sizeof wanted, .BaudRate = static_cast<DWORD>(settings.baud)};
    wanted.fBinary = TRUE;
    wanted.fParity = settings.format.parity != Parity::none ? TRUE : FALSE;
    wanted.fDtrControl = DTR_CONTROL_ENABLE;
    wanted.fRtsControl = RTS_CONTROL_DISABLE;
    wanted.ByteSize = static_cast<BYTE>(settings.format.data_bits);
    wanted.Parity = settings.format.parity == Parity::odd ? ODDPARITY : EVENPARITY;
    wanted.Parity = settings.format.parity == Parity::none ? NOPARITY : wanted.Parity;
    wanted.StopBits = settings.format.stop_bits == 2 ? TWOSTOPBITS : ONESTOPBIT;
    wanted.XonChar = '\x11';  // Windows refuses the two if they are equal.
    wanted.XoffChar = '\x13';
    // A pseudo-terminal under Wine has no parity, and refuses settings that change nothing else.
    DCB other = wanted;
    other.StopBits = wanted.StopBits == ONESTOPBIT ? TWOSTOPBITS : ONESTOPBIT;
    if (SetCommState(port_.get(), &wanted) == 0 &&
        (SetCommState(port_.get(), &other) == 0 || SetCommState(port_.get(), &wanted) == 0)) {
      fail("cannot set {} to {}: {}.", name_, to_text(settings), win32::error_text());
    }
    set_rts(CLRRTS);
    settings_ = settings;
    PurgeComm(port_.get(), PURGE_RXCLEAR);
    take_errors();
    errors_ = {};
  }

  PortFacts facts() const override {
    PortFacts facts = facts_of_driver(driver_);
    facts.line = settings_;
    return facts;
  }

  Reception read(Duration timeout) override {
    if (timeout > 0s || clock_.now() >= sent_by_) {
      finish_sending();
    }
    // A wait ends with the first byte. The rest is read after the errors, so that those are of
    // these bytes.
    Reception reception;
    const bool has_waited = read_into(reception.bytes, 1, timeout);
    const std::optional<DWORD> waiting = take_errors();
    reception.closed =
        !has_waited || !waiting || (*waiting > 0 && !read_into(reception.bytes, *waiting, 0s));
    mark_all(errors_, reception);
    return reception;
  }

  void write(ByteView bytes, std::optional<Peer> /*peer*/) override {
    if (!sent_by_) {
      set_rts(SETRTS);
    }
    sent_by_ =
        std::max(sent_by_.value_or(time_zero), clock_.now()) + settings_.send_time(bytes.size());
    set_timeout(timeout_.value_or(0ms));
    DWORD done = 0;
    if (WriteFile(port_.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &done, nullptr) ==
        0) {
      fail("cannot write to {}: {}.", name_, win32::error_text());
    }
    if (done < bytes.size()) {
      fail("cannot write to {}: it took only {} of {} bytes.", name_, done, bytes.size());
    }
  }

 private:
  /// Windows' own USB driver, usbser.sys, passes on RTS only together with DTR.
  void set_rts(DWORD change) {
    EscapeCommFunction(port_.get(), change);
    EscapeCommFunction(port_.get(), SETDTR);
  }

  void set_timeout(std::chrono::milliseconds timeout) {
    constexpr DWORD slowest_byte_ms = 40;
    if (std::exchange(timeout_, timeout) != timeout) {
      COMMTIMEOUTS times{MAXDWORD, timeout > 0ms ? MAXDWORD : 0,
                         static_cast<DWORD>(timeout.count()), slowest_byte_ms, write_timeout_ms};
      SetCommTimeouts(port_.get(), &times);
    }
  }

  /// Returns false if the port is gone.
  bool read_into(Bytes& bytes, DWORD most, Duration timeout) {
    set_timeout(std::chrono::ceil<std::chrono::milliseconds>(std::max(timeout, 0ns)));
    const std::size_t held = bytes.size();
    DWORD done = 0;
    bytes.resize(held + most);
    const bool is_there = ReadFile(port_.get(), &bytes[held], most, &done, nullptr) != 0;
    bytes.resize(held + done);
    return is_there;
  }

  /// Returns how many bytes are waiting, or nothing if the port is gone.
  std::optional<DWORD> take_errors() {
    DWORD flags = 0;
    COMSTAT state{};
    if (ClearCommError(port_.get(), &flags, &state) == 0) {
      return std::nullopt;
    }
    errors_.parity = errors_.parity || (flags & CE_RXPARITY) != 0;
    errors_.framing = errors_.framing || (flags & CE_FRAME) != 0;
    errors_.line_break = errors_.line_break || (flags & CE_BREAK) != 0;
    errors_.overrun = errors_.overrun || (flags & (CE_OVERRUN | CE_RXOVER)) != 0;
    return state.cbInQue;
  }

  /// A write is done once a USB adapter has the bytes, so their time on the wire is waited for too.
  void finish_sending() {
    if (const std::optional<Instant> end = std::exchange(sent_by_, std::nullopt)) {
      FlushFileBuffers(port_.get());
      clock_.sleep_until(*end);
      set_rts(CLRRTS);
    }
  }

  win32::Handle port_;
  std::string name_;
  win32::Handle claim_;
  std::string driver_;
  DCB old_settings_{.DCBlength = sizeof(DCB)};
  SerialSettings settings_;
  std::optional<std::chrono::milliseconds> timeout_;
  LineErrors errors_;
  Stopwatch clock_;
  std::optional<Instant> sent_by_;  // While RTS is high.
};

}  // namespace

std::unique_ptr<Port> open_serial(const std::string& path, const SerialSettings& settings,
                                  Access access, const Warn& warn) {
  return std::make_unique<ComDevice>(path, settings, access, warn);
}

bool is_pseudo_terminal(const std::string& /*path*/) {
  return false;
}

std::unique_ptr<Port> open_new_pty(const std::string& /*path*/) {
  fail(
      "Windows has no pseudo-terminals. Use tcp://:9094 here, and tcp://127.0.0.1:9094 in the "
      "program that connects to it.");
}

}  // namespace mewlink
