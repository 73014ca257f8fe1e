#include "emulator/plc/server.h"

#include <algorithm>

#include "core/protocols/catalog/catalog.h"
#include "core/protocols/check_code.h"
#include "core/text/error.h"

namespace mewlink::emulator {
namespace {

// More than a port admits at once. UDP clients never say that they have left.
constexpr std::size_t clients_remembered = 128;
constexpr std::size_t most_replies_waiting = 4096;

/// Its header has two zeros and the length of the rest, and there is no CRC.
bool is_modbus_tcp(ByteView bytes) {
  constexpr std::size_t header_size = 6;
  return bytes.size() > header_size + 2 && bytes[2] == 0 && bytes[3] == 0 && bytes[4] == 0 &&
         bytes[5] == bytes.size() - header_size && check_code(CheckMethod::crc_modbus, bytes) != 0;
}

}  // namespace

Server::Server(std::unique_ptr<Port> port, Plc& plc, std::vector<PortSettings> dialects, Warn warn)
    : port_(std::move(port)), plc_(plc), dialects_(std::move(dialects)), warn_(std::move(warn)) {}

Server::Client& Server::client_at(Peer peer) {
  if (!clients_.contains(peer) && clients_.size() == clients_remembered) {
    clients_.erase(clients_.begin());
  }
  Client& client = clients_[peer];
  for (std::size_t i = client.responders.size(); i < dialects_.size(); ++i) {
    client.responders.push_back(make_responder(plc_, dialects_[i]));
  }
  return client;
}

void Server::watch_for_modbus_tcp(ByteView bytes) {
  if (!has_warned_ && is_modbus_tcp(bytes)) {
    has_warned_ = true;
    const Protocol served = dialects_.back().variant.protocol;
    warn_(served == Protocol::modbus
              ? "a client speaks Modbus TCP, but this port is Modbus RTU, with a CRC and no "
                "header. Set the client to RTU over TCP."
              : fmt::format("a client speaks Modbus TCP, but this port is {}. With --protocol "
                            "modbus it is Modbus RTU, for a client set to RTU over TCP.",
                            row_of(protocols, served).title));
  }
}

void Server::serve(Instant now, Duration patience, bool has_power) {
  const Reception heard = port_->read(patience);
  if (heard.closed) {
    fail("the port was closed or unplugged.");
  }
  if (const Bytes bytes = echo_.pass(heard.bytes); !bytes.empty() && has_power) {
    watch_for_modbus_tcp(bytes);
    const bool damaged =
        std::ranges::count(heard.marks, ErrorMark::none) != std::ssize(heard.marks);
    for (const std::unique_ptr<Responder>& responder : client_at(heard.peer).responders) {
      responder->hear(bytes, damaged, now);
    }
  }
  for (auto& [peer, client] : clients_) {
    for (const std::unique_ptr<Responder>& responder : client.responders) {
      responder->tick(now);
      for (Reply& reply : responder->take_replies()) {
        // The request may have come at the very end of the wait.
        const Instant time = reply.wait > 0s ? now + patience + reply.wait : now;
        if (client.due.size() < most_replies_waiting) {
          client.due.emplace_back(time, std::move(reply.bytes));
        }
      }
    }
    for (; !client.due.empty() && client.due.front().first <= now; client.due.pop_front()) {
      port_->write(client.due.front().second, peer);
      echo_.expect(has_echo_ ? client.due.front().second : ByteView());
    }
  }
  if (heard.peer_left) {
    clients_.erase(heard.peer);
  }
}

}  // namespace mewlink::emulator
