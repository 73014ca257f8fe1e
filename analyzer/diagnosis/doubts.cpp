#include "analyzer/diagnosis/doubts.h"

#include <algorithm>

#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer {
namespace {

/// Whether symptoms that come amid a fault's may be no more than that.
bool may_be_part_of(std::size_t effect, std::size_t fault, const Timeline& all) {
  const Episode& lesser = all.episodes[effect];
  const Episode& greater = all.episodes[fault];
  const Span span =
      all.spans[fault].widened(all.scene.is_link() ? time_to_settle + all.slack : all.slack);
  if (is_silence(lesser)) {
    // Damage costs a station its place on a link, and may keep it from joining again.
    const Span beginning{all.spans[effect].start, lesser.sighting.symptoms.front()->end};
    const bool is_short = !lesser.ongoing && std::ssize(lesser.sighting.symptoms) <= all.stations;
    const Instant rejoined = span.end + all.stations * longest_joining;
    return all.scene.is_link() && lesser.cause != &cause::line_silent &&
           span.contains(beginning.start) &&
           (is_short || all.is_at_master(greater) ||
            all.damage_within(beginning.widened(all.slack)) > 1) &&
           (greater.ongoing || all.spans[effect].end < rejoined);
  }
  if (lesser.cause == &cause::echo) {
    return (greater.cause == &cause::duplicate_unit || size_of(lesser) < size_of(greater)) &&
           span.overlaps(all.spans[effect]);
  }
  if (lesser.cause == &cause::second_master && greater.cause == &cause::duplicate_unit) {
    return is_all_damage(lesser) && span.overlaps(all.spans[effect]);
  }
  if (lesser.cause == &cause::lost_token) {
    return size_of(lesser) < size_of(greater) && span.overlaps(all.spans[effect]);
  }
  if (lesser.cause == &cause::loose_contact && all.scene.is_link() &&
      greater.cause->code == Code::noise &&
      size_of(lesser) < size_of(greater) * effects_per_fault * 2 &&
      span.overlaps(all.spans[effect])) {
    return true;  // Stations that drop out and rejoin take more than their share of the damage.
  }
  const bool is_vague = lesser.cause->nature == Nature::vague;
  const bool is_same_senders = lesser.culprits.any() && lesser.culprits == greater.culprits;
  const bool is_heavier_noise = greater.cause->code == Code::noise &&
                                lesser.cause->code != Code::noise &&
                                size_of(lesser) * effects_per_fault < size_of(greater);
  if (is_vague && (is_heavier_noise || (is_same_senders && is_well_marked(greater))) &&
      span.overlaps(all.spans[effect])) {
    return true;
  }
  const bool explains_strays =
      (all.scene.is_link() && is_misread(greater)) || greater.cause == &cause::held_late;
  const bool is_less =
      size_of(lesser) * (is_vague ? 1 : 2 * effects_per_fault) < size_of(greater) ||
      (is_vague && is_well_marked(greater) && (!hits_idle_line(lesser) || explains_strays));
  return is_damage(lesser) && is_less &&
         all.share_within(effect, explains_strays ? span : all.spans[fault].widened(all.slack)) >=
             nearly_all;
}

/// A station that comes back as a master of its own can upset one other station alone.
bool may_follow_return(std::size_t effect, std::size_t fault, const Timeline& all) {
  const Episode& gone = all.episodes[fault];
  const Episode& upset = all.episodes[effect];
  const Span returning{all.spans[fault].end - 2 * longest_joining,
                       all.spans[fault].end + all.slack};
  return all.scene.is_link() && is_silence(gone) && is_silence(upset) && !gone.ongoing &&
         !upset.ongoing && size_of(upset) < size_of(gone) &&
         std::ssize(upset.sighting.symptoms) <= all.stations &&
         (upset.culprits & gone.culprits).none() && returning.contains(all.spans[effect].start);
}

void doubt_what_comes_amid_damage(Timeline& all) {
  for (std::size_t effect = 0; effect < all.episodes.size(); ++effect) {
    const bool is_accounted_for =
        all.parents[effect] && all.episodes[all.root_of(effect)].confidence != Confidence::possible;
    for (std::size_t fault = 0; fault < all.episodes.size() && !is_accounted_for; ++fault) {
      const bool is_first_hand =
          !all.parents[fault] ||
          size_of(all.episodes[fault]) > size_of(all.episodes[all.root_of(fault)]);
      if (fault != effect && fault != all.root_of(effect) && is_first_hand &&
          (is_damage(all.episodes[fault]) ? may_be_part_of(effect, fault, all)
                                          : may_follow_return(effect, fault, all))) {
        all.episodes[effect].confidence = Confidence::possible;
      }
    }
  }
}

/// Twins both answer. A slave that often misses its request as well has a bad contact, more
/// likely.
void doubt_silent_twins(Timeline& all) {
  std::vector<std::size_t> misses(all.episodes.size());
  for (std::size_t effect = 0; effect < all.episodes.size(); ++effect) {
    misses[all.root_of(effect)] +=
        is_silence(all.episodes[effect]) ? size_of(all.episodes[effect]) : 0;
  }
  for (std::size_t fault = 0; fault < all.episodes.size() && !all.scene.is_link(); ++fault) {
    Episode& twins = all.episodes[fault];
    if (twins.cause == &cause::duplicate_unit && misses[fault] * 2 > size_of(twins)) {
      twins.confidence = Confidence::possible;
      twins.alternatives.push_back(Code::station_errors);
    }
  }
}

}  // namespace

void add_doubts(Timeline& all) {
  doubt_what_comes_amid_damage(all);
  doubt_silent_twins(all);
}

}  // namespace mewlink::analyzer
