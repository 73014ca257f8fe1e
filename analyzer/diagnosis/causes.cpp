#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer {

std::span<const Cause* const> causes() {
  static constexpr std::array table = {
      &cause::swapped_wires,  &cause::other_settings,  &cause::other_parity,
      &cause::duplicate_unit, &cause::area_overlap,    &cause::second_master,
      &cause::released_early, &cause::held_late,       &cause::loose_contact,
      &cause::interference,   &cause::reflections,     &cause::idle_bias,
      &cause::echo,           &cause::check_code,      &cause::no_response,
      &cause::slow_response,  &cause::station_lost,    &cause::line_silent,
      &cause::lost_token,     &cause::foreign_traffic,
  };
  return table;
}

SenderSet Sighting::main_suspect(const Scene& scene) const {
  std::vector<SenderSet> suspects;
  for (const Clues* symptom : symptoms) {
    const std::vector<Sender> each = scene.each_of(symptom->suspects);
    if (each.size() == 1 && !scene.senders[index_of(each[0])].is_stand_in) {
      suspects.push_back(symptom->suspects);
    }
  }
  return scene.most_of(suspects);
}

SenderSet Sighting::silenced(const Scene& scene) const {
  SenderSet senders;
  for (std::size_t sender = 0; sender < scene.sound.size(); ++sender) {
    senders[sender] = scene.sound[sender].bytes > 0 && !scene.senders[sender].part_of &&
                      sound_turns(SenderSet().set(sender)) == 0;
  }
  return senders;
}

double Sighting::share_that(const std::function<bool(const Clues&)>& test) const {
  const auto count =
      std::ranges::count_if(symptoms, [&test](const Clues* symptom) { return test(*symptom); });
  return static_cast<double>(count) / static_cast<double>(symptoms.size());
}

std::int64_t Sighting::sound_turns(const SenderSet& senders) const {
  return sum_of(symptoms.back()->sound_before, senders).turns -
         sum_of(symptoms.front()->sound_before, senders).turns;
}

}  // namespace mewlink::analyzer
