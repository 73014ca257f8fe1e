#pragma once

// Finds the TCP or UDP data in a captured packet.

#include <array>
#include <optional>

#include "core/line/bytes.h"

namespace mewlink {

struct Socket {
  std::array<Byte, 16> address{};
  std::uint16_t port = 0;
  auto operator<=>(const Socket&) const = default;
};

struct Segment {
  Socket from;
  Socket to;
  bool is_tcp = false;
  bool opens = false;  ///< SYN
  std::uint32_t sequence = 0;
  std::optional<std::uint32_t> acknowledged;
  ByteView data;
  bool is_partial = false;  ///< The capture lacks the end of the data.
};

bool carries_ip(int link_type);

class SegmentReader {
 public:
  explicit SegmentReader(int link_type) : link_type_(link_type) {}

  /// Empty for anything else, and for a fragment that is not the last of its datagram.
  std::optional<Segment> read(ByteView packet);

 private:
  std::optional<Segment> read_ipv4(ByteView packet);

  int link_type_;
  Bytes fragments_;
  unsigned fragmented_id_ = 0;
};

}  // namespace mewlink
