#include "core/network/polled_bus.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "core/protocols/mewtocol/devices.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

constexpr int most_polled_items = 4096;

StationTerm term_of(const Network& network, const Poll& poll) {
  const std::shared_ptr<const Dialect> dialect = dialect_for(network, poll);
  const Station* slave = network.find(poll.unit);
  const Station* master = network.master();
  const std::string_view verb = row_of(poll_actions, poll.action).name;
  StationTerm term{.unit = poll.unit,
                   .poll = fmt::format("{} {}{}", verb, poll.subject,
                                       poll.count > 1 ? fmt::format(" x{}", poll.count) : "")};
  for (const Message& request : requests_of(network, poll)) {
    const ByteView frame = request.front();
    auto [answer, acknowledgement] = dialect->answer_sizes(frame);
    answer = poll.reply ? dialect->command(poll.unit, *poll.reply).front().size() : answer;
    const Pauses pauses = dialect->pauses(
        frame, slave != nullptr ? slave->scan() : network.longest_scan(), network.line());
    const bool is_awaited = dialect->expects_answer(frame);
    const std::size_t heard = is_awaited && slave != nullptr ? answer + acknowledgement : 0;
    term.bytes += frame.size() + heard;
    term.send += transmission_time(network.line(), frame.size(), heard);
    term.scan += is_awaited && slave == nullptr ? network.timeout()
                                                : pauses.before_answer + pauses.after_answer;
    term.scan += pauses.before_next + (master != nullptr ? master->scan() : 0s);
    term.response = std::max(term.response, pauses.before_answer);
  }
  return term;
}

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

std::shared_ptr<const Dialect> dialect_for(const Network& network, const Poll& poll) {
  // F145 and F146 use the long header where the short one will not do, if the slave takes it.
  constexpr int most_short_words = 24;
  const Station* slave = network.find(poll.unit);
  Variant variant = network.variant;
  variant.long_frames =
      poll.count > most_short_words && (slave == nullptr || slave->model != Model::fp3);
  variant.is_from_fp_xh = network.master() != nullptr;
  variant.is_among_fp_xh =
      variant.is_from_fp_xh && std::ranges::all_of(network.stations, [](const Station& one) {
        return one.is_master || one.model == Model::fp_xh;
      });
  variant.is_to_fp3 = slave != nullptr && slave->model == Model::fp3;
  return make_dialect(variant);
}

std::vector<Message> requests_of(const Network& network, const Poll& poll,
                                 std::span<const std::uint32_t> values) {
  const std::shared_ptr<const Dialect> dialect = dialect_for(network, poll);
  if (poll.action == Poll::Action::send) {
    return {dialect->command(poll.unit, poll.subject)};
  }
  const Span span{dialect->address(poll.subject), poll.count};
  std::vector<std::uint32_t> written(values.begin(), values.end());
  written.resize(poll.action == Poll::Action::write ? poll.count : 0, poll.value);
  for (std::uint32_t& value : written) {
    value &= ~0U >> (32 - span.first.device->bits);
  }
  return requests_for(*dialect, poll.unit, span, written);
}

std::optional<PollFault> fault_of(const Network& network, const Poll& poll) {
  if (poll.count < 1 || poll.count > most_polled_items) {
    return PollFault{"count", fmt::format("must be 1 to {}.", most_polled_items)};
  }
  if (poll.reply && network.protocol() != Protocol::generic) {
    return PollFault{
        "reply", "is only for a general-purpose bus. Elsewhere the protocol says what comes back."};
  }
  std::string_view key = "address";
  try {
    if (requests_of(network, poll).front().size() > 1) {
      fail("a poll must fit one frame.");
    }
    key = "local";
    if (!poll.local.empty()) {
      parse_address(mewtocol::devices, poll.local);
    }
  } catch (const UserError& error) {
    return PollFault{key, error.what()};
  }
  return std::nullopt;
}

CycleTime polled_cycle_time(const Network& network) {
  CycleTime cycle{.is_polled = true};
  for (const Poll& poll : network.polls) {
    cycle.stations.push_back(term_of(network, poll));
  }
  return cycle;
}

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
