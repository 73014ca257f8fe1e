#include "analyzer/tracking/link/link_state.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/protocols/w0/dissect.h"

namespace mewlink::analyzer {
namespace {

void add_assurance(const SeenStation& seen, const LinkState& state, const Network* network,
                   Instant now, StationReport& station) {
  station.assured = seen.presence == Presence::member;
  if (*station.assured && state.is_silent_at(now)) {
    station.assured = false;
    begin_dropout(station.dropouts, seen.last_heard);
    ++station.dropout_count;
  } else if (*station.assured && now - state.last_frame_end > state.longest_pause()) {
    station.assured.reset();  // The link may be running on behind the damage.
    return;
  }
  const Duration timeout =
      network != nullptr ? network->assurance_timeout : assurance_timeout_range.longest;
  station.assurance_relay = *station.assured || (!station.dropouts.empty() &&
                                                 now - station.dropouts.back().start < timeout);
}

StationReport report_on(const SeenStation& seen, const LinkReader& reader, const Network* network,
                        const SourceInfo& source) {
  const w0::Message& message = seen.last_message;
  StationReport station{.unit = seen.unit,
                        .possible_units = seen.unit ? UnitSet() : seen.possible_units,
                        .sender = seen.key,
                        .frames = seen.frames,
                        .bad_frames = seen.bad_frames,
                        .first_heard = seen.first_heard,
                        .run = message.run,
                        .turnaround = seen.turnaround,

                        .block = message.block.value_or(0),
                        .dropouts = seen.dropouts,
                        .dropout_count = seen.dropout_count};
  if (source.line) {
    station.send_time = source.line->send_time(std::max(seen.size.bytes, seen.opening.last.size()));
  }
  if (message.send) {
    const w0::Layout& layout = *reader.layout();
    (layout.shows_areas() ? station.send : station.assumed_send) = message.send;
    station.values = layout.habits.is_piecemeal()
                         ? seen.values
                         : w0::link_values(layout, message, seen.opening.last);
  }
  if (const Station* planned =
          network != nullptr && seen.unit ? network->find(*seen.unit) : nullptr) {
    station.name = planned->name;
    station.planned_scan = planned->scan();
    station.block = message.block.value_or(planned->block);
  }
  return station;
}

std::string basis_of(const LinkReader& reader) {
  if (reader.layout() == &w0::reference_layout() ||
      (reader.layout() != nullptr && reader.layout()->name == w0::reference_layout().name)) {
    return "mewlink's own reference layout, which real PLCs do not send";
  }
  if (reader.layout() != nullptr) {
    return fmt::format("the layout \"{}\"", reader.layout()->name);
  }
  return reader.verifies_checks()
             ? "the cycle and a check code found in the traffic, with no layout"
             : "the cycle alone: with no layout or check code, a changed byte is not detected";
}

}  // namespace

std::vector<const SeenStation*> LinkState::heard() const {
  std::vector<const SeenStation*> stations;
  for (const StationId id : roster.order()) {
    if (roster[id].frames > 0) {
      stations.push_back(&roster[id]);
    }
  }
  return stations;
}

std::optional<int> LinkState::words_of(const SeenStation& station) const {
  if (station.last_message.send) {
    return total_words(*station.last_message.send);
  }
  return sizes_vary ? std::nullopt : station.words;
}

UnitSet LinkState::heard_units() const {
  UnitSet units;
  for (const SeenStation* station : heard()) {
    units.insert(station->unit.value_or(Unit{}));
  }
  return units;
}

UnitSet LinkState::unheard_units(const Network* network) const {
  if (heard_units().size() < std::ssize(heard())) {
    return {};
  }
  return (listed | (network != nullptr ? network->units() : UnitSet())) - heard_units();
}

std::string LinkState::name(const SeenStation& station, const Network* network) const {
  if (station.unit) {
    return name_units({&*station.unit, 1}, network);
  }
  const std::vector<const SeenStation*> all = heard();
  const auto place = static_cast<std::size_t>(std::ranges::find(all, &station) - all.begin());
  const std::string label = station_label(std::nullopt, station.possible_units, place);
  if (const std::optional<int> words = words_of(station)) {
    return fmt::format("{} ({})", label, counted(*words, "word"));
  }
  return sizes_vary || station.size.bytes == 0
             ? label
             : fmt::format("{} ({} bytes)", label, station.size.bytes);
}

void add_link_traffic(const LinkState& state, const LinkReader& reader, const Network* network,
                      Traffic& traffic) {
  const Instant now = time_zero + traffic.duration;
  const w0::Layout* layout = reader.layout();
  if (layout != nullptr) {
    traffic.layout = layout->name;
  }
  traffic.basis = basis_of(reader);
  traffic.cycle = state.cycle;
  if (!traffic.source.has_exact_times() &&
      state.steady_cycle.count * 2 > state.cycle.summary().count) {
    traffic.cycle.estimate_median_as(*state.steady_cycle.mean());
  }
  traffic.cycle_trend = state.cycle_trend;
  traffic.additions = state.additions.count;
  for (const SeenStation* seen : state.heard()) {
    StationReport& station =
        traffic.stations.emplace_back(report_on(*seen, reader, network, traffic.source));
    station.words = state.words_of(*seen);
    add_assurance(*seen, state, network, now, station);
  }
  for (const Counter counter : {Counter::missing_tokens, Counter::duplicate_tokens,
                                Counter::no_signal, Counter::procedure_errors}) {
    traffic.counters[counter] = state.counters[counter];
  }
  *traffic.counters[Counter::no_signal] += state.is_silent_at(now) ? 1 : 0;
  if (layout == nullptr) {
    traffic.counters[Counter::undefined_commands].reset();
  } else if (layout->format(FrameKind::link_table).find(w0::Role::unit) != nullptr) {
    traffic.counters[Counter::duplicate_masters] = state.counters[Counter::duplicate_masters];
  }
  if (!reader.verifies_checks()) {
    traffic.counters[Counter::checksum_errors].reset();
  }
}

}  // namespace mewlink::analyzer
