#pragma once

#include <deque>
#include <map>

#include "core/line/random.h"
#include "emulator/engine/emulation.h"

namespace mewlink::emulator {

/// An oscilloscope at the tap. It adds up the line's response to every edge that is sent.
class Scope {
 public:
  enum class Channel { difference, a, b };

  /// `network` must outlive the scope.
  Scope(const Network& network, const Options& options, Seconds sample_time, Duration length,
        Channel channel);
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

  /// Returns how many samples it wrote, which is fewer only at the end.
  std::size_t read(std::span<float> volts);

 private:
  /// The line from one change of its faults to the next.
  struct State {
    LinePhysics physics;
    std::vector<double> idle_v;  // By drop.
  };

  const State& state_at(Instant time);
  void add_signal(const Signal& signal);
  void add_step(const Curve& step, Instant time, double size);

  const Network& network_;
  std::unique_ptr<Emulation> emulation_;
  Seconds sample_time_;
  std::int64_t total_;
  Channel channel_;
  Random random_;
  std::map<Instant, State> states_;
  std::map<std::pair<const State*, std::size_t>, Curve> steps_;  // By drop.

  std::int64_t next_sample_ = 0;
  std::deque<double> rises_;  // From each coming sample to the next.
  double driven_v_ = 0;
};

}  // namespace mewlink::emulator
