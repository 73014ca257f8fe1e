#include "analyzer/diagnosis/misreadings.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/line/random.h"

namespace mewlink::analyzer {
namespace {

constexpr std::size_t sample_bytes = 1500;
constexpr std::size_t longest_sample = 120;
constexpr std::size_t most_bytes_judged = 64;
constexpr std::size_t head_kept = 3;  // Of a sample whose values are varied.

// How a byte's chance is made up. The last part allows for what the samples do not show.
constexpr double weight_of_pairs = 0.45;
constexpr double weight_of_values = 0.4;
constexpr double weight_of_any_byte = 0.15;
constexpr double chance_of_predicted_head = 0.6;

// A size that is off by this ratio, as a logarithm, is one standard deviation.
constexpr double size_spread = 0.25;
constexpr double most_size_cost = 4;

// Where the receiver's settings are unknown, only the ratio of the rates matters.
constexpr int assumed_baud = 19200;

using Bits = std::vector<bool>;

Bits bits_of(ByteView bytes, CharacterFormat format) {
  Bits bits;
  for (const Byte byte : bytes) {
    const unsigned data = byte & ((1U << format.data_bits) - 1);
    bits.push_back(false);
    for (int bit = 0; bit < format.data_bits; ++bit) {
      bits.push_back((data >> bit & 1U) != 0);
    }
    if (format.parity != Parity::none) {
      bits.push_back((std::popcount(data) % 2 == 0) == (format.parity == Parity::odd));
    }
    bits.insert(bits.end(), format.stop_bits, true);
  }
  return bits;
}

/// What a plain UART reads. One of its bits lasts `step` of the sender's, and it samples at
/// `phase`.
Bytes read_bits(const Bits& bits, bool is_swapped, double step, double phase,
                CharacterFormat format) {
  const auto is_high = [&](double at) {
    const bool is_idle = at < 0 || at >= static_cast<double>(bits.size());
    return (is_idle || bits[static_cast<std::size_t>(at)]) != is_swapped;
  };
  Bytes bytes;
  for (std::size_t edge = 0; edge < bits.size(); ++edge) {
    const auto start = static_cast<double>(edge);
    if (!is_high(start - 1) || is_high(start) || is_high(start + phase * step)) {
      continue;
    }
    unsigned value = 0;
    for (int bit = 0; bit < format.data_bits; ++bit) {
      value |= (is_high(start + (bit + 1 + phase) * step) ? 1U : 0U) << bit;
    }
    bytes.push_back(static_cast<Byte>(value));
    edge = static_cast<std::size_t>(start +
                                    (format.data_bits + format.parity_bits() + 1 + phase) * step);
  }
  return bytes;
}

Bytes misread(ByteView sent, const Garbling& way, const SerialSettings& read_as, double phase) {
  return read_bits(bits_of(sent, way.sent_as.format), way.swapped,
                   static_cast<double>(way.sent_as.baud) / read_as.baud, phase, read_as.format);
}

/// The samples, and copies of them with other values, since the garbled sender has its own.
std::vector<Bytes> varied(std::span<const Bytes> samples) {
  std::vector<Bytes> frames;
  Random random(1);
  for (std::size_t bytes = 0, next = 0; bytes < sample_bytes && !samples.empty(); ++next) {
    const Bytes& sample = samples[next % samples.size()];
    const std::size_t size = std::min(sample.size(), longest_sample);
    Bytes& frame =
        frames.emplace_back(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(size));
    const bool is_text = std::ranges::count_if(frame, is_hex_digit) * 2 > std::ssize(frame);
    const bool is_varied = next >= samples.size() || bytes > sample_bytes / 2;
    for (std::size_t at = head_kept; at < size && is_varied; ++at) {
      if (random.chance(0.5) && (!is_text || is_hex_digit(frame[at]))) {
        frame[at] = static_cast<Byte>(is_text ? hex_digits[random.next() % 16] : random.next());
      }
    }
    bytes += std::max<std::size_t>(size, 1);
  }
  return frames;
}

double size_cost(std::size_t heard, double expected) {
  const double deviations =
      expected > 0 ? std::log(static_cast<double>(heard) / expected) / size_spread : 0;
  return std::min(deviations * deviations / 2, most_size_cost);
}

}  // namespace

void Misreadings::ByteModel::learn(ByteView bytes) {
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    ++counts_[bytes[at]];
    if (at > 0 && !pairs_[bytes[at - 1] * 256 + bytes[at]]) {
      pairs_[bytes[at - 1] * 256 + bytes[at]] = true;
      ++followers_[bytes[at - 1]];
    }
  }
  total_ += std::ssize(bytes);
}

double Misreadings::ByteModel::log_chance(ByteView bytes, ByteView head) const {
  double product = 1;  // 64 chances of at least 1 in 10,000 stay within a double's range.
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const Byte byte = bytes[at];
    // A run of one value says no more than its start does.
    if (at >= 2 && byte == bytes[at - 1] && byte == bytes[at - 2] && at >= head.size()) {
      continue;
    }
    const double by_value = counts_[byte] / static_cast<double>(total_ + 1);
    double by_pair = by_value;
    if (at > 0 && followers_[bytes[at - 1]] > 0) {
      by_pair = pairs_[bytes[at - 1] * 256 + byte] ? 1.0 / followers_[bytes[at - 1]] : 0;
    }
    double chance =
        weight_of_pairs * by_pair + weight_of_values * by_value + weight_of_any_byte / 256;
    if (at < head.size()) {
      chance = chance * (1 - chance_of_predicted_head) +
               (byte == head[at] ? chance_of_predicted_head : 0);
      head = byte == head[at] ? head : ByteView();
    }
    product *= chance;
  }
  return std::log(product);
}

