#include "core/io/port/endpoint.h"

#include <algorithm>

#include "core/io/port/terminals.h"
#include "core/text/error.h"
#include "core/text/names.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

constexpr auto schemes = std::to_array<Named<Endpoint::Kind>>({{Endpoint::Kind::tcp, "tcp"},
                                                               {Endpoint::Kind::rfc2217, "rfc2217"},
                                                               {Endpoint::Kind::udp, "udp"}});

void read_address(std::string_view address, Endpoint& endpoint) {
  const std::size_t colon = address.rfind(':');
  const bool has_host = colon != std::string_view::npos;
  const std::int64_t port =
      parse_integer(has_host ? address.substr(colon + 1) : address).value_or(0);
  if (port < 1 || port > 0xFFFF) {
    fail("'{}' needs a port from 1 to 65535, as in tcp://192.168.1.5:9094.", endpoint.text);
  }
  std::string_view host = has_host ? address.substr(0, colon) : "";
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  endpoint.host = host;
  endpoint.port = static_cast<std::uint16_t>(port);
}

bool is_loopback(const std::string& host) {
  const std::vector<std::string_view> parts = split(host, '.');
  const auto is_octet = [](std::string_view part) {
    return part.size() <= 3 && part.find_first_not_of("0123456789") == std::string_view::npos &&
           parse_integer(part).value_or(0x100) <= 0xFF;
  };
  return host.empty() || host == "localhost" || host == "::1" ||
         (parts.size() == 4 && parts[0] == "127" && std::ranges::all_of(parts, is_octet));
}

}  // namespace

Endpoint parse_endpoint(const std::string& text) {
  const std::string lower = lower_case(text);
  Endpoint endpoint{.text = text, .path = text};
  const std::size_t scheme_end = lower.find("://");
  if (const std::optional<Endpoint::Kind> kind = value_named(schemes, lower.substr(0, scheme_end));
      kind && scheme_end != std::string::npos) {
    endpoint.kind = *kind;
    read_address(std::string_view(text).substr(scheme_end + 3), endpoint);
  } else if (lower.starts_with("pty:")) {
    endpoint.kind = Endpoint::Kind::new_pty;
    endpoint.path = text.substr(text.find(':') + 1);
  }
  const bool unknown_scheme = !endpoint.is_network() && text.find("://") != std::string::npos;
  if (endpoint.path.empty() || unknown_scheme) {
    fail(
        "'{}' is not an endpoint. Use a serial device, tcp://HOST:PORT, rfc2217://HOST:PORT, "
        "udp://HOST:PORT or pty:PATH.",
        text);
  }
  return endpoint;
}

bool may_be_real_line(const Endpoint& endpoint) {
  if (endpoint.is_network()) {
    return !is_loopback(endpoint.host);
  }
  return endpoint.kind == Endpoint::Kind::device && !is_pseudo_terminal(endpoint.path);
}

}  // namespace mewlink
