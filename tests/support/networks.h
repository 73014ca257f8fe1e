#pragma once

// Networks to test with, and what the analyzer makes of them.

#include <string>

#include "analyzer/analysis.h"
#include "core/line/random.h"
#include "emulator/link/link_emulation.h"

namespace mewlink::testing {

Network network_from(const std::string& toml);

/// Units 1 to `count`, each sending the same number of words, side by side.
std::string uniform_toml(int count, int relays, int registers, double scan_ms);
inline Network uniform_network(int count, int relays, int registers, double scan_ms) {
  return network_from(uniform_toml(count, relays, registers, scan_ms));
}

/// A healthy link of `fewest` to 16 stations, in any order along the cable, with words that change.
Network random_network(Random& random, int fewest = 3);

/// A healthy bus of a master at 0 m, which is unit 15, and two to seven slaves.
Network random_polled_bus(Random& random, Protocol protocol);

/// How an emulated link departs from the manual.
struct LayoutHabits {
  int table_every = 1;
  bool has_tokens = false;
  int words_per_frame = 0;
  bool changed_words_only = false;
  int surplus = 0;  ///< Bytes in every frame.
  bool is_binary = false;
};

/// One or several of them.
LayoutHabits random_habits(Random& random);

/// A layout that is not the built-in one.
w0::Layout other_layout(const LayoutHabits& habits = {});

/// What a source gave, kept so that it can be read again in other ways.
struct Recording {
  SourceInfo info;
  ChunkLog chunks;
  Instant end;
};

Recording record(Source& source);
Recording emulate(const Network& network, Duration duration, const emulator::Options& options = {});
/// As a USB adapter delivers it: a read every `interval`, stamped when read, without error marks.
Recording through_usb(const Recording& wire, Duration interval = 16ms);
/// Each of `frames` as a chunk of its own, 20 ms after the one before.
Recording recording_of(const std::vector<std::string>& frames, SerialSettings line = {});

analyzer::Report analyze(const Recording& recording, const analyzer::Options& options = {},
                         const analyzer::FrameObserver& observer = {});

/// A frame that has outlived the analysis.
struct Seen {
  FrameKind kind{};
  std::optional<Unit> unit;
  Damage damage{};
  std::string bytes;
  Dissection dissection;
};

std::vector<Seen> decode(const Recording& recording, const analyzer::Options& options = {});

/// The codes of the errors and warnings, in order.
std::vector<std::string> problems(std::span<const Finding> findings);
/// The bytes of "01 03 0A".
std::string from_hex(std::string_view hex);

}  // namespace mewlink::testing
