// Each job of docs/performance.md, beside its peer. The times are wall times of whole programs, and
// the least of a few runs.

#include <algorithm>

#include <benchmark/benchmark.h>
#include <fcntl.h>
#include <pcap/pcap.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/io/clock.h"
#include "core/text/error.h"
#include "tests/benchmarks/inputs.h"

namespace mewlink::testing {
namespace {

struct Cost {
  Duration time = Duration::max();
  double megabytes = 0;
};

/// The program is started directly, since a shell would be a good part of the shortest times. Its
/// output is thrown away.
Cost cost_of(Words words, int runs) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t files{};
  posix_spawn_file_actions_init(&files);
  for (const int output : {STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&files, output, "/dev/null", O_WRONLY, 0);
  }
  Cost cost;
  for (int i = 0; i < runs; ++i) {
    const Stopwatch clock;
    pid_t id = 0;
    int status = 0;
    rusage usage{};
    if (posix_spawnp(&id, pointers[0], &files, nullptr, pointers.data(), environ) != 0 ||
        wait4(id, &status, 0, &usage) != id || status != 0) {
      fail("this failed: {}", join(words, " "));
    }
    cost = {std::min(cost.time, clock.now() - time_zero),
            static_cast<double>(usage.ru_maxrss) / 1024};
  }
  posix_spawn_file_actions_destroy(&files);
  return cost;
}

void compare(benchmark::State& state, const Cost& ours, const Cost& peer) {
  while (state.KeepRunning()) {
    state.SetIterationTime(to_seconds(ours.time));
  }
  state.counters = {{"MB", ours.megabytes},
                    {"peer_s", to_seconds(peer.time)},
                    {"peer_MB", peer.megabytes},
                    {"times_faster", to_seconds(peer.time) / to_seconds(ours.time)}};
}

Words tshark(const std::string& capture, const Words& more) {
  Words words = {
      "tshark", "-r", capture, "-d", "rtacser.data,mbrtu", "-o", "mbrtu.crc_verification:TRUE"};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

void analyze_modbus(benchmark::State& state) {
  const Folder folder;
  const std::string capture = million_modbus_frames(folder);
  compare(state, cost_of(mewlink({"analyze", capture}), 5),
          cost_of(tshark(capture, {"-q", "-z", "expert"}), 2));
}

void decode_modbus(benchmark::State& state) {
  const Folder folder;
  const std::string capture = million_modbus_frames(folder);
  compare(state, cost_of(mewlink({"decode", capture}), 5), cost_of(tshark(capture, {}), 2));
}

void analyze_logic(benchmark::State& state) {
  const Folder folder;
  run(emulate_into(folder, busy_link(1), 10s));
  cost_of(mewlink({"convert", folder / "a.pcap", folder / "a.sr"}), 1);
  compare(state, cost_of(mewlink({"analyze", folder / "a.sr"}), 5),
          cost_of({"sigrok-cli", "-i", folder / "a.sr", "-P",
                   "uart:rx=RX:baudrate=115200:parity=odd", "-B", "uart=rx"},
                  2));
}

Cost only_reading(const std::string& capture) {
  Cost cost;
  for (int i = 0; i < 3; ++i) {
    const Stopwatch clock;
    std::array<char, PCAP_ERRBUF_SIZE> error{};
    const std::unique_ptr<pcap_t, decltype(&pcap_close)> file(
        pcap_open_offline(capture.c_str(), error.data()), pcap_close);
    pcap_pkthdr* header = nullptr;
    for (const Byte* data = nullptr; pcap_next_ex(file.get(), &header, &data) == 1;) {
    }
    cost.time = std::min(cost.time, clock.now() - time_zero);
  }
  return cost;
}

struct EmulatedDay {
  Folder folder;
  Cost cost = cost_of(emulate_into(folder, busy_link(), 24h), 3);
};

const EmulatedDay& emulated_day() {
  static const EmulatedDay day;
  return day;
}

void emulate_link(benchmark::State& state) {
  compare(state, emulated_day().cost, {24h});
}

void analyze_link(benchmark::State& state) {
  const std::string capture = emulated_day().folder / "a.pcap";
  compare(state, cost_of(mewlink({"analyze", capture}), 3), only_reading(capture));
}

void analyze_link_by_usb(benchmark::State& state) {
  const Folder folder;
  const std::string capture = as_usb_reads(folder, emulated_day().folder / "a.pcap");
  compare(state, cost_of(mewlink({"analyze", capture}), 3), only_reading(capture));
}

/// The argument is in millions of points. Debian's own Python is the one that has numpy.
void analyze_scope_table(benchmark::State& state) {
  const Folder folder;
  const std::string table = scope_table(folder, state.range() * 1'000'000);
  compare(
      state, cost_of(mewlink({"analyze", table}), 5),
      cost_of({"/usr/bin/python3", "-c",
               "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)", table},
              2));
}

/// A command that never ends, against as many random bytes.
void analyze_endless_command(benchmark::State& state) {
  const Folder folder;
  OutputFile zeros(folder / "zeros.bin");
  OutputFile noise(folder / "noise.bin");
  zeros.write("%01#WD");
  Random random(1);
  for (int kilobytes = 0; kilobytes < 50'000; ++kilobytes) {
    std::string block(1000, '0');
    zeros.write(block);
    std::ranges::generate(block, [&random] { return static_cast<char>(random.next()); });
    noise.write(block);
  }
  zeros.commit();
  noise.commit();
  compare(state, cost_of(mewlink({"analyze", folder / "zeros.bin"}), 1),
          cost_of(mewlink({"analyze", folder / "noise.bin"}), 1));
}

void once(benchmark::internal::Benchmark* job) {
  job->Iterations(1)->UseManualTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK(analyze_modbus)->Apply(once);
BENCHMARK(decode_modbus)->Apply(once);
BENCHMARK(analyze_logic)->Apply(once);
BENCHMARK(analyze_scope_table)->Arg(5)->Arg(24)->Apply(once);
BENCHMARK(emulate_link)->Apply(once);
BENCHMARK(analyze_link)->Apply(once);
BENCHMARK(analyze_link_by_usb)->Apply(once);
BENCHMARK(analyze_endless_command)->Apply(once);

}  // namespace
}  // namespace mewlink::testing
