// The + and - wires are swapped, so the receiver starts each byte at a wrong edge and reads it
// upside down.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/causes/misread.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_swapped_wires(const Clues& clues, const Scene& scene) {
  if (clues.sign != Sign::damaged) {
    return 0;
  }
  if (const std::optional<Garbling>& garbling = scene.recognition.garbling) {
    return garbling->swapped ? fit_of({*garbling, beyond_doubt}, clues, scene) : 0;
  }
  return fit_of(clues.misread.swapped, clues, scene);
}

Findings word_swapped_wires(const Case& sum, const Scene& scene) {
  const std::string place =
      sum.detail.is_at_tap ? "the tap" : scene.name(sum.culprits, "one station");
  return {
      {.message = fmt::format(
           "The wires are {}swapped at {}: the bytes are damaged in the way that is typical of an "
           "inverted signal. {}",
           sum.hedge(), place, sum.figures()),
       .advice = fmt::format("Swap the + and - wires at {}.", place)}};
}

}  // namespace

const Cause swapped_wires{.code = Code::polarity_swapped,
                          .nature = Nature::distinct,
                          .cost_at_sender = 2,
                          .cost_on_line = 4,
                          .cost_of_change = 5,
                          .least_rate = 0.6,
                          .fit = fit_swapped_wires,
                          .look_closer = find_misread_sender,
                          .word = word_swapped_wires};

}  // namespace mewlink::analyzer::cause
