#include "emulator/polled/polled_emulation.h"

#include <algorithm>
#include <map>

#include "emulator/polled/check_bugs.h"

namespace mewlink::emulator {
namespace {

constexpr Unit unlisted_computer{-1};
constexpr Unit intruding_computer{-2};
constexpr double usual_intrusion_rate = 2;

std::map<Bytes, Bytes> script_of(const Network& network, Unit unit) {
  std::map<Bytes, Bytes> script;
  for (const Poll& poll : network.polls) {
    if (poll.unit == unit) {
      script[from_readable(poll.subject)] = from_readable(poll.reply.value_or(poll.subject));
    }
  }
  return script;
}

}  // namespace

std::vector<Node> PolledEmulation::with_computers(const Network& network) {
  std::vector<Node> nodes = nodes_of(network);
  const double first = std::ranges::min(nodes, {}, &Node::position_m).position_m;
  const double position_m = network.tap_position_m.value_or(first);
  if (network.master() == nullptr) {
    nodes.push_back({.unit = unlisted_computer,
                     .position_m = position_m,
                     .line = network.line(),
                     .is_master = true});
  }
  for (const FaultEvent& event : network.faults) {
    if (event.fault == Fault::second_master) {
      nodes.push_back({intruding_computer, position_m, network.line()});
    }
  }
  return nodes;
}

PolledEmulation::PolledEmulation(const Network& network, const Options& options)
    : Emulation(network, with_computers(network), options.seed),
      network_(network),
      timing_(options.timing),
      random_(~options.seed) {
  for (const Station& station : network.stations) {
    add_member(station, std::nullopt);
  }
  for (const FaultEvent& event : network.faults) {
    if (event.fault == Fault::unit_duplicate) {
      add_member(*network.find(*event.unit), event);
    }
  }
  if (network.master() == nullptr) {
    add_member({.unit = unlisted_computer, .is_master = true}, std::nullopt);
  }
  poller_.emplace(network_, *members_[master_ - 1].plc);
  for (const WriteEvent& event : network.writes) {
    writes_.push_back({event});
  }
  for (std::uint64_t seed = options.seed; const FaultEvent& event : network.faults) {
    tap_is_master_ = tap_is_master_ || event.fault == Fault::echo;
    if (event.fault == Fault::second_master) {
      const std::shared_ptr<const Dialect> dialect = make_dialect(network.variant);
      const Recurrence recurrence(event, usual_intrusion_rate, ++seed);
      intruders_.push_back({event, dialect->command(*event.unit, dialect->greeting()).front(),
                            recurrence, recurrence.next(event.at)});
    }
  }
}

void PolledEmulation::add_member(const Station& station, const std::optional<FaultEvent>& twin_of) {
  const bool is_second = std::ranges::any_of(
      members_, [&station](const Member& one) { return one.described.unit == station.unit; });
  const Duration byte_time = network_.line().send_time(1);
  Member& member = members_.emplace_back(
      Member{station, twin_of, is_second ? random_.between(byte_time / 5, 3 * byte_time) : 0ns});
  member.plc = std::make_unique<Plc>(model_for(network_.protocol(), station.model), station.unit,
                                     station.scan());
  if (station.is_master && !twin_of) {
    master_ = members_.size();
  } else {
    member.responder = make_responder(
        *member.plc, {network_.variant, network_.line(), script_of(network_, station.unit)});
  }
}

Plc& PolledEmulation::plc(Unit unit) {
  return *std::ranges::find(members_, unit, [](const Member& one) {
            return one.described.unit;
          })->plc;
}

void PolledEmulation::faults_changed() {
  for (Member& member : members_) {
    const Unit unit = member.described.unit;
    member.is_on =
        member.twin_of ? member.twin_of->is_active(now()) : !has_fault(Fault::power_off, unit);
    member.due.resize(member.is_on ? member.due.size() : 0);
    const auto is_its_stop = [unit](const FaultEvent& event) {
      return event.fault == Fault::prog_mode && event.unit == unit;
    };
    if (std::ranges::any_of(faults(), is_its_stop)) {
      member.plc->set_runs(!has_fault(Fault::prog_mode, unit));
    }
  }
}

Instant PolledEmulation::next_action() const {
  const Member& master = members_[master_ - 1];
  const bool polls = master.is_on && !has_fault(Fault::prog_mode, master.described.unit);
  Instant next = polls ? poller_->deadline() : never;
  for (const Member& member : members_) {
    next = member.due.empty() ? next : std::min(next, member.due.front().first);
  }
  for (const RunningWrite& write : writes_) {
    next = std::min(next, write.next);
  }
  for (const Intruder& intruder : intruders_) {
    next = intruder.event.is_active(intruder.next) ? std::min(next, intruder.next) : next;
  }
  return next;
}

void PolledEmulation::act() {
  for (RunningWrite& write : writes_) {
    if (write.next <= now()) {
      const Address address = own_address(network_.protocol(), write.event.device);
      Plc& writer = plc(write.event.unit);
      writer.set(address, write.step(static_cast<Word>(writer.get(address))));
      write.schedule(now());
      return;
    }
  }
  for (NodeIndex node = members_.size() + 1; Intruder & intruder : intruders_) {
    if (intruder.next <= now() && intruder.event.is_active(intruder.next)) {
      intruder.next = intruder.recurrence.next(bus().send(node, intruder.request, now()));
      return;
    }
    ++node;
  }
  for (NodeIndex node = 1; Member & member : members_) {
    if (!member.due.empty() && member.due.front().first <= now()) {
      const Instant sent = send(node, std::move(member.due.front().second));
      member.due.pop_front();
      if (!member.due.empty()) {
        member.due.front().first = sent + network_.line().send_time(4);
      }
      return;
    }
    ++node;
  }
  if (Bytes frame = poller_->wake(now()); !frame.empty()) {
    send(master_, std::move(frame));
  }
}

Instant PolledEmulation::send(NodeIndex node, Bytes frame) {
  const FaultEvent* bug = find_fault(Fault::check_bug, members_[node - 1].described.unit);
  if (bug == nullptr && node == master_) {
    bug = find_fault(Fault::check_bug, std::nullopt);
  }
  if (bug != nullptr) {
    frame = with_bug(bug->bug.value_or(CheckBug::swapped), network_.protocol(), std::move(frame));
  }
  return bus().send(node, frame, now());
}

void PolledEmulation::record_own(const Signal& frame) {
  record({.time = frame.start, .bytes = frame.bytes, .direction = Direction::sent});
  if (const FaultEvent* echo = find_fault(Fault::echo, std::nullopt)) {
    const std::size_t size =
        echo->bytes ? static_cast<std::size_t>(*echo->bytes) : frame.bytes.size();
    record({.time = frame.start,
            .bytes = ByteView(frame.bytes).first(std::min(size, frame.bytes.size()))});
  }
}

void PolledEmulation::hear(NodeIndex listener, ByteView bytes, bool damaged) {
  if (listener > members_.size() || !members_[listener - 1].is_on) {
    return;
  }
  Member& member = members_[listener - 1];
  if (listener == master_) {
    poller_->hear(bytes, damaged, now());
    return;
  }
  // Like many simple devices, a slave with the wrong format does not look at its UART's errors.
  const bool minds_errors = !has_fault(Fault::wrong_format, member.described.unit);
  member.responder->hear(bytes, damaged && minds_errors, now());
  member.responder->end_of_frame();
  for (Reply& reply : member.responder->take_replies()) {
    const Duration scan = member.described.scan();
    const Duration wait =
        poller_->answer_time(timing_ == Timing::worst ? scan : random_.between(scan / 2, scan));
    member.due.emplace_back(now() + wait + member.skew, std::move(reply.bytes));
  }
}

void PolledEmulation::hear_intact(std::span<const NodeIndex> listeners, const Signal& frame) {
  for (const NodeIndex listener : listeners) {
    if (listener != tap) {
      hear(listener, frame.bytes, false);
    } else if (tap_is_master_ && frame.sender == master_) {
      record_own(frame);
    } else {
      record(frame);
    }
  }
}

void PolledEmulation::hear_bytes(NodeIndex listener, std::span<const UartByte> bytes) {
  if (listener == tap) {
    record(bytes);
    return;
  }
  Bytes values(bytes.size());
  std::ranges::transform(bytes, values.begin(), &UartByte::value);
  // A stray byte after a frame does not spoil it.
  const bool damaged = bytes.size() > 1 &&
                       std::ranges::any_of(bytes.first(bytes.size() - 1), [](const UartByte& byte) {
                         return byte.mark != ErrorMark::none;
                       });
  hear(listener, values, damaged);
}

}  // namespace mewlink::emulator
