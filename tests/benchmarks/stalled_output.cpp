// A tap must keep reading its port while its output is stuck.

#include <thread>

#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <unistd.h>

#include "core/io/capture/capture_file.h"
#include "core/io/clock.h"
#include "core/io/linux/descriptor.h"
#include "tests/support/networks.h"
#include "tests/support/programs.h"

namespace mewlink::testing {
namespace {

constexpr double bytes_per_second = 10 * 230400.0 / 11;
constexpr Duration length = 5s;

/// Copies the pipe to a file, but takes nothing during the third second.
void drain(const std::string& pipe, const std::string& file) {
  const File in = open_input(pipe);
  OutputFile out(file);
  const Stopwatch clock;
  std::string block(4096, '\0');
  while (const std::size_t size = std::fread(block.data(), 1, block.size(), in.get())) {
    out.write(std::string_view(block).substr(0, size));
    clock.sleep_until(clock.now() > time_zero + 2s ? time_zero + 3s : time_zero);
  }
  out.commit();
}

void tap_with_stalled_output(benchmark::State& state) {
  const Folder folder;
  const Recording link = emulate(uniform_network(16, 4, 8, 0.1), 3min);
  const Descriptor line(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  unlockpt(line.get());
  run({"mkfifo", folder / "pipe"});
  Process tap(mewlink({"tap", ptsname(line.get()), "--baud", "230400", "-o", folder / "pipe"}));
  std::jthread disk(drain, folder / "pipe", folder / "a.pcap");
  tap.says("Listening");
  std::size_t offered = 0;
  std::size_t taken = 0;
  const Stopwatch clock;
  while (state.KeepRunning()) {
    for (Instant now; now < time_zero + length; now += 1ms) {
      clock.sleep_until(now);
      const ByteView due = link.chunks.bytes()
                               .first(static_cast<std::size_t>(to_seconds(now) * bytes_per_second))
                               .subspan(offered);
      taken += std::max<ssize_t>(write(line.get(), due.data(), due.size()), 0);
      offered += due.size();
    }
  }
  clock.sleep_until(clock.now() + 200ms);
  tap.interrupt();
  disk.join();
  const std::size_t recorded = record(*open_capture(folder / "a.pcap", {})).chunks.bytes().size();
  state.counters = {{"offered", static_cast<double>(offered)},
                    {"refused", static_cast<double>(offered - taken)},
                    {"lost", static_cast<double>(offered - recorded)}};
}

BENCHMARK(tap_with_stalled_output)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace mewlink::testing
