// The text of each MEWTOCOL-COM command.

#include <algorithm>
#include <cassert>

#include <fmt/format.h>

#include "core/protocols/mewtocol/devices.h"
#include "core/protocols/mewtocol/mewtocol.h"
#include "core/text/error.h"

namespace mewlink::mewtocol {
namespace {

const Device& device_named(std::string_view name) {
  const Device* device = find_device(devices, name);
  assert(device != nullptr);
  return *device;
}

constexpr int most_points = 8;

/// A memory area's code in a command, and its device.
using AreaCode = Named<std::string_view>;

constexpr auto contact_codes = std::to_array<AreaCode>(
    {{"X", "X"}, {"Y", "Y"}, {"R", "R"}, {"L", "L"}, {"T", "T"}, {"C", "C"}});
constexpr std::size_t writable_contacts = 3;  // Y, R and L (1.3.4).
constexpr auto contact_word_codes = std::to_array<AreaCode>(
    {{"WX", "X"}, {"WY", "Y"}, {"WR", "R"}, {"WL", "L"}, {"WT", "T"}, {"WC", "C"}});
constexpr auto register_codes = std::to_array<AreaCode>({{"DT", "D"}, {"LD", "L"}, {"FL", "F"}});
constexpr auto monitor_codes = std::to_array<AreaCode>({{"DT", "D"},
                                                        {"LD", "L"},
                                                        {"FL", "F"},
                                                        {"SV", "S"},
                                                        {"EV", "K"},
                                                        {"IX", "IX"},
                                                        {"IY", "IY"},
                                                        {"WX", "WX"},
                                                        {"WY", "WY"},
                                                        {"WR", "WR"},
                                                        {"WL", "WL"}});

class CommandParser {
 public:
  CommandParser(FieldReader& reader, Request& request) : reader_(reader), request_(request) {}

  void contacts() {
    const std::string_view size = reader_.take("unit code", 1);
    request_.code += size;
    if (size == "C") {
      range(area(contact_word_codes), 4);
      return;
    }
    const int points = size == "P" ? reader_.number("points", 1, Radix::decimal) : 1;
    refuse_if(size != "S" && size != "P", errors::parameter);
    refuse_if(points < 1 || points > most_points, errors::data);
    for (int point = 0; point < points; ++point) {
      const std::span<const AreaCode> all = contact_codes;
      add({reader_.address(area(request_.code == "WCS" ? all.subspan(1, writable_contacts) : all),
                           4)});
    }
  }

  void registers() {
    if (!reader_.rest().starts_with('I')) {
      range(area(register_codes), 5);
      return;
    }
    const std::string_view which = reader_.take("area", 2);
    reader_.number("unused", 9, Radix::decimal);
    refuse_if(which != "IX" && which != "IY" && which != "ID", errors::parameter);
    for (const std::string_view index : {"IX", "IY"}) {
      if (which == index || which == "ID") {
        add({at(index, 0)});
      }
    }
  }

  void set_values() { range(device_named("SV"), 4); }
  void elapsed_values() { range(device_named("EV"), 4); }
  void steps() { range(device_named("STEP"), 5); }

  void system_registers() {
    refuse_if(reader_.take("unused", 1) != "0", errors::parameter);
    range(device_named("SYS"), 3);
  }

  void fill_contacts() { fill(span_of(area(std::span(contact_word_codes).first(4)), 4)); }
  void fill_registers() { fill(span_of(area(register_codes), 5)); }

  /// What is to be monitored counts as read. A dummy has no items.
  void monitor() {
    const bool of_contacts = request_.code == "MC";
    if (reader_.rest() == "FFFFF" || reader_.rest() == "FFFFFF") {
      reader_.take("reset", reader_.rest().size());
      request_.argument = "reset";
      return;
    }
    do {
      if (of_contacts && reader_.rest().starts_with('*')) {
        reader_.take("dummy", 5);
        request_.reads.push_back({at("R", 0), 0});
      } else {
        const std::size_t before = reader_.rest().size();
        const Device& device =
            area(of_contacts ? std::span<const AreaCode>(contact_codes) : monitor_codes);
        const std::size_t code_size = before - reader_.rest().size();
        request_.reads.push_back({reader_.address(device, (of_contacts ? 5 : 6) - code_size)});
      }
    } while (!reader_.rest().empty());
  }

  /// No manual has this command. Some clients leave out its last 00.
  void extended() {
    if (reader_.rest() != "00RT" && reader_.rest() != "00RT00") {
      request_.title = Request::unknown;
      request_.error = errors::not_supported;
      return;
    }
    request_.code += reader_.take("extended command", 4);
    reader_.take("unused", reader_.rest().size());
  }

  void remote() {
    const std::string_view mode = reader_.take("mode", 1);
    refuse_if(mode != "R" && mode != "P", errors::parameter);
    request_.argument = mode == "R" ? "RUN" : "PROG";
  }

 private:
  void refuse_if(bool wrong, unsigned error) {
    if (wrong && request_.error == 0) {
      request_.error = reader_.ran_short() ? errors::format : error;
    }
  }

  const Device& area(std::span<const AreaCode> known) {
    const auto found = std::ranges::find_if(
        known, [this](const AreaCode& code) { return reader_.rest().starts_with(code.name); });
    reader_.take("area", found != known.end() ? found->name.size() : 1);
    refuse_if(found == known.end(), errors::parameter);
    return device_named((found != known.end() ? *found : known.front()).value);
  }

