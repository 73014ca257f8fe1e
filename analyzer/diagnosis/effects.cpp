#include "analyzer/diagnosis/effects.h"

#include <algorithm>

#include "analyzer/diagnosis/breaks.h"
#include "analyzer/diagnosis/causes.h"
#include "analyzer/diagnosis/doubts.h"

namespace mewlink::analyzer {
namespace {

using Role = Episode::Role;

// On a polled bus nobody is struck off, so damage costs a slave only a few answers in a row.
constexpr int most_misses_by_damage = 5;

class Sorter {
 public:
  explicit Sorter(Timeline& all) : all_(all) {
    for (const Episode& episode : all.episodes) {
      is_brief_.push_back(is_silence(episode) && may_follow_from_damage(episode, true));
    }
  }

  void sort() {
    for_each_pair(
        [this](std::size_t effect, std::size_t fault) { return is_settling(effect, fault); });
    for_each_pair(
        [this](std::size_t effect, std::size_t fault) { return is_talked_over(effect, fault); });
    for_each_pair(
        [this](std::size_t effect, std::size_t fault) { return is_own_silence(effect, fault); });
    for_each_pair(
        [this](std::size_t effect, std::size_t fault) { return is_knocked_out(effect, fault); });
    add_doubts(all_);
    for (std::size_t i = 0; i < all_.episodes.size(); ++i) {
      if (all_.parents[i]) {
        Episode& fault = all_.episodes[all_.root_of(i)];
        Episode& effect = all_.episodes[i];
        const bool is_dropout = is_silence(effect) && has_dropout(effect);
        const bool is_own =
            is_dropout && is_damage(fault) && (effect.culprits & ~fault.culprits).none() &&
            (fault.culprits.count() == 1 || fault.confidence != Confidence::possible);
        effect.role = is_own ? Role::own_effect : Role::side_effect;
        if (is_own && fault.confidence == Confidence::possible &&
            all_.damage_within(all_.spans[i]) > 1) {
          effect.confidence = Confidence::possible;  // Its frames may be there, and garbled.
        }
        fault.knocked_out |= is_dropout ? effect.culprits : SenderSet();
      }
    }
  }

 private:
  /// Gives each episode that has no parent yet the largest that `follows` accepts.
  template <typename Test>
  void for_each_pair(Test follows) {
    for (std::size_t effect = 0; effect < all_.episodes.size(); ++effect) {
      std::optional<std::size_t> best;
      for (std::size_t fault = 0; fault < all_.episodes.size() && !all_.parents[effect]; ++fault) {
        if ((!best || size_of(all_.episodes[fault]) > size_of(all_.episodes[*best])) &&
            all_.root_of(fault) != effect && follows(effect, fault)) {
          best = fault;
        }
      }
      all_.parents[effect] = all_.parents[effect] ? all_.parents[effect] : best;
    }
  }

  /// Whether a silence began amid damage, and lasted no longer than that accounts for.
  bool may_follow_from_damage(const Episode& silence, bool needs_damage_at_start) const {
    int clean_turns = 0;
    for (const Clues* turn : silence.sighting.symptoms) {
      if (!all_.scene.is_link()) {
        clean_turns = turn->silent_turns;
      } else if (turn->sign == Sign::absent && turn->silent_turns == 1) {
        clean_turns = 0;
        if (needs_damage_at_start &&
            all_.damage_within(Span{turn->start, turn->end}.widened(all_.slack)) < 2) {
          return false;
        }
      } else if (all_.damage_within({turn->start, turn->end}) < 2) {
        ++clean_turns;
      }
      if (clean_turns >
          (all_.scene.is_link() ? all_.stations + spare_turns_to_rejoin : most_misses_by_damage)) {
        return false;
      }
    }
    return true;
  }

  /// How many silences begin with this one. When a link gives way to another, all its stations do.
  std::ptrdiff_t begin_together(std::size_t silence) const {
    const Span beginning =
        Span{all_.spans[silence].start, all_.episodes[silence].sighting.symptoms.front()->end}
            .widened(all_.slack);
    std::ptrdiff_t count = all_.damage_within(beginning.widened(time_to_settle)) > 0 ? 1 : 0;
    for (std::size_t other = 0; other < all_.episodes.size(); ++other) {
      count +=
          is_silence(all_.episodes[other]) && beginning.contains(all_.spans[other].start) ? 1 : 0;
    }
    return count;
  }

