#include "analyzer/signal/edge_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <Eigen/Cholesky>

namespace mewlink::analyzer {
namespace {

// A value that is off by its usual deviation counts as much as this misfit.
constexpr double weight_of_habit = 0.001;
// What no model gets right, as a misfit. It counts as a few independent errors.
constexpr double least_misfit = 0.002;
constexpr double independent_errors = 10;

constexpr double usual_skin_ohms_per_m = 0.02;
constexpr double least_tolerance_m = 12;

/// One value of a guess. It moves by its logarithm, unless it is a position.
struct Knob {
  double* value;
  double least;
  double most;
  double usual = 0;  // Zero where any value is as likely.
  double deviation = 1;
  bool is_position = false;

  double get() const { return is_position ? *value / 100 : std::log(*value); }
  void set(double setting) const {
    *value = std::clamp(is_position ? setting * 100 : std::exp(setting), least, most);
  }
  double surprise() const {
    return usual > 0 ? weight_of_habit * std::log(*value / usual) / deviation : 0;
  }
};

/// The drivers come last.
std::vector<Knob> knobs_of(Guess& guess, const Circuit& planned) {
  CableFacts& cable = guess.cable;
  std::vector<Knob> knobs = {
      {&cable.impedance_ohms, planned.cable.impedance_ohms * 0.75,
       planned.cable.impedance_ohms * 1.2, planned.cable.impedance_ohms * 0.96, 0.08},
      {&cable.velocity_factor, planned.cable.velocity_factor * 0.85,
       std::min(planned.cable.velocity_factor * 1.25, 1.0), planned.cable.velocity_factor * 1.03,
       0.06},
      {&cable.loop_ohms_per_m, 0.005, std::max(0.25, planned.cable.loop_ohms_per_m),
       std::max(planned.cable.loop_ohms_per_m, 0.005), 1},
      {&cable.skin_ohms_per_m, 0.001, 0.8, usual_skin_ohms_per_m, 3},
      {&guess.drop_farads, 5e-12, 300e-12, planned.drop_farads, 1.5}};
  for (Flaw& flaw : guess.flaws) {
    if (flaw.kind >= FlawKind::extra_terminator && !flaw.drop) {
      knobs.push_back({.value = &flaw.position_m,
                       .least = planned.terminators.front().position_m,
                       .most = planned.terminators.back().position_m - 0.01,
                       .is_position = true});
    }
    if (flaw.kind == FlawKind::extra_terminator) {
      knobs.push_back({&flaw.size, 40, 400, usual_terminator_ohms, 0.5});
    } else if (flaw.kind == FlawKind::joint || flaw.kind == FlawKind::stub) {
      knobs.push_back({&flaw.size, 2, flaw.kind == FlawKind::joint ? 3000.0 : 400.0});
    }
  }
  for (double& ohms : guess.driver_ohms) {
    knobs.push_back({&ohms, 4, 2000, usual_driver_ohms, 1});
  }
  return knobs;
}

Curve smoothed(const Curve& curve, Seconds spread, Curve grid, Seconds until) {
  const int reach = std::max(static_cast<int>(3 * spread / curve.step), 1);
  for (std::size_t i = 0; grid.time_of(i) < until; ++i) {
    double sum = 0;
    double weights = 0;
    for (int offset = -reach; offset <= reach; ++offset) {
      const double weight = std::exp(-std::pow(curve.step * offset / spread, 2) / 2);
      sum += weight * curve.at(grid.time_of(i) + curve.step * offset);
      weights += weight;
    }
    grid.volts.push_back(sum / weights);
  }
  return grid;
}

}  // namespace

EdgeModel::EdgeModel(Circuit sound, std::span<const PlacedSender> senders, Seconds bit)
    : sound_(std::move(sound)), bit_(bit) {
  const Seconds slowest = std::ranges::max(senders, {}, &PlacedSender::edge).edge;
  length_ = 9 * round_trip(sound_) + 16 * slowest + 2us;
  for (const PlacedSender& sender : senders) {
    // Smoothing hides the shape of the edge itself, which differs from driver to driver.
    const Curve& measured = sender.signal->edge.curve;
    const Seconds own = sender.edge / edge_per_spread;
    const Seconds blur = std::max({finest_spread(length_), own * 0.8, measured.step});
    const Seconds spread(std::hypot(own.count(), blur.count()));
    const Curve grid{std::max(-5 * spread, measured.start), std::max(spread * 0.6, length_ / 512)};
    const Seconds until = std::min({measured.end() - 2 * blur, bit - 3.5 * spread, length_ * 0.4});
    Curve curve = smoothed(measured, blur, grid, std::max(until, 3 * spread));
    for (double& volts : curve.volts) {
      volts /= 2 * sender.signal->levels.amplitude_v();
    }
    targets_.push_back({sender, spread, std::move(curve)});
  }
}

double EdgeModel::resolution_m() const {
  return sound_.cable.metres(std::ranges::min(targets_, {}, &Target::spread).spread);
}

Guess EdgeModel::first_guess() const {
  Guess guess{sound_.cable, sound_.drop_farads, std::vector(targets_.size(), usual_driver_ohms)};
  for (const Knob& knob : knobs_of(guess, sound_)) {
    *knob.value = knob.usual;
  }
  return guess;
}

Circuit EdgeModel::circuit_of(const Guess& guess) const {
  Circuit circuit = sound_;
  circuit.cable = guess.cable;
  circuit.drop_farads = guess.drop_farads;
  for (const Flaw& flaw : guess.flaws) {
    if (flaw.kind == FlawKind::open_first_end || flaw.kind == FlawKind::open_ends) {
      circuit.terminators[0].ohms = open_ohms;
    }
    if (flaw.kind == FlawKind::open_last_end || flaw.kind == FlawKind::open_ends) {
      circuit.terminators[1].ohms = open_ohms;
    }
    if (flaw.kind == FlawKind::extra_terminator) {
      circuit.terminators.push_back({flaw.position_m, flaw.size});
    } else if (flaw.kind == FlawKind::joint || flaw.kind == FlawKind::cut) {
      circuit.joints.push_back(
          {flaw.position_m, flaw.kind == FlawKind::cut ? open_ohms : flaw.size});
    } else if (flaw.kind == FlawKind::stub && flaw.drop) {
      circuit.drops[*flaw.drop].stub_m = flaw.size;
    } else if (flaw.kind == FlawKind::stub) {
      circuit.drops.push_back({flaw.position_m, flaw.size});
    }
  }
  return circuit;
}

/// The level, the gain, and a small shift and widening of the edge are found by least squares.
EdgeModel::Match EdgeModel::match(const Target& target, const Curve& step) const {
  const std::vector<double>& measured = target.curve.volts;
  const auto& earlier = target.sender.signal->edge.earlier;
  std::vector<double> model;
  for (std::size_t i = 0; i < measured.size() + 2; ++i) {
    const Seconds time = target.curve.time_of(i) - target.curve.step;
    double volts = step.at(time);
    for (std::size_t bits = 1; bits < earlier.size() && time + bit_ * bits < step.end(); ++bits) {
      volts += earlier[bits] * (step.at(time + bit_ * bits) - step.volts.back());
    }
    model.push_back(volts);
  }
  const double size = std::max(std::abs(step.volts.back()), 1e-3);
  const auto terms = [&](std::size_t i) {
    return Eigen::Vector4d(1, model[i + 1] / size, (model[i + 2] - model[i]) / size,
                           (model[i + 2] - 2 * model[i + 1] + model[i]) / size);
  };
  Eigen::Matrix4d normal = Eigen::Vector4d(1e-9, 1e-9, 1e-3, 1e-3).asDiagonal();
  Eigen::Vector4d right = Eigen::Vector4d::Zero();
  for (std::size_t i = 0; i < measured.size(); ++i) {
    normal += terms(i) * terms(i).transpose();
    right += terms(i) * measured[i];
  }
  const Eigen::Vector4d weights = normal.ldlt().solve(right);
  Match result{.gain = weights[1] / size};
  for (std::size_t i = 0; i < measured.size(); ++i) {
    result.errors.push_back(terms(i).dot(weights) - measured[i]);
  }
  return result;
}

std::vector<EdgeModel::Match> EdgeModel::matches(const Guess& guess) const {
  std::vector<Driver> drivers;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    drivers.push_back({targets_[i].sender.drop, guess.driver_ohms[i], targets_[i].spread});
  }
  const std::vector<Curve> steps =
      step_responses(circuit_of(guess), sound_.drops.size() - 1, drivers, length_);
  std::vector<Match> all;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    all.push_back(match(targets_[i], steps[i]));
  }
  return all;
}

