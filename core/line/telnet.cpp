#include "core/line/telnet.h"

#include <algorithm>
#include <utility>

namespace mewlink::telnet {
namespace {

namespace command {
constexpr Byte end_parameters = 240;
constexpr Byte begin_parameters = 250;
constexpr Byte will = 251;
constexpr Byte wont = 252;
constexpr Byte please = 253;  // DO
constexpr Byte dont = 254;
}  // namespace command

constexpr Byte binary = 0;
constexpr Byte no_go_ahead = 3;
constexpr Byte highest_known_option = 49;

namespace port {
constexpr Byte baud = 1;
constexpr Byte data_bits = 2;
constexpr Byte parity = 3;
constexpr Byte stop_bits = 4;
constexpr Byte control = 5;
constexpr Byte rts_off = 12;
constexpr Byte from_server = 100;  // Is added to a request's number.
constexpr std::array parities = {Parity::none, Parity::odd, Parity::even};  // Numbered from 1.
}  // namespace port

constexpr std::size_t most_parameters = 256;

bool is_verb(Byte byte) {
  return byte >= command::will && byte <= command::dont;
}

}  // namespace

std::size_t count_negotiations(ByteView bytes) {
  std::size_t count = 0;
  for (; bytes.size() >= negotiation_size && bytes[0] == iac && is_verb(bytes[1]) &&
         bytes[2] <= highest_known_option;
       bytes = bytes.subspan(negotiation_size)) {
    ++count;
  }
  return count;
}

bool may_become_negotiation(ByteView bytes) {
  return bytes.size() < negotiation_size && (bytes.empty() || bytes[0] == iac) &&
         (bytes.size() < 2 || is_verb(bytes[1]));
}

Bytes escaped(ByteView data) {
  Bytes bytes;
  for (const Byte byte : data) {
    bytes.insert(bytes.end(), byte == iac ? 2 : 1, byte);
  }
  return bytes;
}

Bytes Client::decode(ByteView bytes) {
  Bytes data;
  for (const Byte byte : bytes) {
    take(byte, data);
  }
  return data;
}

void Client::take(Byte byte, Bytes& data) {
  switch (const State state = std::exchange(state_, State::data)) {
    case State::data:
    case State::after_cr:
      if (byte == iac) {
        state_ = State::command;
      } else if (byte != 0 || state == State::data) {
        data.push_back(byte);
        state_ = byte == ascii::cr && pads_cr_ ? State::after_cr : State::data;
      }
      break;
    case State::command:
      take_command(byte, data);
      break;
    case State::option:
      negotiate(byte);
      break;
    case State::parameters:
    case State::command_in_parameters:
      if (state == State::parameters && byte == iac) {
        state_ = State::command_in_parameters;
      } else if (state == State::command_in_parameters && byte != iac) {
        read_parameters();
      } else if (parameters_.size() < most_parameters) {
        parameters_.push_back(byte);
        state_ = State::parameters;
      }
      break;
  }
}

void Client::take_command(Byte byte, Bytes& data) {
  if (is_verb(byte)) {
    verb_ = byte;
    state_ = State::option;
  } else if (byte == command::begin_parameters) {
    parameters_.clear();
    state_ = State::parameters;
  } else if (byte == iac) {
    data.push_back(iac);
  } else if (byte < command::end_parameters) {
    data.insert(data.end(), {iac, byte});  // A recording can start between an FF and its double.
  }
}

/// Only a change is answered, and not one that we asked for, so that it cannot go round in circles.
void Client::negotiate(Byte option) {
  const bool is_ours = verb_ == command::please || verb_ == command::dont;
  const bool is_wanted = verb_ == command::please || verb_ == command::will;
  const bool is_on = is_wanted && (option == binary || option == no_go_ahead || option == com_port);
  Options& options = is_ours ? ours_ : theirs_;
  const bool changes = options.is_on[option] != is_on;
  if (!options.is_asked[option] && (changes || is_wanted != is_on)) {
    const Byte yes = is_ours ? command::will : command::please;
    const Byte no = is_ours ? command::wont : command::dont;
    commands_.insert(commands_.end(), {iac, is_on ? yes : no, option});
  }
  options.is_asked[option] = false;
  options.is_on[option] = is_on;
  // Many servers never speak of binary transfer, and leave a CR alone all the same.
  pads_cr_ = !is_ours && option == binary ? !is_on : pads_cr_;
  if (is_ours && option == com_port && is_on && changes) {
    ask_about_port();
  }
}

void Client::open() {
  const auto ask = [this](Options& options, Byte verb, Byte option) {
    if (!options.is_on[option] && !options.is_asked[option]) {
      options.is_asked[option] = true;
      commands_.insert(commands_.end(), {iac, verb, option});
    }
  };
  ask(ours_, command::will, binary);
  ask(theirs_, command::please, binary);
  ask(ours_, command::will, com_port);
}

/// A value of zero asks for the present one.
void Client::ask_about_port() {
  const auto request = [this](Byte setting, std::int64_t value, int size = 1) {
    Bytes digits;
    for (int place = size - 1; place >= 0; --place) {
      digits.push_back(static_cast<Byte>(value >> (8 * place)));
    }
    commands_.insert(commands_.end(), {iac, command::begin_parameters, com_port, setting});
    append(commands_, escaped(digits));
    commands_.insert(commands_.end(), {iac, command::end_parameters});
  };
  const std::optional<CharacterFormat> format = wishes_.line.format;
  if (wishes_.lowers_rts) {
    request(port::control, port::rts_off);
  }
  request(port::baud, wishes_.line.baud.value_or(0), 4);
  request(port::data_bits, format ? format->data_bits : 0);
  request(
      port::parity,
      format ? std::ranges::find(port::parities, format->parity) - port::parities.begin() + 1 : 0);
  request(port::stop_bits, format ? format->stop_bits : 0);
}

void Client::read_parameters() {
  if (parameters_.size() < 3 || parameters_[0] != com_port) {
    return;
  }
  const int setting = parameters_[1] - port::from_server;
  if (setting >= port::baud && setting <= port::stop_bits) {
    told_[setting] = 0;
    // Some servers put more bytes after a baud rate's four.
    for (const Byte byte :
         ByteView(parameters_).subspan(2, std::min<std::size_t>(parameters_.size() - 2, 4))) {
      told_[setting] = told_[setting] << 8U | byte;
    }
  }
}

Bytes Client::take_commands() {
  return std::exchange(commands_, {});
}

std::optional<SerialSettings> Client::line() const {
  const auto is_within = [this](Byte setting, int least, int most) {
    return std::cmp_greater_equal(told_[setting], least) &&
           std::cmp_less_equal(told_[setting], most);
  };
  if (!is_within(port::baud, lowest_baud, highest_baud) || !is_within(port::data_bits, 5, 8) ||
      !is_within(port::parity, 1, 3) || !is_within(port::stop_bits, 1, 2)) {
    return std::nullopt;
  }
  return SerialSettings{
      static_cast<int>(told_[port::baud]),
      {static_cast<int>(told_[port::data_bits]), port::parities[told_[port::parity] - 1],
       static_cast<int>(told_[port::stop_bits])}};
}

}  // namespace mewlink::telnet
