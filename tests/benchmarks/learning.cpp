#include <benchmark/benchmark.h>

#include "tests/support/fault_sweep.h"
#include "tests/support/foreign_link.h"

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

/// Not a time: its counters are the table in docs/faults.md. No other run uses these seeds.
void diagnosis(benchmark::State& state) {
  constexpr int first_seed = 200'000;
  constexpr int runs = 200;
  const std::string row = sweep_rows()[state.range()];
  state.SetLabel(row);
  while (state.KeepRunning()) {
    const Marks marks = sweep(row, first_seed, runs);
    state.counters["right"] = marks.right;
    state.counters["sure"] = marks.sure;
    state.counters["false"] = marks.false_cause;
  }
}
BENCHMARK(diagnosis)
    ->DenseRange(0, std::ssize(sweep_rows()) - 1)
    ->Iterations(1)
    ->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mewlink::testing
