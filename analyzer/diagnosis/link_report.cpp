#include "analyzer/diagnosis/link_report.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/network/cycle_time.h"
#include "core/protocols/w0/dissect.h"

namespace mewlink::analyzer {
namespace {

std::string ordinal(std::ptrdiff_t place) {
  constexpr std::array<std::string_view, 4> endings = {"th", "st", "nd", "rd"};
  return fmt::format("{}{}", place, endings[place < 4 ? place : 0]);
}

StationReport report_on(const SeenStation& seen, const LinkFacts& facts, const Report& report) {
  const w0::Message& message = seen.last_message;
  StationReport station{.unit = seen.unit,
                        .sender = seen.key,
                        .frames = seen.frames,
                        .bad_frames = seen.garbled.all.count,
                        .first_heard = seen.first_heard,
                        .assured = seen.member || !seen.confirmed,
                        .run = message.run,
                        .turnaround = seen.turnaround,
                        .words = message.items,
                        .send = message.send,
                        .block = message.block.value_or(0),
                        .dropouts = seen.dropouts,
                        .dropout_count = seen.dropout_count};
  const Instant now = time_zero + report.duration;
  if (now - facts.state.last_frame_end > facts.state.longest_pause() && seen.member) {
    const bool unreadable = facts.line.garbled.end > now - facts.state.longest_pause();
    station.assured = unreadable ? std::nullopt : std::optional(false);
    if (!unreadable) {
      station.dropouts.push_back({.start = seen.last_heard,
                                  .last_frame = seen.last_number,
                                  .whole_link = true,
                                  .round = facts.state.rounds});
      ++station.dropout_count;
    }
  }
  const Duration timeout =
      facts.network != nullptr ? facts.network->assurance_timeout : assurance_timeout_range.longest;
  if (station.assured) {
    station.assurance_relay = *station.assured || (!station.dropouts.empty() &&
                                                   now - station.dropouts.back().start < timeout);
  }
  if (report.source.line) {
    station.send_time = report.source.line->send_time(seen.last_frame.size());
  }
  if (message.send) {
    station.values = w0::link_values(*facts.reader.layout(), message, seen.last_frame);
  }
  if (const Station* planned =
          facts.network != nullptr && seen.unit ? facts.network->find(*seen.unit) : nullptr) {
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
             ? "frame sizes and a check code found in the traffic, with no layout"
             : "frame sizes alone: with no layout or check code, a changed byte goes unnoticed";
}

}  // namespace

std::vector<const SeenStation*> LinkFacts::stations() const {
  std::vector<const SeenStation*> heard;
  for (const SeenStation& station : state.roster.all()) {
    if (station.frames > 0 && (station.confirmed || state.rounds < 2)) {
      heard.push_back(&station);
    }
  }
  return heard;
}

std::string LinkFacts::name(const SeenStation& station) const {
  if (station.unit) {
    return name_units({&*station.unit, 1}, network);
  }
  const std::vector<const SeenStation*> all = stations();
  return fmt::format("the {} station ({})",
                     ordinal(std::ranges::find(all, &station) - all.begin() + 1),
                     counted(station.last_message.items, "word"));
}

UnitSet LinkFacts::heard_units() const {
  UnitSet units;
  for (const SeenStation* station : stations()) {
    units.insert(station->unit.value_or(Unit{}));
  }
  return units;
}

UnitSet LinkFacts::unheard_units() const {
  if (heard_units().size() < std::ssize(stations())) {
    return {};
  }
  return (state.listed | (network != nullptr ? network->units() : UnitSet())) - heard_units();
}

void add_link_report(const LinkFacts& facts, Report& report) {
  const LinkState& state = facts.state;
  const w0::Layout* layout = facts.reader.layout();
  if (layout != nullptr) {
    report.layout = layout->name;
  }
  report.basis = basis_of(facts.reader);
  report.cycle = state.cycle;
  report.cycle_trend = state.cycle_trend;
  report.additions = state.additions.count;
  for (const SeenStation* station : facts.stations()) {
    report.stations.push_back(report_on(*station, facts, report));
  }
  for (const Counter counter : {Counter::missing_tokens, Counter::duplicate_tokens,
                                Counter::no_signal, Counter::procedure_errors}) {
    report.counters[counter] = state.counters[counter];
  }
  if (report.duration - (state.last_frame_end - time_zero) > state.longest_pause()) {
    ++*report.counters[Counter::no_signal];
  }
  if (layout == nullptr) {
    report.counters[Counter::undefined_commands].reset();
  } else if (layout->format(FrameKind::link_table).find(w0::Role::unit) != nullptr) {
    report.counters[Counter::duplicate_masters] = state.counters[Counter::duplicate_masters];
  }
  if (!facts.reader.verifies_checks()) {
    report.counters[Counter::checksum_errors].reset();
  }
  add_cause_findings(facts, report);
  add_dropout_findings(facts, report);
  add_plan_findings(facts, report);
}

}  // namespace mewlink::analyzer
