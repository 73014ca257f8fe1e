#pragma once

#include "core/io/clock.h"
#include "core/io/port/port.h"
#include "core/line/echo_filter.h"
#include "core/protocols/conversation.h"

namespace mewlink {

/// Asks real equipment, one request at a time.
class Master {
 public:
  struct Settings {
    Variant variant;
    SerialSettings line;
    Duration timeout = 1s;  ///< For an answer to begin, and between its bytes.
    bool has_echo = false;  ///< The adapter is known to hear itself.
  };

  Master(std::unique_ptr<Port> port, const Settings& settings);

  const Dialect& dialect() const { return *dialect_; }
  const Settings& settings() const { return settings_; }

  /// Sends it again, up to `retries` times, if no answer comes or a damaged one.
  Answer ask(const Message& request, int retries);

  /// From now on Ctrl-C ends a wait with an error, so that the port gets its settings back.
  void stop_at_interrupt() {
    catch_interrupts();
    stops_at_interrupt_ = true;
  }

  /// `listener` is given every byte that is sent or received.
  void on_traffic(std::function<void(const Chunk&)> listener) { listener_ = std::move(listener); }

 private:
  Answer ask_once(const Message& request);
  /// Until the conversation is over or has something to say, or the time is up.
  void listen(Conversation& conversation, Duration patience);
  Reception receive(Duration timeout);

  std::unique_ptr<Port> port_;
  Settings settings_;
  std::shared_ptr<const Dialect> dialect_;
  Stopwatch clock_;
  Instant quiet_until_;
  bool stops_at_interrupt_ = false;
  EchoFilter echo_;
  Bytes heard_;  // Since the last frame that was sent.
  std::function<void(const Chunk&)> listener_ = [](const Chunk& /*chunk*/) {};
};

}  // namespace mewlink
