#include <algorithm>
#include <cassert>

#include <fmt/format.h>

#include "core/protocols/check_code.h"
#include "core/protocols/fxlink/fxlink.h"

namespace mewlink::fxlink {
namespace {

/// It reads as many characters as a PLC would, even after an error, since the sum follows them.
class CommandParser {
 public:
  CommandParser(FieldReader& reader, Request& request) : reader_(reader), request_(request) {}

  void batch() {
    const Address first = device();
    const int count = reader_.number("count", 2, Radix::hex);
    refuse_if(count == 0 && request_.code != "BR");
    add({first, count == 0 && request_.code == "BR" ? 256 : count});
  }

  void selective() {
    const int count = reader_.number("count", 2, Radix::hex);
    refuse_if(count == 0);
    for (int i = 0; i < count && !reader_.ran_short(); ++i) {
      Address address = device();
      if (address.device == &long_counter) {
        refuse_if(true);
        address.device = find_device(devices, "CN");
      }
      add({address});
    }
  }

  void global() {
    request_.argument = reader_.take("flag", 1);
    refuse_if(request_.argument != "0" && request_.argument != "1");
  }

  void loop_back() {
    request_.argument = reader_.take("text", reader_.number("count", 2, Radix::hex));
    refuse_if(request_.argument.empty());
  }

 private:
  void refuse_if(bool wrong) { request_.error = wrong ? errors::character_area : request_.error; }

  Address device() {
    const bool in_bits = request_.code[0] == 'B';
    const std::size_t width = request_.code[0] == 'Q' ? 7 : 5;
    const std::size_t letters = reader_.rest().find_first_of("TC") == 0 ? 2 : 1;
    const std::string name(reader_.take("device", letters));
    const Device* found = find_device(devices, name);
    if (found != nullptr && found->bits == 1 && !in_bits) {
      found = find_device(bit_words, "K4" + name);
    }
    const bool fits = found != nullptr && in_bits == (found->bits == 1);
    refuse_if(!fits);
    found = fits ? found : find_device(devices, in_bits ? "M" : "D");
    assert(found != nullptr);
    Address address = reader_.address(*found, width - letters);
    refuse_if(address.device->bits == 16 && address.first_bit() % 8 != 0);
    if (address.device->name == "CN" && address.number >= first_long_counter) {
      address.device = &long_counter;
    }
    return address;
  }

  void add(Span span) {
    const bool writes = request_.code[1] != 'R';
    (writes ? request_.writes : request_.reads).push_back(span);
    if (writes) {
      std::ranges::copy(reader_.values({&span, 1}, ByteOrder::high_first),
                        std::back_inserter(request_.values));
    }
  }

  FieldReader& reader_;
  Request& request_;
};

struct CommandInfo {
  std::string_view code;
  std::string_view title;
  void (CommandParser::*parse)() = nullptr;
};

constexpr auto commands = std::to_array<CommandInfo>({
    {"BR", "read bits", &CommandParser::batch},
    {"WR", "read words", &CommandParser::batch},
    {"QR", "read words", &CommandParser::batch},
    {"BW", "write bits", &CommandParser::batch},
    {"WW", "write words", &CommandParser::batch},
    {"QW", "write words", &CommandParser::batch},
    {"BT", "set bits", &CommandParser::selective},
    {"WT", "set words", &CommandParser::selective},
    {"GW", "set the global flag to", &CommandParser::global},
    {"TT", "loop back", &CommandParser::loop_back},
    {"RR", "remote RUN"},
    {"RS", "remote STOP"},
    {"PC", "read PC type"},
});

}  // namespace

Command parse_command(FieldReader& reader) {
  const std::size_t before = reader.rest().size();
  Command command{{std::string(reader.take("command", 2)), Request::unknown}};
  command.wait = wait_step * reader.number("message wait", 1, Radix::hex);
  reader.show(to_text(command.wait));
  const auto* known = std::ranges::find(commands, command.request.code, &CommandInfo::code);
  command.is_known = known != commands.end();
  if (command.is_known) {
    command.request.title = known->title;
    if (CommandParser parser(reader, command.request); known->parse != nullptr) {
      (parser.*known->parse)();
    }
  }
  command.size = before - reader.rest().size();
  command.is_complete = !reader.ran_short();
  if (!command.is_known || !command.is_complete || reader.met_bad_digit()) {
    command.request.error = errors::character_area;
  }
  return command;
}

Bytes seal(const Variant& variant, Byte start, Unit unit, std::string_view pc,
           std::string_view text) {
  std::string frame =
      fmt::format("{:02X}{}{}{}", number(unit), pc, text, start == ascii::stx ? "\x03" : "");
  if (variant.sum_check && (start == ascii::enq || start == ascii::stx)) {
    frame += fmt::format("{:02X}", check_code(CheckMethod::sum, as_bytes(frame)));
  }
  frame = static_cast<char>(start) + frame + (variant.fx_format == 4 ? "\r\n" : "");
  return {frame.begin(), frame.end()};
}

}  // namespace mewlink::fxlink
