#include "tests/benchmarks/inputs.h"

#include <fmt/format.h>

#include "core/io/capture/capture_file.h"
#include "core/io/capture/recorder.h"
#include "core/io/disk.h"
#include "core/network/cycle_time.h"

namespace mewlink::testing {

std::string busy_link(double scan_ms) {
  return uniform_toml(16, 4, 8, scan_ms) + "[[event]]\nwrite = 'LD0'\npattern = 'counter'\n";
}

Words emulate_into(const Folder& folder, const std::string& toml, Duration duration) {
  Words words = {"emulate",    folder.write("n.toml", toml),       "-o", folder / "a.pcap",
                 "--duration", fmt::format("{}ms", duration / 1ms)};
  if (!network_from(toml).is_polled()) {
    words.insert(words.end(),
                 {"--layout", folder.write("layout.toml", w0::to_toml(other_layout()))});
  }
  return mewlink(words);
}

std::string million_modbus_frames(const Folder& folder) {
  std::string toml = "protocol = 'modbus'\nbaud = 115200\n";
  for (int unit = 1; unit <= 10; ++unit) {
    toml += fmt::format(
        "[[station]]\nunit = {0}\n[[poll]]\nunit = {0}\nread = 'DT{0}00'\ncount = 10\n"
        "[[event]]\nunit = {0}\nwrite = 'DT{0}00'\npattern = 'counter'\n",
        unit);
  }
  run(emulate_into(folder, toml, cycle_time(network_from(toml)).total() * 50'000));
  return folder / "a.pcap";
}

std::string as_usb_reads(const Folder& folder, const std::string& capture) {
  constexpr std::size_t packet_size = 62;
  constexpr Duration latency = 16ms;
  const std::unique_ptr<Source> wire = open_capture(capture, {});
  const SourceInfo info{.origin = "tap",
                        .line = wire->info().line,
                        .timestamps = Timestamps::read,
                        .resolution = 1ms};
  const Duration byte_time = info.send_time(1);
  PcapWriter file(folder / "usb.pcap", info);
  Bytes packet;
  Instant last_read;
  const auto read_at = [&](Instant time) {
    if (!packet.empty()) {
      file.write({time - info.send_time(packet.size()), packet});
    }
    packet.clear();
    last_read = time;
  };
  while (const std::optional<Chunk> chunk = wire->next()) {
    for (Instant end = chunk->time; const Byte byte : chunk->bytes) {
      for (end += byte_time; end > last_read + latency;) {
        read_at(last_read + latency);
      }
      packet.push_back(byte);
      if (packet.size() == packet_size) {
        read_at(end);
      }
    }
  }
  file.finish(last_read);
  return folder / "usb.pcap";
}

std::string scope_table(const Folder& folder, std::int64_t points) {
  constexpr Duration sample_time = 100ns;
  const Recording link =
      emulate(network_from(busy_link(1)), points * sample_time, {.layout = other_layout()});
  Edges edges;
  for (std::size_t i = 0; i < link.chunks.size(); ++i) {
    const Edges more = transmit(link.chunks[i].bytes, link.chunks[i].time, *link.info.line);
    edges.insert(edges.end(), more.begin(), more.end());
  }
  OutputFile file(folder / "scope.csv");
  file.write("TIME,CH1\n");
  Random random(1);
  double volts = 2;
  std::size_t passed = 0;
  for (Instant now; now < time_zero + points * sample_time; now += sample_time) {
    passed += passed < edges.size() && edges[passed] <= now ? 1 : 0;
    volts += ((passed % 2 == 0 ? 2 : -2) - volts) / 2;
    file.write(fmt::format("{:.8e},{:.3f}\n", to_seconds(now), volts + 0.03 * random.scatter()));
  }
  file.commit();
  return folder / "scope.csv";
}

std::string as_rotated_files(const Folder& folder, const std::string& capture) {
  disk::make_folders(folder / "series");
  const std::unique_ptr<Source> source = open_capture(capture, {});
  Recorder recorder({.path = folder / "series/tap.pcap", .rotate_time = 1h}, source->info(),
                    [](const std::string& /*news*/) {});
  Instant end;
  while (const std::optional<Chunk> chunk = source->next()) {
    recorder.write(*chunk);
    end = chunk->time;
  }
  recorder.finish(end);
  return folder / "series";
}

}  // namespace mewlink::testing
