// A sender lets go of its driver before the frame is out. The last bytes never come, or the last
// bits of one read as the idle line.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/recognition/trial/mending.h"
#include "analyzer/tracking/placement.h"

namespace mewlink::analyzer::cause {
namespace {

constexpr double fit_of_mended_tail = 100;
constexpr double fit_of_a_start = 2;
constexpr double fit_when_cut_alike = 8;  // A driver is early by the same time in every frame.
constexpr double fit_beside_lost_tail = 0.01;

/// In a very short frame, the byte that is cut is part of the head.
bool starts_well(const Clues& clues) {
  const std::size_t whole = clues.heard.size() - 1;
  return clues.head_is_intact != false ||
         (whole > 0 && whole < 3 && whole < clues.expected.bytes.size() &&
          std::ranges::equal(ByteView(clues.heard).first(whole),
                             ByteView(clues.expected.bytes).first(whole)));
}

/// Whether the last byte has ones where the sender cannot have meant any.
bool ends_idle(const Clues& clues, const Scene& scene) {
  const Byte heard = clues.heard.back();
  const Byte expected = clues.expected.bytes.back();
  const bool is_no_digit = scene.syntax().protocol() != Protocol::modbus &&
                           is_hex_digit(expected) && !is_hex_digit(heard);
  return heard > expected &&
         (clues.expected.steady.back() || is_no_digit || is_float_byte(heard, scene.source()));
}

/// Whether all but the last byte heard are as expected.
bool is_a_start(const Clues& clues) {
  const bool is_text = std::ranges::count_if(clues.expected.bytes, is_hex_digit) * 2 >
                       std::ssize(clues.expected.bytes);
  std::size_t wrong = 0;
  std::size_t changed = 0;
  for (std::size_t at = 0; at + 1 < clues.heard.size(); ++at) {
    // Words go on changing while no frame of the sender's is whole.
    const bool is_as_before = at + 2 < clues.heard.size() && at < clues.heard_before.size() &&
                              clues.heard[at] == clues.heard_before[at];
    const bool differs = clues.expected.steady[at] ? clues.heard[at] != clues.expected.bytes[at]
                                                   : is_text && !is_hex_digit(clues.heard[at]) &&
                                                         is_hex_digit(clues.expected.bytes[at]);
    wrong += differs && !is_as_before ? 1 : 0;
    changed += differs && is_as_before ? 1 : 0;
  }
  constexpr std::size_t most_changed = 3;
  wrong += changed > most_changed || clues.has_cleared_bits ? changed : 0;
  // A word that has been steady for two frames may change all the same.
  constexpr std::size_t bytes_per_change = 10;
  return clues.head_is_intact.has_value() && wrong <= 1 + clues.heard.size() / bytes_per_change &&
         (wrong == 0 || clues.ends_well != true);
}

bool has_only_last_byte_marked(const Clues& clues) {
  return clues.marks.back() != ErrorMark::none &&
         std::ranges::count(clues.marks, ErrorMark::none) + 1 == std::ssize(clues.marks);
}

double fit_released_early(const Clues& clues, const Scene& scene) {
  if (clues.sign == Sign::flagged || clues.sign == Sign::flagged_packet) {
    const bool may_be_packet = scene.source().timestamps != Timestamps::wire;
    if (has_only_last_byte_marked(clues)) {
      return may_be_packet ? fit_of_a_start : fit_when_cut_alike;
    }
    return may_be_packet ? 0.4 : fit_beside_lost_tail;
  }
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (!starts_well(clues) || clues.surplus > 0) {
    return fit_beside_lost_tail;
  }
  if (clues.surplus.value_or(0) >= -1 &&
      Mender(scene.syntax(), clues.request).lacks_last_byte(clues.heard)) {
    return fit_of_mended_tail;
  }
  if (!clues.surplus || !is_a_start(clues)) {
    return fit_beside_lost_tail;
  }
  if (*clues.surplus == 0) {
    return ends_idle(clues, scene) ? fit_when_cut_alike : fit_beside_lost_tail;
  }
  const bool ends_as_expected = clues.heard.back() == clues.expected.bytes.back();
  if (ends_as_expected) {
    return 0.1;
  }
  return clues.heard.size() == clues.heard_before.size() ? fit_when_cut_alike : fit_of_a_start;
}

Detail look_at_released_early(const Sighting& sighting, const Scene& scene) {
  Detail detail;
  if (sighting.reach.none()) {
    detail.culprits = sighting.main_suspect(scene);
  }
  // The bits that the driver no longer holds read as ones, and a byte's last bit is its highest.
  const Byte last_bit = scene.syntax().protocol() == Protocol::modbus ? 0x80 : 0x40;
  // Any bytes can be the start of a binary frame that was never heard whole.
  const bool is_unknown =
      scene.syntax().protocol() == Protocol::modbus &&
      sum_of(sighting.symptoms.front()->sound_before, sighting.main_suspect(scene)).turns < 2;
  const double ending_idle = sighting.share_that([&](const Clues& clues) {
    const bool lacks_whole_bytes = clues.surplus.value_or(0) < -1 && is_a_start(clues);
    return clues.sign != Sign::damaged || fit_released_early(clues, scene) >= fit_of_mended_tail ||
           (lacks_whole_bytes &&
            (!is_unknown || clues.heard.size() == clues.heard_before.size())) ||
           (!is_unknown && clues.heard.back() >= last_bit);
  });
  if (ending_idle < 0.8) {
    detail.alternatives = {Code::station_errors};
    detail.most_confidence = Confidence::possible;
  }
  return detail;
}

Findings word_released_early(const Case& sum, const Scene& scene) {
  const std::string sender = scene.name(sum.culprits);
  return {
      {.message = fmt::format("{} {}releases its driver too early: its frames lose their ends. {}",
                              sender, sum.hedge(), sum.figures()),
       .advice =
           fmt::format("Make {} keep its driver on until the last stop bit has left the UART, "
                       "not only its buffer.",
                       sender)}};
}

}  // namespace

const Cause released_early{.code = Code::driver_timing,
                           .nature = Nature::distinct,
                           .cost_at_sender = 2,
                           .cost_on_line = 5,
                           .cost_of_change = 6,
                           .least_rate = 0.2,
                           .fit = fit_released_early,
                           .look_closer = look_at_released_early,
                           .word = word_released_early};

}  // namespace mewlink::analyzer::cause
