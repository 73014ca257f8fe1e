#include "core/line/circuit.h"

#include <algorithm>
#include <complex>
#include <mutex>
#include <numbers>

#include <unsupported/Eigen/FFT>

namespace mewlink {
namespace {

using Complex = std::complex<double>;

constexpr double receiver_ohms = 48'000;
constexpr double skin_radians_per_s = 2e6 * std::numbers::pi;

/// Plain division guards against infinities, and takes most of the time.
Complex inverse(Complex value) {
  return std::conj(value) / std::norm(value);
}

/// A two-port's chain matrix.
struct Chain {
  Complex a = 1;
  Complex b;
  Complex c;
  Complex d = 1;

  Chain reversed() const { return {d, b, c, a}; }
  /// The voltage at a load, over that at the input.
  Complex gain(Complex load) const { return inverse(a + b * load); }
  Complex admittance(Complex load) const { return (c + d * load) * gain(load); }
};

/// The circuit at one frequency, as points along the cable with a two-port after each.
class Ladder {
 public:
  explicit Ladder(const Circuit& circuit) : circuit_(circuit), point_of_(circuit.drops.size()) {
    for (std::size_t i = 0; i < circuit.drops.size(); ++i) {
      points_.push_back({.position_m = circuit.drops[i].position_m, .drop = i});
    }
    for (const auto& [position_m, ohms] : circuit.terminators) {
      points_.push_back({.position_m = position_m, .siemens = 1 / ohms});
    }
    if (circuit.bias) {
      points_.push_back(
          {.position_m = circuit.bias->position_m, .siemens = 0.5 / circuit.bias->ohms});
    }
    for (const auto& [position_m, ohms] : circuit.joints) {
      points_.push_back({.position_m = position_m, .series_ohms = ohms});
    }
    std::ranges::stable_sort(points_, {}, &Point::position_m);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      if (points_[i].drop) {
        point_of_[*points_[i].drop] = i;
      }
    }
  }

  /// Works out the voltages that one ampere into `listener` gives, at the complex frequency `s`.
  void solve(Complex s, std::size_t listener) {
    tune(s);
    points_.front().left = points_.back().right = 0;
    for (std::size_t i = 1; i < points_.size(); ++i) {
      const Point& before = points_[i - 1];
      points_[i].left = before.onward.reversed().admittance(before.left + before.own);
      const std::size_t back = points_.size() - 1 - i;
      points_[back].right =
          points_[back].onward.admittance(points_[back + 1].right + points_[back + 1].own);
    }
    const std::size_t origin = point_of_[listener];
    Point& source = points_[origin];
    source.volts = source.stub.gain(load_) * inverse(source.left + source.own + source.right);
    for (std::size_t i = origin + 1; i < points_.size(); ++i) {
      points_[i].volts =
          points_[i - 1].volts * points_[i - 1].onward.gain(points_[i].own + points_[i].right);
    }
    for (std::size_t i = origin; i-- > 0;) {
      points_[i].volts = points_[i + 1].volts *
                         points_[i].onward.reversed().gain(points_[i].own + points_[i].left);
    }
  }

  /// By reciprocity, this is also the listener's voltage for one ampere into `drop`.
  Complex volts_at(std::size_t drop) const {
    const Point& point = points_[point_of_[drop]];
    return point.volts * point.stub.gain(load_);
  }

  /// What a driver at `drop` works into.
  Complex impedance_at(std::size_t drop) const {
    const Point& point = points_[point_of_[drop]];
    return inverse(load_ + point.stub.admittance(point.left + point.right));
  }

 private:
  struct Point {
    double position_m = 0;
    std::optional<std::size_t> drop;
    double siemens = 0;
    double series_ohms = 0;

    Chain stub;
    Chain onward;
    Complex own;  // Admittances.
    Complex left;
    Complex right;
    Complex volts;
  };

  void tune(Complex s) {
    const CableFacts& cable = circuit_.cable;
    const double delay = cable.delay(1).count();
    const Complex along = cable.loop_ohms_per_m + s * delay * cable.impedance_ohms +
                          cable.skin_ohms_per_m * std::sqrt(2.0 * s / skin_radians_per_s);
    const Complex across = s * delay / cable.impedance_ohms;
    const Complex propagation = std::sqrt(along * across);
    const Complex impedance = propagation * inverse(across);
    const auto line = [&](double metres) {
      if (metres <= 0) {
        return Chain{};
      }
      const Complex decay = std::exp(-propagation * metres);
      const Complex cosh = (inverse(decay) + decay) / 2.0;
      const Complex sinh = cosh - decay;
      return Chain{cosh, sinh * impedance, sinh * inverse(impedance), cosh};
    };
    load_ = 1 / receiver_ohms + s * circuit_.drop_farads;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      Point& point = points_[i];
      point.stub = line(point.drop ? circuit_.drops[*point.drop].stub_m : 0);
      point.own = point.drop ? point.stub.admittance(load_) : point.siemens;
      point.onward =
          line(i + 1 < points_.size() ? points_[i + 1].position_m - point.position_m : 0);
      point.onward.a += point.series_ohms * point.onward.c;
      point.onward.b += point.series_ohms * point.onward.d;
    }
  }

