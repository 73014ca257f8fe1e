// Serial lines in pcap files: link type 250, which has a header, and 147, which has bare bytes.

#include "core/io/capture/pcap/pcap_reader.h"

#include <utility>

#include "core/io/capture/pcap/ip_packet.h"
#include "core/io/capture/pcap/packets.h"
#include "core/io/capture/pcap/rtac_record.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

class PcapReader final : public Source {
 public:
  PcapReader(std::unique_ptr<Packets> packets, std::string name, const CaptureOptions& options)
      : packets_(std::move(packets)),
        name_(std::move(name)),
        has_headers_(packets_->link_type() == rtac::link_type) {
    if (const std::optional<Packet> packet = packets_->next()) {
      clock_ = PacketClock(packet->stamp);
      const std::optional<rtac::Status> status = status_in(*packet);
      info_ = status ? status->info : info_;
      info_.start = packet->stamp;
      read(*packet, first_.emplace());
    }
    info_.channel = packets_->channel();
    info_.sees_errors = has_headers_ ? info_.sees_errors : false;
    info_.line = with_hints(info_.line, options.line);
    info_.knows_baud = info_.knows_baud || options.line.baud;
    info_.knows_format = info_.knows_format || options.line.format;
  }

  const SourceInfo& info() const override { return info_; }
  std::string cut_reason() const override { return packets_->cut_reason(); }
  std::string skipped() const override { return packets_->skipped(); }
  std::optional<double> progress() const override { return packets_->progress(); }

  std::optional<Chunk> next() override {
    std::optional<Chunk> chunk;  // Built in place, since a copy for every record shows.
    if (first_) {
      chunk.swap(first_);
    } else if (snapped_at_) {
      chunk = {.time = *std::exchange(snapped_at_, std::nullopt), .mark = ErrorMark::snapped};
    } else if (const std::optional<Packet> packet = packets_->next()) {
      read(*packet, chunk.emplace());
    }
    return chunk;
  }

 private:
  static rtac::Event event_in(const Packet& packet) {
    return static_cast<rtac::Event>(packet.bytes[rtac::event_offset]);
  }

  bool is_status(const Packet& packet) const {
    return has_headers_ && packet.bytes.size() >= rtac::header_size &&
           event_in(packet) == rtac::Event::status;
  }

  std::optional<rtac::Status> status_in(const Packet& packet) const {
    return is_status(packet) ? rtac::parse_status(as_text(packet.bytes.subspan(rtac::header_size)),
                                                  packet.is_snapped, name_)
                             : std::nullopt;
  }

  /// False if the status record is another program's.
  [[gnu::cold]] bool read_status(const Packet& packet, Chunk& chunk) {
    const std::optional<rtac::Status> status = status_in(packet);
    if (!status) {
      return false;
    }
    is_ours_ = true;
    // Another program may have merged the files of a series.
    const std::optional<SeriesPart>& part = status->info.part;
    const bool skips = part && part_ && !part->follows(*part_);
    const Instant before = clock_.last();
    clock_.set_time(chunk, packet.stamp, status->news.clock_step);
    chunk.time = skips ? before : chunk.time;
    chunk.mark = skips || status->news.is_hole ? ErrorMark::hole : ErrorMark::none;
    part_ = part ? part : part_;
    return true;
  }

  void read(const Packet& packet, Chunk& chunk) {
    if (is_status(packet) && read_status(packet, chunk)) {
      return;
    }
    clock_.set_time(chunk, packet.stamp);
    if (packet.is_snapped) {
      snapped_at_ = chunk.time;
    }
    if (!has_headers_) {
      chunk.bytes = packet.bytes;
    } else if (packet.bytes.size() >= rtac::header_size) {
      read_header(packet, chunk);
    } else if (!packet.is_snapped) {
      chunk.mark = ErrorMark::data_lost;
    }
  }

  /// The header's own time is not used, since other programs may leave it at zero.
  void read_header(const Packet& packet, Chunk& chunk) const {
    if (is_ours_) {
      chunk.stream = Stream{static_cast<std::uint16_t>(packet.bytes[rtac::stream_offset] << 8 |
                                                       packet.bytes[rtac::stream_offset + 1])};
      chunk.is_late = (packet.bytes[rtac::lines_offset] & rtac::late_bit) != 0;
    }
    const rtac::Event event = event_in(packet);
    chunk.bytes = packet.bytes.subspan(rtac::header_size);
    chunk.mark = event == rtac::Event::received ? ErrorMark::none : rtac::mark_of(event);
    const bool sent = event == rtac::Event::sent || event == rtac::Event::sent_end;
    chunk.direction = sent ? Direction::sent : Direction::received;
  }

  std::unique_ptr<Packets> packets_;
  std::string name_;
  bool has_headers_;
  SourceInfo info_{.origin = "pcap"};
  PacketClock clock_{WallTime()};
  bool is_ours_ = false;
  std::optional<SeriesPart> part_;
  std::optional<Chunk> first_;
  std::optional<Instant> snapped_at_;
};

}  // namespace

std::unique_ptr<Source> open_pcap(File file, const std::string& name,
                                  const CaptureOptions& options) {
  std::unique_ptr<Packets> packets =
      peek(*file, pcapng_magic.size()) == pcapng_magic
          ? open_pcapng_packets(std::move(file), name, options.channels)
          : open_pcap_packets(std::move(file), name);
  const int link_type = packets->link_type();
  if (is_serial_link(link_type)) {
    return std::make_unique<PcapReader>(std::move(packets), name, options);
  }
  if (!carries_ip(link_type)) {
    fail(
        "{} has link type {} ({}). mewlink reads serial lines (250 and 147), Ethernet, loopback "
        "and Linux cooked captures.",
        name, link_type, link_type_name(link_type));
  }
  return open_ip_traffic(std::move(packets), options.port);
}

}  // namespace mewlink
