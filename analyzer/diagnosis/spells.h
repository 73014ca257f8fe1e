// The search behind explanation.h: which hypotheses are at work, when, and at what rates.
#pragma once

#include "analyzer/diagnosis/hypotheses.h"

namespace mewlink::analyzer {

struct Spell {
  const Hypothesis* hypothesis = nullptr;
  std::size_t first = 0;  ///< Of its points.
  std::size_t last = 0;
  double rate = 0;

  std::span<const Hypothesis::Point> points() const {
    return std::span(hypothesis->points).subspan(first, last - first + 1);
  }

  /// Whether too few sound turns have followed to tell that it is over.
  bool may_go_on() const;
};

/// How a spell fares against what else could explain its symptoms.
struct Standing {
  double lead = 0;  ///< As the logarithm of the odds.
  std::vector<Code> close_rivals;
};

class SpellSearch {
 public:
  /// Both must outlive the search, which is done when this returns.
  SpellSearch(std::span<const Weighed> symptoms, std::span<const Hypothesis> hypotheses);

  const std::vector<Spell>& spells() const { return spells_; }

  /// For each symptom, the spell that makes it likeliest. Empty for one that needs no cause.
  std::vector<std::optional<std::size_t>> owners() const;

  Standing standing_of(const Spell& spell);

 private:
  /// Symptoms, with both ends included.
  struct Range {
    std::size_t first = 0;
    std::size_t last = 0;
  };

  struct Proposal {
    std::vector<Spell> spells;
    double gain = 0;
  };

  /// How likely a symptom is under the present spells.
  struct Level {
    double unexplained = 0;
    double explained = 0;
    int spells = 0;
  };

  static Range range_of(const Spell& spell);
  double gain_at(const Hypothesis::Point& point, double rate) const;
  double gain_of(const Spell& spell) const;
  Proposal propose(const Hypothesis& hypothesis, Range range, double to_beat) const;
  Proposal best_rivals(const Spell& spell, bool takes_akin);
  void apply(std::span<const Spell> spells, int sign);
  bool improve_one();
  bool replace_weak();
  void settle();

  std::span<const Hypothesis> hypotheses_;
  std::vector<Level> levels_;
  std::vector<Spell> spells_;
};

/// A rival within this of the best, as the logarithm of the odds, is close. It is about 1 in 20.
inline constexpr double clear_lead = 3;

}  // namespace mewlink::analyzer
