#include "emulator/link/frame_codec.h"

#include <algorithm>

#include "core/link/frame_sizes.h"

namespace mewlink::emulator {

namespace {

// Where only changed words are sent, all of them still go out this often, for whoever has joined.
constexpr unsigned turns_to_refresh = 16;

std::array<Area, 2> areas_in_order(const w0::Layout& layout) {
  const Area first = w0::first_area(layout);
  return {first, first == Area::relays ? Area::registers : Area::relays};
}

/// How many words it takes to reach the last that has changed.
std::size_t words_to_last_change(const w0::Layout& layout, const w0::SendWords& words,
                                 const Sent& sent) {
  std::size_t passed = 0;
  std::size_t needed = 0;
  for (const Area area : areas_in_order(layout)) {
    for (std::size_t at = 0; at < words[area].size(); ++at) {
      ++passed;
      const bool is_same = at < sent.words[area].size() && sent.words[area][at] == words[area][at];
      needed = is_same ? needed : passed;
    }
  }
  return needed;
}

}  // namespace

void FrameCodec::encode(const LinkFrame& frame, Sent& sent) {
  const w0::Layout& layout = syntax_.layout();
  const LinkSettings& sender = frame.sender;
  const w0::Message message{.kind = frame.kind,
                            .unit = sender.unit,
                            .target = is_link_unit(frame.target) ? frame.target : sender.unit,
                            .run = frame.run,
                            .block = sender.block,
                            .max_unit = sender.max_unit,
                            .range = sender.range,
                            .send = sender.send,
                            .members = frame.members,
                            .counter = sent.turns};
  sent.frame = frame;
  sent.bytes.clear();
  if (frame.kind != FrameKind::data) {
    w0::encode(layout, layout.format(frame.kind), message, {}, sent.bytes);
    return;
  }
  const bool sends_all = !layout.habits.changed_words_only || sent.turns % turns_to_refresh == 0;
  const std::size_t count = sends_all ? frame.words.relays.size() + frame.words.registers.size()
                                      : words_to_last_change(layout, frame.words, sent);
  if (sender != sent.settings || !std::ranges::equal(frame.words.relays, sent.words.relays) ||
      !std::ranges::equal(frame.words.registers, sent.words.registers)) {
    for (const Area area : both_areas) {
      sent.words[area].assign(frame.words[area].begin(), frame.words[area].end());
    }
    sent.settings = sender;
    sent.edition = ++editions_;
  }
  sent.frame.words = {sent.words.relays, sent.words.registers};
  sent.frame.edition = sent.edition;
  if (frame.opens_cycle) {
    encode_extras(w0::Occasion::before_cycle, message, sent);
  }
  encode_words(message, count, sent);
  encode_extras(w0::Occasion::after_turn, message, sent);
  ++sent.turns;
}

void FrameCodec::encode_words(const w0::Message& message, std::size_t count, Sent& sent) const {
  const w0::Layout& layout = syntax_.layout();
  w0::SendWords rest = {sent.words.relays, sent.words.registers};
  do {
    std::size_t room =
        std::min<std::size_t>(count, layout.habits.words_per_frame.value_or(w0::most_words));
    count -= room;
    w0::SendWords part;
    for (const Area area : areas_in_order(layout)) {
      part[area] = rest[area].first(std::min(room, rest[area].size()));
      rest[area] = rest[area].subspan(part[area].size());
      room -= part[area].size();
    }
    w0::encode(layout, layout.format(FrameKind::data), message, part, sent.bytes);
  } while (count > 0);
}

void FrameCodec::encode_extras(w0::Occasion now, const w0::Message& message, Sent& sent) const {
  for (const auto& [format, when, every] : syntax_.layout().extras) {
    if (when == now && every > 0 && sent.turns % every == 0) {
      w0::encode(syntax_.layout(), format, message, {}, sent.bytes);
    }
  }
}

FrameCodec::Reading FrameCodec::read(std::span<const UartByte> received) const {
  const auto is_marked = [](const UartByte& byte) { return byte.mark != ErrorMark::none; };
  Bytes values(received.size());
  std::ranges::transform(received, values.begin(), &UartByte::value);
  Reading reading;
  for (std::size_t at = 0; at < values.size();) {
    const Match match = syntax_.match({.bytes = ByteView(values).subspan(at), .complete = true});
    const bool good = match && std::ranges::none_of(received.subspan(at, match.size), is_marked);
    if (good) {
      append(reading.frames, ByteView(values).subspan(at, match.size));
    }
    at += good ? match.size : 1;
  }
  if (std::ranges::any_of(received, is_marked)) {
    reading.error = Counter::transmission_errors;
  } else if (reading.frames.empty() && !values.empty()) {
    const Damage damage = syntax_.salvage({.bytes = values, .complete = true}).damage;
    reading.error = counter_of(damage).value_or(Counter::format_errors);
  }
  return reading;
}

}  // namespace mewlink::emulator
