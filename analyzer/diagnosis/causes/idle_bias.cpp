// Nothing holds the line high while nobody drives it. It sinks as a driver lets go or takes hold,
// and receivers take that for a byte.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/tracking/placement.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_idle_bias(const Clues& clues, const Scene& scene) {
  if (clues.sign == Sign::damaged) {
    const bool starts_floating = is_float_byte(clues.heard.front(), scene.source());
    const bool is_flooded =
        starts_floating && clues.float_share > 0.7 && clues.size_ratio.value_or(2) > 1.5;
    // A dip just before a frame takes its first byte with it.
    const bool has_false_start = clues.head_is_intact == false && starts_floating;
    if (is_flooded) {
      return 10;
    }
    return has_false_start ? 0.3 : 0.01;
  }
  if (clues.sign != Sign::stray) {
    return 0;
  }
  const bool is_zeros = clues.heard.front() == 0 || clues.heard.front() >= 0xFE;
  if (clues.float_share < 1) {
    return 0.03;
  }
  return (is_zeros ? 1.2 : 0.4) * (clues.beside_frame == false ? 0.1 : 1);
}

Findings word_idle_bias(const Case& sum, const Scene& /*scene*/) {
  return {
      {.message = fmt::format(
           "The line {}floats while nobody drives it, which gives bytes such as 00, FE and FF. {}",
           sum.hedge(), sum.figures())}};
}

}  // namespace

const Cause idle_bias{.code = Code::idle_bias,
                      .nature = Nature::harmless,
                      .cost_on_line = 0.5,
                      .cost_of_change = 5,
                      .fit = fit_idle_bias,
                      .word = word_idle_bias};

}  // namespace mewlink::analyzer::cause
