#include "core/io/port/port.h"

#include "core/io/port/serial_server.h"
#include "core/io/port/sockets.h"
#include "core/io/port/terminals.h"

namespace mewlink {
namespace {

std::unique_ptr<Port> open_for(Access access, const Endpoint& endpoint, const PortSetup& setup,
                               const Warn& warn) {
  if (endpoint.kind == Endpoint::Kind::new_pty) {
    return open_new_pty(endpoint.path);
  }
  if (!endpoint.is_network()) {
    return open_serial(endpoint.path, setup.line, access, warn);
  }
  const bool is_udp = endpoint.kind == Endpoint::Kind::udp;
  // Nobody knows to send to a tap that only listens, unless it has an address of its own.
  if ((endpoint.host.empty() && endpoint.kind != Endpoint::Kind::rfc2217) ||
      (is_udp && access == Access::read_only)) {
    return listen_on(endpoint);
  }
  if (is_udp) {
    return connect_to(endpoint);
  }
  return open_serial_server(endpoint, setup.chosen, access, warn);
}

}  // namespace

std::unique_ptr<Receiver> open_receiver(const Endpoint& endpoint, const PortSetup& setup,
                                        const Warn& warn) {
  return open_for(Access::read_only, endpoint, setup, warn);
}

std::unique_ptr<Port> open_server_port(const Endpoint& endpoint, const SerialSettings& settings,
                                       const Warn& warn) {
  if (endpoint.is_network() && endpoint.kind != Endpoint::Kind::rfc2217) {
    return listen_on(endpoint);
  }
  return open_port(endpoint, {settings, {settings.baud, settings.format}}, warn);
}

std::unique_ptr<Port> open_port(const Endpoint& endpoint, const PortSetup& setup,
                                const Warn& warn) {
  return open_for(Access::read_write, endpoint, setup, warn);
}

}  // namespace mewlink
