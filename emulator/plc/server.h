#pragma once

#include <deque>

#include "core/io/port/port.h"
#include "core/line/echo_filter.h"
#include "emulator/plc/responder.h"

namespace mewlink::emulator {

/// Lets real clients talk to an emulated PLC. Each has a conversation of its own.
class Server {
 public:
  /// With several `dialects`, whichever makes sense of a request answers it. `plc` must outlive
  /// the server.
  Server(std::unique_ptr<Port> port, Plc& plc, std::vector<PortSettings> dialects, Warn warn);

  /// The adapter hears itself, so an answer comes back and must not be taken for a request.
  void expect_echo() { has_echo_ = true; }

  /// Waits up to `patience` for a request, and sends what is due. A PLC without power ignores all.
  void serve(Instant now, Duration patience, bool has_power = true);

 private:
  struct Client {
    std::vector<std::unique_ptr<Responder>> responders;
    std::deque<std::pair<Instant, Bytes>> due;
  };

  Client& client_at(Peer peer);
  void watch_for_modbus_tcp(ByteView bytes);

  std::unique_ptr<Port> port_;
  Plc& plc_;
  std::vector<PortSettings> dialects_;
  Warn warn_;
  bool has_warned_ = false;
  std::map<Peer, Client> clients_;
  bool has_echo_ = false;
  EchoFilter echo_;
};

}  // namespace mewlink::emulator
