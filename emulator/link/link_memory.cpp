#include "emulator/link/link_memory.h"

#include <algorithm>

#include "core/link/special_memory.h"

namespace mewlink::emulator {

std::array<int, 8> LinkSettings::system_registers() const {
  return {range.relays,
          range.registers,
          word_in_block(Area::relays, send.relays.start, block),
          send.relays.size,
          word_in_block(Area::registers, send.registers.start, block),
          send.registers.size,
          block,
          max_unit};
}

void LinkMemory::Intervals::add(Instant now) {
  if (last) {
    auto& [latest, least, most] = latest_least_most;
    latest = now - *last;
    least = most == 0ns ? latest : std::min(least, latest);
    most = std::max(most, latest);
  }
  ++count;
  last = now;
}

Word LinkMemory::Intervals::read(int index) const {
  if (index == 0) {
    return count;
  }
  const Duration interval = latest_least_most[static_cast<std::size_t>(index - 1)];
  return static_cast<Word>(std::min<std::int64_t>(interval / special::interval_step, 0xFFFF));
}

Word& LinkMemory::word(LinkAddress address) {
  // A program may write over another station's word, which its next frame must put right.
  if (!settings_.send[address.area].contains(address.offset())) {
    for (Peer& one : peers_) {
      one.edition = 0;
    }
  }
  return words_[address.area][static_cast<std::size_t>(address.word)];
}

std::span<Word> LinkMemory::words(Area area, WordRange range) {
  return std::span(words_[area])
      .subspan(word_in_block(area, range.start, settings_.block), range.size);
}

w0::SendWords LinkMemory::send_words() const {
  w0::SendWords sent;
  for (const Area area : both_areas) {
    const WordRange range = settings_.send[area];
    sent[area] = std::span(words_[area])
                     .subspan(word_in_block(area, range.start, settings_.block), range.size);
  }
  return sent;
}

const LinkSettings* LinkMemory::settings_of(Unit unit) const {
  if (unit == settings_.unit) {
    return &settings_;
  }
  const auto& settings = peers_[static_cast<std::size_t>(number(unit) - 1)].settings;
  return settings ? &*settings : nullptr;
}

void LinkMemory::move_send_areas(const SendAreas& send) {
  settings_.send = send;
  find_overlaps();
}

void LinkMemory::find_overlaps() {
  has_overlaps_ = false;
  for (Peer& one : peers_) {
    one.edition = 0;
    if (one.settings) {
      one.overlaps_ours = overlap(one.settings->send, settings_.send);
      has_overlaps_ = has_overlaps_ || one.overlaps_ours ||
                      std::any_of(peers_.data(), &one, [&one](const Peer& other) {
                        return other.settings && overlap(one.settings->send, other.settings->send);
                      });
    }
  }
}

void LinkMemory::receive(const LinkFrame& frame, bool from_member, Instant now) {
  Peer& sender = peer(frame.sender.unit);
  if (frame.edition == 0 || frame.edition != sender.edition) {
    take_in(frame, from_member);
  }
  if (sender.overlaps_ours) {
    overlapping_unit_ = static_cast<Word>(number(frame.sender.unit));
    error_until_ = now + assurance_timeout_;
  }
  if (from_member) {
    sender.assured_until = now + assurance_timeout_;
    sender.run = frame.run;
    receptions_.add(now);
  }
}

[[gnu::flatten]] void LinkMemory::take_in(const LinkFrame& frame, bool from_member) {
  Peer& sender = peer(frame.sender.unit);
  if (sender.settings != frame.sender) {
    sender.settings = frame.sender;
    find_overlaps();
  }
  if (!from_member) {
    return;
  }
  for (const Area area : both_areas) {
    const WordRange taken = common_words(frame.sender.send[area], {0, settings_.range[area]});
    if (!sender.overlaps_ours || common_words(taken, settings_.send[area]).empty()) {
      std::ranges::copy(frame.words[area].first(taken.size), words(area, taken).begin());
    }
  }
  sender.edition = has_overlaps_ ? 0 : frame.edition;
}

void LinkMemory::note_sent(bool run, bool as_member, Instant now) {
  transmissions_.add(now);
  if (as_member) {
    peer(settings_.unit).assured_until = now + assurance_timeout_;
    peer(settings_.unit).run = run;
  }
}

void LinkMemory::count(Counter counter, Instant now) {
  ++counters_[counter];
  error_until_ = now + assurance_timeout_;
}

Word LinkMemory::special_relays(int word, Instant now) const {
  if (word == special::link_error_word) {
    return now < error_until_ ? 1 : 0;
  }
  const bool shows_mode = word == special::mode_word(settings_.block);
  UnitSet on;
  if (shows_mode || word == special::assurance_word(settings_.block)) {
    for (int unit = 1; const Peer& other : peers_) {
      if (now < other.assured_until && (other.run || !shows_mode)) {
        on.insert(Unit{unit});
      }
      ++unit;
    }
  }
  return on.word();
}

Word LinkMemory::unit_settings(int index) const {
  const int first_unit = selector_ == 0 ? 1 : 1 + special::units_shown;
  const LinkSettings* settings = settings_of(Unit{first_unit + index / special::words_per_unit});
  if (settings == nullptr) {
    return 0;
  }
  LinkSettings shown = *settings;
  shown.block = settings_.block;
  shown.max_unit = settings_.max_unit;
  const std::array<int, 8> registers = shown.system_registers();
  const auto low = static_cast<std::size_t>(index % special::words_per_unit) * 2;
  return static_cast<Word>(registers[low] | registers[low + 1] << 8);
}

Word LinkMemory::special_register(int address) const {
  const auto within = [address](int first, int size) {
    return WordRange{first, size}.contains(address);
  };
  if (const int first = special::receptions(settings_.block); within(first, 4)) {
    return receptions_.read(address - first);
  }
  if (const int first = special::transmissions(settings_.block); within(first, 4)) {
    return transmissions_.read(address - first);
  }
  if (within(special::unit_settings, special::words_per_unit * special::units_shown)) {
    return unit_settings(address - special::unit_settings);
  }
  if (const int first = link_counters.front().data_register; within(first, link_counters.size())) {
    return counters_.values[static_cast<std::size_t>(address - first)];
  }
  constexpr Word com1_parity_error = 0x400;
  switch (address) {
    case special::own_unit:
      return static_cast<Word>(number(settings_.unit));
    case special::overlapping_unit:
      return overlapping_unit_;
    case special::port_errors:
      return counters_[Counter::transmission_errors] > 0 ? com1_parity_error : 0;
    case special::unit_selector:
      return selector_;
    default:
      return 0;
  }
}

}  // namespace mewlink::emulator
