#include "analyzer/diagnosis/timeline.h"

#include <algorithm>

namespace mewlink::analyzer {

bool is_silence(const Episode& episode) {
  return episode.cause->nature == Nature::silence;
}

bool is_damage(const Episode& episode) {
  return episode.cause->nature == Nature::distinct || episode.cause->nature == Nature::vague;
}

std::size_t size_of(const Episode& episode) {
  return episode.sighting.symptoms.size();
}

std::size_t count_of(const Episode& episode, Sign sign) {
  return std::ranges::count(episode.sighting.symptoms, sign, &Clues::sign);
}

bool is_misread(const Episode& episode) {
  return episode.cause->code == Code::polarity_swapped ||
         episode.cause->code == Code::line_settings;
}

bool is_unspecific(const Episode& episode) {
  return episode.cause->nature == Nature::vague ||
         (!is_silence(episode) && !is_misread(episode) && size_of(episode) <= most_spoilt_by_a_cut);
}

bool is_well_marked(const Episode& episode) {
  return episode.cause->nature == Nature::distinct && episode.confidence != Confidence::possible;
}

bool hits_idle_line(const Episode& episode) {
  constexpr std::size_t symptoms_per_stray = 5;
  return count_of(episode, Sign::stray) * symptoms_per_stray >= size_of(episode);
}

bool is_all_damage(const Episode& episode) {
  return count_of(episode, Sign::other_side) == 0 &&
         count_of(episode, Sign::cut_in) * effects_per_fault * 2 < size_of(episode);
}

bool has_dropout(const Episode& episode) {
  return count_of(episode, Sign::absent) > 0;
}

Timeline::Timeline(std::vector<Episode>& all, const Scene& whole)
    : episodes(all),
      scene(whole),
      stations(std::ssize(scene.traffic.stations)),
      slack(2 * scene.usual_cycle()),
      parents(episodes.size()) {
  for (const Episode& episode : episodes) {
    spans.push_back({episode.start(), episode.end()});
    for (const Clues* symptom : episode.sighting.symptoms) {
      if (symptom->sign == Sign::damaged || symptom->sign == Sign::flagged) {
        damage_times.push_back(symptom->start);
      }
    }
  }
  std::ranges::sort(damage_times);
}

std::size_t Timeline::root_of(std::size_t episode) const {
  return parents[episode] ? root_of(*parents[episode]) : episode;
}

bool Timeline::is_at_master(const Episode& damage) const {
  return std::ranges::any_of(
      scene.each_of(scene.with_parts(damage.culprits)),
      [this](Sender sender) { return scene.senders[index_of(sender)].is_master; });
}

std::ptrdiff_t Timeline::damage_within(const Span& span) const {
  return std::ranges::upper_bound(damage_times, span.end) -
         std::ranges::lower_bound(damage_times, span.start);
}

double Timeline::share_within(std::size_t episode, const Span& span) const {
  const auto within = std::ranges::count_if(
      episodes[episode].sighting.symptoms,
      [&span](const Clues* symptom) { return span.contains(symptom->start); });
  return static_cast<double>(within) / static_cast<double>(size_of(episodes[episode]));
}

}  // namespace mewlink::analyzer
