// Two stations have one number. They send at once in nearly every turn, or one after the other.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/collision.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_duplicate_unit(const Clues& clues, const Scene& scene) {
  switch (clues.sign) {
    case Sign::damaged:
      return fit_of_collision(clues);
    case Sign::doubled:
      return 1;
    case Sign::copied:
      return scene.is_link() ? 0.3 : 0;  // Twins that hold the same words.
    default:
      return 0;
  }
}

/// Other faults spoil all of a station's frames too, so the bytes must look mixed.
Detail look_at_duplicate_unit(const Sighting& sighting, const Scene& scene) {
  const double share = sighting.share_that([&scene](const Clues& clues) {
    // Twins on a link start within a few bytes of each other. More is two frames run together.
    constexpr std::ptrdiff_t longest_overhang = 8;
    const bool is_two_frames =
        scene.is_link() && clues.head_is_intact == true && clues.surplus > longest_overhang;
    return clues.sign != Sign::damaged || (looks_mixed(clues) && !is_two_frames);
  });
  // A station that has never been whole has no turn of its own, so its frames count as a
  // neighbour's.
  const bool is_heard_meanwhile =
      scene.is_link() &&
      sum_of(sighting.symptoms.front()->sound_before, sighting.reach).turns < 3 &&
      sighting.sound_turns(scene.with_parts(scene.wholes(sighting.reach))) * 2 >
          std::ssize(sighting.symptoms);
  if (share > 0.5) {
    return is_heard_meanwhile ? Detail{.culprits = SenderSet()} : Detail{};
  }
  return {.alternatives = {Code::station_errors, Code::driver_timing},
          .most_confidence = Confidence::possible};
}

Findings word_duplicate_unit(const Case& sum, const Scene& scene) {
  Finding finding{.message = sum.culprits.any()
                                 ? fmt::format("Two stations {}have the number of {}.", sum.hedge(),
                                               scene.name(sum.culprits))
                                 : fmt::format("Two stations {}share a number.", sum.hedge())};
  if (sum.count(Sign::damaged) > 0) {
    finding.message +=
        fmt::format(" {} of {} were damaged in a way that is typical of a collision.",
                    sum.count(Sign::damaged), counted(sum.turns, "turn"));
  }
  if (const std::int64_t twice = sum.count(Sign::doubled) + sum.count(Sign::copied); twice > 0) {
    finding.message += fmt::format(" An extra frame came {}.", counted(twice, "time"));
  }
  if (!scene.is_link()) {
    finding.advice =
        "Take that station off the line. If its number still answers, another station has the same "
        "number.";
  }
  return {finding};
}

}  // namespace

const Cause duplicate_unit{.code = Code::unit_duplicate,
                           .nature = Nature::vague,
                           .cost_at_sender = 3,
                           .cost_of_change = 5,
                           .least_rate = 0.8,
                           .fit = fit_duplicate_unit,
                           .look_closer = look_at_duplicate_unit,
                           .word = word_duplicate_unit};

}  // namespace mewlink::analyzer::cause
