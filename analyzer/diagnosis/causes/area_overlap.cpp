// Two stations of a PLC link send the same words. A layout can show that. Without one, all that
// shows is a station that is not let in, and only our emulator says that an overlap looks so.

#include <algorithm>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/tracking/link/link_state.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_area_overlap(const Clues& clues, const Scene& /*scene*/) {
  return clues.sign == Sign::overlapping || clues.sign == Sign::unadmitted ? 1 : 0;
}

Detail look_at_area_overlap(const Sighting& sighting, const Scene& /*scene*/) {
  SenderSet senders;
  for (const Clues* symptom : sighting.symptoms) {
    senders |= symptom->sign == Sign::overlapping ? symptom->suspects : SenderSet();
  }
  if (senders.any()) {
    return {.culprits = senders};
  }
  return {.advice =
              "Read DT90170 on that PLC to find the other unit, and compare the two units' system "
              "registers 42 to 45.",
          .most_confidence = Confidence::possible};
}

Findings word_area_overlap(const Case& sum, const Scene& scene) {
  if (sum.count(Sign::overlapping) == 0) {
    return {{.message = fmt::format("{} answered {}, but could not join the link. Its send area "
                                    "possibly overlaps another unit's.",
                                    scene.name(sum.culprits),
                                    counted(sum.count(Sign::unadmitted), "invitation"))}};
  }
  Findings findings;
  const std::vector<Unit> involved = scene.units_of(sum.culprits);
  for (const auto& [units, words, block] : std::get<const LinkState*>(scene.state)->overlaps) {
    for (const Area area : both_areas) {
      if (words[area].empty() || !std::ranges::includes(involved, units)) {
        continue;
      }
      const std::string range = to_text(area, words[area], block);
      findings.push_back(
          {.units = {units.begin(), units.end()},
           .message = fmt::format("{} both send {}.", name_units(units, scene.network()), range),
           .advice = fmt::format("Move unit {}'s send area with system register {}.", units.back(),
                                 register_in_block(area_facts[area].start_register, block)),
           .range = range});
    }
  }
  return findings;
}

}  // namespace

const Cause area_overlap{.code = Code::area_overlap,
                         .nature = Nature::distinct,
                         .cost_at_sender = 1,
                         .cost_of_change = 2,
                         .most_confidence = Confidence::certain,
                         .fit = fit_area_overlap,
                         .look_closer = look_at_area_overlap,
                         .word = word_area_overlap};

}  // namespace mewlink::analyzer::cause
