#include "tests/support/spice_lines.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/io/capture/scope/scope_recording.h"
#include "core/line/uart.h"
#include "emulator/make_emulation.h"
#include "tests/support/programs.h"

namespace mewlink::testing {
namespace {

constexpr Seconds spice_step = 20ns;
constexpr Seconds spice_length = 60us;

/// One copy of the circuit, whose nodes' names start with `copy`. Cables are ideal lines of 40 m at
/// most, with their resistance between them.
class Netlist {
 public:
  Netlist(const Circuit& circuit, std::string copy) : circuit_(circuit), copy_(std::move(copy)) {
    std::map<double, std::string> at;
    for (const Drop& drop : circuit.drops) {
      at[drop.position_m];
    }
    for (const std::vector<Resistor>& resistors : {circuit.terminators, circuit.joints}) {
      for (const Resistor& resistor : resistors) {
        at[resistor.position_m];
      }
    }
    std::string node = fresh();
    for (double last_m = at.begin()->first; auto& [position_m, name] : at) {
      name = node = cable(node, position_m - std::exchange(last_m, position_m));
      const auto joint = std::ranges::find(circuit.joints, position_m, &Resistor::position_m);
      node = joint != circuit.joints.end() ? series(node, joint->ohms) : node;
    }
    for (const Resistor& terminator : circuit.terminators) {
      add("R", fmt::format("{} 0 {}", at[terminator.position_m], terminator.ohms));
    }
    for (const Drop& drop : circuit.drops) {
      drops_.push_back(cable(at[drop.position_m], drop.stub_m));
      add("R", drops_.back() + " 0 48k");
      add("C", fmt::format("{} 0 {}", drops_.back(), circuit.drop_farads));
    }
    if (circuit.bias) {
      supply_ = series(at.at(circuit.bias->position_m), 2 * circuit.bias->ohms);
    }
  }

  const std::string& text() const { return text_; }
  const std::string& node_of(std::size_t drop) const { return drops_[drop]; }

  void drive(const Driver& driver, Seconds ramp) {
    add("V",
        fmt::format("{} 0 PWL(0 0 {} 1)", series(drops_[driver.drop], driver.ohms), ramp.count()));
    supply(0);
  }

  void supply(double volts) {
    if (!supply_.empty()) {
      add("V", fmt::format("{} 0 {}", supply_, volts));
    }
  }

 private:
  std::string fresh() { return fmt::format("{}n{}", copy_, ++count_); }
  void add(std::string_view kind, const std::string& rest) {
    text_ += fmt::format("{}{} {}\n", kind, fresh(), rest);
  }

  std::string series(const std::string& from, double ohms) {
    std::string to = fresh();
    add("R", fmt::format("{} {} {}", from, to, ohms));
    return to;
  }

  /// ngspice is slow with very short lines, so those are a coil and a capacitor.
  std::string cable(std::string node, double metres) {
    const CableFacts& facts = circuit_.cable;
    const int pieces = static_cast<int>(std::ceil(metres / 40));
    for (int piece = 0; piece < pieces; ++piece) {
      const double delay = metres / pieces / (facts.velocity_factor * 3e8);
      const std::string from = series(node, facts.loop_ohms_per_m * metres / pieces);
      node = fresh();
      if (metres < 4.5) {
        add("L", fmt::format("{} {} {}", from, node, delay * facts.impedance_ohms));
        add("C", fmt::format("{} 0 {}", from, delay / facts.impedance_ohms / 2));
        add("C", fmt::format("{} 0 {}", node, delay / facts.impedance_ohms / 2));
      } else {
        add("T", fmt::format("{} 0 {} 0 Z0={} TD={} REL=100 ABS=100", from, node,
                             facts.impedance_ohms, delay));
      }
    }
    return node;
  }

  const Circuit& circuit_;
  std::string copy_;
  std::string text_;
  std::vector<std::string> drops_;
  std::string supply_;
  int count_ = 0;
};

class VoltsInMemory final : public ScopeRecording {
 public:
  VoltsInMemory(const Samples& channels, Seconds sample_time)
      : channels_(channels), facts_{.sample_time = sample_time} {
    while (facts_.channels.size() < channels.size()) {
      facts_.channels.push_back(fmt::format("CH{}", facts_.channels.size() + 1));
    }
  }

