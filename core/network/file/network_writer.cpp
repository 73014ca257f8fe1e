// A network as a file that parse_network() reads back the same.

#include <algorithm>

#include <fmt/format.h>

#include "core/network/file/network_file.h"
#include "core/text/csv.h"
#include "core/text/settings_table.h"

namespace mewlink {
namespace {

class TomlWriter {
 public:
  void table(std::string_view name) { text_ += fmt::format("\n[[{}]]\n", name); }

  template <typename Value>
  void add(std::string_view key, const Value& value) {
    text_ += fmt::format("{} = {}\n", key, value);
  }

  template <typename Value>
  void add(std::string_view key, const std::optional<Value>& value) {
    if (value) {
      add(key, *value);
    }
  }

  /// Keys that end in _ms hold a number, and the others a text with its unit.
  void add(std::string_view key, Duration time) {
    if (key.ends_with("_ms")) {
      add(key, to_ms(time));
    } else {
      add_text(key,
               time % 1s == 0s ? fmt::format("{}s", time / 1s) : fmt::format("{}ms", to_ms(time)));
    }
  }

  void add_text(std::string_view key, std::string_view value) {
    if (!value.empty()) {
      add(key, toml_string(value));
    }
  }

  void add_span(Instant at, Instant until) {
    add("at", at > time_zero ? std::optional(at - time_zero) : std::nullopt);
    add("until", until < never ? std::optional(until - time_zero) : std::nullopt);
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

template <typename Value>
std::optional<Value> unless(const Value& value, const Value& usual) {
  return value != usual ? std::optional(value) : std::nullopt;
}

void write_station(const Station& station, TomlWriter& toml) {
  toml.table("station");
  toml.add("unit", station.unit);
  toml.add_text("name", station.name);
  toml.add("scan_ms", station.given_scan);
  toml.add("block", unless(station.block, 0));
  for (const Area area : both_areas) {
    const std::string noun(area_facts[area].noun);
    const WordRange send = station.send[area];
    toml.add(noun + "_range", unless(station.range[area], area_facts[area].block_words));
    toml.add(noun + "_start", station.start_given[area] ? send.start : unless(send.start, 0));
    toml.add(noun + "_size", unless(send.size, 0));
  }
  toml.add("areas_known", unless(station.areas_known, true));
  toml.add("block_known", unless(station.block_known, true));
  toml.add("baud", station.baud);
  toml.add("max_unit", station.max_unit);
  toml.add("position_m", station.position_m);
  toml.add("terminator", station.terminator);
  toml.add_text("cable", station.cable);
  toml.add("c_net_adapter", unless(station.c_net_adapter, false));
  toml.add("master", unless(station.is_master, false));
  toml.add_text("model", station.model ? row_of(models, *station.model).name : "");
  toml.add("terminator_ohms", station.terminator_ohms);
  toml.add("stub_m", station.stub_m);
}

void write_polled_settings(const Network& network, TomlWriter& toml) {
  const Variant& variant = network.variant;
  toml.add_text("protocol", row_of(protocols, variant.protocol).name);
  toml.add_text("format", network.given_format ? to_text(*network.given_format) : "");
  toml.add("timeout_ms", network.given_timeout);
  if (variant.protocol == Protocol::fxlink) {
    toml.add("fx_format", variant.fx_format);
    toml.add("sum_check", variant.sum_check);
    toml.add("message_wait_ms", variant.message_wait);
    toml.add("wire_pairs", network.wire_pairs);
  } else if (variant.protocol == Protocol::generic) {
    toml.add("stx", variant.framing.stx);
    toml.add_text("end_code", row_of(generic::terminators, variant.framing.terminator).name);
  }
}

void write_poll(const Poll& poll, TomlWriter& toml) {
  toml.table("poll");
  toml.add("unit", poll.unit);
  toml.add(row_of(poll_actions, poll.action).name, toml_string(poll.subject));
  toml.add("count", unless(poll.count, 1));
  toml.add("value", unless(static_cast<std::int32_t>(poll.value), 0));
  toml.add_text("local", poll.local);
  toml.add("reply", poll.reply ? std::optional(toml_string(*poll.reply)) : std::nullopt);
}

void write_tag(const Tag& tag, TomlWriter& toml) {
  toml.table("tag");
  toml.add("name", toml_string(tag.name));
  toml.add("address", toml_string(tag.address));
  toml.add("unit", tag.unit);
  toml.add_text("type", tag.type ? row_of(tag_types, *tag.type).name : "");
  toml.add_text("word_order",
                tag.word_order != Tag{}.word_order ? row_of(word_orders, tag.word_order).name : "");
  toml.add("scale", unless(tag.scale, 1.0));
  toml.add("offset", unless(tag.offset, 0.0));
}

void write_events(const Network& network, TomlWriter& toml) {
  for (const FaultEvent& event : network.faults) {
    toml.table("event");
    toml.add_span(event.at, event.until);
    toml.add_text("fault", row_of(faults, event.fault).name);
    toml.add("unit", event.unit);
    toml.add("position_m", event.position_m);
    toml.add("baud", event.baud);
    toml.add("every", event.every);
    toml.add("rate", event.rate);
    toml.add_text("format", event.format ? to_text(*event.format) : "");
    toml.add("length", event.length);
    toml.add("share", event.share);
    toml.add("bytes", event.bytes);
    toml.add("ohms", event.ohms);
    toml.add("stub_m", event.stub_m);
    toml.add("volts", event.volts);
    toml.add_text("bug", event.bug ? row_of(check_bugs, *event.bug).name : "");
  }
  for (const WriteEvent& event : network.writes) {
    toml.table("event");
    toml.add_span(event.at, event.until);
    toml.add_text("write", network.is_polled() ? event.device : to_text(event.address));
    toml.add("unit", event.unit);
    toml.add_text("pattern", row_of(write_patterns, event.pattern).name);
    toml.add("value", event.value);
    toml.add("every", unless(event.every, WriteEvent{}.every));
  }
}

}  // namespace

std::string to_toml(const Network& network) {
  TomlWriter toml;
  toml.add("version", network_file_version);
  toml.add_text("name", network.name);
  toml.add("baud", network.given_baud);
  toml.add("max_unit", network.given_max_unit);
  toml.add("add_wait_ms", unless(network.add_wait, add_wait_range.longest));
  toml.add("assurance_timeout_ms",
           unless(network.assurance_timeout, assurance_timeout_range.longest));
  toml.add("timers_known", unless(network.timers_known, true));
  toml.add_text("medium",
                network.medium != Medium::rs485 ? row_of(media, network.medium).name : "");
  toml.add("tap_position_m", network.tap_position_m);
  toml.add_text("cable", network.cable);
  for (const ElectricKey& key : electric_keys) {
    toml.add(key.name, network.electrics.*key.member);
  }
  if (network.is_polled()) {
    write_polled_settings(network, toml);
  }
  for (const Station& station : network.stations) {
    write_station(station, toml);
  }
  for (const Poll& poll : network.polls) {
    write_poll(poll, toml);
  }
  for (const Tag& tag : network.tags) {
    write_tag(tag, toml);
  }
  write_events(network, toml);
  return toml.text();
}

void drop_orphaned_events(Network& network) {
  const auto sends = [](const Station& station) { return total_words(station.send) > 0; };
  std::erase_if(network.faults, [&](const FaultEvent& event) {
    const Station* station = event.unit ? network.find(*event.unit) : nullptr;
    return (event.unit && station == nullptr) || (event.position_m && !network.has_positions()) ||
           (event.fault == Fault::area_overlap && station != nullptr &&
            (!sends(*station) || std::ranges::count_if(network.stations, sends) < 2));
  });
  std::erase_if(network.writes, [&network](const WriteEvent& event) {
    return network.find(event.unit) == nullptr;
  });
}

std::string to_csv(const Network& network) {
  std::string csv =
      "\xEF\xBB\xBF"
      "unit,name,scan_ms,block,relay_range,relay_start,relay_size,register_range,register_start,"
      "register_size,position_m,terminator,cable,c_net_adapter,baud,max_unit,add_wait_ms,assurance_"
      "timeout_ms,"
      "tap_position_m\r\n";
  const auto cell = [](const auto& value) { return value ? fmt::format("{}", *value) : ""; };
  for (const Station& one : network.stations) {
    csv += fmt::format("{},{},{},{}", one.unit, csv_text(one.name),
                       one.given_scan ? fmt::format("{}", to_ms(*one.given_scan)) : "", one.block);
    for (const Area area : both_areas) {
      csv += fmt::format(",{},{},{}", one.range[area],
                         one.start_given[area] ? std::to_string(one.send[area].start) : "",
                         one.send[area].size);
    }
    csv += fmt::format(
        ",{},{},{},{},{},{},{},{},{}\r\n", cell(one.position_m), cell(one.terminator),
        csv_text(one.cable.empty() ? network.cable : one.cable), one.c_net_adapter,
        cell(one.baud ? one.baud : network.given_baud),
        cell(one.max_unit ? one.max_unit : network.given_max_unit), to_ms(network.add_wait),
        to_ms(network.assurance_timeout), cell(network.tap_position_m));
  }
  return csv;
}

}  // namespace mewlink
