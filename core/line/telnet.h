// The client's side of telnet (RFC 854 to 856), and of its option for serial ports (RFC 2217).
#pragma once

#include <bitset>

#include "core/line/line_detection.h"

namespace mewlink::telnet {

/// The first byte of every command. As data it is sent twice.
inline constexpr Byte iac = 0xFF;
inline constexpr std::size_t negotiation_size = 3;

/// How many requests for well-known options `bytes` start with.
std::size_t count_negotiations(ByteView bytes);
/// Whether `bytes` are too few to tell, but start as such a request does.
bool may_become_negotiation(ByteView bytes);

Bytes escaped(ByteView data);

class Client {
 public:
  /// What to ask of the server's port, once it has agreed to RFC 2217.
  struct Wishes {
    LineHints line;  ///< What this leaves open is only asked about.
    bool lowers_rts = false;
  };

  Client() = default;
  explicit Client(Wishes wishes) : wishes_(wishes) {}

  /// Returns the line's bytes among those from the server.
  Bytes decode(ByteView bytes);

  /// Asks for binary transfer and RFC 2217, unless that has been settled.
  void open();
  /// What is to be sent to the server. None of it is data.
  Bytes take_commands();

  bool controls_port() const { return ours_.is_on[com_port]; }
  /// The port's settings, once the server has told all of them.
  std::optional<SerialSettings> line() const;

 private:
  static constexpr Byte com_port = 44;

  enum class State { data, after_cr, command, option, parameters, command_in_parameters };

  /// The options of one side.
  struct Options {
    std::bitset<256> is_on;
    std::bitset<256> is_asked;
  };

  void take(Byte byte, Bytes& data);
  void take_command(Byte byte, Bytes& data);
  void negotiate(Byte option);
  void ask_about_port();
  void read_parameters();

  Wishes wishes_;
  State state_ = State::data;
  Byte verb_ = 0;
  Bytes parameters_;
  Options ours_;
  Options theirs_;
  bool pads_cr_ = false;
  Bytes commands_;
  std::array<std::uint32_t, 5> told_{};  // By RFC 2217's number of the setting.
};

}  // namespace mewlink::telnet
