// How far a circuit's edges are from the measured ones, and the search for the nearest circuit.
#pragma once

#include "analyzer/signal/signal_report.h"

namespace mewlink::analyzer {

struct PlacedSender {
  SenderSignal* signal = nullptr;
  std::size_t drop = 0;
  Seconds edge{};
};

/// All that the network file does not tell.
struct Guess {
  CableFacts cable;
  double drop_farads = 0;
  std::vector<double> driver_ohms;  ///< By sender.
  std::vector<Flaw> flaws;
  double misfit = 0;
};

class EdgeModel {
 public:
  /// The tap is the last drop of `sound`, whose terminators are at its ends.
  EdgeModel(Circuit sound, std::span<const PlacedSender> senders, Seconds bit);

  double first_m() const { return sound_.terminators.front().position_m; }
  double last_m() const { return sound_.terminators.back().position_m; }
  /// The finest step along the cable that the edges tell.
  double resolution_m() const;

  Guess first_guess() const;
  /// Sets the guess's misfit.
  void judge(Guess& guess) const;
  /// Moves all of its values to the nearest best fit, and sets its flaws' tolerances.
  void refine(Guess& guess, int most_steps) const;
  /// Gives each sender its model edge and its driver's strength.
  void explain(const Guess& guess) const;

 private:
  /// A sender's mean edge, smoothed and as a share of its swing.
  struct Target {
    PlacedSender sender;
    Seconds spread{};
    Curve curve;
  };

  struct Match {
    std::vector<double> errors;
    double gain = 0;
  };

  struct Slopes;

  Slopes slopes_at(const Guess& guess) const;
  Circuit circuit_of(const Guess& guess) const;
  std::vector<Match> matches(const Guess& guess) const;
  Match match(const Target& target, const Curve& step) const;

  Circuit sound_;
  Seconds bit_;
  Seconds length_;
  std::vector<Target> targets_;
};

}  // namespace mewlink::analyzer
