// The records of a pcap or pcapng file, or of a network interface.
#pragma once

#include "core/io/capture_options.h"

namespace mewlink {

struct Packet {
  WallTime stamp;
  ByteView bytes;
  bool is_snapped = false;  ///< The recorder kept only its start.
};

/// A pcap file's seconds have 32 bits.
inline constexpr std::chrono::seconds latest_stamp{std::int64_t{1} << 32};

/// All are of one link type.
class Packets {
 public:
  virtual ~Packets() = default;

  virtual int link_type() const = 0;
  /// Nothing at the end. On an interface, a packet without bytes tells that time has passed.
  virtual std::optional<Packet> next() = 0;

  virtual bool is_live() const { return false; }
  /// The interfaces that are read, of a file that has several.
  virtual std::string channel() const { return {}; }

  // As for a Source.
  virtual std::string cut_reason() const = 0;
  virtual std::string skipped() const { return {}; }
  virtual std::optional<double> progress() const = 0;
};

/// Makes a time that never goes back out of stamps, which may.
class PacketClock {
 public:
  explicit PacketClock(WallTime first) : at_time_zero_(first) {}

  Instant last() const { return last_; }

  /// Gives `chunk` its time and its clock step. The recorder may have said how far its clock
  /// jumped.
  void set_time(Chunk& chunk, WallTime stamp, Duration known_step = 0ns) {
    constexpr Instant latest = time_zero + std::chrono::years(20);
    const Instant stated = time_zero + (stamp - known_step - at_time_zero_);
    // Where the clock was set back, or on from 1970, time goes on from where it was.
    const bool has_jumped = stated < last_ - 1s || stated > last_ + std::chrono::years(1);
    chunk.time = last_ = has_jumped ? last_ : std::clamp(stated, last_, latest);
    if (has_jumped || known_step != 0ns) {
      chunk.clock_step = stamp - (last_ - time_zero) - at_time_zero_;
      at_time_zero_ += chunk.clock_step;
    }
  }

 private:
  WallTime at_time_zero_;
  Instant last_;
};

/// Link type 147, the first for private use, which holds a serial line's bytes and no header.
inline constexpr int bare_bytes_link_type = 147;

bool is_serial_link(int link_type);
std::string link_type_name(int link_type);
bool is_network_interface(const std::string& name);

// `name` is the file's name in messages.
std::unique_ptr<Packets> open_pcap_packets(File file, const std::string& name);
/// A quicker way for the usual file of a serial line. For any other it returns null, and leaves
/// `file`.
std::unique_ptr<Packets> open_plain_pcap_packets(File& file, const std::string& name);
/// Without `channels`, the busiest serial line, or else the network interfaces.
std::unique_ptr<Packets> open_pcapng_packets(File file, const std::string& name,
                                             std::span<const std::string> channels);
/// Only listens. With a `port`, the kernel hands over nothing else.
std::unique_ptr<Packets> open_live_packets(const std::string& name, std::optional<int> port);

/// The MEWTOCOL and PLC-link traffic in packets that carry IP. Without a `port`, that on 9094 and
/// whatever else looks like it.
std::unique_ptr<Source> open_ip_traffic(std::unique_ptr<Packets> packets, std::optional<int> port);

}  // namespace mewlink
