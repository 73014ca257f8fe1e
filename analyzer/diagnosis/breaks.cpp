#include "analyzer/diagnosis/breaks.h"

#include <algorithm>

#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/timeline.h"

namespace mewlink::analyzer {
namespace {

using Role = Episode::Role;

/// Those that were sending when `moment` came.
SenderSet present_at(Instant moment, std::span<const Episode> episodes, const Scene& scene) {
  SenderSet present;
  for (std::size_t sender = 0; sender < scene.sound.size(); ++sender) {
    present[sender] = scene.sound[sender].bytes > 0;
  }
  for (const Episode& episode : episodes) {
    if (is_silence(episode) && episode.start() <= moment && episode.end() > moment) {
      present &= ~episode.culprits;
    }
  }
  return present;
}

std::optional<Episode> as_one_break(std::span<Episode* const> group,
                                    std::span<const Episode> episodes, const Scene& scene) {
  Episode joint{.cause = &cause::segment_break};
  Instant last_left;
  for (const Episode* silence : group) {
    joint.culprits |= silence->culprits;
    joint.knocked_out |= silence->knocked_out;
    joint.ongoing = joint.ongoing || silence->ongoing;
    last_left = std::max(last_left, silence->start());
    std::ranges::copy(silence->sighting.symptoms, std::back_inserter(joint.sighting.symptoms));
  }
  std::ranges::sort(joint.sighting.symptoms);
  joint.sighting.reach = joint.culprits;
  const auto detail =
      cause::look_for_break(joint.culprits, present_at(last_left, episodes, scene), scene);
  if (!detail || joint.culprits.count() < 2) {
    return std::nullopt;
  }
  joint.detail = *detail;
  joint.confidence = detail->most_confidence;
  for (Episode* silence : group) {
    silence->role = detail->span_m ? Role::side_effect : Role::own_effect;
  }
  return joint;
}

}  // namespace

void add_breaks(std::vector<Episode>& episodes, const Scene& scene) {
  const auto first_of = [](const Episode* silence) { return silence->sighting.symptoms.front(); };
  std::vector<Episode*> silences;
  for (Episode& episode : episodes) {
    if (episode.role == Role::fault && is_silence(episode) && has_dropout(episode) &&
        sum_of(first_of(&episode)->sound_before, episode.culprits).turns > 0) {
      silences.push_back(&episode);
    }
  }
  std::ranges::stable_sort(silences, {}, [&](const Episode* one) { return first_of(one)->round; });
  std::vector<Episode> breaks;
  for (auto first = silences.begin(); first != silences.end();) {
    // A break in mid-cycle is first felt in this round by some, and in the next by the others.
    const auto end = std::find_if(first, silences.end(), [&](const Episode* other) {
      return first_of(other)->round > first_of(*first)->round + 1;
    });
    if (std::optional<Episode> joint = as_one_break({first, end}, episodes, scene)) {
      breaks.push_back(std::move(*joint));
    }
    first = end;
  }
  std::ranges::move(breaks, std::back_inserter(episodes));
}

}  // namespace mewlink::analyzer
