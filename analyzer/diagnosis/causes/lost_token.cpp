// A PLC link loses its token, for no reason that shows. A turn passes in silence, and until the
// stations agree again, two may send at once.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/collision.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_lost_token(const Clues& clues, const Scene& scene) {
  if (!scene.is_link()) {
    return 0;
  }
  switch (clues.sign) {
    case Sign::missed:
      return 1;
    case Sign::damaged:
      return 0.25 * fit_of_collision(clues);
    case Sign::doubled:
      return 0.1;
    default:
      return 0;
  }
}

Detail look_at_lost_token(const Sighting& sighting, const Scene& /*scene*/) {
  SenderSet silent;
  for (const Clues* symptom : sighting.symptoms) {
    silent |= symptom->sign == Sign::missed ? symptom->suspects : SenderSet();
  }
  const double damaged =
      sighting.share_that([](const Clues& clues) { return clues.sign == Sign::damaged; });
  return {.culprits = silent.count() == 1 ? silent : SenderSet(),
          .most_confidence = damaged > 0.6 ? Confidence::possible : Confidence::certain};
}

Findings word_lost_token(const Case& sum, const Scene& scene) {
  if (sum.count(Sign::missed) < sum.evidence.count) {
    const std::int64_t twice = sum.count(Sign::doubled);
    return {
        {.message = fmt::format(
             "The stations {}disagreed on whose turn it was. {}{}", sum.hedge(), sum.figures(),
             twice > 0 ? fmt::format(" An extra frame came {}.", counted(twice, "time")) : "")}};
  }
  return {{.message = fmt::format(
               "The token was lost {}: a turn of {} had no frame, and the next turn came as usual.",
               counted(sum.evidence.count, "time"), scene.name(sum.culprits, "some station"))}};
}

}  // namespace

const Cause lost_token{.code = Code::link_error,
                       .nature = Nature::vague,
                       .cost_at_sender = 1,
                       .cost_on_line = 2,
                       .cost_of_change = 4,
                       .fit = fit_lost_token,
                       .look_closer = look_at_lost_token,
                       .word = word_lost_token};

}  // namespace mewlink::analyzer::cause