  const Facts& facts() const override { return facts_; }
  void rewind() override { next_ = 0; }
  std::optional<double> progress() const override { return std::nullopt; }

  void read(std::size_t count, Samples& samples) override {
    count = std::min(count, channels_[0].size() - next_);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      std::ranges::copy(std::span(channels_[i]).subspan(next_, count),
                        std::back_inserter(samples[i]));
    }
    next_ += count;
  }

 private:
  const Samples& channels_;
  Facts facts_;
  std::size_t next_ = 0;
};

double between(Random& random, double least, double most) {
  return std::lerp(least, most, random.fraction());
}

/// Three to seven stations in any order along 120 to 500 m. Of a Modbus line, unit 1 is the master.
Network random_plan(Random& random) {
  const int count = random.between(3, 7);
  const bool is_link = random.chance(0.4);
  const int length = random.between(24, 100) * 5;
  std::vector<int> positions = {0, length};
  while (std::ssize(positions) < count) {
    const int position = random.between(3, length / 5 - 3) * 5;
    if (std::ranges::none_of(positions,
                             [position](int other) { return std::abs(other - position) < 15; })) {
      positions.insert(positions.begin() + random.between(0, static_cast<int>(positions.size())),
                       position);
    }
  }
  std::string toml =
      fmt::format("baud = 115200\ntap_position_m = {}\n{}\n", positions[random.next() % count],
                  is_link ? fmt::format("max_unit = {}\nadd_wait_ms = 10", count)
                          : "protocol = 'modbus'\nformat = '8O1'\ntimeout_ms = 5");
  for (int unit = 1; unit <= count; ++unit) {
    const int position = positions[unit - 1];
    toml += fmt::format("[[station]]\nunit = {}\nscan_ms = 1\nposition_m = {}\nterminator = {}\n",
                        unit, position, position % length == 0);
    if (is_link) {
      toml += fmt::format("register_start = {}\nregister_size = 1\n", unit);
    } else {
      toml += unit == 1 ? "master = true\n"
                        : fmt::format("[[poll]]\nunit = {}\nread = '400001'\ncount = 2\n", unit);
    }
  }
  return network_from(toml);
}

Circuit random_circuit(const Network& network, Random& random) {
  Circuit circuit{
      {between(random, 105, 125), between(random, 0.64, 0.78), between(random, 0.04, 0.18)}};
  for (const Station& station : network.stations) {
    circuit.drops.push_back({*station.position_m, between(random, 0, 3)});
  }
  circuit.drops.push_back({*network.tap_position_m});
  const std::vector<const Station*> along = network.along_cable();
  circuit.terminators = {{*along.front()->position_m, 120}, {*along.back()->position_m, 120}};
  circuit.bias = {*network.tap_position_m, between(random, 390, 600)};
  circuit.drop_farads = between(random, 20e-12, 100e-12);
  return circuit;
}

/// The stations of a Modbus line cannot answer across a break, so there it is on the far side of
/// both the master and the tap. False if there is no such place.
bool plant_break(double position_m, SpiceLine& line, Circuit& circuit, Network& played) {
  const auto is_beyond = [&](const Station& one) {
    return (*one.position_m > position_m) != (*line.network.tap_position_m > position_m);
  };
  if (line.network.is_polled() ? is_beyond(*line.network.master())
                               : std::ranges::count_if(line.network.stations, is_beyond) + 2 >
                                     std::ssize(line.network.stations)) {
    return false;
  }
  circuit.joints.push_back({position_m, 1e8});
  played.faults.push_back({.fault = Fault::cable_break, .position_m = position_m});
  return true;
}

bool plant(std::string_view fault, Random& random, SpiceLine& line, Circuit& circuit,
           Network& played) {
  const double length_m = circuit.terminators[1].position_m;
  const double anywhere_m = random.between(3, static_cast<int>(length_m) / 5 - 4) * 5 + 2.5;
  const std::size_t drop = random.next() % line.network.stations.size();
  const double station_m = circuit.drops[drop].position_m;
  const bool is_inner = station_m > 0 && station_m < length_m;
  const auto expect = [&line](Code code, std::optional<double> position_m = std::nullopt) {
    line.cause = code;
    line.position_m = position_m;
  };
  if (fault == "one_open_end") {
    const auto end = circuit.terminators.begin() + random.between(0, 1);
    expect(Code::termination, end->position_m);
    circuit.terminators.erase(end);
  } else if (fault == "two_open_ends") {
    expect(Code::termination);
    circuit.terminators.clear();
  } else if (fault == "extra_terminator") {
    expect(Code::termination, is_inner ? station_m : anywhere_m);
    circuit.terminators.push_back({*line.position_m, 120});
  } else if (fault == "bad_joint") {
    expect(Code::reflection, anywhere_m);
    circuit.joints.push_back({anywhere_m, 30 * std::pow(10, random.fraction())});
  } else if (fault == "long_stub") {
    expect(Code::reflection, is_inner ? station_m : anywhere_m);
    (is_inner ? circuit.drops[drop] : circuit.drops.emplace_back(Drop{anywhere_m})).stub_m =
        between(random, 25, 90);
  } else if (fault == "cable_break") {
    expect(Code::segment_break, anywhere_m);
    return plant_break(anywhere_m, line, circuit, played);
  } else if (fault == "no_bias") {
    expect(Code::idle_bias);
    circuit.bias.reset();
  } else if (fault == "weak_driver") {
    expect(Code::weak_signal);
    line.unit = line.network.stations[drop].unit;
  }
  return true;
}

void add_step(const Curve& step, Instant time, double size, SpiceLine& line,
              std::vector<double>& rises) {
  const Seconds from = time - time_zero + 300us;
  double before = 0;
  for (auto sample = static_cast<std::size_t>(from / line.sample_time);
       sample < rises.size() && line.sample_time * sample < from + step.end(); ++sample) {
    const double now = step.at(line.sample_time * sample - from);
    rises[sample] += (now - std::exchange(before, now)) * size;
  }
}

/// The emulator only says who sends which bytes when. The line is linear, so the response to each
/// edge is added up. Then comes a scope's noise and its eight bits.
void record(const Network& played, std::span<const Curve> steps, std::span<const double> sources_v,
            Random& random, SpiceLine& line) {
  constexpr Duration length = 80ms;
  std::vector<double> rises(static_cast<std::size_t>(length / line.sample_time));
  const double idle_v = steps.back().volts.back();
  const std::unique_ptr<emulator::Emulation> emulation =
      emulator::make_emulation(played, {.seed = random.next()});
  emulation->bus().watch([&](const emulator::Signal& frame) {
    const emulator::Node& node = emulation->bus().wiring().nodes()[*frame.sender];
    const auto drop = static_cast<std::size_t>(played.find(*node.unit) - played.stations.data());
    const Instant start = frame.start + random.between(0ns, 1000ns);
    add_step(steps[drop], start - 15us, sources_v[drop] - idle_v, line, rises);
    add_step(steps[drop], start + node.line.send_time(frame.bytes.size()), idle_v - sources_v[drop],
             line, rises);
    for (double size = -2 * sources_v[drop];
         const Instant edge : transmit(frame.bytes, start, node.line)) {
      add_step(steps[drop], edge, std::exchange(size, -size), line, rises);
    }
  });
  emulation->run_until(time_zero + length);
  while (emulation->next()) {
  }
  const double count_v = between(random, 0.03, 0.08);
  for (double volts = idle_v; const double rise : rises) {
    volts += rise;
    line.volts.push_back(
        static_cast<float>(std::round(volts / count_v + 0.6 * random.scatter()) * count_v));
  }
}

}  // namespace

