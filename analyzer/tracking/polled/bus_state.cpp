#include "analyzer/tracking/polled/bus_state.h"

#include <set>

#include "core/protocols/framer.h"

namespace mewlink::analyzer {
namespace {

std::vector<Value> latest_values(const Slave& slave, const BusState& state) {
  std::map<std::pair<std::string, std::size_t>, std::map<std::string, std::uint32_t>> sorted;
  std::set<std::string_view> requests;
  for (std::size_t age = 1; age <= slave.recent.size(); ++age) {
    const Exchange& exchange = slave.recent[(slave.exchanges - age) % slave.recent.size()];
    if (!requests.insert(as_text(exchange.request)).second) {
      continue;
    }
    const Frame answer{.kind = FrameKind::response,
                       .unit = slave.unit,
                       .bytes = exchange.answer,
                       .request = exchange.request,
                       .earlier = exchange.earlier};
    for (const Dissection& side :
         {state.dialect.dissect(answer), state.dissect_request(exchange.request)}) {
      for (const auto& [address, value] : side.values) {
        const std::string area = address.substr(0, address.find_first_of("0123456789"));
        sorted[{area, address.size()}].emplace(address, value);
      }
    }
  }
  std::vector<Value> values;
  for (const auto& [order, alike] : sorted) {
    for (const auto& [address, value] : alike) {
      values.push_back({address, value});
    }
  }
  return values;
}

}  // namespace

std::string BusState::name(std::optional<Unit> unit, const Network* network) const {
  if (unit) {
    return name_units({&*unit, 1}, network);
  }
  return dialect.protocol() == Protocol::mewtocol ? "unit EE" : "the PLC";
}

Dissection BusState::dissect_request(ByteView frames) const {
  Dissection last;
  Framer framer(dialect, {}, [&](const Frame& frame) { last = describe(dialect, frame); });
  framer.feed({.bytes = frames});
  framer.settle();
  return last;
}

StationReport report_on(const Slave& slave, const BusState& state, const Network* network,
                        const SourceInfo& source) {
  const Station* planned = network != nullptr && slave.unit ? network->find(*slave.unit) : nullptr;
  StationReport station{.unit = slave.unit,
                        .sender = sender_key(slave.unit.value_or(Unit{})),
                        .name = planned != nullptr ? planned->name : "",
                        .frames = slave.frames,
                        .bad_frames = slave.bad_frames,
                        .first_heard = slave.first_heard,
                        // Without the rate, the wait includes the time that the request took.
                        .turnaround = source.knows_send_times() ? slave.wait : Summary(),
                        .values = latest_values(slave, state),
                        .requests = slave.requests,
                        .unanswered = slave.unanswered,
                        .refused = 0,
                        .dropouts = slave.dropouts,
                        .dropout_count = slave.dropout_count};
  if ((slave.frames > 0 || slave.unanswered > 0) && !slave.may_be_silent()) {
    station.assured = slave.frames > 0 && slave.silent_run < misses_to_lose;
  }
  for (const auto& [code, refusals] : slave.refusals) {
    *station.refused += refusals.evidence.count;
  }
  if (source.line && slave.frames > 0) {
    const std::int64_t request = slave.request_bytes / std::max<std::int64_t>(slave.requests, 1);
    station.send_time = source.line->send_time(request + slave.answer_bytes / slave.frames);
  }
  return station;
}

}  // namespace mewlink::analyzer
