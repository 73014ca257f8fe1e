// MEWTOCOL and the PLC link on Ethernet, as the AFPX-COM5 carries them (FP-XH manual, chapter 8).
// Each connection becomes a stream of its own, with its TCP data back in order.

#include <algorithm>
#include <map>
#include <utility>

#include "core/io/capture/pcap/ip_packet.h"
#include "core/io/capture/pcap/packets.h"
#include "core/io/clock.h"
#include "core/link/frame_sizes.h"
#include "core/protocols/mewtocol/dat.h"
#include "core/text/strings.h"

namespace mewlink {
namespace {

constexpr int usual_port = 9094;
constexpr std::size_t most_early_segments = 256;
constexpr std::size_t most_flows = 4096;

bool looks_like_mewtocol(ByteView data) {
  const bool is_com = data.size() > 3 && (data[0] == '%' || data[0] == '<') &&
                      all_hex(data.subspan(1, 2)) &&
                      (data[3] == '#' || data[3] == '$' || data[3] == '!');
  return is_com || (!data.empty() && mewtocol::dat::packet_size(data) == data.size());
}

bool looks_like_link(const Segment& segment) {
  return !segment.is_tcp && w0::is_frame_size(segment.data.size()) &&
         !looks_like_mewtocol(segment.data) &&
         static_cast<std::size_t>(std::ranges::count_if(segment.data, is_hex_digit)) + 5 >=
             segment.data.size();
}

/// One direction of a connection.
struct Half {
  std::optional<std::uint32_t> next;
  std::map<std::uint32_t, Bytes> early;
};

struct Flow {
  Stream stream{};
  Socket server;
  bool is_wanted = false;
  std::array<Half, 2> halves;
};

bool is_after(std::uint32_t sequence, std::uint32_t other) {
  return static_cast<std::int32_t>(sequence - other) > 0;
}

class IpTraffic final : public Source {
 public:
  IpTraffic(std::unique_ptr<Packets> packets, std::optional<int> port)
      : packets_(std::move(packets)),
        reader_(packets_->link_type()),
        port_(port),
        first_(packets_->is_live() ? Packet{wall_time()} : packets_->next()),
        clock_(first_ ? first_->stamp : WallTime()) {
    info_.channel = packets_->channel();
    info_.start = first_ ? std::optional(first_->stamp) : std::nullopt;
  }

  const SourceInfo& info() const override { return info_; }
  std::string cut_reason() const override { return packets_->cut_reason(); }
  std::optional<double> progress() const override { return packets_->progress(); }

  std::string skipped() const override {
    const char* nothing =
        " No packet holds MEWTOCOL or a PLC link. If they are on another port than 9094, give "
        "--port.";
    return std::string(trim(packets_->skipped() + (has_traffic_ ? "" : nothing)));
  }

  std::optional<Chunk> next() override {
    if (next_chunk_ == chunks_.size()) {
      chunks_.clear();
      next_chunk_ = 0;
    }
    while (chunks_.empty()) {
      const std::optional<Packet> packet =
          first_ ? std::exchange(first_, std::nullopt) : packets_->next();
      if (!packet) {
        for (auto& [ends, flow] : flows_) {
          skip_gaps(flow, Direction::sent);
          skip_gaps(flow, Direction::received);
        }
        return chunks_.empty() ? std::nullopt : std::optional(chunks_[next_chunk_++]);
      }
      follow_clock(packet->stamp);
      was_snapped_ = was_snapped_ || packet->is_snapped;
      if (const std::optional<Segment> segment = reader_.read(packet->bytes)) {
        take(*segment);
      }
      if (packets_->is_live() && chunks_.empty()) {
        return Chunk{now_};
      }
    }
    return chunks_[next_chunk_++];
  }

 private:
  void follow_clock(WallTime stamp) {
    const ClockWatch::Jump jump = packets_->is_live() ? watch_.take_jump() : ClockWatch::Jump{};
    Chunk tick{.mark = jump.has_slept ? ErrorMark::data_lost : ErrorMark::none};
    // The packet may have been stamped before the jump.
    clock_.set_time(tick, jump.step != 0ns ? wall_time() : stamp, jump.step);
    now_ = tick.time;
    if (tick.clock_step != 0ns) {
      chunks_.add(tick);
    }
  }

  ErrorMark loss() const { return was_snapped_ ? ErrorMark::snapped : ErrorMark::data_lost; }

