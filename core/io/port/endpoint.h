#pragma once

#include <cstdint>
#include <string>

namespace mewlink {

/// Where a line is: a serial device, tcp://, rfc2217:// or udp://HOST:PORT, or pty:PATH.
struct Endpoint {
  enum class Kind { device, new_pty, tcp, rfc2217, udp };

  Kind kind = Kind::device;
  std::string text;  ///< As the user wrote it.
  std::string path;
  std::string host;  ///< Empty for "listen on loopback".
  std::uint16_t port = 0;

  bool is_network() const { return kind != Kind::device && kind != Kind::new_pty; }
};

Endpoint parse_endpoint(const std::string& text);

/// Whether what is written to the endpoint could reach real equipment. Only pseudo-terminals and
/// loopback addresses are known not to.
bool may_be_real_line(const Endpoint& endpoint);

}  // namespace mewlink