std::vector<Curve> spice_steps(const Circuit& circuit, std::size_t listener,
                               std::span<const Driver> drivers, std::span<const Seconds> ramps) {
  std::string text = "line\n";
  std::string probes;
  for (std::size_t i = 0; i <= drivers.size(); ++i) {
    Netlist copy(circuit, fmt::format("c{}", i));
    i < drivers.size() ? copy.drive(drivers[i], ramps[i])
                       : copy.supply(circuit.bias.value_or(Bias{}).volts);
    text += copy.text();
    probes += fmt::format(" v({})", copy.node_of(listener));
  }
  const Folder folder;
  text += fmt::format(
      ".control\nset wr_singlescale\ntran {0} {1} 0 {0}\nlinearize{2}\nwrdata "
      "{3}{2}\nquit\n.endc\n.end\n",
      spice_step.count(), spice_length.count(), probes, folder / "out");
  const Outcome outcome = run({"ngspice", "-b", folder.write("line.cir", text)});
  std::vector<Curve> curves(drivers.size() + 1, {0s, spice_step});
  std::ifstream table(folder / "out");
  for (double time = 0; table >> time;) {
    for (Curve& curve : curves) {
      table >> curve.volts.emplace_back();
    }
  }
  if (curves[0].volts.empty()) {
    fail("ngspice failed: {}", outcome.err);
  }
  return curves;
}