  Flow& flow_of(const Segment& segment, bool is_on_port) {
    const std::pair<Socket, Socket> ends = std::minmax(segment.from, segment.to);
    if (!flows_.contains(ends) && flows_.size() == most_flows) {
      std::erase_if(flows_, [](const auto& flow) { return !flow.second.is_wanted; });
      flows_.erase(flows_.begin(), flows_.size() > most_flows / 2
                                       ? std::next(flows_.begin(), most_flows / 2)
                                       : flows_.begin());
    }
    Flow& flow = flows_[ends];
    if (!flow.is_wanted && (is_on_port || (!port_ && looks_like_mewtocol(segment.data)))) {
      const bool from_server = is_on_port ? segment.to.port != port_.value_or(usual_port)
                                          : segment.data[3] == '$' || segment.data[3] == '!';
      last_stream_ = static_cast<std::uint16_t>(last_stream_ % 0xFFFF + 1);
      flow = {Stream{last_stream_}, from_server ? segment.from : segment.to, true};
    }
    return flow;
  }

  void take(const Segment& segment) {
    const int port = port_.value_or(usual_port);
    const bool is_on_port = segment.from.port == port || segment.to.port == port;
    const bool is_link = (is_on_port || !port_) && looks_like_link(segment);
    if (is_link) {
      add({.time = now_, .bytes = segment.data});  // All stations broadcast onto one line.
      return;
    }
    Flow& flow = flow_of(segment, is_on_port);
    if (!flow.is_wanted) {
      return;
    }
    const Direction direction = segment.to == flow.server ? Direction::sent : Direction::received;
    if (segment.is_tcp) {
      take_tcp(segment, flow, direction);
    } else {
      add({now_, segment.data, ErrorMark::none, direction, flow.stream});
    }
    if (segment.is_partial && !segment.is_tcp) {
      add({now_, {}, loss(), direction, flow.stream});
    }
  }

  void take_tcp(const Segment& segment, Flow& flow, Direction direction) {
    const Direction back = direction == Direction::sent ? Direction::received : Direction::sent;
    Half& half = flow.halves[static_cast<int>(direction)];
    Half& other = flow.halves[static_cast<int>(back)];
    if (segment.opens) {
      half = {segment.sequence + 1};
      return;
    }
    if (segment.data.empty()) {
      return;
    }
    // What the other side has acknowledged will not be sent again: the capture missed it.
    if (other.next && segment.acknowledged && is_after(*segment.acknowledged, *other.next + 1)) {
      if (other.early.empty()) {
        other.early[*segment.acknowledged] = {};
      }
      skip_gaps(flow, back);
    }
    half.next = half.next.value_or(segment.sequence);
    Bytes& kept = half.early[segment.sequence];
    if (segment.data.size() > kept.size()) {
      kept.assign(segment.data.begin(), segment.data.end());
    }
    hand_on(flow, direction);
    if (half.early.size() > most_early_segments) {
      skip_gaps(flow, direction);
    }
  }

  /// Hands on what follows without a gap, leaving out what was sent twice.
  void hand_on(Flow& flow, Direction direction) {
    Half& half = flow.halves[static_cast<int>(direction)];
    for (;;) {
      const auto due = std::ranges::find_if(
          half.early, [&half](const auto& one) { return !is_after(one.first, *half.next); });
      if (due == half.early.end()) {
        return;
      }
      const ByteView fresh =
          ByteView(due->second)
              .subspan(std::min<std::size_t>(*half.next - due->first, due->second.size()));
      add({now_, fresh, ErrorMark::none, direction, flow.stream});
      *half.next += static_cast<std::uint32_t>(fresh.size());
      half.early.erase(due);
    }
  }

  void skip_gaps(Flow& flow, Direction direction) {
    Half& half = flow.halves[static_cast<int>(direction)];
    while (!half.early.empty()) {
      half.next = std::ranges::min_element(half.early, {}, [&half](const auto& one) {
                    return one.first - *half.next;
                  })->first;
      add({now_, {}, loss(), direction, flow.stream});
      hand_on(flow, direction);
    }
  }

  void add(const Chunk& chunk) {
    if (!chunk.bytes.empty() || chunk.mark != ErrorMark::none) {
      chunks_.add(chunk);
      has_traffic_ = true;
    }
  }

  std::unique_ptr<Packets> packets_;
  SegmentReader reader_;
  std::optional<int> port_;
  std::optional<Packet> first_;
  PacketClock clock_;
  ClockWatch watch_;
  SourceInfo info_{.origin = "Ethernet", .timestamps = Timestamps::record, .byte_time = 0ns};
  std::map<std::pair<Socket, Socket>, Flow> flows_;
  std::uint16_t last_stream_ = 0;
  Instant now_;
  ChunkLog chunks_;
  std::size_t next_chunk_ = 0;
  bool has_traffic_ = false;
  bool was_snapped_ = false;
};

}  // namespace

std::unique_ptr<Source> open_ip_traffic(std::unique_ptr<Packets> packets, std::optional<int> port) {
  return std::make_unique<IpTraffic>(std::move(packets), port);
}

}  // namespace mewlink
