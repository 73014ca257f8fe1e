// A polled bus, with a poll in each row of its table.

#include <algorithm>

#include "core/network/table/glossary.h"
#include "core/network/table/rows.h"
#include "core/protocols/catalog/catalog.h"

namespace mewlink::table {
namespace {

constexpr std::string_view poll_keys = "read write send address function count value local";

/// What a Modbus function does, and the digit with which its addresses start.
struct Function {
  std::int64_t code;
  bool writes;
  std::optional<char> area;
};

constexpr auto functions = std::to_array<Function>({{1, false, '0'},
                                                    {2, false, '1'},
                                                    {3, false, '4'},
                                                    {4, false, '3'},
                                                    {5, true, '0'},
                                                    {6, true, '4'},
                                                    {15, true, '0'},
                                                    {16, true, '4'}});

/// Of "3", "FC03", "0x10", "W" or "Read input registers".
Function function_in(const Found& found, const CellReader& cells) {
  const Words words = english_words_of(found.text());
  std::optional<std::int64_t> code = parse_integer(found.text());
  for (const std::string& word : words) {
    code = code ? code : parse_integer(word);
  }
  code = words.size() == 2 && words[1] == "h" ? parse_integer("0x" + words[0]) : code;
  if (const auto* known = std::ranges::find(functions, code.value_or(0), &Function::code);
      known != functions.end()) {
    return *known;
  }
  const bool writes = has_any(words, "write w");
  if (code || writes == has_any(words, "read r")) {
    cells.reject(
        found.cell,
        fmt::format(
            "expected read, write, or a Modbus function that does one of them, but found '{}'.",
            found.text()));
  }
  if (has_any(words, "input inputs")) {
    return {0, writes, has_any(words, "register") ? '3' : '1'};
  }
  if (has_any(words, "coil coils holding")) {
    return {0, writes, has_any(words, "holding") ? '4' : '0'};
  }
  return {0, writes};
}

/// Whether it is a number as on the bus, and not one such as 40001 that starts with its area.
bool is_bus_address(const std::string& address, std::optional<char> area) {
  constexpr std::size_t shortest_reference = 5;
  const bool has_area =
      address.size() >= shortest_reference &&
      (area && address.size() == shortest_reference ? address[0] == area
                                                    : address.find_first_of("0134") == 0);
  return parse_integer(address) && (!has_area || lower_case(address).starts_with("0x"));
}

class Reader {
 public:
  Reader(const Layout& layout, const std::string& protocol, const CellReader& cells)
      : layout_(layout), protocol_(protocol), cells_(cells) {}

  PolledBus read(std::span<const StationRows> stations) {
    for (const StationRows& rows : stations) {
      Settings station;
      for (const std::vector<Cell>* row : rows) {
        Settings poll;
        for (std::size_t column = 0; column < layout_.columns.size(); ++column) {
          if (const std::optional<Heading>& heading = layout_.columns[column].heading) {
            cells_.add(*heading, (*row)[column],
                       has_any({heading->key}, poll_keys) ? poll : station);
          }
        }
        add_polls(std::move(poll), station.at("unit"));
      }
      bus_.stations.push_back(std::move(station));
    }
    return std::move(bus_);
  }

 private:
  /// A row may have a read and a write.
  void add_polls(Settings row, const Found& unit) {
    std::optional<Function> function;
    if (const auto given = row.extract("function")) {
      function = function_in(given.mapped(), cells_);
    }
    std::vector<std::pair<std::string, Found>> subjects;
    for (const std::string key : {"address", "read", "write", "send"}) {
      if (auto subject = row.extract(key)) {
        const std::string action = function && function->writes ? "write" : "read";
        subjects.emplace_back(key == "address" ? action : key, std::move(subject.mapped()));
      }
    }
    if (subjects.empty() && !row.empty()) {
      cells_.reject(row.begin()->second.cell, "this row's poll has no address.");
    }
    for (auto& [action, subject] : subjects) {
      Settings poll = row;
      poll.emplace("unit", unit);
      if (action != "send") {
        settle_address(subject, function, poll);
      }
      poll.emplace(action, std::move(subject));
      bus_.polls.push_back(std::move(poll));
    }
  }

  std::string plain_address(std::string address, const std::optional<Function>& function) {
    if (address.size() > 1 && (address.back() | 0x20) == 'h' &&
        all_hex(as_bytes(address).first(address.size() - 1))) {
      address = "0x" + address.substr(0, address.size() - 1);
    }
    if (parse_integer(address) && bus_.likely_protocol.empty()) {
      bus_.likely_protocol = "modbus";
    }
    const std::optional<char> area = function ? function->area : std::nullopt;
    if ((protocol_.empty() || protocol_ == "modbus") && is_bus_address(address, area)) {
      bus_.has_bus_addresses = true;
      return fmt::format("{}{:05}", area.value_or('4'), *parse_integer(address) + 1);
    }
    return address;
  }

  /// "40001-40010" gives the count too.
  void settle_address(Found& subject, const std::optional<Function>& function, Settings& poll) {
    const auto [first, last] = ends_of(subject.text());
    subject.value = plain_address(first, function);
    if (last.empty()) {
      return;
    }
    const Protocol protocol =
        value_named(protocols, protocol_.empty() ? bus_.likely_protocol : protocol_)
            .value_or(Protocol::w0);
    if (protocol == Protocol::w0) {
      return;  // The protocol is asked for later.
    }
    try {
      const std::shared_ptr<const Dialect> dialect = make_dialect({protocol});
      const double count = dialect->address(plain_address(last, function)).number -
                           dialect->address(subject.text()).number + 1;
      if (std::get<double>(poll.emplace("count", Found{count, subject.cell}).first->second.value) !=
          count) {
        fail("this range has {} items, and the row's count differs.", count);
      }
    } catch (const UserError& error) {
      cells_.reject(subject.cell, error.what());
    }
  }

  const Layout& layout_;
  const std::string& protocol_;
  const CellReader& cells_;
  PolledBus bus_;
};

}  // namespace

PolledBus polled_bus(const Layout& layout, std::span<const StationRows> stations,
                     const std::string& protocol, const CellReader& cells) {
  return Reader(layout, protocol, cells).read(stations);
}

}  // namespace mewlink::table
