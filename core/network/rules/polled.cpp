// The rules of a bus with a master (FP-XH manual, 11.1 and 11.4; FX-485PC-IF manual, 2.3 to 4.4).

#include <algorithm>

#include <fmt/format.h>

#include "core/line/line_detection.h"
#include "core/network/polled_bus.h"
#include "core/network/rules/rules.h"
#include "core/protocols/mewtocol/devices.h"

namespace mewlink {
namespace {

constexpr int most_c_net_units = 32;
constexpr int fastest_old_rate = 19200;
constexpr Duration least_multi_drop_wait = 50ms;
constexpr Duration least_one_pair_wait = 80ms;  // FX-485PC-IF manual, 3.6.3.
constexpr int highest_fp_xh_unit = 99;
constexpr int slowest_c_net_rate = 9600;
constexpr Duration longest_message_wait = 150ms;

void add_out_of_range(std::vector<Unit> units, const char* key, std::string message,
                      Findings& findings) {
  findings.push_back({.code = Code::setting_out_of_range,
                      .units = std::move(units),
                      .message = std::move(message),
                      .keys = {key}});
}

bool is_broadcast(const Network& network, const Poll& poll) {
  return !dialect_for(network, poll)->expects_answer(requests_of(network, poll).front().front());
}

void check_slave(const Network& network, const Station& station, Findings& findings) {
  const ProtocolInfo& facts = row_of(protocols, network.protocol());
  const bool is_c_net = station.model == Model::fp3 && network.protocol() == Protocol::mewtocol;
  const int highest = is_c_net ? most_c_net_units : facts.highest_unit;
  if (!station.is_master &&
      (number(station.unit) < facts.lowest_unit || number(station.unit) > highest)) {
    add_out_of_range({station.unit}, "unit",
                     fmt::format("Unit {}: {} has units {} to {}.", label(station),
                                 is_c_net ? "a C-NET" : facts.title, facts.lowest_unit, highest),
                     findings);
  }
  if (station.scan() < 0s || station.scan() > 10s) {
    add_out_of_range({station.unit}, "scan_ms",
                     fmt::format("Unit {}: a scan takes 0 to 10000 ms.", label(station)), findings);
  }
  const int baud = network.baud_of(station);
  const int fastest =
      is_c_net || network.protocol() == Protocol::fxlink ? fastest_old_rate : fast_link_baud;
  if (std::ranges::count(standard_bauds, baud) == 0 || baud > fastest) {
    add_out_of_range(
        {station.unit}, "baud",
        fmt::format(
            "Unit {}: baud is {}, but the unit accepts only the standard rates up to {} bit/s.",
            label(station), baud, fastest),
        findings);
  }
}

void check_poll(const Network& network, const Poll& poll, Findings& findings) {
  const Station* slave = network.find(poll.unit);
  if (slave == nullptr || slave->is_master) {
    const auto is_told = [&poll](const Finding& one) {
      return one.code == Code::unit_missing && one.units[0] == poll.unit;
    };
    if (!is_broadcast(network, poll) && std::ranges::none_of(findings, is_told)) {
      findings.push_back({.code = Code::unit_missing,
                          .units = {poll.unit},
                          .message = fmt::format("Unit {} is polled, but no slave has that number. "
                                                 "The master waits {} for it in every round.",
                                                 poll.unit, to_text(network.timeout())),
                          .advice = "Add the station, or take the poll out.",
                          .keys = {"poll.unit"}});
    }
    return;
  }
  if (poll.action == Poll::Action::send) {
    return;
  }
  const Span span{dialect_for(network, poll)->address(poll.subject), poll.count};
  const Model model = model_for(network.protocol(), slave->model);
  if (!span.first.device->store.empty() && region_of(model, span) == nullptr) {
    add_out_of_range(
        {poll.unit}, "poll.address",
        fmt::format("Unit {} is polled for {}, which the model {} does not have.", label(*slave),
                    to_text(std::span(&span, 1)), row_of(models, model).name),
        findings);
  }
}

/// A bus with such settings can still be timed and emulated.
void check_model(const Network& network, const Station& station, Findings& findings) {
  const bool is_fp_xh =
      station.model == Model::fp_xh ||
      (station.is_master && model_for(network.protocol(), station.model) == Model::fp_xh);
  if (is_fp_xh && (number(station.unit) < 1 || number(station.unit) > highest_fp_xh_unit)) {
    add_out_of_range(
        {station.unit}, "unit",
        fmt::format("Unit {}: an FP-XH has a unit number of 1 to {} (system register 410 or 411).",
                    label(station), highest_fp_xh_unit),
        findings);
  }
  if (station.model != Model::fp3 || network.protocol() != Protocol::mewtocol) {
    return;
  }
  if (network.baud_of(station) < slowest_c_net_rate) {
    add_out_of_range({station.unit}, "baud",
                     fmt::format("Unit {}: a C-NET runs at {} or {} bit/s, not {}.", label(station),
                                 slowest_c_net_rate, fastest_old_rate, network.baud_of(station)),
                     findings);
  }
  if (const std::optional<CharacterFormat> format = network.given_format;
      format &&
      format->data_bits + format->stop_bits + (format->parity != Parity::none ? 1 : 0) != 9) {
    add_out_of_range(
        {station.unit}, "format",
        fmt::format("Unit {}: a C-NET takes characters of 10 bits (7O1, 7E1, 7N2 or 8N1), not {}.",
                    label(station), to_text(*format)),
        findings);
  }
}

bool is_special(Address address) {
  const std::string_view store = address.device->store;
  const int word = address.first_bit() / 16;
  return (store == "R" && word >= mewtocol::first_special_word) ||
         (store == "DT" && word >= mewtocol::first_special_register);
}

/// FP-XH manual, 9.1.1.
void check_special_memory(const Network& network, const Poll& poll, Findings& findings) {
  if (network.master() == nullptr || poll.action == Poll::Action::send ||
      model_for(network.protocol(), network.master()->model) != Model::fp_xh) {
    return;
  }
  std::vector<Span> spans = {{dialect_for(network, poll)->address(poll.subject), poll.count}};
  if (!poll.local.empty()) {
    spans.push_back({parse_address(mewtocol::devices, poll.local), poll.count});
  }
  for (const Span& span : spans) {
    if (is_special(span.last())) {
      findings.push_back(
          {.code = Code::setting_out_of_range,
           .units = {poll.unit},
           .message = fmt::format("A poll of unit {} uses {}, but F145 and F146 cannot reach "
                                  "special relays or registers.",
                                  poll.unit, to_text(std::span(&span, 1))),
           .advice = "Copy the value to an ordinary register in that PLC's program, and poll that.",
           .keys = {"poll.address", "poll.local"}});
    }
  }
}

void check_fx(const Network& network, Findings& findings) {
  const auto slaves = std::ranges::count(network.stations, false, &Station::is_master);
  const std::string advice =
      fmt::format("Send a message wait of {} ({:g} ms) or more in every command",
                  least_message_wait(network) / 10ms, to_ms(least_message_wait(network)));
  if (network.wire_pairs == 1 && network.variant.message_wait < least_one_pair_wait) {
    findings.push_back(
        {.code = Code::message_wait_short,
         .message = fmt::format(
             "The message wait is {}, and a wait of 70 ms or less needs two wire pairs.",
             to_text(network.variant.message_wait)),
         .advice = advice + ", or wire two pairs.",
         .keys = {"message_wait_ms", "wire_pairs"}});
  } else if (slaves > 1 && network.variant.message_wait < least_multi_drop_wait) {
    findings.push_back({.code = Code::message_wait_short,
                        .message = fmt::format("The message wait is {}, and a 1:n system needs {}.",
                                               to_text(network.variant.message_wait),
                                               to_text(least_multi_drop_wait)),
                        .advice = advice + ".",
                        .keys = {"message_wait_ms"}});
  }
  const int pairs = network.wire_pairs.value_or(1);
  const int ohms = pairs == 1 ? 110 : 330;
  for (const Station& station : network.stations) {
    if (station.terminator_ohms.value_or(ohms) != ohms) {
      findings.push_back(
          {.code = Code::termination,
           .units = {station.unit},
           .message = fmt::format("Unit {} has a terminator of {} ohms, and a line of {} needs {}.",
                                  label(station), *station.terminator_ohms,
                                  counted(pairs, "wire pair"), ohms),
           .advice = fmt::format("Fit {} ohms at both ends.", ohms),
           .keys = {"terminator_ohms"}});
    }
  }
}

}  // namespace

Duration least_message_wait(const Network& network) {
  if (network.wire_pairs != 2) {
    return least_one_pair_wait;
  }
  return std::ranges::count(network.stations, false, &Station::is_master) > 1
             ? least_multi_drop_wait
             : 0ms;
}

void check_polled_ranges(const Network& network, Findings& findings) {
  for (const Station& station : network.stations) {
    check_slave(network, station, findings);
  }
  const Variant& variant = network.variant;
  const bool has_fp3 = std::ranges::count(network.stations, Model::fp3, &Station::model) > 0;
  const auto slaves = std::ranges::count(network.stations, false, &Station::is_master);
  const ProtocolInfo& facts = row_of(protocols, network.protocol());
  const int most = has_fp3 ? most_c_net_units : facts.highest_unit - facts.lowest_unit + 1;
  for (const auto& [is_wrong, key, message] :
       std::initializer_list<std::tuple<bool, const char*, std::string>>{
           {slaves > most, "protocol",
            fmt::format("The bus has {} slaves, and takes {} at most.", slaves, most)},
           {network.timeout() < 10ms || network.timeout() > 81900ms, "timeout_ms",
            "timeout_ms takes 10 to 81900 (system register 32)."},
           {variant.fx_format != 1 && variant.fx_format != 4, "fx_format",
            "fx_format is 1 or 4 (D8120, bit 15)."},
           {network.wire_pairs.value_or(1) != 1 && network.wire_pairs != 2, "wire_pairs",
            "wire_pairs is 1 or 2."},
           {variant.message_wait < 0s || variant.message_wait > longest_message_wait ||
                variant.message_wait % 10ms != 0s,
            "message_wait_ms", "message_wait_ms takes 0 to 150, in steps of 10."},
           {network.protocol() == Protocol::modbus && network.line().format.data_bits != 8,
            "format", "Modbus RTU needs 8 data bits."}}) {
    if (is_wrong) {
      add_out_of_range({}, key, message, findings);
    }
  }
}

void check_polls(const Network& network, Findings& findings) {
  for (const Poll& poll : network.polls) {
    check_poll(network, poll, findings);
    check_special_memory(network, poll, findings);
  }
  for (const Station& station : network.stations) {
    check_model(network, station, findings);
  }
  if (network.protocol() == Protocol::fxlink) {
    check_fx(network, findings);
  }
  if (network.polls.empty()) {
    findings.push_back(
        {.code = Code::assumed,
         .message = "The file has no [[poll]], so there is no cycle to plan or emulate.",
         .advice = "List what the master reads and writes."});
    return;
  }
  const StationTerm slowest =
      std::ranges::max(polled_cycle_time(network).stations, {}, &StationTerm::response);
  if (slowest.response >= network.timeout()) {
    findings.push_back({.code = Code::timeout_short,
                        .units = {slowest.unit},
                        .message = fmt::format(
                            "Unit {} may take {} to answer, and the master waits {}.", slowest.unit,
                            to_text(slowest.response), to_text(network.timeout())),
                        .keys = {"timeout_ms", "scan_ms"}});
  }
}

}  // namespace mewlink
