// pcapng files (IETF draft-ietf-opsawg-pcapng). libpcap does not tell which interface a packet is
// from, and stops at one of a second link type, so the blocks are read here.

#include <algorithm>
#include <cmath>

#include "core/io/capture/pcap/ip_packet.h"
#include "core/io/capture/pcap/packets.h"
#include "core/text/error.h"
#include "core/text/strings.h"
#include "core/text/utf8.h"

namespace mewlink {
namespace {

enum class BlockType : std::uint32_t {
  section = 0x0A0D0D0A,
  interface = 1,
  old_packet = 2,
  simple_packet = 3,
  packet = 6,
};

enum class Option { name = 2, resolution = 9, offset = 14 };

constexpr std::size_t block_overhead = 12;  // Its type, and its length at both ends.
constexpr std::size_t largest_block = std::size_t{16} << 20;
constexpr std::size_t most_interfaces = 1024;

struct Interface {
  std::size_t number = 0;  ///< Within its section.
  int link_type = 0;
  std::string name;
  Byte resolution = 6;  ///< A tick is 10 to the minus this, or with the top bit set, 2.
  std::chrono::seconds offset{};

  bool is_same_as(const Interface& other) const {
    return number == other.number && link_type == other.link_type && name == other.name;
  }

  WallTime time_of(std::uint64_t ticks) const {
    const long double per_second = std::pow(resolution < 0x80 ? 10.0L : 2.0L, resolution & 0x7F);
    const std::chrono::duration<long double> time(static_cast<long double>(ticks) / per_second);
    return WallTime(std::chrono::round<Duration>(
        std::clamp<std::chrono::duration<long double>>(time + offset, 0s, latest_stamp)));
  }
};

/// Walks through the blocks of a file.
class PcapngBlocks {
 public:
  explicit PcapngBlocks(std::FILE& file) : file_(file) { std::rewind(&file); }

  /// Nothing at the end, or at damage.
  std::optional<Packet> next_packet() {
    while (const std::optional<BlockType> type = read_block()) {
      if (type == BlockType::section) {
        interfaces_.clear();
      } else if (type == BlockType::interface) {
        read_interface();
      } else if (type == BlockType::packet || type == BlockType::old_packet ||
                 type == BlockType::simple_packet) {
        return read_packet(*type);
      }
    }
    return std::nullopt;
  }

  /// Of the last packet.
  const Interface& interface() const { return interfaces_[interface_]; }
  /// Those of the present section.
  std::span<const Interface> interfaces() const { return interfaces_; }
  std::string_view damage() const { return damage_; }

 private:
  /// Zero beyond the block's end.
  std::uint64_t number(std::size_t at, std::size_t size) const {
    std::uint64_t value = 0;
    for (std::size_t i = 0; i < size && at + size <= block_.size(); ++i) {
      value = value << 8U | block_[is_big_endian_ ? at + i : at + size - 1 - i];
    }
    return value;
  }

  std::nullopt_t give_up(std::string_view damage) {
    damage_ = damage;
    return std::nullopt;
  }

  std::optional<BlockType> read_block() {
    block_.resize(block_overhead);
    const std::size_t got =
        damage_.empty() ? std::fread(block_.data(), 1, block_overhead, &file_) : 0;
    if (got < block_overhead) {
      return got == 0 ? std::nullopt : give_up("it ends within a block");
    }
    const auto type = static_cast<BlockType>(number(0, 4));
    is_big_endian_ = type == BlockType::section ? block_[8] == 0x1A : is_big_endian_;
    const std::size_t size = number(4, 4);
    if (size < block_overhead || size > largest_block || size % 4 != 0) {
      return give_up("a block has an impossible length");
    }
    block_.resize(size);
    const std::span<Byte> rest = std::span(block_).subspan(block_overhead);
    if (std::fread(rest.data(), 1, rest.size(), &file_) != rest.size()) {
      return give_up("it ends within a block");
    }
    return number(size - 4, 4) == size ? std::optional(type)
                                       : give_up("a block's two lengths differ");
  }

  void read_interface() {
    constexpr std::size_t first_option = 16;
    Interface interface {
      interfaces_.size(), static_cast<int>(number(8, 2))
    };
    for (std::size_t at = first_option, size = 0; at + 8 <= block_.size();
         at += 4 + (size + 3) / 4 * 4) {
      size = std::min<std::size_t>(number(at + 2, 2), block_.size() - at - 8);
      const auto option = static_cast<Option>(number(at, 2));
      if (option == Option::name) {
        const std::string_view name = as_text(ByteView(block_).subspan(at + 4, size));
        interface.name = printable(name.substr(0, name.find('\0')));
      } else if (option == Option::resolution) {
        interface.resolution = block_[at + 4];
      } else if (option == Option::offset) {
        interface.offset = std::chrono::seconds(static_cast<std::int64_t>(number(at + 4, 8)));
      }
    }
    if (interfaces_.size() < most_interfaces) {
      interfaces_.push_back(std::move(interface));
    }
  }

  /// A simple packet has no stamp, and is from the first interface.
  std::optional<Packet> read_packet(BlockType type) {
    const bool is_simple = type == BlockType::simple_packet;
    const std::size_t data = is_simple ? 12 : 28;
    interface_ = is_simple ? 0 : number(8, type == BlockType::packet ? 4 : 2);
    if (interface_ >= interfaces_.size() || block_.size() < data + 4) {
      return give_up("a packet is from no known interface");
    }
    const std::size_t room = block_.size() - data - 4;
    const std::size_t sent = number(data - 4, 4);
    const std::size_t kept = is_simple ? std::min(sent, room) : number(20, 4);
    if (kept > room) {
      return give_up("a packet is longer than its block");
    }
    stamp_ = is_simple ? stamp_ : interface().time_of(number(12, 4) << 32U | number(16, 4));
    return Packet{stamp_, ByteView(block_).subspan(data, kept), kept < sent};
  }

