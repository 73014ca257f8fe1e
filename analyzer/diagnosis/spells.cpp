#include "analyzer/diagnosis/spells.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace mewlink::analyzer {
namespace {

/// The shares of turns that a spell can strike.
constexpr std::array rates = {0.0003, 0.001, 0.003, 0.01, 0.03, 0.08, 0.2, 0.4, 0.65, 0.85, 0.98};

// The chance of a symptom that no spell explains. At first it is about that of a one-off incident,
// so that the search follows the bulk. Then it is made tiny, so that each one left gets its own.
constexpr double chance_of_one_off = 1e-4;
constexpr double chance_of_no_cause = 1e-10;

// A station may need a few invitations on a healthy link.
constexpr double chance_of_further_invitation = 0.3;

// Our fits are rough, so a second cause always explains some symptoms a little better. That much of
// its gain does not count.
constexpr double allowance_per_symptom = 0.3;

// Likewise a lead that is this thin for each symptom is none, however many there are.
constexpr double roughness_per_symptom = 0.2;

constexpr double least_gain = 0.01;
constexpr int most_rounds = 4;
constexpr int most_steps = 64;
constexpr double unreached = -std::numeric_limits<double>::infinity();

double cost_per_sound_turn(double rate) {
  return -std::log1p(-rate);
}

/// A spell can have been at work from the start, if that costs less than its beginning does.
double cost_to_begin(const Hypothesis& hypothesis, std::size_t point, double per_turn) {
  const double turns = hypothesis.points[point].sound_before + static_cast<double>(point);
  return hypothesis.cost + std::min(hypothesis.cause->cost_of_change, per_turn * turns);
}

double turns_after(const Hypothesis& hypothesis, std::size_t point) {
  return hypothesis.sound_in_all - hypothesis.points[point].sound_before +
         static_cast<double>(hypothesis.points.size() - 1 - point);
}

double cost_to_end(const Hypothesis& hypothesis, std::size_t point, double per_turn) {
  return std::min(hypothesis.cause->cost_of_change, per_turn * turns_after(hypothesis, point));
}

}  // namespace

bool Spell::may_go_on() const {
  constexpr double one_in_twenty = 3;
  return cost_per_sound_turn(rate) * turns_after(*hypothesis, last) < one_in_twenty;
}

SpellSearch::SpellSearch(std::span<const Weighed> symptoms, std::span<const Hypothesis> hypotheses)
    : hypotheses_(hypotheses) {
  for (const Weighed& symptom : symptoms) {
    const bool may_be_normal = symptom.clues.sign == Sign::unadmitted;
    levels_.push_back({may_be_normal ? chance_of_further_invitation : chance_of_one_off});
  }
  settle();
  bool any_left = false;
  for (Level& level : levels_) {
    if (level.explained < level.unexplained && level.unexplained == chance_of_one_off) {
      level.unexplained = chance_of_no_cause;
      any_left = true;
    }
  }
  if (any_left) {
    settle();
  }
}

void SpellSearch::settle() {
  for (int round = 0; round < most_rounds; ++round) {
    for (int step = 0; step < most_steps && improve_one(); ++step) {
    }
    if (!replace_weak()) {
      return;
    }
  }
}

SpellSearch::Range SpellSearch::range_of(const Spell& spell) {
  return {spell.points().front().symptom, spell.points().back().symptom};
}

void SpellSearch::apply(std::span<const Spell> spells, int sign) {
  for (const Spell& spell : spells) {
    for (const Hypothesis::Point& point : spell.points()) {
      Level& level = levels_[point.symptom];
      level.spells += sign;
      level.explained =
          level.spells == 0 ? 0 : std::max(level.explained + sign * spell.rate * point.fit, 0.0);
    }
  }
}

/// Either the spell struck this turn, or it did not and what else explains the symptom did.
double SpellSearch::gain_at(const Hypothesis::Point& point, double rate) const {
  const Level& level = levels_[point.symptom];
  const double gain = std::log(1 - rate + rate * point.fit / (level.unexplained + level.explained));
  return gain > 0 && level.explained > level.unexplained
             ? std::max(gain - allowance_per_symptom, 0.0)
             : gain;
}

/// The spell must not be applied.
double SpellSearch::gain_of(const Spell& spell) const {
  const double per_turn = cost_per_sound_turn(spell.rate);
  double gain =
      -cost_to_begin(*spell.hypothesis, spell.first, per_turn) -
      cost_to_end(*spell.hypothesis, spell.last, per_turn) -
      per_turn * (spell.points().back().sound_before - spell.points().front().sound_before);
  for (const Hypothesis::Point& point : spell.points()) {
    gain += gain_at(point, spell.rate);
  }
  return gain;
}

