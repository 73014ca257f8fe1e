#include "emulator/link/link_emulation.h"

#include <algorithm>

namespace mewlink::emulator {
namespace {

constexpr Duration token_margin = 10ms;

// Two PLCs with one unit number never start at the very same instant.
constexpr Duration least_skew = 10us;
constexpr Duration greatest_skew = 300us;

/// We assume that a send area is cut to its station's range.
SendAreas within_range(const Station& station) {
  SendAreas send;
  for (const Area area : both_areas) {
    send[area] = common_words(station.send[area], {0, station.range[area]});
  }
  return send;
}

/// `send`, with one area moved onto the last word of `other`'s.
SendAreas moved_onto(SendAreas send, const SendAreas& other) {
  for (const Area area : both_areas) {
    if (!send[area].empty() && !other[area].empty()) {
      send[area].start =
          std::min(other[area].end() - 1, area_facts[area].block_words - send[area].size);
      return send;
    }
  }
  const Area theirs = other.relays.empty() ? Area::registers : Area::relays;
  send[theirs] = {other[theirs].end() - 1, 1};
  return send;
}

}  // namespace

LinkEmulation::LinkEmulation(const Network& network, const Options& options)
    : Emulation(network, nodes_of(network), options.seed),
      network_(network),
      codec_(options.layout),
      random_(~options.seed),
      seed_(options.seed) {
  for (const Station& station : network.stations) {
    add_member(station, options, std::nullopt);
  }
  for (const FaultEvent& event : network.faults) {
    if (event.fault == Fault::unit_duplicate) {
      add_member(*network.find(*event.unit), options, event);
    } else if (event.fault == Fault::lost_token) {
      token_losses_.push_back({event, event.at});
    }
  }
  for (const WriteEvent& event : network.writes) {
    writes_.push_back({event});
  }
}

void LinkEmulation::add_member(const Station& station, const Options& options,
                               std::optional<FaultEvent> twin_of) {
  const bool is_second = std::ranges::any_of(
      members_, [&station](const Member& member) { return member.described.unit == station.unit; });
  const Duration skew = is_second ? random_.between(least_skew, greatest_skew) : 0ns;
  const LinkSettings settings{station.unit, station.block, network_.max_unit_of(station),
                              station.range, within_range(station)};
  const StationTimes times{options.timing,
                           station.scan() + skew,
                           network_.add_wait,
                           2 * network_.longest_scan() + token_margin,
                           network_.assurance_timeout,
                           options.layout.habits.table_every};
  members_.push_back({TokenStation(settings, times, random_.next()), station, twin_of});
}

TokenStation& LinkEmulation::station(Unit unit) {
  return std::ranges::find(members_, unit,
                           [](const Member& member) { return member.described.unit; })
      ->station;
}

Plc& LinkEmulation::plc(Unit unit) {
  return served_.try_emplace(unit, network_, station(unit), *this).first->second;
}

bool LinkEmulation::should_be_on(const Member& member) const {
  return member.twin_of ? member.twin_of->is_active(now())
                        : !has_fault(Fault::power_off, member.described.unit);
}

SendAreas LinkEmulation::send_areas(const Member& member) const {
  const Station* neighbour = nullptr;
  for (const Station& other : network_.stations) {
    if (other.unit != member.described.unit && total_words(within_range(other)) > 0 &&
        (neighbour == nullptr || other.unit < member.described.unit)) {
      neighbour = &other;
    }
  }
  return neighbour != nullptr && has_fault(Fault::area_overlap, member.described.unit)
             ? moved_onto(within_range(member.described), within_range(*neighbour))
             : within_range(member.described);
}

void LinkEmulation::faults_changed() {
  // Stations that are on from the start have joined already, if the master would ever invite them.
  UnitSet members;
  for (const Member& member : members_) {
    if (now() == time_zero && should_be_on(member)) {
      members.insert(member.described.unit);
    }
  }
  if (!members.empty()) {
    const int max_unit = network_.max_unit_of(*network_.find(members.lowest()));
    members = members - members.above(Unit{max_unit});
  }
  for (Member& member : members_) {
    member.station.set_run(!has_fault(Fault::prog_mode, member.described.unit));
    member.station.memory().move_send_areas(send_areas(member));
    if (!should_be_on(member)) {
      member.station.power_off();
    } else if (!member.station.is_on()) {
      member.station.power_on(members, now());
    }
  }
  find_next_wake();
}

void LinkEmulation::act() {
  if (next_write_ <= next_wake_) {
    run_programs();
  } else {
    const auto due = std::ranges::find(
        members_, next_wake_, [](const Member& member) { return member.station.deadline(); });
    wake(due - members_.begin() + 1);
    find_next_wake();
  }
}

void LinkEmulation::run_programs() {
  next_write_ = never;
  for (RunningWrite& write : writes_) {
    if (write.next <= now()) {
      if (TokenStation& writer = station(write.event.unit); writer.is_on() && writer.runs()) {
        Word& word = writer.memory().word(write.event.address);
        word = write.step(word);
      }
      write.schedule(now());
    }
    next_write_ = std::min(next_write_, write.next);
  }
}

/// Without `every` or `rate`, a token is lost once.
bool LinkEmulation::loses_token(const Member& member, const LinkFrame& frame) {
  for (auto& [event, next] : token_losses_) {
    if (next <= now() && now() < event.until && frame.kind == FrameKind::data &&
        member.station.is_joined() &&
        event.unit.value_or(member.described.unit) == member.described.unit) {
      next = event.every || event.rate ? Recurrence(event, 1, seed_).next(now() + 1ns) : never;
      return true;
    }
  }
  return false;
}

[[gnu::flatten]] void LinkEmulation::wake(NodeIndex node) {
  Member& member = member_at(node);
  const std::optional<LinkFrame> frame = member.station.wake(now(), bus().busy_until(node));
  if (!frame) {
    return;
  }
  if (loses_token(member, *frame)) {
    member.station.lose_token(now());
    return;
  }
  codec_.encode(*frame, member.sent);
  member.station.sent(*frame, bus().send(node, member.sent.bytes, now()));
}

void LinkEmulation::find_next_wake() {
  Instant soonest = never;
#pragma GCC unroll 8
  for (const Member& member : members_) {
    soonest = std::min(soonest, member.station.deadline());
  }
  next_wake_ = soonest;
}

[[gnu::flatten]] void LinkEmulation::hear_intact(std::span<const NodeIndex> listeners,
                                                 const Signal& frame) {
  const LinkFrame& heard = member_at(*frame.sender).sent.frame;
  const std::span<Member> members = members_;
  for (const NodeIndex listener : listeners) {
    if (listener == tap) {
      record(frame);
    } else {
      members[listener - 1].station.hear(heard, now());
    }
  }
  find_next_wake();
}

void LinkEmulation::hear_bytes(NodeIndex listener, std::span<const UartByte> bytes) {
  if (listener == tap) {
    record(bytes);
    return;
  }
  TokenStation& station = member_at(listener).station;
  const FrameCodec::Reading reading = codec_.read(bytes);
  // Damage that slips past a check code is not modelled: such a frame counts as garbage.
  const auto sender = std::ranges::find_if(members_, [&reading](const Member& member) {
    return !member.sent.bytes.empty() &&
           as_text(reading.frames).ends_with(as_text(member.sent.bytes));
  });
  if (sender != members_.end()) {
    station.hear(sender->sent.frame, now());
  } else if (!bytes.empty()) {
    station.hear_garbage(reading.error, bytes.size(), now());
  }
  find_next_wake();
}

}  // namespace mewlink::emulator
