#include "emulator/bus/bus.h"

#include <algorithm>

#include "emulator/bus/waveform.h"

namespace mewlink::emulator {

Bus::Bus(std::vector<Node> nodes, const Network& network, std::uint64_t seed)
    : wiring_(std::move(nodes), network),
      seed_(seed),
      random_(seed),
      heard_until_(wiring_.nodes().size()),
      deaf_until_(wiring_.nodes().size()),
      held_until_(wiring_.nodes().size()),
      all_others_(wiring_.nodes().size()) {
  for (NodeIndex sender = 0; sender < all_others_.size(); ++sender) {
    for (NodeIndex node = 0; node < all_others_.size(); ++node) {
      if (node != sender) {
        all_others_[sender].push_back(node);
      }
    }
  }
}

void Bus::apply_faults(std::span<const FaultEvent> events, Instant now) {
  wiring_.apply(events, now, seed_);
  next_noise_ = wiring_.next_noise(now);
  schedule();
}

Instant Bus::send(NodeIndex sender, ByteView frame, Instant now) {
  const Instant sent = now + wiring_.nodes()[sender].line.send_time(frame.size());
  Edges pulses = wiring_.distortion(sender, frame, now, random_);
  const Instant end = pulses.empty() ? sent : std::max(sent, pulses.back());
  assign(spare_, frame);
  Signal& signal = signals_.emplace_back();
  signal.sender = sender;
  signal.start = now;
  signal.end = end;
  signal.bytes.swap(spare_);
  signal.pulses.swap(pulses);
  if (!wiring_.is_sound()) {
    signal.undriven = undriven_parts(sender, now, sent);
    const Duration late = wiring_.nodes()[sender].holds_late;
    held_until_[sender] = late > 0ns ? sent + late : time_zero;
  }
  if (watcher_) {
    watcher_(signal);
  }
  deaf_until_[sender] = sent;
  schedule();
  return sent;
}

Edges Bus::undriven_parts(NodeIndex sender, Instant start, Instant sent) const {
  Edges parts;
  if (const Duration early = wiring_.nodes()[sender].releases_early; early > 0ns) {
    parts = {sent - early, sent};
  }
  for (NodeIndex other = 0; other < held_until_.size(); ++other) {
    if (other != sender && held_until_[other] > start && wiring_.connects(sender, other)) {
      parts = collided(parts, {start, held_until_[other]});
    }
  }
  return parts;
}

Instant Bus::busy_until(NodeIndex listener) const {
  Instant until = time_zero;
  for (const Signal& signal : signals_) {
    if (signal.sender && reaches(signal, listener)) {
      until = std::max(until, signal.end);
    }
  }
  return until;
}

void Bus::step(Listeners& listeners) {
  const Instant now = next_event_;
  if (now == next_noise_.start) {
    const Instant end = now + random_.between(next_noise_.longest / 10, next_noise_.longest);
    const Duration bit = wiring_.nodes().front().line.bit_time();
    signals_.push_back({.start = now, .end = end, .pulses = noise_burst(now, end, bit, random_)});
    next_noise_ = wiring_.next_noise(now + 1ns);
    if (watcher_) {
      watcher_(signals_.back());
    }
  } else if (signals_.size() == 1 && wiring_.is_sound() && signals_.front().pulses.empty() &&
             signals_.front().undriven.empty()) {
    listeners.hear_intact(all_others_[*signals_.front().sender], signals_.front());
    spare_ = std::move(signals_.front().bytes);
    signals_.clear();
  } else {
    for (Signal& signal : signals_) {
      signal.ended = signal.end <= now;
    }
    for (NodeIndex node = 0; node < heard_until_.size(); ++node) {
      deliver(node, now, listeners);
    }
    drop_delivered();
  }
  schedule();
}

bool Bus::reaches(const Signal& signal, NodeIndex listener) const {
  return !signal.sender ||
         (signal.sender != listener && wiring_.connects(*signal.sender, listener));
}

bool Bus::is_intact(const Signal& signal, NodeIndex listener) const {
  if (!signal.pulses.empty() || !signal.undriven.empty() || signal.start < deaf_until_[listener]) {
    return false;
  }
  const Node& from = wiring_.nodes()[*signal.sender];
  const Node& to = wiring_.nodes()[listener];
  return from.line == to.line && from.swapped == to.swapped &&
         wiring_.openings(*signal.sender, listener, signal.start, signal.end).empty();
}

void Bus::deliver(NodeIndex listener, Instant now, Listeners& listeners) {
  std::vector<const Signal*> heard;
  for (const Signal& signal : signals_) {
    if (reaches(signal, listener) && signal.end > heard_until_[listener]) {
      if (!signal.ended) {
        return;
      }
      heard.push_back(&signal);
    }
  }
  heard_until_[listener] = now;
  if (heard.size() == 1 && is_intact(*heard.front(), listener)) {
    listeners.hear_intact({&listener, 1}, *heard.front());
  } else if (!heard.empty()) {
    listeners.hear_bytes(listener, read_line(listener, heard));
  }
}

Edges Bus::driven_level(const Signal& frame, NodeIndex listener) const {
  const Node& from = wiring_.nodes()[*frame.sender];
  const Instant sent = frame.start + from.line.send_time(frame.bytes.size());
  Edges driven = transmit(frame.bytes, frame.start, from.line);
  if (from.swapped) {
    driven = flipped(driven, {frame.start, sent});
  }
  const Edges open = wiring_.openings(*frame.sender, listener, frame.start, sent);
  return interrupted_by(driven, collided(open, frame.undriven));
}

std::vector<UartByte> Bus::read_line(NodeIndex listener,
                                     std::span<const Signal* const> heard) const {
  Edges line;
  Edges pulses;
  for (const Signal* signal : heard) {
    pulses = flipped(pulses, signal->pulses);
    if (signal->sender) {
      line = collided(line, driven_level(*signal, listener));
    }
  }
  line = interrupted_by(flipped(line, pulses), {time_zero - 1ns, deaf_until_[listener]});
  const Node& node = wiring_.nodes()[listener];
  return receive(line, node.line, !node.swapped);
}

void Bus::drop_delivered() {
  std::erase_if(signals_, [this](const Signal& signal) {
    for (NodeIndex node = 0; node < heard_until_.size(); ++node) {
      if (reaches(signal, node) && signal.end > heard_until_[node]) {
        return false;
      }
    }
    return signal.ended;
  });
}

void Bus::schedule() {
  next_event_ = next_noise_.start;
  for (const Signal& signal : signals_) {
    if (!signal.ended) {
      next_event_ = std::min(next_event_, signal.end);
    }
  }
}

}  // namespace mewlink::emulator