void EdgeModel::judge(Guess& guess) const {
  double squares = 0;
  for (const Match& one : matches(guess)) {
    for (const double error : one.errors) {
      squares += error * error / static_cast<double>(one.errors.size() * targets_.size());
    }
  }
  for (const Knob& knob : knobs_of(guess, sound_)) {
    squares += std::pow(knob.surprise(), 2);
  }
  guess.misfit = std::isnan(squares) ? 1 : std::sqrt(squares);
}

/// Half the slope and the curvature of the squared misfit, by the guess's knobs.
struct EdgeModel::Slopes {
  Eigen::VectorXd first;
  Eigen::MatrixXd second;
};

EdgeModel::Slopes EdgeModel::slopes_at(const Guess& guess) const {
  constexpr double nudge = 1e-3;
  Guess moved = guess;
  const std::vector<Knob> knobs = knobs_of(moved, sound_);
  const std::size_t shared = knobs.size() - targets_.size();
  const std::vector<Match> here = matches(guess);
  // Each driver bears on its own edge only, so all are nudged at once.
  std::vector<std::vector<Match>> nudged;
  std::vector<double> nudges(knobs.size());
  for (std::size_t k = 0; k <= shared; ++k) {
    for (std::size_t i = k; i < (k < shared ? k + 1 : knobs.size()); ++i) {
      nudges[i] = *knobs[i].value > std::midpoint(knobs[i].least, knobs[i].most) ? -nudge : nudge;
      knobs[i].set(knobs[i].get() + nudges[i]);
    }
    nudged.push_back(matches(moved));
    for (std::size_t i = k; i < (k < shared ? k + 1 : knobs.size()); ++i) {
      knobs[i].set(knobs[i].get() - nudges[i]);
    }
  }
  const auto count = static_cast<Eigen::Index>(knobs.size());
  Slopes slopes{Eigen::VectorXd::Zero(count), Eigen::MatrixXd::Zero(count, count)};
  for (std::size_t sender = 0; sender < here.size(); ++sender) {
    const std::vector<double>& errors = here[sender].errors;
    const double weight = 1 / static_cast<double>(errors.size() * here.size());
    Eigen::VectorXd row = Eigen::VectorXd::Zero(count);
    for (std::size_t i = 0; i < errors.size(); ++i) {
      for (std::size_t k = 0; k <= shared; ++k) {
        const std::size_t knob = k < shared ? k : shared + sender;
        row[static_cast<Eigen::Index>(knob)] =
            (nudged[k][sender].errors[i] - errors[i]) / nudges[knob];
      }
      slopes.first += row * (weight * errors[i]);
      slopes.second.noalias() += weight * row * row.transpose();
    }
  }
  for (Eigen::Index k = 0; k < count; ++k) {
    const double stiffness = knobs[k].usual > 0 ? weight_of_habit / knobs[k].deviation : 1e-5;
    slopes.first[k] += stiffness * knobs[k].surprise();
    slopes.second(k, k) += stiffness * stiffness;
  }
  return slopes;
}

