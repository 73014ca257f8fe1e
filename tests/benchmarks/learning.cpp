#include <benchmark/benchmark.h>

#include "core/text/error.h"
#include "tests/support/fault_sweep.h"
#include "tests/support/foreign_link.h"
#include "tests/support/odd_link.h"
#include "tests/support/spice_lines.h"

namespace mewlink::testing {
namespace {

void learn_from_a_minute(benchmark::State& state) {
  const ForeignLink link = foreign_link(state.range(), 1, 1min, 0.01);
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(
        analyzer::learn_layout({link.wire.chunks, link.wire.info}, link.network, link.known));
  }
}
BENCHMARK(learn_from_a_minute)->DenseRange(1, 8)->Unit(benchmark::kMillisecond);

// These are not times. Their counters are the figures in docs/faults.md and docs/real-networks.md.
// No other run uses these seeds.
constexpr int first_seed = 800'000;

void diagnosis(benchmark::State& state, Buses buses, int runs) {
  const std::string row = sweep_rows(buses)[state.range()];
  state.SetLabel(row);
  while (state.KeepRunning()) {
    const Score score = sweep(row, first_seed, runs, buses);
    state.counters["right"] = score.right;
    state.counters["sure"] = score.sure;
    state.counters["false"] = score.false_cause;
  }
}
BENCHMARK_CAPTURE(diagnosis, all, Buses::all, 200)
    ->DenseRange(0, std::ssize(sweep_rows()) - 1)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(diagnosis, odd_links, Buses::odd_links, 50)
    ->DenseRange(0, std::ssize(sweep_rows(Buses::odd_links)) - 1)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

void link_habits(benchmark::State& state) {
  constexpr int runs = 1000;
  while (state.KeepRunning()) {
    for (int seed = first_seed; seed < first_seed + runs; ++seed) {
      const OddLinkScore score = judge_odd_link(seed);
      state.counters["right"].value += score.miss.empty() ? 1 : 0;
      state.counters[seed % 2 == 0 ? "false_if_healthy" : "false_with_dropout"].value +=
          score.has_false_fault ? 1 : 0;
    }
  }
}
BENCHMARK(link_habits)->Iterations(1)->Unit(benchmark::kSecond);

void wiring_faults(benchmark::State& state) {
  constexpr int runs = 30;
  const std::string_view fault = spice_faults[state.range(0)];
  state.SetLabel(std::string(fault));
  while (state.KeepRunning()) {
    for (int seed = first_seed; seed < first_seed + runs; ++seed) {
      const SpiceLine line = spice_line(fault, seed);
      try {
        const Findings unplanned = analyze_volts({line.volts}, line.sample_time).findings;
        const Code kind =
            line.cause == Code::segment_break ? Code::termination : line.cause.value_or(Code{});
        const bool is_named =
            has_problems(unplanned)
                ? line.cause && (unplanned[0].code == kind || unplanned[0].code == line.cause)
                : !line.cause;
        state.counters["right"].value += miss_on(line).empty() ? 1 : 0;
        state.counters["without_file"].value += is_named ? 1 : 0;
      } catch (const UserError&) {
        ++state.counters["refused"].value;
      }
    }
  }
}
BENCHMARK(wiring_faults)
    ->DenseRange(0, spice_faults.size() - 1)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mewlink::testing