  Span span_of(const Device& device, std::size_t digits) {
    const Address first = reader_.address(device, digits);
    const Address last = reader_.address(device, digits);
    refuse_if(last.number < first.number || reader_.met_bad_digit(),
              device.name == "STEP" ? errors::address : errors::data);
    return {first, std::max(last.number - first.number + 1, 0)};
  }

  void range(const Device& device, std::size_t digits) { add(span_of(device, digits)); }

  void add(Span span) {
    const bool writes = request_.code.front() == 'W';
    (writes ? request_.writes : request_.reads).push_back(span);
    if (writes) {
      std::ranges::copy(reader_.values({&span, 1}, ByteOrder::low_first),
                        std::back_inserter(request_.values));
    }
  }

  void fill(Span span) {
    const Span one{span.first};
    request_.writes = {span};
    request_.values = reader_.values({&one, 1}, ByteOrder::low_first);
    request_.values.resize(span.count, request_.values.empty() ? 0 : request_.values.front());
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
    {"RC", "read contacts", &CommandParser::contacts},
    {"WC", "write contacts", &CommandParser::contacts},
    {"RD", "read registers", &CommandParser::registers},
    {"WD", "write registers", &CommandParser::registers},
    {"RS", "read set values", &CommandParser::set_values},
    {"WS", "write set values", &CommandParser::set_values},
    {"RK", "read elapsed values", &CommandParser::elapsed_values},
    {"WK", "write elapsed values", &CommandParser::elapsed_values},
    {"RR", "read system registers", &CommandParser::system_registers},
    {"WR", "write system registers", &CommandParser::system_registers},
    {"RP", "read program", &CommandParser::steps},
    {"WP", "write program", &CommandParser::steps},
    {"SC", "fill contacts", &CommandParser::fill_contacts},
    {"SD", "fill registers", &CommandParser::fill_registers},
    {"MC", "register contacts to monitor", &CommandParser::monitor},
    {"MD", "register words to monitor", &CommandParser::monitor},
    {"RM", "switch mode", &CommandParser::remote},
    {"MG", "monitor"},
    {"RT", "read status"},
    {"EX", "read type and status", &CommandParser::extended},
    {"AB", "abort"},
});

/// How a word device is reached: what follows R or W, and the digits of each address.
struct WordAccess {
  std::string_view device;
  std::string_view code;
  int digits;
};

constexpr auto word_accesses = std::to_array<WordAccess>({{"WX", "CCX", 4},
                                                          {"WY", "CCY", 4},
                                                          {"WR", "CCR", 4},
                                                          {"WL", "CCL", 4},
                                                          {"WT", "CCT", 4},
                                                          {"WC", "CCC", 4},
                                                          {"DT", "DD", 5},
                                                          {"LD", "DL", 5},
                                                          {"FL", "DF", 5},
                                                          {"SV", "S", 4},
                                                          {"EV", "K", 4},
                                                          {"SYS", "R0", 3},
                                                          {"STEP", "P", 5}});

std::string address_digits(Address address, int width) {
  std::string digits = address.device->numbering == Numbering::word_and_bit
                           ? fmt::format("{:03}{:X}", address.number / 16, address.number % 16)
                           : fmt::format("{:0{}}", address.number, width);
  if (std::ssize(digits) > width) {
    fail("{} is beyond what MEWTOCOL can address.", to_text(address));
  }
  return digits;
}

}  // namespace

Request parse_command(FieldReader& reader) {
  Request request{std::string(reader.take("command", 2)), Request::unknown};
  const auto* command = std::ranges::find(commands, request.code, &CommandInfo::code);
  if (command == commands.end()) {
    request.error = reader.ran_short() ? errors::format : errors::not_supported;
    return request;
  }
  request.title = command->title;
  if (CommandParser parser(reader, request); command->parse != nullptr) {
    (parser.*command->parse)();
  }
  if (request.error == 0 && !reader.is_done()) {
    request.error = reader.ran_short() || !reader.rest().empty() ? errors::format : errors::data;
  }
  return request;
}

std::string command_text(Span span, std::span<const std::uint32_t> values) {
  const Device& device = *span.first.device;
  std::string text = values.empty() ? "R" : "W";
  if (device.bits == 1) {
    if (!values.empty() && span.count == 1 && device.name != "Y" && device.name != "R" &&
        device.name != "L") {
      fail("MEWTOCOL writes only the contacts Y, R and L, not {}.", to_text(span.first));
    }
    text += span.count == 1 ? "CS" : fmt::format("CP{}", span.count);
    for (int i = 0; i < span.count; ++i) {
      text += fmt::format("{}{}{}", device.name, address_digits(span.first + i, 4),
                          values.empty() ? "" : std::to_string(values[i]));
    }
    return text;
  }
  const auto* access = std::ranges::find(word_accesses, device.name, &WordAccess::device);
  if (access != word_accesses.end()) {
    text += fmt::format("{}{}{}", access->code, address_digits(span.first, access->digits),
                        address_digits(span.last(), access->digits));
  } else if (span.count == 1) {
    text += fmt::format("D{}000000000", device.name);
  } else {
    fail("{} is a single register.", device.name);
  }
  return text + values_text(device, values, ByteOrder::low_first);
}

}  // namespace mewlink::mewtocol
