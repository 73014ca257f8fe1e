#include "analyzer/signal/line_fit.h"

#include <algorithm>
#include <map>

namespace mewlink::analyzer {
namespace {

constexpr double plain_fit = 0.005;  // Below this misfit, nothing is left to explain.
constexpr double least_gain = 1.6;   // A flaw must make the misfit so many times smaller.
constexpr double close_rival = 1.25;
constexpr std::size_t most_flaws = 2;
constexpr double most_places = 40;
constexpr std::size_t starts_per_kind = 3;

// What is smaller than these is no fault.
constexpr double least_joint_ohms = 18;
constexpr double least_stub_m = 12;

/// A flaw with values of its own can mimic one without, so it must fit a little better.
double handicap(const Guess& guess) {
  const Flaw& flaw = guess.flaws.back();
  return guess.misfit * (flaw.kind < FlawKind::extra_terminator || flaw.drop ? 1 : 1.12);
}

/// A small joint at an end looks just like a terminator that is a little above the cable's
/// impedance.
bool may_be_terminator(const Flaw& flaw, const EdgeModel& model) {
  constexpr double widest_mismatch_ohms = 30;
  constexpr double reach_m = 10;
  return flaw.kind == FlawKind::joint && flaw.size < widest_mismatch_ohms &&
         std::min(flaw.position_m - model.first_m(), model.last_m() - flaw.position_m) < reach_m;
}

class Search {
 public:
  Search(const Circuit& sound, std::span<const PlacedSender> senders, Seconds bit)
      : sound_(sound),
        model_(sound, senders, bit),
        heard_(sound.drops.back().position_m, sound.drops.back().position_m) {
    for (const PlacedSender& sender : senders) {
      heard_ = {std::min(heard_.first, sound.drops[sender.drop].position_m),
                std::max(heard_.second, sound.drops[sender.drop].position_m)};
    }
  }

  const EdgeModel& model() const { return model_; }

  /// `flaws` and one more, of each kind at its best. The best of all comes first.
  std::vector<Guess> with_one_more(const std::vector<Flaw>& flaws) const {
    std::map<std::pair<FlawKind, bool>, std::vector<Guess>> by_kind;
    for (const Flaw& flaw : candidates()) {
      by_kind[{flaw.kind, flaw.drop.has_value()}].push_back(at_best_speed(flaws, flaw));
    }
    std::vector<Guess> best;
    for (auto& [kind, starts] : by_kind) {
      std::ranges::sort(starts, {}, &Guess::misfit);
      starts.resize(std::min(starts.size(), starts_per_kind));
      for (Guess& start : starts) {
        model_.refine(start, 3);
      }
      best.push_back(std::ranges::min(starts, {}, &Guess::misfit));
      model_.refine(best.back(), 12);
      name_open_joint(best.back().flaws.back());
    }
    std::erase_if(best, [this](const Guess& guess) {
      return guess.flaws.back().kind == FlawKind::cut &&
             !may_be_cut_at(guess.flaws.back().position_m);
    });
    std::ranges::sort(best, {}, handicap);
    return best;
  }

 private:
  /// Nobody beyond a cut can have been heard.
  bool may_be_cut_at(double position_m) const {
    return position_m < heard_.first || position_m >= heard_.second;
  }

  void name_open_joint(Flaw& flaw) const {
    constexpr double nearly_open_ohms = 1000;
    if (flaw.kind == FlawKind::joint && flaw.size > nearly_open_ohms &&
        may_be_cut_at(flaw.position_m)) {
      flaw.kind = FlawKind::cut;
    }
  }

  std::vector<Flaw> candidates() const {
    const double first = model_.first_m();
    const double length = model_.last_m() - first;
    std::vector<Flaw> flaws = {{FlawKind::open_first_end, first},
                               {FlawKind::open_last_end, first + length},
                               {FlawKind::open_ends}};
    const int places =
        static_cast<int>(std::clamp(length / model_.resolution_m() / 0.8, 4.0, most_places));
    for (int place = 0; place < places; ++place) {
      const double position_m = first + length * (place + 0.5) / places;
      flaws.insert(flaws.end(), {{FlawKind::extra_terminator, position_m, 0, usual_terminator_ohms},
                                 {FlawKind::joint, position_m, 0, 40},
                                 {FlawKind::joint, position_m, 0, 160},
                                 {FlawKind::stub, position_m, 0, 25},
                                 {FlawKind::stub, position_m, 0, 60}});
      if (may_be_cut_at(position_m)) {
        flaws.push_back({FlawKind::cut, position_m});
      }
    }
    for (std::size_t drop = 0; drop + 1 < sound_.drops.size(); ++drop) {
      for (const double stub_m : {15, 30, 45, 65, 90, 130}) {
        flaws.push_back({FlawKind::stub, sound_.drops[drop].position_m, 0, stub_m, drop});
      }
    }
    return flaws;
  }

  /// Where a flaw's place is fixed, only the cable's speed can move its echo.
  Guess at_best_speed(const std::vector<Flaw>& flaws, const Flaw& flaw) const {
    Guess guess = model_.first_guess();
    guess.flaws = flaws;
    guess.flaws.push_back(flaw);
    const double usual = guess.cable.velocity_factor;
    const int reach = flaw.kind < FlawKind::extra_terminator ? 5 : flaw.drop ? 2 : 0;
    std::optional<Guess> best;
    for (int step = -reach; step <= reach; ++step) {
      guess.cable.velocity_factor = usual * (1 + 0.025 * step);
      model_.judge(guess);
      best = !best || guess.misfit < best->misfit ? guess : best;
    }
    return *best;
  }

  const Circuit& sound_;
  EdgeModel model_;
  std::pair<double, double> heard_;  // The stretch with the tap and all senders.
};

}  // namespace

bool is_fault(const Flaw& flaw) {
  return (flaw.kind != FlawKind::joint || flaw.size >= least_joint_ohms) &&
         (flaw.kind != FlawKind::stub || flaw.size >= least_stub_m);
}

LineFit fit_line(const Circuit& sound, std::span<const PlacedSender> senders, Seconds bit) {
  const Search search(sound, senders, bit);
  Guess best = search.model().first_guess();
  search.model().refine(best, 12);
  LineFit fit{.sound_misfit = best.misfit};
  while (best.flaws.size() < most_flaws &&
         best.misfit > (best.flaws.empty() ? plain_fit : good_fit)) {
    const std::vector<Guess> guesses = search.with_one_more(best.flaws);
    // Of two flaws, the first found leaves most of the misfit.
    const bool is_halfway = best.flaws.empty() && best.misfit > poor_fit;
    if (guesses[0].misfit * (is_halfway ? 1.2 : least_gain) > best.misfit) {
      break;
    }
    best = guesses[0];
    fit.rivals.clear();
    for (const Guess& other : std::span(guesses).subspan(1)) {
      if (handicap(other) < handicap(best) * close_rival && is_fault(other.flaws.back())) {
        fit.rivals.push_back(other.flaws.back().kind);
      }
    }
  }
  search.model().explain(best);
  std::ranges::copy_if(best.flaws, std::back_inserter(fit.flaws), [&search](const Flaw& flaw) {
    return is_fault(flaw) && !may_be_terminator(flaw, search.model());
  });
  fit.misfit = best.misfit;
  fit.cable = best.cable;
  return fit;
}

}  // namespace mewlink::analyzer
