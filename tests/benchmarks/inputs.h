#pragma once

// The files that the benchmarks read. Each is written as a stream, since a program that a benchmark
// starts is charged with the benchmark's own memory.

#include "tests/support/networks.h"
#include "tests/support/programs.h"

namespace mewlink::testing {

/// Sixteen stations, of which each sends 12 words.
std::string busy_link(double scan_ms = 5);

/// The command that writes a.pcap. A PLC link gets a layout that the analyzer does not know.
Words emulate_into(const Folder& folder, const std::string& toml, Duration duration);

/// Ten slaves, each read for ten registers in turn. Returns the capture's path, as do the others.
std::string million_modbus_frames(const Folder& folder);

/// As an FTDI adapter delivers `capture`: in reads of 62 bytes, or of what came within 16 ms.
std::string as_usb_reads(const Folder& folder, const std::string& capture);

/// A link's voltage at 10 million samples a second, with rounded edges and noise.
std::string scope_table(const Folder& folder, std::int64_t points);

/// `capture` as a tap leaves it that starts a new file every hour. Returns their folder.
std::string as_rotated_files(const Folder& folder, const std::string& capture);

}  // namespace mewlink::testing
