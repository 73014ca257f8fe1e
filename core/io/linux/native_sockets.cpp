#include "core/io/port/native_sockets.h"

#include <algorithm>
#include <vector>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include "core/io/linux/descriptor.h"

namespace mewlink::native {
namespace {

void set_option(Socket socket, int level, int option, int value) {
  setsockopt(static_cast<int>(socket), level, option, &value, sizeof value);
}

}  // namespace

bool wait_to_read(std::span<const Socket> sockets, Duration timeout) {
  std::vector<pollfd> watched;
  for (const Socket socket : sockets) {
    watched.push_back({static_cast<int>(socket), POLLIN, 0});
  }
  wait_for_any(watched, timeout);
  return std::ranges::any_of(watched, [](const pollfd& one) { return one.revents != 0; });
}

void keep_alive(Socket socket) {
  set_option(socket, SOL_SOCKET, SO_KEEPALIVE, 1);
  for (const auto& [option, value] :
       {std::pair(TCP_KEEPIDLE, 1), {TCP_KEEPINTVL, 1}, {TCP_KEEPCNT, 5}}) {
    set_option(socket, IPPROTO_TCP, option, value);
  }
}

Duration since_sign_of_life(Socket socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  getsockopt(static_cast<int>(socket), IPPROTO_TCP, TCP_INFO, &info, &size);
  return std::chrono::milliseconds(std::min(info.tcpi_last_ack_recv, info.tcpi_last_data_recv));
}

void claim_port(Socket socket) {
  set_option(socket, SOL_SOCKET, SO_REUSEADDR, 1);
}

}  // namespace mewlink::native