  const Circuit& circuit_;
  std::vector<Point> points_;
  std::vector<std::size_t> point_of_;  // By drop.
  Complex load_;
};

}  // namespace

double Curve::at(Seconds time) const {
  const double place =
      std::clamp((time - start) / step, 0.0, static_cast<double>(volts.size() - 1));
  const auto before = static_cast<std::size_t>(place);
  const double after = volts[std::min(before + 1, volts.size() - 1)];
  return volts[before] + (after - volts[before]) * (place - static_cast<double>(before));
}

/// An inverse Laplace transform by FFT. The damping keeps what has not settled from wrapping round.
std::vector<Curve> step_responses(const Circuit& circuit, std::size_t listener,
                                  std::span<const Driver> drivers, Seconds length,
                                  std::size_t points) {
  const double damping = 3 / length.count();
  const Drop& there = circuit.drops[listener];
  std::vector<Curve> curves;
  std::vector<double> spreads;
  std::vector<double> advances;
  for (const Driver& driver : drivers) {
    const Drop& here = circuit.drops[driver.drop];
    const Seconds spread = std::clamp(driver.spread, finest_spread(length, points), length / 16);
    curves.push_back({-5 * spread, length / points});
    spreads.push_back(spread.count());
    advances.push_back((circuit.cable.delay(std::abs(here.position_m - there.position_m) +
                                            here.stub_m + there.stub_m) -
                        5 * spread)
                           .count());
  }
  Ladder ladder(circuit);
  std::vector<std::vector<Complex>> spectra(drivers.size(), std::vector<Complex>(points / 2 + 1));
  const double sharpest = spreads.empty() ? 0 : std::ranges::min(spreads);
  for (std::size_t k = 0; k < points / 2; ++k) {
    const Complex s(damping, 2 * std::numbers::pi * static_cast<double>(k) / length.count());
    if (s.imag() * sharpest > 4) {
      break;  // No edge has anything left up here.
    }
    ladder.solve(s, listener);
    for (std::size_t i = 0; i < drivers.size(); ++i) {
      spectra[i][k] = ladder.volts_at(drivers[i].drop) *
                      inverse(drivers[i].ohms + ladder.impedance_at(drivers[i].drop)) *
                      std::exp(s * (advances[i] + s * (spreads[i] * spreads[i] / 2)));
    }
  }
  static std::mutex mutex;
  static Eigen::FFT<double> transform;  // It keeps its tables for the next time.
  const std::scoped_lock lock(mutex);
  const double growth = std::exp(damping * length.count() / static_cast<double>(points));
  for (std::size_t i = 0; i < drivers.size(); ++i) {
    std::vector<double>& volts = curves[i].volts;
    volts.resize(points);
    transform.inv(volts.data(), spectra[i].data(), static_cast<Eigen::Index>(points));
    volts.resize(points * 9 / 10);  // Errors grow towards the end.
    for (double sum = 0, undamped = 1; double& value : volts) {
      const double rise = value * undamped;
      value = sum + rise / 2;
      sum += rise;
      undamped *= growth;
    }
  }
  return curves;
}

std::vector<double> idle_volts(const Circuit& circuit) {
  std::vector<double> volts(circuit.drops.size());
  if (circuit.bias) {
    Circuit fed = circuit;
    fed.drops.push_back({circuit.bias->position_m});
    Ladder ladder(fed);
    ladder.solve(1, circuit.drops.size());
    for (std::size_t drop = 0; drop < volts.size(); ++drop) {
      volts[drop] = ladder.volts_at(drop).real() * circuit.bias->volts / (2 * circuit.bias->ohms);
    }
  }
  return volts;
}

Seconds round_trip(const Circuit& circuit) {
  const auto [first, last] = std::ranges::minmax(circuit.drops, {}, &Drop::position_m);
  const double stub_m = std::ranges::max(circuit.drops, {}, &Drop::stub_m).stub_m;
  return 2 * circuit.cable.delay(last.position_m - first.position_m + stub_m);
}

double worst_eye(const Curve& step, Seconds bit) {
  const auto pulse = [&](Seconds time) { return step.at(time) - step.at(time - bit); };
  double eye = pulse(bit / 2);
  for (int earlier = 1; bit * (earlier - 1) < step.end(); ++earlier) {
    eye -= std::abs(pulse(bit * (earlier + 0.5)));
  }
  return eye;
}

}  // namespace mewlink
