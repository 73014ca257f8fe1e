#include "core/network/file/event_file.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/line/line_detection.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

std::optional<Duration> duration(const SettingsTable& table, std::string_view key) {
  const std::optional<std::string> text = table.text(key);
  const std::optional<Duration> value = text ? parse_duration(*text) : std::nullopt;
  if (text && !value) {
    table.reject(key, fmt::format(R"('{}' is not a time. Write it like "5s" or "250ms".)", *text));
  }
  return value;
}

Duration period(const SettingsTable& table, Duration fallback) {
  const Duration every = duration(table, "every").value_or(fallback);
  if (every < 1ms) {
    table.reject("every", "must be 1ms or more.");
  }
  return every;
}

template <typename Event>
void read_span(const SettingsTable& table, Event& event) {
  event.at = time_zero + duration(table, "at").value_or(0s);
  if (const std::optional<Duration> until = duration(table, "until")) {
    event.until = time_zero + *until;
  }
  if (event.until <= event.at) {
    table.reject("until", "must be later than 'at'.");
  }
}

std::optional<Unit> existing_unit(const SettingsTable& table, const Network& network) {
  const std::optional<int> unit = table.integer("unit");
  if (unit && network.find(Unit{*unit}) == nullptr) {
    table.reject("unit", fmt::format("no [[station]] has unit {}.", *unit));
  }
  return unit ? std::optional(Unit{*unit}) : std::nullopt;
}

Unit sender_of(const SettingsTable& table, LinkAddress address, const Network& network) {
  for (const Station& station : network.stations) {
    if (station.block == address.block() && station.send[address.area].contains(address.offset())) {
      return station.unit;
    }
  }
  table.reject("write",
               fmt::format("no station sends {}. Choose a word in a send area, or name the "
                           "writing station with 'unit'.",
                           to_text(address)));
}

WriteEvent read_write(const SettingsTable& table, const Network& network) {
  table.allow_only({"at", "until", "write", "unit", "pattern", "value", "every"});
  WriteEvent event;
  read_span(table, event);
  const std::optional<Unit> unit = existing_unit(table, network);
  if (network.is_polled()) {
    table.require("unit");
    event.unit = *unit;
    event.device = *table.text("write");
    try {
      own_address(network.protocol(), event.device);
    } catch (const UserError& error) {
      table.reject("write", error.what());
    }
  } else if (const std::optional<LinkAddress> address = parse_link_address(*table.text("write"))) {
    event.address = *address;
    event.unit = unit ? *unit : sender_of(table, *address, network);
  } else {
    table.reject("write", "expected a link word, WL0 to WL127 or LD0 to LD255.");
  }
  event.pattern = table.choice("pattern", write_patterns).value_or(WritePattern::constant);
  if (event.pattern == WritePattern::constant) {
    table.require("value");
  }
  const int value = table.integer("value").value_or(event.pattern == WritePattern::toggle ? 1 : 0);
  if (value < -0x8000 || value > 0xFFFF) {
    table.reject("value", "must fit a word: -32768 to 65535.");
  }
  event.value = static_cast<Word>(value);
  event.every = period(table, event.every);
  return event;
}

void read_place(const SettingsTable& table, const Network& network, FaultEvent& event) {
  const FaultInfo& fault = row_of(faults, event.fault);
  event.unit = existing_unit(table, network);
  event.position_m = table.number("position_m");
  const bool takes_position = fault.place == FaultPlace::position ||
                              fault.place == FaultPlace::unit_or_position ||
                              fault.place == FaultPlace::anywhere;
  if (event.position_m && (!takes_position || event.unit)) {
    table.reject("position_m", fmt::format("has no use in this {} event.", fault.name));
  }
  if (event.unit && (fault.place == FaultPlace::line || fault.place == FaultPlace::position)) {
    table.reject("unit", fmt::format("{} happens to the line, not to a unit.", fault.name));
  }
  if (fault.place == FaultPlace::position) {
    table.require("position_m");
  } else if (fault.place == FaultPlace::unit ||
             (fault.place == FaultPlace::unit_or_position && !event.position_m) ||
             (fault.place == FaultPlace::unit_or_master && !network.is_polled())) {
    table.require("unit");
  }
  if (event.position_m && !network.has_positions()) {
    table.reject("position_m", "needs a position_m for every station.");
  }
}

