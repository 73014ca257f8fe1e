#include "analyzer/diagnosis/explanation.h"

#include <algorithm>

#include "analyzer/diagnosis/spells.h"

namespace mewlink::analyzer {
namespace {

// One exchange is enough for a possible cause, but our fits are too rough to make more of it. Two
// need a wide lead.
constexpr double lead_for_two = 8;
constexpr std::size_t fewest_for_certain = 10;
constexpr double lead_beyond_doubt = 30;

// Two spells of one cause are one incident, unless the pause between them is this many times the
// usual one between their symptoms.
constexpr int pauses_within_incident = 5;

Confidence confidence_of(const Episode& episode, double lead) {
  const std::vector<const Clues*>& symptoms = episode.sighting.symptoms;
  // That a station is silent needs no inference.
  const bool is_plain = std::ranges::any_of(symptoms, [](const Clues* symptom) {
    return symptom->sign == Sign::absent || symptom->sign == Sign::line_silent ||
           symptom->sign == Sign::overlapping;
  });
  if (is_plain && episode.cause->nature != Nature::vague) {
    return Confidence::certain;
  }
  if (episode.cause->code == Code::link_error &&
      std::ranges::all_of(symptoms, &Clues::is_silence)) {
    return Confidence::likely;  // It claims no more than was heard.
  }
  if (symptoms.size() == 1 || lead < (symptoms.size() == 2 ? lead_for_two : clear_lead)) {
    return Confidence::possible;
  }
  return symptoms.size() >= fewest_for_certain && lead >= lead_beyond_doubt ? Confidence::certain
                                                                            : Confidence::likely;
}

void look_closer(Episode& episode, const Scene& scene) {
  const Cause& cause = *episode.cause;
  if (cause.look_closer != nullptr) {
    episode.detail = cause.look_closer(episode.sighting, scene);
  }
  SenderSet hit;
  for (const Clues* symptom : episode.sighting.symptoms) {
    hit |= symptom->suspects & episode.sighting.reach;
  }
  episode.culprits = scene.wholes(episode.detail.culprits.value_or(hit));
  // Damage in nobody's turn comes from the one station that is off the link meanwhile.
  const std::vector<Sender> culprits = scene.each_of(episode.culprits);
  if (culprits.size() == 1 && scene.senders[index_of(culprits[0])].is_stand_in) {
    const SenderSet silenced = episode.sighting.silenced(scene);
    episode.culprits = silenced.count() == 1 ? silenced : episode.culprits;
  }
}

/// A vague cause can win by a few symptoms that nothing else fits. It is in doubt if most of the
/// others bear the mark of a distinct cause.
void heed_marks(Episode& episode, std::span<const Weighed* const> symptoms) {
  constexpr float fit_of_a_mark = 2;
  for (std::size_t row = 0; row < causes().size() && episode.cause->nature == Nature::vague;
       ++row) {
    const auto marked = std::ranges::count_if(
        symptoms, [row](const Weighed* symptom) { return symptom->fits[row] >= fit_of_a_mark; });
    const Cause& rival = *causes()[row];
    if (rival.nature == Nature::distinct && !rival.strikes_by_size &&
        marked * 2 > std::ssize(symptoms)) {
      episode.detail.most_confidence = Confidence::possible;
      episode.detail.alternatives.push_back(rival.code);
    }
  }
}

Duration usual_pause(const Episode& episode) {
  const auto pauses = std::ssize(episode.sighting.symptoms) - 1;
  return (episode.end() - episode.start()) / std::max<std::int64_t>(pauses, 1);
}

bool continues(const Episode& later, const Episode& earlier) {
  if (later.cause->word != earlier.cause->word || later.culprits != earlier.culprits) {
    return false;
  }
  const Duration pause = later.start() - earlier.end();
  return later.cause->nature == Nature::silence
             ? pause <= 0ns
             : pause <= pauses_within_incident * std::max(usual_pause(earlier), usual_pause(later));
}

void join_episodes(Episode& earlier, const Episode& later, const Scene& scene) {
  std::vector<const Clues*>& symptoms = earlier.sighting.symptoms;
  const bool later_leads = later.sighting.symptoms.size() > symptoms.size();
  std::vector<const Clues*> all;
  std::ranges::merge(symptoms, later.sighting.symptoms, std::back_inserter(all));
  const Confidence confidence = std::min(earlier.confidence, later.confidence);
  const bool ongoing = earlier.ongoing || later.ongoing;
  if (later_leads) {
    earlier = later;
  }
  earlier.sighting.symptoms = std::move(all);
  earlier.confidence = confidence;
  earlier.ongoing = ongoing;
  const SenderSet culprits = earlier.culprits;
  look_closer(earlier, scene);
  earlier.culprits = culprits;
}

/// A fault whose strength changes takes several spells.
std::vector<Episode> joined(std::vector<Episode> episodes, const Scene& scene) {
  std::ranges::sort(episodes, {}, [](const Episode& one) { return one.sighting.symptoms.front(); });
  std::vector<Episode> result;
  for (Episode& episode : episodes) {
    const auto earlier =
        std::find_if(result.rbegin(), result.rend(),
                     [&episode](const Episode& other) { return continues(episode, other); });
    if (earlier != result.rend()) {
      join_episodes(*earlier, episode, scene);
    } else {
      result.push_back(std::move(episode));
    }
  }
  return result;
}

}  // namespace

Instant Episode::start() const {
  return std::ranges::min(sighting.symptoms, {}, &Clues::start)->start;
}

Instant Episode::end() const {
  return std::ranges::max(sighting.symptoms, {}, &Clues::end)->end;
}

Weighed weigh(Clues clues, const Scene& scene) {
  Weighed weighed{std::move(clues)};
  for (const Cause* cause : causes()) {
    weighed.fits.push_back(static_cast<float>(cause->fit(weighed.clues, scene)));
  }
  return weighed;
}

std::vector<Episode> explain(std::span<const Weighed> symptoms,
                             std::span<const Tally> sound_at_start, const Scene& scene) {
  const std::vector<Hypothesis> hypotheses = hypotheses_for(symptoms, sound_at_start, scene);
  SpellSearch search(symptoms, hypotheses);
  const std::vector<Spell>& spells = search.spells();
  std::vector<Episode> episodes(spells.size());
  std::vector<std::vector<const Weighed*>> owned(spells.size());
  const std::vector<std::optional<std::size_t>> owners = search.owners();
  for (std::size_t i = 0; i < symptoms.size(); ++i) {
    if (owners[i]) {
      episodes[*owners[i]].sighting.symptoms.push_back(&symptoms[i].clues);
      owned[*owners[i]].push_back(&symptoms[i]);
    }
  }
  for (std::size_t i = 0; i < spells.size(); ++i) {
    Episode& episode = episodes[i];
    if (episode.sighting.symptoms.empty()) {
      continue;
    }
    episode.cause = spells[i].hypothesis->cause;
    episode.sighting.reach = spells[i].hypothesis->reach;
    episode.ongoing = spells[i].may_go_on();
    look_closer(episode, scene);
    heed_marks(episode, owned[i]);
    Standing standing = search.standing_of(spells[i]);
    episode.confidence = std::max({confidence_of(episode, standing.lead),
                                   episode.cause->most_confidence, episode.detail.most_confidence});
    if (episode.confidence != Confidence::certain) {
      episode.alternatives = std::move(standing.close_rivals);
    }
  }
  std::erase_if(episodes, [](const Episode& episode) { return episode.cause == nullptr; });
  return joined(std::move(episodes), scene);
}

}  // namespace mewlink::analyzer