  /// The upset when a station leaves or comes back.
  bool is_settling(std::size_t effect, std::size_t fault) const {
    const Episode& upset = all_.episodes[effect];
    const Episode& silence = all_.episodes[fault];
    if (!is_silence(silence) || !all_.scene.source().has_times()) {
      return false;
    }
    if (silence.cause == &cause::line_silent && is_silence(upset)) {
      return all_.spans[fault].widened(all_.slack).contains(all_.spans[effect].start) &&
             all_.spans[effect].end <
                 all_.spans[fault].end + time_to_settle + all_.stations * longest_joining;
    }
    const bool is_bystander = all_.scene.is_link() && is_silence(upset);
    if ((!is_bystander && !is_unspecific(upset)) || (is_brief_[fault] && size_of(upset) > 1) ||
        count_of(silence, Sign::missed) == size_of(silence)) {
      return false;
    }
    const Span leaving =
        Span{all_.spans[fault].start, silence.sighting.symptoms.front()->end}.widened(all_.slack);
    Span returning = Span{all_.spans[fault].end, all_.spans[fault].end}.widened(all_.slack);
    if (all_.scene.is_link()) {
      returning = {std::max(leaving.end, all_.spans[fault].end - time_to_settle -
                                             all_.stations * longest_joining),
                   all_.spans[fault].end + time_to_settle};
    }
    if (is_bystander) {
      return !silence.ongoing && returning.contains(all_.spans[effect].start) &&
             std::ssize(upset.sighting.symptoms) <= all_.stations + spare_turns_to_rejoin &&
             (upset.culprits & silence.culprits).none() &&
             (begin_together(effect) > 1 || begin_together(fault) > 2);
    }
    std::size_t spoilt_on_leaving = 0;
    Summary on_return;
    for (const Clues* symptom : upset.sighting.symptoms) {
      if (leaving.contains(symptom->start)) {
        spoilt_on_leaving += symptom->is_silence() ? 0 : 1;
      } else if (returning.contains(symptom->start) && !silence.ongoing) {
        on_return.add(symptom->start - time_zero);
      } else {
        return false;
      }
    }
    const bool is_meeting = all_.scene.is_link() && !hits_idle_line(upset) && on_return.count > 0 &&
                            on_return.max - on_return.min < time_to_settle + all_.slack;
    return spoilt_on_leaving <= most_spoilt_by_a_cut &&
           (on_return.count <= static_cast<std::int64_t>(most_spoilt_by_a_cut) || is_meeting);
  }

  /// Whether several stations drop out during a fault, so that the order of turns is lost.
  bool breaks_up_link(std::size_t fault) const {
    SenderSet dropped;
    for (std::size_t other = 0; other < all_.episodes.size(); ++other) {
      if (is_brief_[other] && has_dropout(all_.episodes[other]) &&
          all_.spans[fault].contains(all_.spans[other].start)) {
        dropped |= all_.episodes[other].culprits;
      }
    }
    return all_.scene.is_link() && dropped.count() > 1;
  }

  /// Some of a fault's symptoms always look like another's. And on a link, a station that has lost
  /// the thread sends out of turn. Noise on the idle line is not its doing.
  bool is_talked_over(std::size_t effect, std::size_t fault) const {
    const Episode& lesser = all_.episodes[effect];
    const Episode& greater = all_.episodes[fault];
    const Duration margin = all_.scene.is_link() ? time_to_settle + all_.slack : all_.slack;
    if (!is_damage(greater) || is_silence(lesser) || greater.cause == &cause::lost_token ||
        !all_.spans[fault].widened(margin).overlaps(all_.spans[effect])) {
      return false;
    }
    const SenderSet victims = greater.culprits | all_.scene.wholes(greater.sighting.reach);
    const bool is_same_senders = lesser.culprits.any() && (lesser.culprits & ~victims).none();
    if (is_same_senders && is_well_marked(greater) != is_well_marked(lesser)) {
      return is_well_marked(greater) ? all_.spans[fault].overlaps(all_.spans[effect])
                                     : size_of(lesser) * effects_per_fault * 4 <= size_of(greater);
    }
    if (all_.share_within(effect, all_.spans[fault].widened(margin)) < nearly_all) {
      return false;
    }
    const bool is_smaller = size_of(lesser) < size_of(greater);
    const bool is_slight =
        size_of(lesser) <= most_spoilt_by_a_cut && !(is_misread(lesser) && is_well_marked(lesser));

    return lesser.cause == &cause::lost_token || (is_smaller && (is_same_senders || is_slight)) ||
           can_bring_about(fault, lesser);
  }

