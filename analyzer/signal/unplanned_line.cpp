// An echo's delay gives a distance, but its size depends on who is where. So each sender's edge is
// fitted in each order that the sender, the tap and the flaw can have.

#include "analyzer/signal/unplanned_line.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "analyzer/signal/line_fit.h"

namespace mewlink::analyzer {
namespace {

constexpr double least_echo = 0.1;  // A cable of 105 ohms gives 0.07 at a terminator of 120.
constexpr Seconds shortest_echo = 150ns;
constexpr int points_smoothed = 6;
constexpr std::size_t most_senders_looked_at = 4;
constexpr double close_rival_echo = 1.4;
constexpr double widest_mismatch_ohms = 35;  // Between a sound cable and its terminator.
constexpr double nearly_open_ohms = 600;

struct FirstEcho {
  std::size_t sender = 0;
  Seconds delay{};
  double share = 0;  ///< Of the edge.
};

std::optional<FirstEcho> first_echo(std::size_t index, const SignalReport& report) {
  const SenderSignal& sender = report.senders[index];
  const Curve& curve = sender.edge.curve;
  const Seconds half = report.edge_of(sender) * 0.8 + report.waveform->sample_time() / 2;
  const auto change_at = [&](Seconds time) {
    // A mean over some metres leaves out the spikes that every station's own terminals give.
    double sum = 0;
    for (int i = 0; i < points_smoothed; ++i) {
      const Seconds reach = half + shortest_echo * i / points_smoothed;
      sum += curve.at(time + reach) - curve.at(time - reach);
    }
    return sum;
  };
  const Seconds last = std::min(curve.end(), report.bit - half) - half - shortest_echo;
  for (Seconds time = 2 * half + shortest_echo; time < last; time += curve.step) {
    if (std::abs(change_at(time)) > least_echo * std::abs(change_at(0s))) {
      Seconds end = time;
      while (end < last && change_at(end) / change_at(time) > 0.99) {
        end += curve.step;
      }
      return FirstEcho{index, (time + end) / 2,
                       std::abs(change_at((time + end) / 2) / change_at(0s))};
    }
  }
  return std::nullopt;
}

struct Reading {
  double misfit = 1;
  double distance_m = 0;
  bool is_from_tap = false;
  bool is_fault = false;
};

/// The sender is at 0 m.
void try_order(const PlacedSender& sender, double tap_m, double flaw_m, Seconds bit,
               std::map<FlawKind, Reading>& best) {
  const double beyond_m = std::max(tap_m, flaw_m) + 30;
  const Circuit circuit{
      .drops = {{0}, {-30}, {beyond_m}, {tap_m}},
      .terminators = {{-30, usual_terminator_ohms}, {beyond_m, usual_terminator_ohms}}};
  const EdgeModel model(circuit, {&sender, 1}, bit);
  std::vector<Flaw> flaws = {{FlawKind::extra_terminator, flaw_m, 0, usual_terminator_ohms},
                             {FlawKind::joint, flaw_m, 0, 100},
                             {FlawKind::stub, flaw_m, 0, 25},
                             {FlawKind::stub, flaw_m, 0, 60}};
  flaws.push_back(tap_m < flaw_m ? Flaw{FlawKind::cut, flaw_m}
                                 : Flaw{FlawKind::stub, 0, 0, flaw_m, 0});
  for (const Flaw& flaw : flaws) {
    Guess guess = model.first_guess();
    guess.flaws = {flaw};
    model.refine(guess, 4);
    const Flaw& found = guess.flaws[0];
    const bool is_from_tap = tap_m > 0 && tap_m < flaw_m;
    const double distance_m =
        found.drop ? found.size : found.position_m - (is_from_tap ? tap_m : 0);
    const bool is_open =
        found.kind == FlawKind::joint && found.size > nearly_open_ohms && tap_m < flaw_m;
    const bool may_be_terminator =
        found.kind == FlawKind::joint && found.size < widest_mismatch_ohms;
    if (!is_open && guess.misfit < best[flaw.kind].misfit) {
      best[flaw.kind] = {guess.misfit,
                         distance_m * CableFacts{}.velocity_factor / guess.cable.velocity_factor,
                         is_from_tap, is_fault(found) && !may_be_terminator};
    }
  }
}

std::map<FlawKind, Reading> readings_of(const FirstEcho& echo, SignalReport& report) {
  SenderSignal& signal = report.senders[echo.sender];
  const PlacedSender sender{&signal, 0, report.edge_of(signal)};
  const double distance_m = CableFacts{}.metres(echo.delay / 2);
  std::map<FlawKind, Reading> best;
  try_order(sender, -1, distance_m, report.bit, best);
  try_order(sender, distance_m + 20, distance_m, report.bit, best);
  for (const double tap_m : {15, 35, 60, 95, 140, 200, 280, 380}) {
    try_order(sender, tap_m, tap_m + distance_m, report.bit, best);
  }
  return best;
}

}  // namespace

std::optional<Echo> explain_echoes(SignalReport& report) {
  std::vector<FirstEcho> echoes;
  for (std::size_t i = 0; i < report.senders.size(); ++i) {
    if (const std::optional<FirstEcho> echo =
            report.senders[i].edge.count >= fewest_edges ? first_echo(i, report) : std::nullopt) {
      echoes.push_back(*echo);
    }
  }
  if (echoes.empty()) {
    return std::nullopt;
  }
  std::ranges::sort(echoes, std::greater(), &FirstEcho::share);
  echoes.resize(std::min(echoes.size(), most_senders_looked_at));
  std::vector<std::map<FlawKind, Reading>> readings;
  std::map<FlawKind, double> misfits;
  for (const FirstEcho& echo : echoes) {
    for (const auto& [kind, reading] : readings.emplace_back(readings_of(echo, report))) {
      misfits[kind] = std::hypot(misfits[kind], reading.misfit);
    }
  }
  const auto [kind, least] =
      *std::ranges::min_element(misfits, {}, [](const auto& one) { return one.second; });
  if (!readings[0][kind].is_fault) {
    return std::nullopt;
  }
  Echo echo{kind, echoes[0].sender, readings[0][kind].distance_m, readings[0][kind].is_from_tap};
  const bool fits = least / std::sqrt(echoes.size()) < poor_fit;
  for (const auto& [other, misfit] : misfits) {
    if (other != kind && (misfit < least * close_rival_echo || !fits)) {
      echo.rivals.push_back(other);
    }
  }
  return echo;
}

}  // namespace mewlink::analyzer
