#include <algorithm>

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/facon/facon.h"

namespace mewlink::facon {
namespace {

class CommandParser {
 public:
  CommandParser(FieldReader& reader, Request& request) : reader_(reader), request_(request) {}

  void control() { choice({"STOP", "RUN"}, 0); }

  void control_discrete() {
    choice({"disable", "enable", "set", "reset"}, 1);
    request_.reads = {{element()}};
    refuse_if(request_.reads[0].first.device->bits != 1, errors::address);
  }

  void discretes() {
    constexpr int most = 256;
    const int count = reader_.number("count", 2, Radix::hex);
    add({element(), count == 0 ? most : count});
    refuse_if(last_bits_ != 1, errors::address);
  }

  void registers() {
    const int count = reader_.number("count", 2, Radix::hex);
    const Address first = element();
    refuse_if(last_bits_ == 1, errors::address);
    refuse_if(count == 0 || count * last_bits_ > page_words * 16, errors::value);
    add({first, count});
  }

  void mixed() {
    const int count = reader_.number("count", 2, Radix::hex);
    int words = 0;
    for (int i = 0; i < count && !reader_.ran_short(); ++i) {
      add({element()});
      words += last_bits_ == 32 ? 2 : 1;
    }
    refuse_if(count == 0 || words > (writes() ? page_words / 2 : page_words), errors::value);
  }

  void loop_back() {
    constexpr std::size_t most = 256;
    request_.argument = reader_.take("text", reader_.rest().size());
    refuse_if(request_.argument.size() > most, errors::format);
  }

  void page() {
    add({{&program_word, reader_.number("page", 4, Radix::hex) * page_words}, page_words});
  }

 private:
  bool writes() const {
    return request_.code == "45" || request_.code == "47" || request_.code == "49" ||
           request_.code == "50";
  }

  void refuse_if(bool wrong, unsigned error) {
    if (wrong && request_.error == 0) {
      request_.error = reader_.ran_short() ? errors::format : error;
    }
  }

  void choice(std::initializer_list<std::string_view> names, int first) {
    const int index = reader_.number("action", 1, Radix::hex) - first;
    refuse_if(index < 0 || index >= std::ssize(names), errors::value);
    request_.argument = request_.error == 0 ? *(names.begin() + index) : "";
  }

  /// An address has 5 characters for a bit, 6 for a word and 7 for two.
  Address element() {
    const std::string_view rest = reader_.rest();
    const std::size_t letters = std::clamp<std::size_t>(rest.find_first_of("0123456789"), 1, 3);
    const Device* device = find_device(devices, reader_.take("element", letters));
    refuse_if(device == nullptr, errors::address);
    device = device != nullptr ? device : &devices.front();
    last_bits_ = device->bits;
    const Address address = reader_.address(*device, 5 + device->bits / 16 - letters);
    refuse_if(reader_.met_bad_digit(), errors::value);
    refuse_if(device->bits > 1 && address.first_bit() % 8 != 0, errors::address);
    return address;
  }

  void add(Span span) {
    (writes() ? request_.writes : request_.reads).push_back(span);
    if (writes()) {
      std::ranges::copy(reader_.values({&span, 1}, ByteOrder::high_first),
                        std::back_inserter(request_.values));
    }
  }

  FieldReader& reader_;
  Request& request_;
  int last_bits_ = 0;
};

struct CommandInfo {
  std::string_view code;
  std::string_view title;
  void (CommandParser::*parse)() = nullptr;
};

constexpr auto commands = std::to_array<CommandInfo>({
    {"40", "read status"},
    {"41", "switch mode", &CommandParser::control},
    {"42", "control discrete", &CommandParser::control_discrete},
    {"43", "read disabled states", &CommandParser::discretes},
    {"44", "read discretes", &CommandParser::discretes},
    {"45", "write discretes", &CommandParser::discretes},
    {"46", "read registers", &CommandParser::registers},
    {"47", "write registers", &CommandParser::registers},
    {"48", "read mixed", &CommandParser::mixed},
    {"49", "write mixed", &CommandParser::mixed},
    {"4E", "loop back", &CommandParser::loop_back},
    {"4F", "read program", &CommandParser::page},
    {"50", "write program", &CommandParser::page},
    {"53", "read detailed status"},
});

}  // namespace

Request parse_command(FieldReader& reader) {
  Request request{std::string(reader.take("command", 2)), Request::unknown};
  const auto* command = std::ranges::find(commands, request.code, &CommandInfo::code);
  if (command == commands.end()) {
    request.error = errors::format;
    return request;
  }
  request.title = command->title;
  if (CommandParser parser(reader, request); command->parse != nullptr) {
    (parser.*command->parse)();
  }
  if (request.error == 0 && !reader.is_done()) {
    request.error = reader.ran_short() || !reader.rest().empty() ? errors::format : errors::value;
  }
  return request;
}

std::optional<Envelope> open_envelope(ByteView frame) {
  constexpr std::size_t shortest = 8;
  if (frame.size() < shortest || frame.front() != ascii::stx || frame.back() != ascii::etx) {
    return std::nullopt;
  }
  const ByteView summed = frame.first(frame.size() - 3);
  const std::optional<unsigned> unit = read_digits(frame.subspan(1, 2));
  const std::optional<unsigned> sum = read_digits(frame.subspan(summed.size(), 2));
  if (!unit || !sum) {
    return std::nullopt;
  }
  return Envelope{Unit{static_cast<int>(*unit)},
                  as_text(summed.subspan(3)),
                  {*sum, check_code(CheckMethod::sum, summed)}};
}

Bytes seal(Unit unit, std::string_view text) {
  std::string frame = fmt::format("\x02{:02X}{}", number(unit), text);
  frame += fmt::format("{:02X}\x03", check_code(CheckMethod::sum, as_bytes(frame)));
  return {frame.begin(), frame.end()};
}

}  // namespace mewlink::facon