/// The best spells of one hypothesis, by Viterbi's algorithm. It gives none if they cannot gain
/// more than `to_beat`.
SpellSearch::Proposal SpellSearch::propose(const Hypothesis& hypothesis, Range range,
                                           double to_beat) const {
  using Point = Hypothesis::Point;
  const std::vector<Point>& points = hypothesis.points;
  const std::size_t begin =
      std::ranges::lower_bound(points, range.first, {}, &Point::symptom) - points.begin();
  const std::size_t end =
      std::ranges::upper_bound(points, range.last, {}, &Point::symptom) - points.begin();
  double at_most = -hypothesis.cost;
  for (std::size_t at = begin; at < end; ++at) {
    const Level& level = levels_[points[at].symptom];
    at_most +=
        points[at].fit > level.explained ? std::max(gain_at(points[at], rates.back()), 0.0) : 0;
  }
  if (at_most <= to_beat) {
    return {};
  }
  struct Running {
    double rate = 0;
    double per_turn = 0;
    double total = unreached;
    std::size_t first = 0;
  };
  std::vector<Running> states;
  for (const double rate : rates) {
    if (rate >= hypothesis.least_rate && rate <= hypothesis.cause->most_rate) {
      states.push_back({rate, cost_per_sound_turn(rate)});
    }
  }
  double best = 0;  // With no spell running.
  std::vector<std::optional<Spell>> ending_at(end - begin);
  for (std::size_t at = begin; at < end; ++at) {
    const double before = best;
    const double sound = at > begin ? points[at].sound_before - points[at - 1].sound_before : 0;
    for (Running& state : states) {
      state.total -= state.per_turn * sound;
      if (const double fresh = before - cost_to_begin(hypothesis, at, state.per_turn);
          fresh > state.total) {
        state.total = fresh;
        state.first = at;
      }
      state.total += gain_at(points[at], state.rate);
      if (const double ended = state.total - cost_to_end(hypothesis, at, state.per_turn);
          ended > best) {
        best = ended;
        ending_at[at - begin] = Spell{&hypothesis, state.first, at, state.rate};
      }
    }
  }
  Proposal proposal{.gain = best};
  for (std::size_t at = end; at > begin;) {
    if (const std::optional<Spell>& spell = ending_at[--at - begin]) {
      proposal.spells.push_back(*spell);
      at = spell->first;
    }
  }
  return proposal;
}

/// Gives new spells to the hypothesis that gains most by that.
bool SpellSearch::improve_one() {
  Proposal best{.gain = least_gain};
  const Hypothesis* chosen = nullptr;
  const auto spells_of = [this](const Hypothesis* hypothesis) {
    std::vector<Spell> its;
    std::ranges::copy_if(spells_, std::back_inserter(its), [hypothesis](const Spell& spell) {
      return spell.hypothesis == hypothesis;
    });
    return its;
  };
  for (const Hypothesis& hypothesis : hypotheses_) {
    const std::vector<Spell> present = spells_of(&hypothesis);
    apply(present, -1);
    double present_gain = 0;
    for (const Spell& spell : present) {
      present_gain += gain_of(spell);
    }
    Proposal proposal =
        propose(hypothesis, {0, levels_.size() - 1}, std::max(present_gain + best.gain, 0.0));
    apply(present, 1);
    proposal.gain -= present_gain;
    if (proposal.gain > best.gain) {
      best = std::move(proposal);
      chosen = &hypothesis;
    }
  }
  if (chosen != nullptr) {
    apply(spells_of(chosen), -1);
    std::erase_if(spells_, [chosen](const Spell& spell) { return spell.hypothesis == chosen; });
    apply(best.spells, 1);
    spells_.insert(spells_.end(), best.spells.begin(), best.spells.end());
  }
  return chosen != nullptr;
}

/// The best that one or two other hypotheses can do in a spell's place. It must not be applied.
SpellSearch::Proposal SpellSearch::best_rivals(const Spell& spell, bool takes_akin) {
  Proposal both;
  for (int rival = 0; rival < 2; ++rival) {
    Proposal best;
    for (const Hypothesis& other : hypotheses_) {
      if (&other != spell.hypothesis && (takes_akin || !other.is_akin(*spell.hypothesis))) {
        Proposal proposal = propose(other, range_of(spell), best.gain);
        if (proposal.gain > best.gain) {
          best = std::move(proposal);
        }
      }
    }
    apply(best.spells, 1);
    both.spells.insert(both.spells.end(), best.spells.begin(), best.spells.end());
    both.gain += best.gain;
  }
  apply(both.spells, -1);
  return both;
}

/// The first hypothesis chosen may have taken symptoms that another explains better.
bool SpellSearch::replace_weak() {
  bool has_replaced = false;
  std::vector<Spell> kept;
  for (const Spell& spell : spells_) {
    apply({&spell, 1}, -1);
    Proposal rivals = best_rivals(spell, true);
    if (rivals.gain > gain_of(spell) + least_gain) {
      has_replaced = true;
    } else {
      rivals.spells = {spell};
    }
    apply(rivals.spells, 1);
    kept.insert(kept.end(), rivals.spells.begin(), rivals.spells.end());
  }
  spells_ = std::move(kept);
  return has_replaced;
}

std::vector<std::optional<std::size_t>> SpellSearch::owners() const {
  std::vector<std::optional<std::size_t>> owners(levels_.size());
  std::vector<double> best(levels_.size());
  for (std::size_t spell = 0; spell < spells_.size(); ++spell) {
    for (const Hypothesis::Point& point : spells_[spell].points()) {
      if (const double chance = spells_[spell].rate * point.fit; chance > best[point.symptom]) {
        best[point.symptom] = chance;
        owners[point.symptom] = spell;
      }
    }
  }
  return owners;
}

Standing SpellSearch::standing_of(const Spell& spell) {
  apply({&spell, 1}, -1);
  const double gain = gain_of(spell);
  const double roughness = roughness_per_symptom * static_cast<double>(spell.points().size());
  const double rivals_gain = best_rivals(spell, false).gain;
  Standing standing{gain - (rivals_gain > 0 ? rivals_gain + roughness : 0)};
  for (const Hypothesis& other : hypotheses_) {
    const Code code = other.cause->code;
    const double close = std::max(gain - roughness - clear_lead, 0.0);
    if (standing.lead < clear_lead && code != spell.hypothesis->cause->code &&
        std::ranges::count(standing.close_rivals, code) == 0 &&
        propose(other, range_of(spell), close).gain > close) {
      standing.close_rivals.push_back(code);
    }
  }
  apply({&spell, 1}, 1);
  return standing;
}

}  // namespace mewlink::analyzer