  /// Whether a fault is of a kind that leaves such symptoms, in other senders' turns too.
  bool can_bring_about(std::size_t fault, const Episode& lesser) const {
    const Episode& greater = all_.episodes[fault];
    const bool is_much_smaller = size_of(lesser) * effects_per_fault <= size_of(greater);
    // Twins that answer one after the other overlap as two masters do.
    const auto are_twins = [](const Episode& one, const Episode& other) {
      return one.cause == &cause::duplicate_unit && one.confidence != Confidence::possible &&
             other.cause == &cause::second_master && is_all_damage(other);
    };
    if (are_twins(greater, lesser) || are_twins(lesser, greater)) {
      return greater.cause == &cause::duplicate_unit;
    }
    const bool is_interference = greater.cause->code == Code::noise && hits_idle_line(greater);
    if (lesser.cause == &cause::second_master) {
      return count_of(lesser, Sign::other_side) == 0 &&
             (is_much_smaller || (is_interference && is_all_damage(lesser)));
    }
    if (greater.cause == &cause::second_master && is_much_smaller) {
      return !hits_idle_line(lesser) || !is_all_damage(greater);
    }
    if (is_interference && lesser.cause->nature == Nature::vague && breaks_up_link(fault)) {
      return true;
    }
    const bool garbles_all_over = is_misread(greater) && greater.sighting.reach.none();
    if (garbles_all_over &&
        (greater.detail.is_at_tap || (all_.scene.is_link() && !is_well_marked(lesser)))) {
      return true;
    }
    if (lesser.cause->nature != Nature::vague || hits_idle_line(lesser)) {
      return false;
    }
    const bool sends_out_of_turn =
        greater.cause == &cause::second_master ||
        (all_.scene.is_link() && greater.cause->nature == Nature::distinct &&
         (greater.sighting.reach.none() || is_misread(greater)));
    return sends_out_of_turn ||
           (is_much_smaller && (all_.scene.is_link() || lesser.culprits.none() ||
                                lesser.cause == &cause::slow_response));
  }

  bool is_own_silence(std::size_t effect, std::size_t fault) const {
    const Episode& silence = all_.episodes[effect];
    const Episode& damage = all_.episodes[fault];
    const SenderSet victims = damage.culprits | all_.scene.wholes(damage.sighting.reach);
    const bool is_guess = count_of(damage, Sign::unadmitted) == size_of(damage);
    return is_silence(silence) && is_damage(damage) && !is_guess && !all_.parents[fault] &&
           silence.culprits.any() && (silence.culprits & ~victims).none() &&
           all_.spans[fault].widened(all_.slack).overlaps(all_.spans[effect]);
  }

  bool is_knocked_out(std::size_t effect, std::size_t fault) const {
    const Episode& damage = all_.episodes[fault];

    const bool reaches_others =
        all_.scene.is_link() || damage.culprits.none() || all_.is_at_master(damage);
    const bool is_confused_by_strays =
        damage.cause == &cause::idle_bias &&
        std::ranges::all_of(all_.episodes[effect].sighting.symptoms,
                            [](const Clues* turn) { return turn->silent_turns <= misses_to_lose; });
    // A tap that misreads hears nobody, and a driver that is held on spoils the answers to
    // invitations.
    const bool lasts_with_fault =
        (damage.detail.is_at_tap || (all_.scene.is_link() && damage.cause == &cause::held_late)) &&
        (damage.ongoing || all_.spans[fault].widened(all_.slack).contains(all_.spans[effect].end));
    // A master that hears badly strikes off stations whose frames the tap hears well.
    const bool is_brief = is_brief_[effect] || lasts_with_fault ||
                          (all_.is_at_master(damage) && is_silence(all_.episodes[effect]) &&
                           may_follow_from_damage(all_.episodes[effect], false));
    const Duration margin = all_.scene.is_link() ? time_to_settle + all_.slack : all_.slack;
    return is_brief && all_.episodes[effect].cause != &cause::line_silent &&
           (is_damage(damage) || is_confused_by_strays) && reaches_others &&
           all_.spans[fault].widened(margin).contains(all_.spans[effect].start);
  }

  Timeline& all_;
  std::vector<bool> is_brief_;
};

}  // namespace

void tell_effects(std::vector<Episode>& episodes, const Scene& scene) {
  Timeline all(episodes, scene);
  Sorter(all).sort();
  add_breaks(episodes, scene);
}

}  // namespace mewlink::analyzer
