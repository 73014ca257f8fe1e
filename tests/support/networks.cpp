#include "tests/support/networks.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/network/cycle_time.h"
#include "core/network/file/network_file.h"
#include "core/protocols/digits.h"
#include "emulator/make_emulation.h"

namespace mewlink::testing {

Network network_from(const std::string& toml) {
  return parse_network(toml, "test.toml");
}

std::string uniform_toml(int count, int relays, int registers, double scan_ms) {
  std::string toml;
  for (int i = 0; i < count; ++i) {
    toml += fmt::format(
        "[[station]]\nunit = {}\nscan_ms = {}\nrelay_start = {}\nrelay_size = {}\n"
        "register_start = {}\nregister_size = {}\n",
        i + 1, scan_ms, i * relays, relays, i * registers, registers);
  }
  return toml;
}

Network random_network(Random& random, int fewest) {
  const int count = random.between(fewest, random.chance(0.3) ? most_link_units : 8);
  const bool all_alike = random.chance(0.25);
  Network network{.given_baud = random.chance(0.25) ? fast_link_baud : standard_link_baud,
                  .given_max_unit = count};
  std::vector<double> positions;
  PerArea<int> next;
  for (int unit = 1; unit <= count; ++unit) {
    Station station{.unit = Unit{unit}, .given_scan = random.between(1ms, 10ms)};
    for (const Area area : both_areas) {
      const int most = std::min(area_facts[area].block_words / count, 24);
      station.send[area] = {next[area], all_alike ? most / 2 : random.between(1, most)};
      next[area] = station.send[area].end();
      network.writes.push_back(
          {.unit = station.unit,
           .address = {area, station.send[area].start},
           .pattern = area == Area::relays ? WritePattern::constant : WritePattern::counter,
           .value = static_cast<Word>(random.next())});
    }
    network.stations.push_back(station);
    positions.insert(positions.begin() + random.between(0, unit - 1), 20.0 * (unit - 1));
  }
  for (std::size_t i = 0; i < positions.size(); ++i) {
    network.stations[i].position_m = positions[i];
    network.stations[i].terminator = positions[i] == 0 || positions[i] == 20.0 * (count - 1);
  }
  network.tap_position_m = 0;
  network.add_wait = random.chance(0.5) ? 400ms : safe_add_wait(network);
  return network;
}

Network random_polled_bus(Random& random, Protocol protocol) {
  constexpr std::array bauds = {9600, 19200, 38400, 115200};
  const int count = random.between(2, 7);
  const bool is_panasonic = protocol == Protocol::modbus || protocol == Protocol::mewtocol;
  std::string toml = fmt::format("protocol = '{}'\nbaud = {}\ntimeout_ms = {}\n{}",
                                 row_of(protocols, protocol).name,
                                 bauds[random.next() % bauds.size()], random.between(200, 400),
                                 protocol == Protocol::fxlink ? "message_wait_ms = 10\n" : "");
  if (protocol == Protocol::modbus) {
    toml += fmt::format("format = '{}'\n", std::array{"8N1", "8E1", "8O1"}[random.next() % 3]);
  }
  toml += fmt::format("[[station]]\nunit = 15\nmaster = true\nposition_m = 0\nscan_ms = {}\n",
                      random.between(2, 12));
  for (int unit = 1; unit <= count; ++unit) {
    toml += fmt::format("[[station]]\nunit = {}\nscan_ms = {}\nposition_m = {}\n", unit,
                        random.between(2, 15), 20 * unit);
    const char* area = is_panasonic ? "DT" : "D";
    toml += fmt::format("[[poll]]\nunit = {}\nread = '{}{}'\ncount = {}\n", unit, area, 10 * unit,
                        random.between(1, 12));
    if (random.chance(0.3)) {
      toml += fmt::format("[[poll]]\nunit = {}\nwrite = '{}200'\ncount = {}\nvalue = {}\n", unit,
                          area, random.between(1, 4), random.between(0, 9999));
    }
    toml += fmt::format("[[event]]\nunit = {}\nwrite = '{}{}'\npattern = 'counter'\nvalue = {}\n",
                        unit, area, 10 * unit, random.between(0, 9999));
  }
  return network_from(toml);
}

LayoutHabits random_habits(Random& random) {
  const int sure = random.between(0, 5);
  const auto has = [&](int habit) { return random.chance(0.2) || habit == sure; };
  return {has(0) ? random.between(2, 20) : 1, has(1), has(2) ? random.between(6, 24) : 0, has(3),
          has(4) ? random.between(1, 3) : 0,  has(5)};
}

w0::Layout other_layout(const LayoutHabits& habits) {
  const std::string pad(habits.surplus, '0');
  std::string toml = fmt::format(
      "name = 'other'\nword_order = 'high-byte-first'\nfirst_unit = 0\ntable_every = "
      "{}\nchanged_words_only = {}\n",
      habits.table_every, habits.changed_words_only);
  if (habits.words_per_frame > 0) {
    toml += fmt::format("words_per_frame = {}\n", habits.words_per_frame);
  }
  toml += habits.is_binary ? R"(
      check = "crc16-kermit"
      check_form = "binary"
      form = "binary"
      [frames]
      data = "{0x7E}[{0xD0}{unit:1}{counter:1}{0x40}{0x80}PAD{registers}{relays}]{check}"
      link-table = "{0x7E}[{0xA0}{unit:1}PAD{units}]{check}"
      addition = "{0x7E}[{0xA1}{unit:1}{target:1}PAD]{check}"
      stop = "{0x7E}[{0xA2}PAD]{check}")"
                           : R"(
      check = "xor"
      unit_digits = "hex"
      [frames]
      data = "{STX}[{any=00}W{unit:2}{counter:2}{any=4080C100PAD}{registers}{relays}{any=0000}]{check}{ETX}"
      link-table = "{STX}[{any=00}L{unit:2}{any=0000PAD}{units}]{check}{ETX}"
      addition = "{STX}[{any=00}J{target:2}0PAD]{check}{ETX}"
      stop = "{STX}[{any=00PAD}Q]{check}{ETX}")";
  if (habits.has_tokens) {
    toml += habits.is_binary
                ? "\n[[extra]]\npattern = '{0x7E}[{0xB0}{unit:1}{target:1}]{check}'"
                : "\n[[extra]]\npattern = '{STX}[{any=00}K{unit:2}{target:2}]{check}{ETX}'";
  }
  for (std::size_t at = 0; (at = toml.find("PAD")) != std::string::npos;) {
    toml.replace(at, 3, pad);
  }
  return w0::parse_layout(toml, "other.toml");
}

