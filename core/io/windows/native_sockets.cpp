#include "core/io/port/native_sockets.h"

#include <algorithm>
#include <vector>

#include "core/io/windows/win32.h"

// It needs winsock2.h first.
#include <mstcpip.h>

namespace mewlink::native {
namespace {

constexpr std::chrono::milliseconds quiet_before_probes = 1s;
constexpr std::chrono::milliseconds between_probes = 500ms;
constexpr int probes = 10;  // Windows has no other number.

}  // namespace

bool wait_to_read(std::span<const Socket> sockets, Duration timeout) {
  std::vector<WSAPOLLFD> watched;
  for (const Socket socket : sockets) {
    watched.push_back({static_cast<SOCKET>(socket), POLLRDNORM, 0});
  }
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(std::max(timeout, 0ns));
  return WSAPoll(watched.data(), static_cast<ULONG>(watched.size()),
                 static_cast<int>(wait.count())) > 0;
}

void keep_alive(Socket socket) {
  tcp_keepalive times{1, quiet_before_probes.count(), between_probes.count()};
  DWORD size = 0;
  WSAIoctl(static_cast<SOCKET>(socket), SIO_KEEPALIVE_VALS, &times, sizeof times, nullptr, 0, &size,
           nullptr, nullptr);
}

/// Windows does not tell, but by then it would have ended the connection.
Duration since_sign_of_life(Socket /*socket*/) {
  return quiet_before_probes + probes * between_probes;
}

/// Here SO_REUSEADDR would let two servers share the port, and a restart does not need it.
void claim_port(Socket /*socket*/) {}

}  // namespace mewlink::native