SpiceLine spice_line(std::string_view fault, std::uint64_t seed) {
  Random random(Random(seed).next() + fault.size());
  for (;;) {
    SpiceLine line{.network = random_plan(random),
                   .sample_time = random.chance(0.7) ? 50ns : 100ns};
    Circuit circuit = random_circuit(line.network, random);
    Network played = line.network;
    if (!plant(fault, random, line, circuit, played)) {
      continue;
    }
    std::vector<Driver> drivers;
    std::vector<Seconds> ramps;
    std::vector<double> sources_v;
    for (const Station& station : line.network.stations) {
      const bool is_corroded = station.unit == line.unit && random.chance(0.5);
      drivers.push_back(
          {drivers.size(), is_corroded ? between(random, 200, 400) : between(random, 12, 45)});
      ramps.emplace_back(between(random, 30e-9, 500e-9));
      const double loaded_v =
          station.unit == line.unit ? between(random, 0.5, 1.1) : between(random, 1.7, 3.2);
      sources_v.push_back(loaded_v * (54 + drivers.back().ohms) / 54);
    }
    record(played, spice_steps(circuit, line.network.stations.size(), drivers, ramps), sources_v,
           random, line);
    line.description =
        fmt::format("{} {}: {} stations on {} m, tap at {} m, fault at {} m", fault, seed,
                    line.network.stations.size(), *line.network.along_cable().back()->position_m,
                    *line.network.tap_position_m, line.position_m.value_or(-1));
    return line;
  }
}

analyzer::Report analyze_volts(const std::vector<std::vector<float>>& channels, Seconds sample_time,
                               const analyzer::Options& options) {
  const std::unique_ptr<Source> source =
      open_scope(std::make_unique<VoltsInMemory>(channels, sample_time), "volts", {});
  analyzer::Analysis analysis(source->info(), options);
  while (const std::optional<Chunk> chunk = source->next()) {
    analysis.feed(*chunk);
  }
  analysis.finish();
  return analysis.report();
}

std::string miss_on(const SpiceLine& line) {
  const analyzer::Report report =
      analyze_volts({line.volts}, line.sample_time, {.network = line.network});
  const Finding* first = has_problems(report.findings) ? &report.findings.front() : nullptr;
  bool is_right = first != nullptr ? first->code == line.cause
                                   : !line.cause && report.verdict == analyzer::Verdict::healthy;
  if (is_right && line.position_m) {
    const auto [from, to] = first->span_m.value_or(std::pair(0.0, 1e6));
    is_right = from <= *line.position_m && *line.position_m <= to && to - from <= 40;
  }
  if (is_right && (!line.unit || first->units == std::vector{*line.unit})) {
    return "";
  }
  return fmt::format("{} -> {} {}\n", line.description, fmt::join(problems(report.findings), " "),
                     first != nullptr ? first->message : "");
}

}  // namespace mewlink::testing
