#include "core/io/port/sockets.h"

#include <algorithm>
#include <map>
#include <utility>

#include <boost/asio/connect.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>

#include "core/io/port/native_sockets.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using asio::ip::udp;
using boost::system::error_code;

constexpr std::size_t socket_read_size = 32768;
constexpr std::size_t most_clients = 64;
constexpr Duration connect_timeout = 5s;

template <typename Transport>
auto resolve(asio::io_context& context, const Endpoint& endpoint) {
  const std::string host = endpoint.host.empty() ? "127.0.0.1" : endpoint.host;
  return typename Transport::resolver(context).resolve(host, std::to_string(endpoint.port));
}

native::Socket native_of(auto& socket) {
  return static_cast<native::Socket>(static_cast<std::intptr_t>(socket.native_handle()));
}

bool has_news(auto& socket, Duration timeout) {
  return native::wait_to_read(std::array{native_of(socket)}, timeout);
}

/// Returns false if the connection has ended.
bool read_from(tcp::socket& socket, Bytes& bytes) {
  error_code error;
  bytes.resize(socket_read_size);
  bytes.resize(socket.read_some(asio::buffer(bytes), error));
  return !error || error == asio::error::would_block;
}

/// A peer that has stopped reading loses bytes. It does not hold us up.
void write_to(tcp::socket& socket, ByteView bytes) {
  error_code ignored;
  socket.write_some(asio::buffer(bytes.data(), bytes.size()), ignored);
}

void prepare(tcp::socket& socket) {
  error_code ignored;
  socket.non_blocking(true, ignored);
  socket.set_option(tcp::no_delay(true), ignored);
  native::keep_alive(native_of(socket));
}

class TcpClient final : public Port {
 public:
  explicit TcpClient(const Endpoint& endpoint) {
    error_code result = asio::error::timed_out;
    asio::async_connect(
        socket_, resolve<tcp>(context_, endpoint),
        [&result](const error_code& error, const tcp::endpoint&) { result = error; });
    context_.run_for(connect_timeout);
    if (result) {
      throw boost::system::system_error(result);
    }
    prepare(socket_);
  }

  Reception read(Duration timeout) override {
    Reception reception;
    if (has_news(socket_, timeout)) {
      reception.closed = !read_from(socket_, reception.bytes);
    } else {
      reception.unconfirmed = native::since_sign_of_life(native_of(socket_));
    }
    return reception;
  }

  void write(ByteView bytes, std::optional<Peer> /*peer*/) override { write_to(socket_, bytes); }

 private:
  asio::io_context context_;
  tcp::socket socket_{context_};
};

class TcpServer final : public Port {
 public:
  explicit TcpServer(const Endpoint& endpoint) {
    const tcp::endpoint address = *resolve<tcp>(context_, endpoint).begin();
    acceptor_.open(address.protocol());
    native::claim_port(native_of(acceptor_));
    acceptor_.bind(address);
    acceptor_.listen();
    acceptor_.non_blocking(true);
  }

  Reception read(Duration timeout) override {
    std::vector<native::Socket> watched{native_of(acceptor_)};
    for (auto& [peer, socket] : clients_) {
      watched.push_back(native_of(socket));
    }
    native::wait_to_read(watched, timeout);
    accept_waiting();
    // Clients take turns, so that a busy one cannot shut out the others.
    for (std::size_t tried = 0; tried < clients_.size(); ++tried) {
      const auto next = clients_.upper_bound(last_read_);
      auto& [peer, socket] = next != clients_.end() ? *next : *clients_.begin();
      last_read_ = peer;
      Reception reception{.peer = peer};
      reception.peer_left = !read_from(socket, reception.bytes);
      if (reception.peer_left) {
        clients_.erase(last_read_);
      }
      if (reception.peer_left || !reception.bytes.empty()) {
        return reception;
      }
    }
    return {.unconfirmed = clients_.size() == 1
                               ? native::since_sign_of_life(native_of(clients_.begin()->second))
                               : 0ns};
  }

  void write(ByteView bytes, std::optional<Peer> peer) override {
    for (auto& [client, socket] : clients_) {
      if (peer.value_or(client) == client) {
        write_to(socket, bytes);
      }
    }
  }

 private:
  void accept_waiting() {
    error_code error;
    tcp::socket socket = acceptor_.accept(error);
    if (!error && clients_.size() < most_clients) {
      prepare(socket);
      clients_.emplace(Peer{++accepted_}, std::move(socket));
    }
  }

  asio::io_context context_;
  tcp::acceptor acceptor_{context_};
  std::map<Peer, tcp::socket> clients_;
  int accepted_ = 0;
  Peer last_read_{};
};

class UdpPort final : public Port {
 public:
  UdpPort(const Endpoint& endpoint, bool listens) : listens_(listens) {
    const udp::endpoint address = *resolve<udp>(context_, endpoint).begin();
    socket_.open(address.protocol());
    socket_.non_blocking(true);
    if (listens) {
      socket_.bind(address);
    } else {
      socket_.set_option(asio::socket_base::broadcast(true));
      peers_[Peer{}] = address;
    }
  }

  Reception read(Duration timeout) override {
    Reception reception;
    if (has_news(socket_, timeout)) {
      udp::endpoint sender;
      error_code error;
      reception.bytes.resize(socket_read_size);
      reception.bytes.resize(socket_.receive_from(asio::buffer(reception.bytes), sender, 0, error));
      reception.peer = listens_ && !error ? peer_at(sender) : Peer{};
    }
    return reception;
  }

  void write(ByteView bytes, std::optional<Peer> peer) override {
    for (const auto& [known, address] : peers_) {
      if (peer.value_or(known) == known) {
        error_code ignored;
        socket_.send_to(asio::buffer(bytes.data(), bytes.size()), address, 0, ignored);
      }
    }
  }

 private:
  Peer peer_at(const udp::endpoint& sender) {
    for (const auto& [peer, address] : peers_) {
      if (address == sender) {
        return peer;
      }
    }
    if (peers_.size() == most_clients) {
      peers_.erase(peers_.begin());
    }
    return peers_.emplace(Peer{++senders_}, sender).first->first;
  }

  asio::io_context context_;
  udp::socket socket_{context_};
  bool listens_;
  std::map<Peer, udp::endpoint> peers_;
  int senders_ = 0;
};

template <typename TcpPort>
std::unique_ptr<Port> open_socket(const Endpoint& endpoint, bool listens) {
  try {
    if (endpoint.kind == Endpoint::Kind::udp) {
      return std::make_unique<UdpPort>(endpoint, listens);
    }
    return std::make_unique<TcpPort>(endpoint);
  } catch (const boost::system::system_error& error) {
    fail("cannot {} {}: {}.", listens ? "listen on" : "connect to", endpoint.text,
         error.code().message());
  }
}

}  // namespace

std::unique_ptr<Port> connect_to(const Endpoint& endpoint) {
  return open_socket<TcpClient>(endpoint, false);
}

std::unique_ptr<Port> listen_on(const Endpoint& endpoint) {
  return open_socket<TcpServer>(endpoint, true);
}

}  // namespace mewlink
