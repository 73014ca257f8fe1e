// A slave does not answer: it has no power, another number, or no connection.

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/tracking/polled/bus_state.h"

namespace mewlink::analyzer::cause {
namespace {

bool all_answer(const Case& sum, const Scene& scene) {
  const std::vector<Unit> units = scene.units_of(sum.culprits);
  return !units.empty() && std::ranges::all_of(units, [&scene](Unit unit) {
    const auto station = std::ranges::find(scene.traffic.stations, unit, &StationReport::unit);
    return station != scene.traffic.stations.end() && station->assured == true;
  });
}

double fit_no_response(const Clues& clues, const Scene& scene) {
  if (scene.is_link()) {
    return 0;
  }
  if (clues.is_silence()) {
    return clues.is_hurried ? 0.3 : 1;
  }
  return clues.may_be_retry ? 1 : 0;
}

/// A retry has the master for a suspect too, since it may be an echo.
Detail look_at_no_response(const Sighting& sighting, const Scene& scene) {
  SenderSet slaves;
  for (const Sender sender : scene.each_of(sighting.symptoms.front()->suspects)) {
    slaves[index_of(sender)] = !scene.senders[index_of(sender)].is_master;
  }
  return {.culprits = slaves};
}

Findings word_no_response(const Case& sum, const Scene& scene) {
  const BusState& state = *std::get<const BusState*>(scene.state);
  const Slave& slave =
      state.slaves.at(scene.senders[index_of(scene.each_of(sum.culprits).front())].unit);
  const std::string name = scene.name(sum.culprits);
  const std::int64_t count = sum.evidence.count;
  std::string message;
  if (slave.frames > 0) {
    message = fmt::format(
        "{} left {} of {} unanswered{}.", name, count,
        counted(std::max(slave.requests, slave.frames + count), "request"),
        sum.ongoing && sum.dropouts > 0 && !all_answer(sum, scene) ? ", and is still silent" : "");
  } else if (count == 1) {
    message = fmt::format("The only request to {} got no answer.", name);
  } else {
    message = fmt::format("{} answered none of {}.", name, counted(count, "request"));
  }
  if (state.answers == 0) {
    message +=
        " No answer was heard at all, so the recording may hold only the master's direction.";
  }
  return {{.message = message}};
}

}  // namespace

const Cause no_response{.code = Code::no_response,
                        .nature = Nature::silence,
                        .cost_at_sender = 0.5,
                        .cost_of_change = 3.5,
                        .most_confidence = Confidence::certain,
                        .fit = fit_no_response,
                        .look_closer = look_at_no_response,
                        .word = word_no_response};

}  // namespace mewlink::analyzer::cause