void reject_other_keys(const SettingsTable& table, const FaultInfo& fault) {
  const std::vector<std::string_view> its_keys = split(fault.keys, ' ');
  for (const std::string_view key : {"every", "rate", "baud", "format", "length", "share", "bytes",
                                     "bug", "ohms", "stub_m", "volts"}) {
    if (table.has(key) && std::ranges::count(its_keys, key) == 0) {
      table.reject(key, fmt::format("has no use in a {} event.", fault.name));
    }
  }
}

void read_recurrence(const SettingsTable& table, FaultEvent& event) {
  constexpr double highest_rate = 1000;
  if (table.has("every")) {
    event.every = period(table, {});
  }
  event.rate = table.number("rate");
  if (event.rate && (event.every || *event.rate < 1 / highest_rate || *event.rate > highest_rate)) {
    table.reject("rate", "must be 0.001 to 1000 times a second, and cannot go with 'every'.");
  }
}

void read_strength(const SettingsTable& table, FaultEvent& event) {
  if (event.fault == Fault::held_late) {
    table.require("length");
  }
  event.length = duration(table, "length");
  if (event.length && (*event.length < 1us || *event.length > 1s)) {
    table.reject("length", "must be 1us to 1s.");
  }
  event.share = table.number("share");
  if (event.share && (std::isnan(*event.share) || *event.share <= 0 || *event.share > 1)) {
    table.reject("share", "must be above 0, and 1 at most.");
  }
  event.bytes = table.integer("bytes");
  if (event.bytes && *event.bytes < 1) {
    table.reject("bytes", "must be 1 or more.");
  }
  event.ohms = table.number("ohms", 1, 1e6);
  event.stub_m = table.number("stub_m", 0, longest_stub_m);
  event.volts = event.fault == Fault::weak_driver ? table.number("volts", 0.01, 6)
                                                  : table.number("volts", -30, 30);
  event.bug = table.choice("bug", check_bugs);
}

void read_wrong_settings(const SettingsTable& table, FaultEvent& event) {
  if (event.fault == Fault::wrong_format) {
    table.require("format");
    event.format = parse_format(*table.text("format"));
    if (!event.format) {
      table.reject("format", R"(must be data bits, parity and stop bits, such as "8E1".)");
    }
  }
  event.baud = table.integer("baud");
  if (event.baud && (*event.baud < standard_bauds.front() || *event.baud > standard_bauds.back())) {
    table.reject("baud",
                 fmt::format("must be {} to {}.", standard_bauds.front(), standard_bauds.back()));
  }
}

void reject_other_buses(const SettingsTable& table, const Network& network,
                        const FaultEvent& event) {
  const FaultBus bus = row_of(faults, event.fault).bus;
  if (bus == (network.is_polled() ? FaultBus::link : FaultBus::polled)) {
    table.reject("fault", network.is_polled() ? "only a PLC link can have this fault."
                                              : "only a polled bus can have this fault.");
  }
  const Protocol protocol = network.protocol();
  if (event.fault == Fault::second_master && protocol == Protocol::generic) {
    table.reject("fault", "general-purpose messages have no units for a second master to ask.");
  }
  const bool has_check = protocol != Protocol::generic && protocol != Protocol::mewtocol_dat &&
                         network.variant.sum_check;
  if (event.fault == Fault::check_bug && !has_check) {
    table.reject("fault", "this protocol has no check code.");
  }
  if (event.bug == CheckBug::no_leading_zero && protocol == Protocol::modbus) {
    table.reject("bug", "a Modbus CRC is not written in digits.");
  }
}

FaultEvent read_fault(const SettingsTable& table, const Network& network) {
  table.allow_only({"at", "until", "fault", "write", "unit", "position_m", "baud", "format",
                    "every", "rate", "length", "share", "bytes", "bug", "ohms", "stub_m", "volts"});
  table.require("fault");
  FaultEvent event{.fault = *table.choice("fault", faults)};
  reject_other_keys(table, row_of(faults, event.fault));
  read_span(table, event);
  read_recurrence(table, event);
  read_strength(table, event);
  read_wrong_settings(table, event);
  reject_other_buses(table, network, event);
  read_place(table, network, event);
  const auto sends = [](const Station& station) { return total_words(station.send) > 0; };
  if (event.fault == Fault::area_overlap &&
      (!sends(*network.find(*event.unit)) || std::ranges::count_if(network.stations, sends) < 2)) {
    table.reject("unit", "an overlap needs this station and another to send some words.");
  }
  return event;
}

}  // namespace

void read_event(const SettingsTable& table, Network& network) {
  if (table.has("write")) {
    network.writes.push_back(read_write(table, network));
  } else {
    network.faults.push_back(read_fault(table, network));
  }
}

}  // namespace mewlink
