// A server that does not speak telnet puts every byte that it gets on the line. So a tap sends no
// telnet command before the server has proved that it will take it for one.

#include "core/io/port/serial_server.h"

#include <algorithm>
#include <utility>

#include "core/io/clock.h"
#include "core/io/port/sockets.h"
#include "core/line/telnet.h"

namespace mewlink {
namespace {

constexpr Duration usual_greeting_wait = 300ms;
constexpr Duration longest_answer_wait = 2s;

// A line's first three bytes pass for one request once in a million connections.
constexpr std::size_t negotiations_to_prove = 2;

class SerialServer final : public Port {
 public:
  SerialServer(const Endpoint& endpoint, const LineHints& chosen, Access access, const Warn& warn)
      : connection_(connect_to(endpoint)),
        is_named_(endpoint.kind == Endpoint::Kind::rfc2217),
        telnet_({is_named_ ? chosen : LineHints{}, is_named_ && access == Access::read_only}) {
    if (!is_named_ && access == Access::read_write) {
      return;  // Most commands need not wait to know.
    }
    const bool must_be_greeted = is_named_ && access == Access::read_only;
    await_greeting(must_be_greeted ? longest_answer_wait : usual_greeting_wait);
    if (is_named_ && !must_be_greeted && mode_ == Mode::unknown) {
      mode_ = Mode::telnet;
      may_answer_ = true;
    }
    if (may_answer_ && is_named_) {
      telnet_.open();
      connection_->write(telnet_.take_commands(), std::nullopt);
    }
    const Instant limit = clock_.now() + (is_named_ ? longest_answer_wait : usual_greeting_wait);
    while (may_answer_ && (is_named_ || telnet_.controls_port()) && !telnet_.line() &&
           take_until(limit)) {
    }
    warn_of_settings(endpoint, chosen, warn);
  }

  Reception read(Duration timeout) override {
    take(heard_.bytes.empty() && !heard_.closed ? timeout : 0s);
    return std::exchange(heard_, {});
  }

  void write(ByteView bytes, std::optional<Peer> peer) override {
    if (std::ranges::count(bytes, telnet::iac) > 0) {
      await_greeting(usual_greeting_wait);
    }
    connection_->write(mode_ == Mode::telnet ? ByteView(telnet::escaped(bytes)) : bytes, peer);
  }

  PortFacts facts() const override { return {telnet_.line()}; }

 private:
  enum class Mode { unknown, raw, telnet };

  void await_greeting(Duration since_connecting) {
    while (mode_ == Mode::unknown && take_until(time_zero + since_connecting)) {
    }
  }

  /// False once the time is up, or the connection closed.
  bool take_until(Instant limit) {
    take(limit - clock_.now());
    return clock_.now() < limit && !heard_.closed;
  }

  void take(Duration timeout) {
    const Reception fresh = connection_->read(timeout);
    heard_.closed = heard_.closed || fresh.closed;
    heard_.unconfirmed = fresh.unconfirmed;
    ByteView bytes = fresh.bytes;
    const bool is_opening = opening_.size() < negotiations_to_prove * telnet::negotiation_size;
    if (is_opening) {
      append(opening_, bytes);
    }
    if (mode_ == Mode::unknown) {
      if (telnet::may_become_negotiation(opening_)) {
        return;
      }
      mode_ = telnet::count_negotiations(opening_) > 0 ? Mode::telnet : Mode::raw;
      bytes = opening_;
    }
    append(heard_.bytes, mode_ == Mode::telnet ? ByteView(telnet_.decode(bytes)) : bytes);
    may_answer_ = may_answer_ ||
                  telnet::count_negotiations(opening_) >= (is_named_ ? 1 : negotiations_to_prove);
    if (const Bytes commands = may_answer_ || !is_opening ? telnet_.take_commands() : Bytes();
        may_answer_ && !commands.empty()) {
      connection_->write(commands, std::nullopt);
    }
  }

  void warn_of_settings(const Endpoint& endpoint, const LineHints& chosen, const Warn& warn) const {
    const std::optional<SerialSettings> line = telnet_.line();
    if (is_named_ && !may_answer_) {
      warn(
          fmt::format("{} did not open with telnet, so nothing was sent to it, and its port keeps "
                      "its own settings.",
                      endpoint.text));
    } else if (is_named_ && !line) {
      warn(fmt::format("{} did not tell its port's settings. It may not speak RFC 2217.",
                       endpoint.text));
    } else if (line && (chosen.baud.value_or(line->baud) != line->baud ||
                        chosen.format.value_or(line->format) != line->format)) {
      warn(fmt::format("the port of {} is at {}, which differs from the requested settings.{}",
                       endpoint.text, to_text(*line),
                       is_named_ ? "" : " Use rfc2217:// to set the port."));
    }
  }

  std::unique_ptr<Port> connection_;
  Stopwatch clock_;
  bool is_named_;  // As rfc2217://.
  telnet::Client telnet_;
  Mode mode_ = Mode::unknown;
  bool may_answer_ = false;
  Bytes opening_;
  Reception heard_;
};

}  // namespace

std::unique_ptr<Port> open_serial_server(const Endpoint& endpoint, const LineHints& chosen,
                                         Access access, const Warn& warn) {
  return std::make_unique<SerialServer>(endpoint, chosen, access, warn);
}

}  // namespace mewlink
