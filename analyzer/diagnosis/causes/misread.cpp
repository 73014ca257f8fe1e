#include "analyzer/diagnosis/causes/misread.h"

#include <algorithm>
#include <cmath>

namespace mewlink::analyzer::cause {
namespace {

// The byte models are rough, so their odds count by half, and within limits.
constexpr double trust_in_models = 0.5;
constexpr double most_log_fit = 8;
constexpr double least_fit = 0.01;
constexpr double fit_when_talking_over = 0.2;

// A stray sound turn may lie at either end of an incident.
constexpr std::int64_t symptoms_per_stray_turn = 10;

}  // namespace

double fit_of(const Misreading& misreading, const Clues& clues, const Scene& scene) {
  const double fit = std::exp(std::min(trust_in_models * misreading.log_odds, most_log_fit));
  return std::max(
      fit, scene.is_link() && clues.head_is_intact != false ? fit_when_talking_over : least_fit);
}

Detail find_misread_sender(const Sighting& sighting, const Scene& scene) {
  const std::int64_t few = std::ssize(sighting.symptoms) / symptoms_per_stray_turn;
  SenderSet speakers;  // Without the stand-ins, whose sound turns hold no bytes.
  for (std::size_t sender = 0; sender < scene.sound.size(); ++sender) {
    speakers[sender] = scene.sound[sender].bytes > 0;
  }
  SenderSet hit;
  for (const Clues* symptom : sighting.symptoms) {
    hit |= symptom->suspects;
  }
  const bool is_one_senders = sighting.reach.any() && (hit & ~sighting.reach).none();
  if (sighting.sound_turns(speakers) <= few && !is_one_senders &&
      (sighting.symptoms.size() > 1 || speakers.none())) {
    return {.culprits = SenderSet(), .is_at_tap = true};
  }
  const SenderSet silenced = sighting.silenced(scene);
  if (sighting.reach.any() &&
      (!scene.is_link() || silenced.none() || (silenced & sighting.reach).any())) {
    return {};
  }
  std::vector<std::int64_t> suspicions(scene.senders.size());
  for (const Clues* symptom : sighting.symptoms) {
    for (const Sender sender :
         scene.each_of(symptom->suspects & (silenced.any() ? silenced : ~speakers))) {
      ++suspicions[index_of(sender)];
    }
  }
  const auto most = std::ranges::max_element(suspicions);
  if (silenced.count() == 1 || *most == 0) {
    return {.culprits = silenced.count() == 1 ? silenced : SenderSet()};
  }
  return {.culprits = SenderSet().set(most - suspicions.begin())};
}

}  // namespace mewlink::analyzer::cause
