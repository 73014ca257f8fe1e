#include "core/network/file/polled_file.h"

#include <algorithm>
#include <utility>

#include "core/network/polled_bus.h"

namespace mewlink {
namespace {

Poll read_poll(const SettingsTable& table, const Network& network) {
  table.allow_only({"unit", "read", "write", "send", "count", "value", "local", "reply"});
  table.require("unit");
  Poll poll{.unit = Unit{*table.integer("unit")},
            .count = table.integer("count").value_or(1),
            .value = static_cast<std::uint32_t>(table.integer("value").value_or(0)),
            .local = table.text("local").value_or(""),
            .reply = table.text("reply")};
  std::string_view key;
  for (const auto& [action, name] : poll_actions) {
    if (table.has(name) && !std::exchange(key, name).empty()) {
      table.reject(name, "a poll has only one of read, write and send.");
    }
    poll.action = table.has(name) ? action : poll.action;
  }
  table.require(key.empty() ? "read" : key);
  poll.subject = *table.text(key);
  if (const std::optional<PollFault> fault = fault_of(network, poll)) {
    table.reject(fault->key == "address" ? key : fault->key, fault->complaint);
  }
  return poll;
}

}  // namespace

void read_polled_settings(const SettingsTable& file, Network& network) {
  if (const std::optional<std::string> format = file.text("format")) {
    network.given_format = parse_format(*format);
    if (!network.given_format) {
      file.reject("format", R"(expected data bits, parity and stop bits, such as "8O1".)");
    }
  }
  if (const std::optional<double> timeout = file.number("timeout_ms")) {
    network.given_timeout = from_ms(*timeout);
  }
  Variant& variant = network.variant;
  variant.fx_format = file.integer("fx_format").value_or(variant.fx_format);
  variant.sum_check = file.boolean("sum_check").value_or(variant.sum_check);
  variant.message_wait = from_ms(file.number("message_wait_ms").value_or(0));
  variant.framing = {
      file.boolean("stx").value_or(false),
      file.choice("end_code", generic::terminators).value_or(variant.framing.terminator)};
  network.wire_pairs = file.integer("wire_pairs");
  if (std::ranges::count(network.stations, true, &Station::is_master) > 1) {
    file.reject("station", "only one can have master = true.");
  }
  for (const SettingsTable& table : file.tables("poll")) {
    network.polls.push_back(read_poll(table, network));
  }
}

}  // namespace mewlink
