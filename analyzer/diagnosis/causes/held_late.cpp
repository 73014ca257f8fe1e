// A sender holds the line after its frame, so that the next sender's first bits do not get through.
// The damage is in another sender's frames than the culprit's.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/collision.h"
#include "analyzer/recognition/trial/mending.h"

namespace mewlink::analyzer::cause {
namespace {

constexpr double fit_of_mended_head = 15;
constexpr double fit_beside_lost_head = 0.01;

/// Whether the frame is good once its first bytes are put back.
bool lacks_only_its_head(const Clues& clues, const Scene& scene) {
  constexpr std::size_t fewest_kept = 3;
  constexpr std::size_t most_lost = 8;
  const Bytes& expected = clues.expected.bytes;
  const Mender mender(scene.syntax(), clues.request);
  for (std::size_t lost = 1; lost <= most_lost && lost + fewest_kept <= expected.size(); ++lost) {
    if (const std::size_t kept = expected.size() - lost; kept <= clues.heard.size()) {
      Bytes frame = expected;
      std::ranges::copy(ByteView(clues.heard).last(kept),
                        frame.begin() + static_cast<std::ptrdiff_t>(lost));
      if (mender.is_sound(frame)) {
        return true;
      }
    }
  }
  return false;
}

double fit_held_late(const Clues& clues, const Scene& scene) {
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (clues.head_is_intact != false || clues.surplus > 0) {
    return fit_beside_lost_head;
  }
  if (lacks_only_its_head(clues, scene)) {
    return *clues.surplus < 0 ? fit_of_mended_head : fit_of_mended_head / 3;
  }
  if (clues.heard.front() == clues.expected.bytes.front()) {
    return fit_beside_lost_head;
  }
  // A receiver that starts in the middle of a byte can stay out of step for long, but all that it
  // reads is one sender's.

  double fit = *clues.surplus < 0 ? 1 : 0.4;
  fit *= clues.ends_well == true ? 4 : 1;
  return fit *
         (clues.misread.log_odds_of_mixing < clearly_one_sender ? 2.5 : 1 / fit_of_mixing(clues));
}

Detail look_at_held_late(const Sighting& sighting, const Scene& scene) {
  std::vector<SenderSet> before;
  SenderSet victims;
  for (const Clues* symptom : sighting.symptoms) {
    victims |= symptom->suspects;
    if (symptom->follows) {
      before.push_back(only(*symptom->follows));
    }
  }
  return {.culprits = scene.most_of(before), .remark = scene.name(victims)};
}

Findings word_held_late(const Case& sum, const Scene& scene) {
  const std::string sender = scene.name(sum.culprits);
  return {{.message = fmt::format(
               "{} {}holds its driver too long: the frames of {} that follow lose their starts. {}",
               sender, sum.hedge(), sum.detail.remark, sum.figures()),
           .advice = fmt::format(
               "Make {} release its driver sooner, or give {} a longer wait before sending.",
               sender, sum.detail.remark)}};
}

}  // namespace

const Cause held_late{.code = Code::driver_timing,
                      .nature = Nature::distinct,
                      .cost_at_sender = 3,
                      .cost_in_group = 3,
                      .cost_on_line = 5,
                      .cost_of_change = 6,
                      .least_rate = 0.08,
                      .fit = fit_held_late,
                      .look_closer = look_at_held_late,
                      .word = word_held_late};

}  // namespace mewlink::analyzer::cause
