#include "core/line/uart.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace mewlink {
namespace {

// The part of a bit that votes. Its ends are left out, since the two clocks drift apart.
constexpr double vote_from = 0.15;
constexpr double vote_to = 0.85;

// The stop bit is judged early, because a fast sender's next start bit cuts it short.
constexpr double stop_vote_to = 0.65;

constexpr double longest_glitch_bits = 0.4;

bool parity_bit(unsigned data, Parity parity) {
  return (std::popcount(data) % 2 == 0) == (parity == Parity::odd);
}

}  // namespace

Edges transmit(ByteView bytes, Instant start, const SerialSettings& settings) {
  const CharacterFormat format = settings.format;
  Edges edges;
  std::int64_t bits_sent = 0;
  const auto send = [&](bool high) {
    if (high != (edges.size() % 2 == 0)) {
      edges.push_back(start + settings.bit_time(bits_sent));
    }
    ++bits_sent;
  };
  for (const Byte byte : bytes) {
    const unsigned data = byte & ((1U << format.data_bits) - 1);
    send(false);
    for (int bit = 0; bit < format.data_bits; ++bit) {
      send((data >> bit & 1U) != 0);
    }
    if (format.parity != Parity::none) {
      send(parity_bit(data, format.parity));
    }
    for (int bit = 0; bit < format.stop_bits; ++bit) {
      send(true);
    }
  }
  return edges;
}

UartReceiver::UartReceiver(const SerialSettings& settings, bool starts_high)
    : format_(settings.format), bit_(1e9 / settings.baud), starts_high_(starts_high) {}

void UartReceiver::add_edge(Instant time) {
  edges_.push_back(time);
}

Instant UartReceiver::at(Instant start, double bits) const {
  return start + std::chrono::duration_cast<Duration>(bit_ * bits);
}

/// Whether the line is mostly high from `from` to `to`. Moves `edge` to the first one after `to`.
bool UartReceiver::vote(Instant from, Instant to, std::size_t& edge) const {
  Duration high{};
  Instant counted = from;
  for (; edge < edges_.size() && edges_[edge] <= to; ++edge) {
    const Instant until = std::max(edges_[edge], from);
    high += falls(edge) ? until - counted : 0ns;
    counted = until;
  }
  high += falls(edge) ? to - counted : 0ns;
  return high * 2 > to - from;
}

UartByte UartReceiver::read_character(std::size_t& edge) const {
  const Instant start = edges_[edge];
  const int stop_bit = 1 + format_.data_bits + format_.parity_bits();
  unsigned bits = 0;
  for (int bit = 1; bit < stop_bit; ++bit) {
    const bool high = vote(at(start, bit + vote_from), at(start, bit + vote_to), edge);
    bits |= (high ? 1U : 0U) << (bit - 1);
  }
  const unsigned data = bits & ((1U << format_.data_bits) - 1);
  UartByte byte{start, static_cast<Byte>(data)};
  if (!vote(at(start, stop_bit + vote_from), at(start, stop_bit + stop_vote_to), edge)) {
    byte.mark = bits == 0 ? ErrorMark::line_break : ErrorMark::framing_error;
  } else if (format_.parity != Parity::none &&
             (bits >> format_.data_bits != 0) != parity_bit(data, format_.parity)) {
    byte.mark = ErrorMark::parity_error;
  }
  return byte;
}

/// The rate is measured between falling edges only, since drivers rise and fall at different
/// speeds.
SignalQuality UartReceiver::quality_of(std::size_t first_edge, std::size_t end_edge) const {
  SignalQuality quality;
  for (std::size_t edge = first_edge + 1; edge < end_edge; ++edge) {
    if (edges_[edge] - edges_[edge - 1] < bit_ * longest_glitch_bits) {
      ++quality.glitches;
      ++edge;
    }
  }
  if (quality.glitches == 0) {
    const std::size_t last_fall = first_edge + (end_edge - 1 - first_edge) / 2 * 2;
    quality.measured = edges_[last_fall] - edges_[first_edge];
    quality.nominal = std::chrono::round<Duration>(bit_ * std::round(quality.measured / bit_));
  }
  return quality;
}

std::optional<UartByte> UartReceiver::next(Instant known_until) {
  const double bits_needed = 1 + format_.data_bits + format_.parity_bits() + stop_vote_to;
  for (; next_edge_ < edges_.size(); ++next_edge_) {
    if (!falls(next_edge_)) {
      continue;
    }
    const Instant start = edges_[next_edge_];
    if (at(start, bits_needed) > known_until) {
      break;
    }
    std::size_t edge = next_edge_;
    const bool false_start = vote(start, at(start, vote_to), edge);
    if (!false_start) {
      const std::size_t first_edge = next_edge_;
      UartByte byte = read_character(next_edge_);
      byte.quality =
          byte.mark == ErrorMark::none ? quality_of(first_edge, next_edge_) : SignalQuality{};
      byte.quality.glitches += std::exchange(false_starts_, 0);
      return byte;
    }
    ++false_starts_;
  }
  drop_used_edges();
  return std::nullopt;
}

void UartReceiver::drop_used_edges() {
  const std::size_t pairs = next_edge_ / 2 * 2;  // An even number, so that falls() stays true.
  edges_.erase(edges_.begin(), edges_.begin() + static_cast<std::ptrdiff_t>(pairs));
  next_edge_ -= pairs;
}

std::vector<UartByte> receive(std::span<const Instant> edges, const SerialSettings& settings,
                              bool starts_high) {
  UartReceiver receiver(settings, starts_high);
  for (const Instant edge : edges) {
    receiver.add_edge(edge);
  }
  std::vector<UartByte> bytes;
  while (const std::optional<UartByte> byte = receiver.next(never)) {
    bytes.push_back(*byte);
  }
  return bytes;
}

void add_as_chunks(std::span<const UartByte> bytes, Duration byte_time, Direction direction,
                   ChunkLog& log, std::optional<Duration> slack) {
  Bytes values;
  while (!bytes.empty()) {
    Chunk chunk{.time = bytes.front().time, .mark = bytes.front().mark, .direction = direction};
    values.clear();
    for (const UartByte& byte : bytes) {
      const Duration late = byte.time - (chunk.time + byte_time * std::ssize(values));
      if (byte.mark != chunk.mark || std::chrono::abs(late) > slack.value_or(byte_time / 4)) {
        break;
      }
      values.push_back(byte.value);
      chunk.quality += byte.quality;
    }
    chunk.bytes = values;
    log.add(chunk);
    bytes = bytes.subspan(values.size());
  }
}

}  // namespace mewlink