Misreadings::Misreadings(std::span<const Bytes> samples,
                         const std::optional<SerialSettings>& line) {
  const std::vector<Bytes> frames = varied(samples);
  if (frames.empty()) {
    return;
  }
  for (unsigned value = 0; value < 256; ++value) {
    any_.learn(std::array{static_cast<Byte>(value)});
  }
  std::vector<SerialSettings> lines;
  if (line) {
    lines.push_back(*line);
  } else {
    for (const Parity parity : {Parity::none, Parity::odd, Parity::even}) {
      lines.push_back({assumed_baud, {8, parity}});
    }
  }
  for (const SerialSettings& read_as : lines) {
    add_ways(frames, read_as, line.has_value());
    learn_other_damage(frames, read_as);
  }
}

void Misreadings::add_ways(std::span<const Bytes> frames, const SerialSettings& read_as,
                           bool is_known) {
  for (const Garbling& garbling : ways_to_garble(read_as, true)) {
    const bool has_other_rate = garbling.sent_as.baud != read_as.baud;
    const bool has_other_format = garbling.sent_as.format != read_as.format;
    if ((has_other_rate && has_other_format && !is_known) ||
        misread(frames.front(), garbling, read_as, 0.5) == frames.front()) {
      continue;  // Too far-fetched, or it leaves the values as they are.
    }
    Way& way = ways_.emplace_back(Way{garbling, read_as});
    std::int64_t sent = 0;
    // At a simple ratio of rates the samples fall on the sender's edges, and may go either way.
    for (const double phase : {0.47, 0.53}) {
      for (const Bytes& frame : frames) {
        way.model.learn(misread(frame, garbling, read_as, phase));
        sent += std::ssize(frame);
      }
    }
    way.yield = static_cast<double>(way.model.size()) / static_cast<double>(sent);
  }
}

void Misreadings::learn_other_damage(std::span<const Bytes> frames, const SerialSettings& line) {
  constexpr int hits_per_frame = 6;
  Random random(2);
  for (const Bytes& frame : frames) {
    plain_.learn(frame);
    hit_.learn(frame);
    const Bits bits = bits_of(frame, line.format);
    const int last_bit = static_cast<int>(bits.size()) - 1;
    for (int hit = 0; hit < hits_per_frame && last_bit > 0; ++hit) {
      const int lost = random.between(0, hit == 0 ? std::min(last_bit, 40) : last_bit / 2);
      const Bits rest(bits.begin() + lost, bits.end());
      hit_.learn(read_bits(rest, false, 1, 0.5, line.format));
    }
    Bits both = bits;
    const Bits other = bits_of(frames[random.next() % frames.size()], line.format);
    for (std::size_t at = random.between(1, 30), i = 0; at < both.size() && i < other.size();
         ++at, ++i) {
      both[at] = both[at] && other[i];
    }
    collided_.learn(read_bits(both, false, 1, 0.5, line.format));
  }
  for (int pulse = 0; pulse < 200; ++pulse) {
    const auto any = [&random] { return static_cast<Byte>(0xFF << random.between(0, 8)); };
    floating_.learn(std::array<Byte, 4>{any(), any(), 0xFF, any()});
  }
}

Misread Misreadings::judge(ByteView heard, const Expectation& expected, bool starts_well) const {
  Misread best;
  if (ways_.empty()) {
    return best;
  }
  const ByteView bytes = heard.first(std::min(heard.size(), most_bytes_judged));
  const ByteView head = expected.head().first(std::min(expected.head().size(), most_bytes_judged));
  const auto size = static_cast<double>(expected.bytes.size());
  const double of_one = std::max(plain_.log_chance(bytes, head), hit_.log_chance(bytes, head));
  const double mixed = std::max(collided_.log_chance(bytes, head), any_.log_chance(bytes, head));
  best.log_odds_of_mixing = mixed - of_one;
  if (starts_well) {
    return best;
  }
  const double other_damage =
      std::max({of_one, mixed, any_.log_chance(bytes, {}), floating_.log_chance(bytes, {})}) -
      size_cost(heard.size(), size) / 2;
  for (const Way& way : ways_) {
    // The last byte read from a head depends on what follows it.
    Bytes predicted = misread(head, way.garbling, way.read_as, 0.5);
    if (predicted.size() > 1 && head.size() < expected.bytes.size()) {
      predicted.pop_back();
    }
    const double log_odds = way.model.log_chance(bytes, predicted) -
                            size_cost(heard.size(), size * way.yield) - other_damage;
    Misreading& of_its_kind = way.garbling.swapped ? best.swapped : best.other_settings;
    if (log_odds > of_its_kind.log_odds) {
      of_its_kind = {way.garbling, log_odds};
    }
  }
  // Among many ways, one fits a little by chance.
  best.other_settings.log_odds -= std::log(static_cast<double>(ways_.size()));
  return best;
}

}  // namespace mewlink::analyzer