  std::FILE& file_;
  Bytes block_;
  bool is_big_endian_ = false;
  std::vector<Interface> interfaces_;
  std::size_t interface_ = 0;
  WallTime stamp_;
  std::string_view damage_;
};

struct Usage {
  Interface interface;
  std::int64_t packets = 0;
  std::int64_t bytes = 0;

  std::string label() const {
    return fmt::format("{} ({}{}{}, {})", interface.number, interface.name,
                       interface.name.empty() ? "" : ", ", link_type_name(interface.link_type),
                       counted(packets, "packet"));
  }
};

std::string labels_of(std::span<const Usage> usages) {
  std::vector<std::string> labels;
  std::ranges::transform(usages, std::back_inserter(labels), &Usage::label);
  return listed(labels);
}

std::vector<Usage> survey(std::FILE& file, const std::string& name) {
  std::vector<Usage> usages;
  const auto usage_of = [&](const Interface& interface) -> Usage& {
    const auto found = std::ranges::find_if(
        usages, [&interface](const Usage& one) { return one.interface.is_same_as(interface); });
    if (found == usages.end() && usages.size() == most_interfaces) {
      fail("{} has over {} interfaces.", name, most_interfaces);
    }
    return found != usages.end() ? *found : usages.emplace_back(Usage{interface});
  };
  PcapngBlocks blocks(file);
  while (const std::optional<Packet> packet = blocks.next_packet()) {
    Usage& usage = usage_of(blocks.interface());
    ++usage.packets;
    usage.bytes += std::ssize(packet->bytes);
  }
  std::ranges::for_each(blocks.interfaces(), usage_of);
  if (usages.empty()) {
    fail("cannot read {}: {}.", name,
         blocks.damage().empty() ? "it has no interface" : blocks.damage());
  }
  return usages;
}

/// Moves the interfaces to be read to the front, and returns how many they are.
std::size_t choose(std::vector<Usage>& usages, std::span<const std::string> channels,
                   const std::string& name) {
  const auto is_named = [](const Usage& one, const std::string& channel) {
    return channel == std::to_string(one.interface.number) ||
           lower_case(channel) == lower_case(one.interface.name);
  };
  for (const std::string& channel : channels) {
    if (std::ranges::none_of(usages, [&](const Usage& one) { return is_named(one, channel); })) {
      fail("{} has no interface '{}'. It has {}.", name, channel, labels_of(usages));
    }
  }
  const Interface best =
      std::ranges::max(usages, {}, [](const Usage& one) {
        return std::tuple(one.packets > 0, is_serial_link(one.interface.link_type),
                          carries_ip(one.interface.link_type), one.bytes);
      }).interface;
  const auto others = std::ranges::stable_partition(usages, [&](const Usage& one) {
    if (!channels.empty()) {
      return std::ranges::any_of(
          channels, [&](const std::string& channel) { return is_named(one, channel); });
    }
    return is_serial_link(best.link_type) ? one.interface.is_same_as(best)
                                          : one.interface.link_type == best.link_type;
  });
  return usages.size() - others.size();
}

class PcapngPackets final : public Packets {
 public:
  PcapngPackets(File file, std::string name, std::span<const std::string> channels)
      : file_(seekable(std::move(file))),
        name_(std::move(name)),
        chosen_(survey(*file_, name_)),
        blocks_(*file_) {
    const std::size_t count = choose(chosen_, channels, name_);
    std::vector<Usage> others(chosen_.begin() + static_cast<std::ptrdiff_t>(count), chosen_.end());
    chosen_.resize(count);
    std::erase_if(others, [](const Usage& one) { return one.packets == 0; });
    std::vector<std::string> numbers;
    for (const Usage& usage : chosen_) {
      if (usage.interface.link_type != link_type()) {
        fail("interfaces {} are of different kinds, and cannot be merged.", labels_of(chosen_));
      }
      numbers.push_back(std::to_string(usage.interface.number));
    }
    channel_ = others.empty() ? "" : join(numbers, ",");
    if (!others.empty() && channels.empty()) {
      skipped_ =
          fmt::format("{} has several interfaces. Read: {}. Left out: {}. Choose with --channel.",
                      name_, labels_of(chosen_), labels_of(others));
    }
  }

  int link_type() const override { return chosen_.front().interface.link_type; }
  std::string channel() const override { return channel_; }
  std::string skipped() const override { return skipped_; }
  std::optional<double> progress() const override { return progress_in(file_.get()); }

  std::string cut_reason() const override {
    return blocks_.damage().empty() ? ""
                                    : fmt::format("{} is cut off or damaged after record {} ({}).",
                                                  name_, records_, blocks_.damage());
  }

  std::optional<Packet> next() override {
    while (const std::optional<Packet> packet = blocks_.next_packet()) {
      ++records_;
      if (std::ranges::any_of(chosen_, [this](const Usage& one) {
            return one.interface.is_same_as(blocks_.interface());
          })) {
        return packet;
      }
    }
    return std::nullopt;
  }

 private:
  File file_;
  std::string name_;
  std::vector<Usage> chosen_;
  PcapngBlocks blocks_;
  std::int64_t records_ = 0;
  std::string channel_;
  std::string skipped_;
};

}  // namespace

std::unique_ptr<Packets> open_pcapng_packets(File file, const std::string& name,
                                             std::span<const std::string> channels) {
  return std::make_unique<PcapngPackets>(std::move(file), name, channels);
}

}  // namespace mewlink
