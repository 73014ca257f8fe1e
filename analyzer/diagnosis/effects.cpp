#include "analyzer/diagnosis/effects.h"

#include <algorithm>

#include "analyzer/diagnosis/causes.h"

namespace mewlink::analyzer {
namespace {

using Role = Episode::Role;

// A station that loses its power or its cable cuts a frame short, and may spoil the next.
constexpr std::size_t most_spoilt_by_a_cut = 2;

// Two links that meet collide until one gives way. Then the master lets one station in per cycle.
constexpr Duration time_to_settle = 2s;
constexpr Duration longest_joining = add_wait_range.longest + 200ms;
constexpr int spare_turns_to_rejoin = 6;

// On a polled bus nobody is struck off, so damage costs a slave only a few answers in a row.
constexpr int most_misses_by_damage = 5;

// Damage this many times rarer than that of another fault, at the same time, may be its doing.
constexpr std::size_t effects_per_fault = 2;
constexpr double nearly_all = 0.8;

struct Span {
  Instant start;
  Instant end;

  Span widened(Duration margin) const { return {start - margin, end + margin}; }
  bool contains(Instant time) const { return start <= time && time <= end; }
  bool contains(const Span& other) const { return contains(other.start) && contains(other.end); }
  bool overlaps(const Span& other) const { return start <= other.end && other.start <= end; }
};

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

/// Whether any upset could have left such symptoms.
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

/// Whether hardly any whole request of a supposed second master was heard.
bool is_all_damage(const Episode& episode) {
  return count_of(episode, Sign::other_side) == 0 &&
         count_of(episode, Sign::cut_in) * effects_per_fault * 2 < size_of(episode);
}

bool has_dropout(const Episode& episode) {
  return count_of(episode, Sign::absent) > 0;
}

class Sorter {
 public:
  Sorter(std::vector<Episode>& episodes, const Scene& scene)
      : episodes_(episodes),
        scene_(scene),
        stations_(std::ssize(scene.traffic.stations)),
        slack_(2 * scene.usual_cycle()),
        parents_(episodes.size()) {
    for (const Episode& episode : episodes) {
      spans_.push_back({episode.start(), episode.end()});
      for (const Clues* symptom : episode.sighting.symptoms) {
        if (symptom->sign == Sign::damaged || symptom->sign == Sign::flagged) {
          damage_times_.push_back(symptom->start);
        }
      }
    }
    std::ranges::sort(damage_times_);
    for (const Episode& episode : episodes) {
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
    doubt_what_comes_amid_damage();
    doubt_silent_twins();
    for (std::size_t i = 0; i < episodes_.size(); ++i) {
      if (parents_[i]) {
        Episode& fault = episodes_[root_of(i)];
        Episode& effect = episodes_[i];
        const bool is_dropout = is_silence(effect) && has_dropout(effect);
        const bool is_own =
            is_dropout && is_damage(fault) && (effect.culprits & ~fault.culprits).none() &&
            (fault.culprits.count() == 1 || fault.confidence != Confidence::possible);
        effect.role = is_own ? Role::own_effect : Role::side_effect;
        if (is_own && fault.confidence == Confidence::possible && damage_within(spans_[i]) > 1) {
          effect.confidence = Confidence::possible;  // Its frames may be there, and garbled.
        }
        fault.knocked_out |= is_dropout ? effect.culprits : SenderSet();
      }
    }
  }

 private:
  std::size_t root_of(std::size_t episode) const {
    return parents_[episode] ? root_of(*parents_[episode]) : episode;
  }

  /// Gives each episode that has no parent yet the largest that `follows` accepts.
  template <typename Test>
  void for_each_pair(Test follows) {
    for (std::size_t effect = 0; effect < episodes_.size(); ++effect) {
      std::optional<std::size_t> best;
      for (std::size_t fault = 0; fault < episodes_.size() && !parents_[effect]; ++fault) {
        if ((!best || size_of(episodes_[fault]) > size_of(episodes_[*best])) &&
            root_of(fault) != effect && follows(effect, fault)) {
          best = fault;
        }
      }
      parents_[effect] = parents_[effect] ? parents_[effect] : best;
    }
  }

  bool is_at_master(const Episode& damage) const {
    return std::ranges::any_of(
        scene_.each_of(scene_.with_parts(damage.culprits)),
        [this](Sender sender) { return scene_.senders[index_of(sender)].is_master; });
  }

  std::ptrdiff_t damage_within(const Span& span) const {
    return std::ranges::upper_bound(damage_times_, span.end) -
           std::ranges::lower_bound(damage_times_, span.start);
  }

  /// Whether a silence began amid damage, and lasted no longer than that accounts for.
  bool may_follow_from_damage(const Episode& silence, bool needs_damage_at_start) const {
    int clean_turns = 0;
    for (const Clues* turn : silence.sighting.symptoms) {
      if (!scene_.is_link()) {
        clean_turns = turn->silent_turns;
      } else if (turn->sign == Sign::absent && turn->silent_turns == 1) {
        clean_turns = 0;
        if (needs_damage_at_start &&
            damage_within(Span{turn->start, turn->end}.widened(slack_)) < 2) {
          return false;
        }
      } else if (damage_within({turn->start, turn->end}) < 2) {
        ++clean_turns;
      }
      if (clean_turns >
          (scene_.is_link() ? stations_ + spare_turns_to_rejoin : most_misses_by_damage)) {
        return false;
      }
    }
    return true;
  }

  /// How many silences begin with this one. When a link gives way to another, all its stations do.
  std::ptrdiff_t begin_together(std::size_t silence) const {
    const Span beginning =
        Span{spans_[silence].start, episodes_[silence].sighting.symptoms.front()->end}.widened(
            slack_);
    std::ptrdiff_t count = damage_within(beginning.widened(time_to_settle)) > 0 ? 1 : 0;
    for (std::size_t other = 0; other < episodes_.size(); ++other) {
      count += is_silence(episodes_[other]) && beginning.contains(spans_[other].start) ? 1 : 0;
    }
    return count;
  }

  /// The upset when a station leaves or comes back.
  bool is_settling(std::size_t effect, std::size_t fault) const {
    const Episode& upset = episodes_[effect];
    const Episode& silence = episodes_[fault];
    if (!is_silence(silence) || !scene_.source().has_times()) {
      return false;
    }
    if (silence.cause == &cause::line_silent && is_silence(upset)) {
      return spans_[fault].widened(slack_).contains(spans_[effect].start) &&
             spans_[effect].end < spans_[fault].end + time_to_settle + stations_ * longest_joining;
    }
    const bool is_bystander = scene_.is_link() && is_silence(upset);
    if ((!is_bystander && !is_unspecific(upset)) || (is_brief_[fault] && size_of(upset) > 1) ||
        count_of(silence, Sign::missed) == size_of(silence)) {
      return false;
    }
    const Span leaving =
        Span{spans_[fault].start, silence.sighting.symptoms.front()->end}.widened(slack_);
    Span returning = Span{spans_[fault].end, spans_[fault].end}.widened(slack_);
    if (scene_.is_link()) {
      returning = {
          std::max(leaving.end, spans_[fault].end - time_to_settle - stations_ * longest_joining),
          spans_[fault].end + time_to_settle};
    }
    if (is_bystander) {
      return !silence.ongoing && returning.contains(spans_[effect].start) &&
             std::ssize(upset.sighting.symptoms) <= stations_ + spare_turns_to_rejoin &&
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
    const bool is_meeting = scene_.is_link() && !hits_idle_line(upset) && on_return.count > 0 &&
                            on_return.max - on_return.min < time_to_settle + slack_;
    return spoilt_on_leaving <= most_spoilt_by_a_cut &&
           (on_return.count <= static_cast<std::int64_t>(most_spoilt_by_a_cut) || is_meeting);
  }

  double share_within(std::size_t episode, const Span& span) const {
    const auto within = std::ranges::count_if(
        episodes_[episode].sighting.symptoms,
        [&span](const Clues* symptom) { return span.contains(symptom->start); });
    return static_cast<double>(within) / static_cast<double>(size_of(episodes_[episode]));
  }

  /// Whether symptoms that come amid a fault's may be no more than that.
  bool may_be_part_of(std::size_t effect, std::size_t fault) const {
    const Episode& lesser = episodes_[effect];
    const Episode& greater = episodes_[fault];
    const Span span = spans_[fault].widened(scene_.is_link() ? time_to_settle + slack_ : slack_);
    if (is_silence(lesser)) {
      // Damage costs a station its place on a link, and may keep it from joining again.
      const Span beginning{spans_[effect].start, lesser.sighting.symptoms.front()->end};
      const bool is_short = !lesser.ongoing && std::ssize(lesser.sighting.symptoms) <= stations_;
      const Instant rejoined = span.end + stations_ * longest_joining;
      return scene_.is_link() && lesser.cause != &cause::line_silent &&
             span.contains(beginning.start) &&
             (is_short || is_at_master(greater) || damage_within(beginning.widened(slack_)) > 1) &&
             (greater.ongoing || spans_[effect].end < rejoined);
    }
    if (lesser.cause == &cause::echo) {
      return (greater.cause == &cause::duplicate_unit || size_of(lesser) < size_of(greater)) &&
             span.overlaps(spans_[effect]);
    }
    if (lesser.cause == &cause::second_master && greater.cause == &cause::duplicate_unit) {
      return is_all_damage(lesser) && span.overlaps(spans_[effect]);
    }
    if (lesser.cause == &cause::lost_token) {
      return size_of(lesser) < size_of(greater) && span.overlaps(spans_[effect]);
    }
    if (lesser.cause == &cause::loose_contact && scene_.is_link() &&
        greater.cause->code == Code::noise &&
        size_of(lesser) < size_of(greater) * effects_per_fault * 2 &&
        span.overlaps(spans_[effect])) {
      return true;  // Stations that drop out and rejoin take more than their share of the damage.
    }
    const bool is_vague = lesser.cause->nature == Nature::vague;
    const bool is_same_senders = lesser.culprits.any() && lesser.culprits == greater.culprits;
    const bool is_heavier_noise = greater.cause->code == Code::noise &&
                                  lesser.cause->code != Code::noise &&
                                  size_of(lesser) * effects_per_fault < size_of(greater);
    if (is_vague && (is_heavier_noise || (is_same_senders && is_well_marked(greater))) &&
        span.overlaps(spans_[effect])) {
      return true;
    }
    const bool explains_strays =
        (scene_.is_link() && is_misread(greater)) || greater.cause == &cause::held_late;
    const bool is_less =
        size_of(lesser) * (is_vague ? 1 : 2 * effects_per_fault) < size_of(greater) ||
        (is_vague && is_well_marked(greater) && (!hits_idle_line(lesser) || explains_strays));
    return is_damage(lesser) && is_less &&
           share_within(effect, explains_strays ? span : spans_[fault].widened(slack_)) >=
               nearly_all;
  }

  /// Twins both answer. A slave that often misses its request as well has a bad contact, more
  /// likely.
  void doubt_silent_twins() {
    std::vector<std::size_t> misses(episodes_.size());
    for (std::size_t effect = 0; effect < episodes_.size(); ++effect) {
      misses[root_of(effect)] += is_silence(episodes_[effect]) ? size_of(episodes_[effect]) : 0;
    }
    for (std::size_t fault = 0; fault < episodes_.size() && !scene_.is_link(); ++fault) {
      Episode& twins = episodes_[fault];
      if (twins.cause == &cause::duplicate_unit && misses[fault] * 2 > size_of(twins)) {
        twins.confidence = Confidence::possible;
        twins.alternatives.push_back(Code::station_errors);
      }
    }
  }

  /// A station that comes back as a master of its own can upset one other station alone.
  bool may_follow_return(std::size_t effect, std::size_t fault) const {
    const Episode& gone = episodes_[fault];
    const Episode& upset = episodes_[effect];
    const Span returning{spans_[fault].end - 2 * longest_joining, spans_[fault].end + slack_};
    return scene_.is_link() && is_silence(gone) && is_silence(upset) && !gone.ongoing &&
           !upset.ongoing && size_of(upset) < size_of(gone) &&
           std::ssize(upset.sighting.symptoms) <= stations_ &&
           (upset.culprits & gone.culprits).none() && returning.contains(spans_[effect].start);
  }

  void doubt_what_comes_amid_damage() {
    for (std::size_t effect = 0; effect < episodes_.size(); ++effect) {
      const bool is_accounted_for =
          parents_[effect] && episodes_[root_of(effect)].confidence != Confidence::possible;
      for (std::size_t fault = 0; fault < episodes_.size() && !is_accounted_for; ++fault) {
        const bool is_first_hand =
            !parents_[fault] || size_of(episodes_[fault]) > size_of(episodes_[root_of(fault)]);
        if (fault != effect && fault != root_of(effect) && is_first_hand &&
            (is_damage(episodes_[fault]) ? may_be_part_of(effect, fault)
                                         : may_follow_return(effect, fault))) {
          episodes_[effect].confidence = Confidence::possible;
        }
      }
    }
  }

  /// Whether several stations drop out during a fault, so that the order of turns is lost.
  bool breaks_up_link(std::size_t fault) const {
    SenderSet dropped;
    for (std::size_t other = 0; other < episodes_.size(); ++other) {
      if (is_brief_[other] && has_dropout(episodes_[other]) &&
          spans_[fault].contains(spans_[other].start)) {
        dropped |= episodes_[other].culprits;
      }
    }
    return scene_.is_link() && dropped.count() > 1;
  }

  /// Some of a fault's symptoms always look like another's. And on a link, a station that has lost
  /// the thread sends out of turn. Noise on the idle line is not its doing.
  bool is_talked_over(std::size_t effect, std::size_t fault) const {
    const Episode& lesser = episodes_[effect];
    const Episode& greater = episodes_[fault];
    const Duration margin = scene_.is_link() ? time_to_settle + slack_ : slack_;
    if (!is_damage(greater) || is_silence(lesser) || greater.cause == &cause::lost_token ||
        !spans_[fault].widened(margin).overlaps(spans_[effect])) {
      return false;
    }
    const SenderSet victims = greater.culprits | scene_.wholes(greater.sighting.reach);
    const bool is_same_senders = lesser.culprits.any() && (lesser.culprits & ~victims).none();
    if (is_same_senders && is_well_marked(greater) != is_well_marked(lesser)) {
      return is_well_marked(greater) ? spans_[fault].overlaps(spans_[effect])
                                     : size_of(lesser) * effects_per_fault * 4 <= size_of(greater);
    }
    if (share_within(effect, spans_[fault].widened(margin)) < nearly_all) {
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
    const Episode& greater = episodes_[fault];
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
        (greater.detail.is_at_tap || (scene_.is_link() && !is_well_marked(lesser)))) {
      return true;
    }
    if (lesser.cause->nature != Nature::vague || hits_idle_line(lesser)) {
      return false;
    }
    const bool sends_out_of_turn = greater.cause == &cause::second_master ||
                                   (scene_.is_link() && greater.cause->nature == Nature::distinct &&
                                    (greater.sighting.reach.none() || is_misread(greater)));
    return sends_out_of_turn || (is_much_smaller && (scene_.is_link() || lesser.culprits.none() ||
                                                     lesser.cause == &cause::slow_response));
  }

  bool is_own_silence(std::size_t effect, std::size_t fault) const {
    const Episode& silence = episodes_[effect];
    const Episode& damage = episodes_[fault];
    const SenderSet victims = damage.culprits | scene_.wholes(damage.sighting.reach);
    const bool is_guess = count_of(damage, Sign::unadmitted) == size_of(damage);
    return is_silence(silence) && is_damage(damage) && !is_guess && !parents_[fault] &&
           silence.culprits.any() && (silence.culprits & ~victims).none() &&
           spans_[fault].widened(slack_).overlaps(spans_[effect]);
  }

  bool is_knocked_out(std::size_t effect, std::size_t fault) const {
    const Episode& damage = episodes_[fault];

    const bool reaches_others = scene_.is_link() || damage.culprits.none() || is_at_master(damage);
    const bool is_confused_by_strays =
        damage.cause == &cause::idle_bias &&
        std::ranges::all_of(episodes_[effect].sighting.symptoms,
                            [](const Clues* turn) { return turn->silent_turns <= misses_to_lose; });
    // A tap that misreads hears nobody, and a driver that is held on spoils the answers to
    // invitations.
    const bool lasts_with_fault =
        (damage.detail.is_at_tap || (scene_.is_link() && damage.cause == &cause::held_late)) &&
        (damage.ongoing || spans_[fault].widened(slack_).contains(spans_[effect].end));
    // A master that hears badly strikes off stations whose frames the tap hears well.
    const bool is_brief = is_brief_[effect] || lasts_with_fault ||
                          (is_at_master(damage) && is_silence(episodes_[effect]) &&
                           may_follow_from_damage(episodes_[effect], false));
    const Duration margin = scene_.is_link() ? time_to_settle + slack_ : slack_;
    return is_brief && episodes_[effect].cause != &cause::line_silent &&
           (is_damage(damage) || is_confused_by_strays) && reaches_others &&
           spans_[fault].widened(margin).contains(spans_[effect].start);
  }

  std::vector<Episode>& episodes_;
  const Scene& scene_;
  std::int64_t stations_;
  Duration slack_;
  std::vector<std::optional<std::size_t>> parents_;
  std::vector<Span> spans_;
  std::vector<bool> is_brief_;
  std::vector<Instant> damage_times_;
};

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

}  // namespace

void tell_effects(std::vector<Episode>& episodes, const Scene& scene) {
  Sorter(episodes, scene).sort();
  add_breaks(episodes, scene);
}

}  // namespace mewlink::analyzer