/// Levenberg and Marquardt's method.
void EdgeModel::refine(Guess& guess, int most_steps) const {
  constexpr double longest_move = 1;
  judge(guess);
  double damping = 0.01;
  Slopes slopes;
  for (bool improves = true; improves && most_steps-- > 0;) {
    slopes = slopes_at(guess);
    const double before = guess.misfit;
    for (int tries = 0; tries < 5 && guess.misfit == before; ++tries, damping *= 6) {
      Eigen::MatrixXd damped = slopes.second;
      damped.diagonal() *= 1 + damping;
      const Eigen::VectorXd move = damped.ldlt().solve(-slopes.first);
      Guess trial = guess;
      for (Eigen::Index k = 0; const Knob& knob : knobs_of(trial, sound_)) {
        knob.set(knob.get() + std::clamp(move[k++], -longest_move, longest_move));
      }
      judge(trial);
      guess = trial.misfit < guess.misfit ? trial : guess;
    }
    damping /= 30;
    improves = guess.misfit < before * 0.985;
  }
  const std::vector<Knob> knobs = knobs_of(guess, sound_);
  for (Flaw& flaw : guess.flaws) {
    const auto k = std::ranges::find(knobs, &flaw.position_m, &Knob::value) - knobs.begin();
    const double variance =
        k < std::ssize(knobs)
            ? slopes.second.ldlt().solve(Eigen::VectorXd::Unit(std::ssize(knobs), k))[k]
            : 0;
    const double deviation_m = 100 * std::hypot(guess.misfit, least_misfit) *
                               std::sqrt(std::abs(variance) / independent_errors);
    flaw.tolerance_m = std::max(least_tolerance_m, 2 * deviation_m);
  }
}

void EdgeModel::explain(const Guess& guess) const {
  const std::vector<Match> all = matches(guess);
  for (std::size_t i = 0; i < all.size(); ++i) {
    SenderSignal& sender = *targets_[i].sender.signal;
    const double swing = 2 * sender.levels.amplitude_v();
    sender.model = targets_[i].curve;
    for (std::size_t at = 0; at < all[i].errors.size(); ++at) {
      sender.model->volts[at] = (sender.model->volts[at] + all[i].errors[at]) * swing;
    }
    sender.driver_v = all[i].gain * swing / 2 / source_volts(1, guess.driver_ohms[i]);
  }
}

}  // namespace mewlink::analyzer
