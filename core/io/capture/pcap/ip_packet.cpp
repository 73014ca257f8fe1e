#include "core/io/capture/pcap/ip_packet.h"

#include <algorithm>

#include <pcap/dlt.h>

namespace mewlink {
namespace {

constexpr int tcp_protocol = 6;
constexpr int udp_protocol = 17;

constexpr unsigned ipv4_type = 0x0800;
constexpr unsigned ipv6_type = 0x86DD;

struct LinkLayer {
  int link_type;
  std::size_t size;
  std::optional<std::size_t> type_at;
};

constexpr int raw_in_files = 101;  // libpcap gives it as DLT_RAW, which differs by system.

constexpr auto link_layers = std::to_array<LinkLayer>({{DLT_EN10MB, 14, 12},
                                                       {DLT_LINUX_SLL, 16, 14},
                                                       {DLT_LINUX_SLL2, 20, 0},
                                                       {DLT_NULL, 4},
                                                       {DLT_LOOP, 4},
                                                       {DLT_RAW, 0},
                                                       {raw_in_files, 0},
                                                       {DLT_IPV4, 0},
                                                       {DLT_IPV6, 0}});

std::uint32_t big_endian(ByteView bytes, std::size_t offset, std::size_t size) {
  std::uint32_t value = 0;
  for (const Byte byte : bytes.subspan(offset, size)) {
    value = value << 8U | byte;
  }
  return value;
}

/// `addresses` are the source's and then the destination's. `size` is what the IP header claims.
std::optional<Segment> read_transport(Byte protocol, ByteView addresses, ByteView bytes,
                                      std::size_t size) {
  constexpr std::size_t udp_header = 8;
  constexpr std::size_t least_tcp_header = 20;
  Segment segment{.is_tcp = protocol == tcp_protocol, .is_partial = bytes.size() < size};
  bytes = bytes.first(std::min(size, bytes.size()));  // Short Ethernet frames are padded.
  if (bytes.size() < (segment.is_tcp ? least_tcp_header : udp_header) ||
      (!segment.is_tcp && protocol != udp_protocol)) {
    return std::nullopt;
  }
  std::ranges::copy(addresses.first(addresses.size() / 2), segment.from.address.begin());
  std::ranges::copy(addresses.last(addresses.size() / 2), segment.to.address.begin());
  segment.from.port = static_cast<std::uint16_t>(big_endian(bytes, 0, 2));
  segment.to.port = static_cast<std::uint16_t>(big_endian(bytes, 2, 2));
  std::size_t header = udp_header;
  if (segment.is_tcp) {
    header = std::clamp<std::size_t>(bytes[12] / 16 * 4, least_tcp_header, bytes.size());
    segment.opens = (bytes[13] & 0x02) != 0;
    segment.sequence = big_endian(bytes, 4, 4);
    segment.acknowledged =
        (bytes[13] & 0x10) != 0 ? std::optional(big_endian(bytes, 8, 4)) : std::nullopt;
  }
  segment.data = bytes.subspan(header);
  return segment;
}

}  // namespace

bool carries_ip(int link_type) {
  return std::ranges::count(link_layers, link_type, &LinkLayer::link_type) != 0;
}

std::optional<Segment> SegmentReader::read(ByteView packet) {
  constexpr std::size_t vlan_tag = 4;
  constexpr std::size_t ipv6_header = 40;
  const LinkLayer& layer = *std::ranges::find(link_layers, link_type_, &LinkLayer::link_type);
  if (packet.size() <= layer.size) {
    return std::nullopt;
  }
  unsigned type = layer.type_at ? big_endian(packet, *layer.type_at, 2) : ipv4_type;
  packet = packet.subspan(layer.size);
  while ((type == 0x8100 || type == 0x88A8) && packet.size() > vlan_tag) {
    type = big_endian(packet, 2, 2);
    packet = packet.subspan(vlan_tag);
  }
  if (type != ipv4_type && type != ipv6_type) {
    return std::nullopt;
  }
  if (packet[0] >> 4 == 6 && packet.size() >= ipv6_header) {
    return read_transport(packet[6], packet.subspan(8, 32), packet.subspan(ipv6_header),
                          big_endian(packet, 4, 2));
  }
  return read_ipv4(packet);
}

std::optional<Segment> SegmentReader::read_ipv4(ByteView packet) {
  constexpr std::size_t least_header = 20;
  constexpr unsigned more_fragments = 0x2000;
  const std::size_t header = std::size_t{packet[0] & 0x0FU} * 4;
  if (packet[0] >> 4 != 4 || header < least_header || packet.size() < header) {
    return std::nullopt;
  }
  // A network card that splits segments itself leaves the length at zero.
  const std::size_t total = big_endian(packet, 2, 2);
  const std::size_t size = (total >= header ? total : packet.size()) - header;
  const ByteView rest = packet.subspan(header);
  const unsigned flags = big_endian(packet, 6, 2);
  const std::size_t offset = std::size_t{flags & 0x1FFFU} * 8;
  if (offset == 0 && (flags & more_fragments) == 0) {
    return read_transport(packet[9], packet.subspan(12, 8), rest, size);
  }
  if (offset == 0) {
    fragments_.clear();
    fragmented_id_ = big_endian(packet, 4, 2);
  }
  if (offset != fragments_.size() || fragmented_id_ != big_endian(packet, 4, 2)) {
    return std::nullopt;
  }
  append(fragments_, rest.first(std::min(size, rest.size())));
  return (flags & more_fragments) != 0
             ? std::nullopt
             : read_transport(packet[9], packet.subspan(12, 8), fragments_, fragments_.size());
}

}  // namespace mewlink
