// A contact opens now and then, in one station's stub or in the cable that leads to several. Their
// frames lose bytes, and they miss requests.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/collision.h"

namespace mewlink::analyzer::cause {
namespace {

/// A master waits for an answer that a contact has cut off. It takes a very short time-out for that
/// to look hurried.
constexpr double fit_of_hurried_miss = 0.05;

double fit_of_damage(const Clues& clues) {
  if (!clues.size_ratio) {
    return 0.2;
  }
  if (*clues.size_ratio < 1) {
    return 1.15;
  }
  if (*clues.size_ratio == 1) {
    return 0.9;
  }
  return *clues.size_ratio < 1.15 ? 0.6 : 0.25;
}

double fit_loose_contact(const Clues& clues, const Scene& scene) {
  switch (clues.sign) {
    case Sign::damaged:
      return fit_of_damage(clues) * (clues.is_garbled_alike ? 0.1 : 1);
    case Sign::flagged:
    case Sign::flagged_packet:
      return 0.1;
    case Sign::missed:
      return clues.is_hurried ? fit_of_hurried_miss : 0.4;
    case Sign::absent:
      return scene.is_link() || clues.silent_turns > 4 ? 0 : 0.2;
    default:
      return 0;
  }
}

Detail look_at_loose_contact(const Sighting& sighting, const Scene& scene) {
  constexpr double most_of_the_line = 0.6;
  constexpr double clearly_a_collision = 2;
  constexpr std::size_t fewest_to_single_out = 6;
  const auto bytes_of = [&scene](const SenderSet& senders) {
    return static_cast<double>(sum_of(scene.sound, senders).bytes);
  };
  if (sighting.reach.count() > 1 &&
      bytes_of(sighting.reach) > most_of_the_line * bytes_of(~SenderSet())) {
    return {.alternatives = {Code::noise}, .most_confidence = Confidence::possible};
  }
  const double mixed = sighting.share_that([](const Clues& clues) {
    return clues.sign == Sign::damaged && fit_of_collision(clues) > clearly_a_collision;
  });
  // An open contact takes bytes away, and hardly adds any.
  const double longer = sighting.share_that([](const Clues& clues) { return clues.surplus >= 2; });
  if (sighting.symptoms.size() < fewest_to_single_out) {
    return {.alternatives = {Code::noise}, .most_confidence = Confidence::possible};
  }
  // Twins spoil nearly every turn, and a contact leaves many whole.
  const bool spares_most = sighting.sound_turns(sighting.reach) > std::ssize(sighting.symptoms);
  if (!spares_most && (mixed > 0.5 || longer > 0.2)) {
    return {.alternatives = {Code::unit_duplicate}, .most_confidence = Confidence::possible};
  }
  return {};
}

Findings word_loose_contact(const Case& sum, const Scene& scene) {
  const bool is_one = sum.culprits.count() == 1;
  const std::string senders = scene.name(sum.culprits);
  Finding finding{
      .message = fmt::format("A contact is {}loose {} {}. The damage is limited to {} turns: {}",
                             sum.hedge(), is_one ? "at" : "in the cable that leads to", senders,
                             is_one ? "that station's" : "those stations'", sum.figures())};
  if (!is_one) {
    finding.advice = "Tighten the terminals between those stations and the tap.";
  }
  return {finding};
}

}  // namespace

const Cause loose_contact{.code = Code::station_errors,
                          .nature = Nature::vague,
                          .cost_at_sender = 1,
                          .cost_in_group = 3,
                          .cost_of_change = 4.5,
                          .most_rate = 0.7,
                          .fit = fit_loose_contact,
                          .look_closer = look_at_loose_contact,
                          .word = word_loose_contact};

}  // namespace mewlink::analyzer::cause
