// A slave answers after the master has given up and gone on.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_slow_response(const Clues& clues, const Scene& /*scene*/) {
  if (clues.sign == Sign::cut_in) {
    return 0.05;  // It takes a time-out hardly longer than the usual answer.
  }
  return clues.sign == Sign::late ? 1 : 0;
}

/// An answer that comes in its usual time is not slow: someone else has asked too soon.
Detail look_at_slow_response(const Sighting& sighting, const Scene& /*scene*/) {
  if (sighting.share_that([](const Clues& clues) { return clues.sign == Sign::cut_in; }) > 0) {
    return {.alternatives = {Code::second_master}, .most_confidence = Confidence::possible};
  }
  return {};
}

Findings word_slow_response(const Case& sum, const Scene& scene) {
  return {{.message = fmt::format("{} answered {} after the master had given up.",
                                  scene.name(sum.culprits), counted(sum.evidence.count, "time"))}};
}

}  // namespace

const Cause slow_response{.code = Code::slow_response,
                          .nature = Nature::vague,
                          .cost_at_sender = 1,
                          .cost_of_change = 4.5,
                          .most_confidence = Confidence::certain,
                          .fit = fit_slow_response,
                          .look_closer = look_at_slow_response,
                          .word = word_slow_response};

}  // namespace mewlink::analyzer::cause
