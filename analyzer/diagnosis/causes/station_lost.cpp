// A station of a PLC link stops sending, or all of them do.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

double fit_of_one(const Clues& clues, const Scene& scene) {
  return scene.is_link() && clues.sign == Sign::absent ? 1 : 0;
}

double fit_of_all(const Clues& clues, const Scene& /*scene*/) {
  return clues.sign == Sign::line_silent ? 1 : 0;
}

std::string when(const Case& sum, const Scene& scene) {
  const Evidence& evidence = sum.evidence;
  const char* still_out = sum.ongoing ? ", and is still out" : "";
  if (!scene.source().has_times()) {
    return fmt::format("{}, first after frame {}{}", counted(sum.dropouts, "time"),
                       evidence.frames.front(), still_out);
  }
  if (sum.dropouts > 1) {
    return fmt::format("{} times from {} on, for up to {}{}", sum.dropouts,
                       scene.time_text(evidence.start), to_text(sum.longest_dropout), still_out);
  }
  return fmt::format(
      "at {} and {}", scene.time_text(evidence.start),
      sum.ongoing ? "has not come back" : "was back at " + scene.time_text(evidence.end));
}

Findings word_one(const Case& sum, const Scene& scene) {
  std::string message =
      fmt::format("{} dropped out {}.", scene.name(sum.culprits), when(sum, scene));
  if (sum.hidden_dropouts > 0 && scene.source().has_times()) {
    const Duration timeout = scene.network() != nullptr ? scene.network()->assurance_timeout
                                                        : assurance_timeout_range.longest;
    message += fmt::format(
        " The PLCs' assurance relays wait {}, so they did not show {}.", to_text(timeout),
        sum.dropouts == 1 ? "this dropout"
                          : fmt::format("{} of these dropouts", sum.hidden_dropouts));
  }
  return {{.message = message}};
}

Detail look_at_all(const Sighting& sighting, const Scene& /*scene*/) {
  return {.culprits = sighting.symptoms.front()->suspects,
          .advice =
              "Check the tap's own connection, the cable next to the tap, and the stations' common "
              "supply."};
}

Findings word_all(const Case& sum, const Scene& scene) {
  const std::int64_t more = sum.evidence.count - 1;
  return {{.message =
               fmt::format("{} dropped out together at {}{}. The whole line was silent.",
                           scene.name(sum.culprits), scene.time_text(sum.evidence.start),
                           more > 0 ? fmt::format(", and {} more", counted(more, "time")) : "")}};
}

}  // namespace

const Cause station_lost{.code = Code::station_lost,
                         .nature = Nature::silence,
                         .cost_at_sender = 0,
                         .cost_of_change = 2,
                         .least_rate = 0.9,
                         .most_confidence = Confidence::certain,
                         .fit = fit_of_one,
                         .word = word_one};

const Cause line_silent{.code = Code::station_lost,
                        .nature = Nature::silence,
                        .cost_on_line = 0,
                        .cost_of_change = 0.5,
                        .most_confidence = Confidence::certain,
                        .fit = fit_of_all,
                        .look_closer = look_at_all,
                        .word = word_all};

}  // namespace mewlink::analyzer::cause
