// An open endpoint.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/io/files.h"
#include "core/io/port/endpoint.h"
#include "core/line/chunk.h"
#include "core/line/line_detection.h"

namespace mewlink {

/// Tells apart the clients of a listening socket. Other ports have one peer.
enum class Peer : int {};

struct Reception {
  Bytes bytes;
  std::vector<ErrorMark> marks;  ///< One for each byte, or empty if none is marked.
  Peer peer{};
  bool overflowed = false;  ///< The driver has dropped bytes since the last read.
  bool peer_left = false;
  bool closed = false;  ///< The port is gone: unplugged, or closed by the other side.
  /// For how long a quiet connection has given no sign of life. The line may have been busy.
  Duration unconfirmed{};
};

/// How a port is to be set.
struct PortSetup {
  SerialSettings line;  ///< For a serial device.
  LineHints chosen;     ///< What of that the user asked for. A serial server keeps the rest.
};

/// What a port knows of itself.
struct PortFacts {
  std::optional<SerialSettings> line;
  std::string adapter;                      ///< Empty where the system does not tell.
  std::optional<bool> sees_errors = false;  ///< Of parity and framing.
  /// How much it keeps for a reader that is held up, if it drops more than that without a word.
  std::optional<std::size_t> silent_limit;
};

/// The receiving half. It is all that a tap is given, so a tap cannot transmit.
class Receiver {
 public:
  virtual ~Receiver() = default;

  /// What has arrived, after waiting up to `timeout` for it. May be empty.
  virtual Reception read(Duration timeout) = 0;

  /// Changes the line settings, where the port has any.
  virtual void configure(const SerialSettings& /*settings*/) {}

  virtual PortFacts facts() const { return {}; }
};

class Port : public Receiver {
 public:
  /// Sends to one peer or to all. As on a wire, bytes that nobody takes are lost.
  virtual void write(ByteView bytes, std::optional<Peer> peer) = 0;
};

enum class Access { read_only, read_write };

/// Opens a serial device read-only.
std::unique_ptr<Receiver> open_receiver(const Endpoint& endpoint, const PortSetup& setup,
                                        const Warn& warn);

/// A network endpoint is listened on, whether it has a host or not.
std::unique_ptr<Port> open_server_port(const Endpoint& endpoint, const SerialSettings& settings,
                                       const Warn& warn);

/// A network endpoint with a host is connected to. One without listens on loopback.
std::unique_ptr<Port> open_port(const Endpoint& endpoint, const PortSetup& setup, const Warn& warn);

}  // namespace mewlink