Recording record(Source& source) {
  Recording recording{source.info()};
  while (const std::optional<Chunk> chunk = source.next()) {
    recording.chunks.add(*chunk);
    recording.end = chunk->time;
  }
  return recording;
}

Recording emulate(const Network& network, Duration duration, const emulator::Options& options) {
  const auto emulation = emulator::make_emulation(network, options);
  emulation->run_until(time_zero + duration);
  Recording recording = record(*emulation);
  recording.end = time_zero + duration;
  return recording;
}

Recording through_usb(const Recording& wire, Duration interval) {
  Recording usb{.info = {.origin = "pcap", .line = wire.info.line}, .end = wire.end};
  Bytes held;
  Instant read_at = time_zero + interval;
  const auto read = [&] {
    if (!held.empty()) {
      usb.chunks.add({read_at, held});
    }
    held.clear();
    read_at += interval;
  };
  for (std::size_t i = 0; i < wire.chunks.size(); ++i) {
    const Chunk chunk = wire.chunks[i];
    for (std::size_t at = 0; at < chunk.bytes.size(); ++at) {
      while (chunk.time + wire.info.send_time(at + 1) > read_at) {
        read();
      }
      held.push_back(chunk.bytes[at]);
    }
  }
  read();
  return usb;
}

Recording recording_of(const std::vector<std::string>& frames, SerialSettings line) {
  Recording recording{{.line = line, .timestamps = Timestamps::wire}};
  for (const std::string& frame : frames) {
    recording.chunks.add({recording.end, as_bytes(frame)});
    recording.end += line.send_time(frame.size()) + 20ms;
  }
  return recording;
}

analyzer::Report analyze(const Recording& recording, const analyzer::Options& options,
                         const analyzer::FrameObserver& observer) {
  analyzer::Analysis analysis(recording.info, options, analyzer::Pace::file, observer);
  for (std::size_t i = 0; i < recording.chunks.size(); ++i) {
    analysis.feed(recording.chunks[i]);
  }
  analysis.feed({.time = recording.end});
  analysis.finish();
  return analysis.report();
}

std::vector<Seen> decode(const Recording& recording, const analyzer::Options& options) {
  std::vector<Seen> frames;
  analyze(recording, options, [&](const Frame& frame, const std::shared_ptr<const Syntax>& syntax) {
    frames.push_back({frame.kind, frame.unit, frame.damage, std::string(as_text(frame.bytes)),
                      describe(*syntax, frame)});
  });
  return frames;
}

std::vector<std::string> problems(std::span<const Finding> findings) {
  std::vector<std::string> names;
  for (const Finding& finding : findings) {
    if (finding.severity() != Severity::info) {
      names.emplace_back(finding.name());
    }
  }
  return names;
}

std::string from_hex(std::string_view hex) {
  std::string bytes;
  while (!(hex = trim(hex)).empty()) {
    bytes += static_cast<char>(*read_digits(as_bytes(hex.substr(0, 2))));
    hex.remove_prefix(2);
  }
  return bytes;
}

}  // namespace mewlink::testing
