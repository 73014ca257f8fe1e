// Several stations fall silent together. The cable to them is broken, or they share a power supply:
// a tap hears the same.

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "analyzer/diagnosis/case.h"
#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer::cause {
namespace {

using Units = std::set<Unit>;

std::string placed(const Station& station) {
  return fmt::format("unit {} at {:g} m", label(station), *station.position_m);
}

/// The stretch of cable beyond which, seen from the tap, lie just the `lost` units.
std::optional<std::pair<const Station*, const Station*>> broken_span(const Units& lost,
                                                                     const Units& present,
                                                                     const Network& network) {
  std::vector<const Station*> along = network.along_cable();
  std::erase_if(along, [&](const Station* one) {
    return !lost.contains(one->unit) && !present.contains(one->unit) && !one->is_master;
  });
  const auto is_lost = [&lost](const Station* one) { return lost.contains(one->unit); };
  if (std::ranges::count_if(along, is_lost) != std::ssize(lost) || along.size() < 2) {
    return std::nullopt;
  }
  if (is_lost(along.front())) {
    std::ranges::reverse(along);
  }
  const auto first_lost = std::ranges::find_if(along, is_lost);
  if (first_lost == along.begin() || !std::all_of(first_lost, along.end(), is_lost)) {
    return std::nullopt;
  }
  const Station& near = **(first_lost - 1);
  const Station& far = **first_lost;
  const double away = *far.position_m - *near.position_m;
  if (network.tap_position_m && (*network.tap_position_m - *far.position_m) * away >= 0) {
    return std::nullopt;  // The tap is on the lost side, and would not hear the others.
  }
  return away > 0 ? std::pair(&near, &far) : std::pair(&far, &near);
}

Findings word_segment_break(const Case& sum, const Scene& scene) {
  const std::string moment = scene.source().has_times()
                                 ? "at " + scene.time_text(sum.evidence.start)
                                 : fmt::format("at frame {}", sum.evidence.frames.front());
  const std::string again =
      sum.incidents > 1 ? fmt::format(", and {} more", counted(sum.incidents - 1, "time")) : "";
  const std::string back =
      scene.source().has_times() ? " at " + scene.time_text(sum.evidence.end) : "";
  return {{.message = fmt::format("{} dropped out together {}{}{}. The cable {} {}broken{}. Or "
                                  "these stations may share a power supply that failed.",
                                  scene.name(sum.culprits), moment, again,
                                  sum.ongoing ? "" : ", and were back" + back,
                                  sum.ongoing ? "is" : "was", sum.hedge(), sum.detail.remark)}};
}

}  // namespace

std::optional<Detail> look_for_break(const SenderSet& lost, const SenderSet& present,
                                     const Scene& scene) {
  const std::vector<Unit> lost_units = scene.units_of(lost);
  const std::vector<Unit> present_units = scene.units_of(present & ~lost);
  const Network* network = scene.network();
  const Code each_alone = scene.is_link() ? Code::station_lost : Code::no_response;
  if (lost_units.size() < lost.count() || network == nullptr || !network->has_positions()) {
    return Detail{.advice =
                      "Give each station's position_m in a network file, so that mewlink can name "
                      "the cable section.",
                  .alternatives = {each_alone},
                  .most_confidence = Confidence::possible};
  }
  const auto span = broken_span({lost_units.begin(), lost_units.end()},
                                {present_units.begin(), present_units.end()}, *network);
  if (!span) {
    return std::nullopt;
  }
  const std::string where =
      fmt::format(" between {} and {}", placed(*span->first), placed(*span->second));
  return Detail{.remark = where,
                .advice = fmt::format(
                    "Check those stations' power, and then the cable and its terminals{}.", where),
                .span_m = std::pair(*span->first->position_m, *span->second->position_m),
                .alternatives = {each_alone},
                .most_confidence = Confidence::likely};
}

const Cause segment_break{
    .code = Code::segment_break, .nature = Nature::silence, .word = word_segment_break};

}  // namespace mewlink::analyzer::cause
