#include "analyzer/recognition/garbling.h"

#include <algorithm>
#include <cmath>

#include "core/line/line_detection.h"
#include "core/line/random.h"
#include "core/line/uart.h"

namespace mewlink::analyzer {
namespace {

constexpr std::int64_t fewest_bytes_to_judge = 40;
constexpr int fewest_values_without_marks = 5;
constexpr int frames_simulated = 24;
constexpr int widest_rate_ratio = 13;

// Likeness runs from 0 to 1.
constexpr double least_likeness = 0.72;
constexpr double least_bland_likeness = 0.95;
constexpr double least_lead = 0.12;      // Over the traffic having been read rightly.
constexpr double cost_of_change = 0.02;  // Of two equal fits, the simpler fault is likelier.

enum class Content { idle_hex, mixed_hex, busy_hex, binary, text };

Bytes hex_frame(double zero_words, Random& random) {
  Bytes frame;
  append(frame, as_bytes(random.chance(0.5) ? "%0" : "~0"));
  const int header_digits = random.between(5, 18);
  for (int digit = 0; digit < header_digits; ++digit) {
    frame.push_back(random.chance(0.5) ? '0' : hex_digits[random.between(0, 15)]);
  }
  for (int words = random.between(0, 30); words > 0; --words) {
    const bool zero = random.chance(zero_words);
    for (int digit = 0; digit < 4; ++digit) {
      frame.push_back(zero ? '0' : hex_digits[random.between(0, 15)]);
    }
  }
  frame.push_back(ascii::cr);
  return frame;
}

/// Like Modbus: small numbers, zeros, some measurements and a CRC.
Bytes binary_frame(Random& random) {
  Bytes frame = {static_cast<Byte>(random.between(1, 4)), 3};
  for (int words = random.between(2, 8); words > 0; --words) {
    frame.push_back(static_cast<Byte>(random.chance(0.7) ? 0 : random.next()));
    frame.push_back(static_cast<Byte>(random.chance(0.6) ? random.between(0, 10) : random.next()));
  }
  frame.push_back(static_cast<Byte>(random.next()));
  frame.push_back(static_cast<Byte>(random.next()));
  return frame;
}

Bytes text_frame(Random& random) {
  constexpr std::string_view letters = "eeettaaooinnsshrdllcumwfgypb    HTSAEW0123456789.,=";
  Bytes frame;
  for (int length = random.between(10, 60); length > 0; --length) {
    frame.push_back(letters[random.next() % letters.size()]);
  }
  append(frame, as_bytes("\r\n"));
  return frame;
}

Bytes typical_frame(Content content, Random& random) {
  switch (content) {
    case Content::idle_hex:
      return hex_frame(0.97, random);
    case Content::mixed_hex:
      return hex_frame(0.5, random);
    case Content::busy_hex:
      return hex_frame(0.05, random);
    case Content::binary:
      return binary_frame(random);
    default:
      return text_frame(random);
  }
}

/// What may have been sent.
struct Model {
  std::vector<Bytes> frames;
  bool is_binary = false;
};

std::vector<Model> typical_models() {
  std::vector<Model> models;
  for (const Content content :
       {Content::idle_hex, Content::mixed_hex, Content::busy_hex, Content::binary, Content::text}) {
    Random random(1);
    Model& model = models.emplace_back(Model{.is_binary = content == Content::binary});
    std::generate_n(std::back_inserter(model.frames), frames_simulated,
                    [&] { return typical_frame(content, random); });
  }
  return models;
}

ByteCounts simulate(const Model& model, const Garbling& garbling, const SerialSettings& read_as) {
  ByteCounts counts;
  for (const Bytes& frame : model.frames) {
    const Edges edges = transmit(frame, time_zero, garbling.sent_as);
    for (const UartByte& byte : receive(edges, read_as, !garbling.swapped)) {
      counts.add(byte.value, byte.mark);
    }
  }
  return counts;
}

/// The Bhattacharyya coefficient. Marks count only if the source gave any.
double likeness(const ByteCounts& heard, const ByteCounts& model) {
  double sum = 0;
  for (std::size_t value = 0; value < 256; ++value) {
    const auto term = [&](std::size_t marked, std::int64_t in_model) {
      return std::sqrt(static_cast<double>(heard.counts[marked][value] * in_model));
    };
    sum += heard.marked == 0 ? term(0, model.counts[0][value] + model.counts[1][value])
                             : term(0, model.counts[0][value]) + term(1, model.counts[1][value]);
  }
  return sum / std::sqrt(static_cast<double>(heard.total) * static_cast<double>(model.total) + 1);
}

/// Noise, or a binary protocol that we do not know.
ByteCounts any_bytes(const ByteCounts& heard) {
  ByteCounts counts;
  counts.counts[0].fill(heard.total - heard.marked);
  counts.counts[1].fill(heard.marked);
  counts.total = heard.total * 256;
  return counts;
}

}  // namespace

ByteCounts count_bytes(const ChunkLog& chunks) {
  ByteCounts counts;
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    const Chunk chunk = chunks[i];
    for (const Byte byte : chunk.bytes) {
      counts.add(byte, chunk.mark);
    }
  }
  return counts;
}

std::vector<Garbling> ways_to_garble(const SerialSettings& read_as, bool rate_is_known) {
  std::vector<Garbling> ways = {{true, read_as}};
  for (const int baud : standard_bauds) {
    if (!rate_is_known || baud * widest_rate_ratio < read_as.baud ||
        baud > read_as.baud * widest_rate_ratio) {
      continue;
    }
    for (const std::string_view format : {"8O1", "8E1", "8N1", "7E1", "7O1", "7N1"}) {
      const SerialSettings settings{baud, *parse_format(format)};
      const bool is_usual = format == "8O1" || format == "8N1" || settings.format == read_as.format;
      if (settings != read_as && (baud == read_as.baud || is_usual)) {
        ways.push_back({false, settings});
      }
    }
  }
  return ways;
}

std::optional<Garbling> explain_garbling(const ByteCounts& heard,
                                         const std::optional<SerialSettings>& read_as) {
  const auto values = std::ranges::count_if(heard.counts[0], [](auto count) { return count > 0; });
  if (heard.total < fewest_bytes_to_judge ||
      (heard.marked == 0 && values < fewest_values_without_marks)) {
    return std::nullopt;
  }
  const std::vector<Model> models = typical_models();
  const SerialSettings line = read_as.value_or(SerialSettings{});
  double read_rightly = likeness(heard, any_bytes(heard));
  for (const Model& model : models) {
    read_rightly = std::max(read_rightly, likeness(heard, simulate(model, {false, line}, line)));
  }
  double best = std::max(least_likeness, read_rightly + least_lead);
  std::optional<Garbling> explanation;
  for (const Garbling& way : ways_to_garble(line, read_as.has_value())) {
    const bool two_faults = way.sent_as.baud != line.baud && way.sent_as.format != line.format;
    for (const Model& model : models) {
      // Without error marks, garbled binary traffic looks like any other binary traffic.
      if (best >= 1 || (model.is_binary && heard.marked == 0)) {
        continue;
      }
      const ByteCounts expected = simulate(model, way, line);
      const double fit = likeness(heard, expected) - (two_faults ? cost_of_change : 0);
      // A far slower sender gives little but zeros, and so do collisions.
      const bool is_bland = (expected.counts[0][0] + expected.counts[1][0]) * 2 > expected.total;
      if (fit > best && (!is_bland || fit > least_bland_likeness)) {
        best = fit;
        explanation = way;
      }
    }
  }
  return explanation;
}

}  // namespace mewlink::analyzer
