// Each cause within each reach that a stretch of symptoms gives reason to try.
#pragma once

#include "analyzer/diagnosis/explanation.h"

namespace mewlink::analyzer {

struct Hypothesis {
  /// A symptom that it has to do with.
  struct Point {
    std::size_t symptom = 0;
    double fit = 0;
    double sound_before = 0;  ///< Turns within its reach, from the start of the stretch.
  };

  const Cause* cause = nullptr;
  SenderSet reach;  ///< Empty for the whole line.
  double cost = 0;
  double least_rate = 0;
  std::vector<Point> points;
  double sound_in_all = 0;

  /// Whether both would be reported as the same thing.
  bool is_akin(const Hypothesis& other) const {
    return cause->code == other.cause->code &&
           (reach.none() || other.reach.none() || (reach & other.reach).any());
  }
};

std::vector<Hypothesis> hypotheses_for(std::span<const Weighed> symptoms,
                                       std::span<const Tally> sound_at_start, const Scene& scene);

}  // namespace mewlink::analyzer
