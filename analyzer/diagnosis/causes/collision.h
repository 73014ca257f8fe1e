#pragma once

#include <algorithm>
#include <cmath>

#include "analyzer/diagnosis/clues.h"

namespace mewlink::analyzer::cause {

/// Of `log_odds_of_mixing`.
inline constexpr double clearly_one_sender = -4;
/// A few bytes of noise seldom reach this, and a request that is mixed into text mostly does.
inline constexpr double clearly_two_senders = 8;

/// Two frames that overlap in part are longer than either.
inline constexpr std::ptrdiff_t least_overhang = 2;

/// How much likelier the values are from two senders than from one. The byte models are rough, so
/// they count for little, and within limits.
inline double fit_of_mixing(const Clues& clues) {
  return std::clamp(std::exp(0.2 * clues.misread.log_odds_of_mixing), 0.7, 1.5);
}

/// The fit of a damaged frame to two senders that start at about the same time. That spoils a frame
/// all along, where a hit leaves most of it whole.
inline double fit_of_collision(const Clues& clues) {
  if (!clues.size_ratio) {
    return 1;
  }
  double fit = 1.2;
  if (*clues.size_ratio > 2.2) {
    fit = 0.15;
  } else if (*clues.size_ratio < 0.8) {
    fit = 1;  // Where zeros overlap, the receiver sees one long break.
  }
  if (clues.has_cleared_bits) {
    return fit * 2;  // The two are in step, and a 0 wins over a 1.
  }
  if (clues.intact_share && *clues.intact_share < 0.5) {
    fit *= 1.5;
  } else if (clues.intact_share && *clues.intact_share > 0.8) {
    fit *= clues.surplus >= 0 ? 0.8 : 0.3;
  }
  return fit * (clues.head_is_intact == false ? 1.2 : 1) *
         (clues.surplus == 0 && clues.head_is_intact == true ? 1 : fit_of_mixing(clues));
}

/// Whether a damaged frame bears the marks of two senders.
inline bool looks_mixed(const Clues& clues) {
  if (!clues.size_ratio) {
    return clues.misread.log_odds_of_mixing >= 0;
  }
  const bool is_out_of_step = clues.head_is_intact == false && !clues.has_cleared_bits &&
                              clues.misread.log_odds_of_mixing < clearly_one_sender;
  return fit_of_collision(clues) > 1 && !is_out_of_step &&
         clues.misread.other_settings.log_odds <= 0;
}

}  // namespace mewlink::analyzer::cause
