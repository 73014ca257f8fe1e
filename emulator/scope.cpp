#include "emulator/scope.h"

#include <algorithm>
#include <cmath>

#include "emulator/bus/waveform.h"
#include "emulator/make_emulation.h"

namespace mewlink::emulator {
namespace {

constexpr Seconds driver_edge = 120ns;
constexpr std::size_t points_per_step = 4096;
constexpr double volts_per_count = 0.02;
constexpr double usual_common_mode_v = 2.5;

// Before the first frame. It also lets the emulation run ahead of the samples.
constexpr Duration lead_in = 500us;

}  // namespace

Scope::Scope(const Network& network, const Options& options, Seconds sample_time, Duration length,
             Channel channel)
    : network_(network),
      emulation_(make_emulation(network, options)),
      sample_time_(sample_time),
      total_(std::llround(length / sample_time)),
      channel_(channel),
      random_(options.seed + static_cast<std::uint64_t>(channel)) {
  emulation_->bus().watch([this](const Signal& signal) { add_signal(signal); });
}

const Scope::State& Scope::state_at(Instant time) {
  Instant since = time_zero;
  for (const FaultEvent& event : network_.faults) {
    for (const Instant change : {event.at, event.until}) {
      since = change <= time ? std::max(since, change) : since;
    }
  }
  if (!states_.contains(since)) {
    const LinePhysics physics(network_, network_.faults, since);
    states_.emplace(since, State{physics, idle_volts(physics.circuit())});
  }
  return states_.at(since);
}

void Scope::add_signal(const Signal& signal) {
  Bus& bus = emulation_->bus();
  const Node& node = bus.wiring().nodes()[signal.sender.value_or(Emulation::tap)];
  const State& state = state_at(signal.start);
  const std::size_t drop = state.physics.drop_of(node.unit);
  const Circuit& circuit = state.physics.circuit();
  const Seconds length = 40 * round_trip(circuit) + 40 * driver_edge;
  Curve& step = steps_[{&state, drop}];
  if (step.volts.empty()) {
    step = step_responses(circuit, state.physics.tap(),
                          std::array{Driver{.drop = drop, .spread = driver_edge / edge_per_spread}},
                          length, points_per_step)
               .front();
  }
  const double source_v = source_volts(state.physics.driver_v(drop));
  Edges level = signal.pulses;
  if (signal.sender) {
    // A driver that is off is like one whose source is at the idle level.
    const double switching_v = source_v - state.idle_v[drop];
    add_step(step, signal.start - std::min<Duration>(node.line.bit_time(), lead_in / 2),
             switching_v);
    add_step(step, signal.start + node.line.send_time(signal.bytes.size()) + node.holds_late,
             -switching_v);
    level = flipped(bus.driven_level(signal, Emulation::tap), signal.pulses);
  }
  for (double size = -2 * source_v; const Instant edge : level) {
    add_step(step, edge, size);
    size = -size;
  }
}

void Scope::add_step(const Curve& step, Instant time, double size) {
  const Seconds from_next = time + lead_in - time_zero - sample_time_ * next_sample_;
  const auto first =
      static_cast<std::size_t>(std::max((from_next + step.start) / sample_time_, 0.0));
  const auto last =
      static_cast<std::size_t>(std::max((from_next + step.end()) / sample_time_, 0.0)) + 1;
  rises_.resize(std::max(rises_.size(), last + 1));
  double before = 0;
  for (std::size_t sample = first; sample <= last; ++sample) {
    const double now = step.at(sample_time_ * sample - from_next);
    rises_[sample] += (now - before) * size;
    before = now;
  }
}

std::size_t Scope::read(std::span<float> volts) {
  const auto count = std::min<std::size_t>(volts.size(), total_ - next_sample_);
  const auto stretch = static_cast<std::size_t>(lead_in / 4 / sample_time_) + 1;
  for (std::size_t done = 0; done < count;) {
    const Instant now = time_zero + rounded(sample_time_ * next_sample_);
    emulation_->run_until(now + rounded(sample_time_ * stretch));
    while (emulation_->next()) {
    }
    const State& state = state_at(now - lead_in);
    const double sign =
        emulation_->bus().wiring().nodes()[Emulation::tap].swapped != (channel_ == Channel::b) ? -1
                                                                                               : 1;
    const double middle_v =
        state.physics.common_mode_v() != 0 ? state.physics.common_mode_v() : usual_common_mode_v;
    rises_.resize(std::max(rises_.size(), stretch));
    for (const std::size_t end = std::min(count, done + stretch); done < end;
         ++done, ++next_sample_) {
      driven_v_ += rises_.front();
      rises_.pop_front();
      const double difference = sign * (driven_v_ + state.idle_v[state.physics.tap()]) +
                                state.physics.noise_v() * random_.scatter();
      const double shown = channel_ == Channel::difference ? difference : middle_v + difference / 2;
      volts[done] = static_cast<float>(std::round(shown / volts_per_count) * volts_per_count);
    }
  }
  return count;
}

}  // namespace mewlink::emulator
