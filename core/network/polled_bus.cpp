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

}  // namespace mewlink
