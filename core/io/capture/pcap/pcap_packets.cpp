// Classic pcap files and network interfaces, through libpcap.

#include <algorithm>

#include <pcap/pcap.h>

#include "core/io/capture/pcap/native_pcap.h"
#include "core/io/capture/pcap/packets.h"
#include "core/io/capture/pcap/rtac_record.h"
#include "core/io/clock.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

class PcapPackets final : public Packets {
 public:
  PcapPackets(File file, std::string name)
      : name_(std::move(name)),
        file_buffer_(buffer_size),
        pcap_(native::open_pcap_file(std::move(file), name_, file_buffer_), pcap_close) {}
  PcapPackets(std::string device, std::optional<int> port)
      : name_(std::move(device)),
        pcap_(native::open_interface(name_, port), pcap_close),
        is_live_(true) {}

  int link_type() const override { return pcap_datalink(pcap_.get()); }
  std::optional<Packet> next() override;
  bool is_live() const override { return is_live_; }
  std::string cut_reason() const override { return cut_reason_; }

  std::optional<double> progress() const override {
    std::FILE* file = pcap_file(pcap_.get());
    return file != nullptr ? progress_in(file) : std::nullopt;
  }

 private:
  static constexpr std::size_t buffer_size = std::size_t{1} << 16;

  std::string name_;
  std::vector<char> file_buffer_;  // It must outlive the file.
  std::unique_ptr<pcap, void (*)(pcap*)> pcap_;
  bool is_live_ = false;
  std::int64_t records_ = 0;
  std::string cut_reason_;
};

std::optional<Packet> PcapPackets::next() {
  pcap_pkthdr* header = nullptr;
  const Byte* data = nullptr;
  const int result =
      cut_reason_.empty() ? pcap_next_ex(pcap_.get(), &header, &data) : PCAP_ERROR_BREAK;
  std::optional<Packet> packet;  // Filled in place, since a copy for every record shows.
  if (result == 1) {
    ++records_;
    // libpcap takes a file's seconds as signed, which would end in 2038.
    const std::chrono::seconds seconds(static_cast<std::uint32_t>(header->ts.tv_sec));
    packet.emplace().stamp = WallTime(seconds + Duration(header->ts.tv_usec));
    packet->bytes = {data, header->caplen};
    packet->is_snapped = header->caplen < header->len;
  } else if (result == 0) {
    packet.emplace().stamp = wall_time() - 10ms;
    native::wait_for_packets(*pcap_, 50ms);
  } else if (result == PCAP_ERROR) {
    cut_reason_ = fmt::format("{} is cut off or damaged after record {} ({}).", name_, records_,
                              pcap_geterr(pcap_.get()));
  }
  return packet;
}

}  // namespace

bool is_serial_link(int link_type) {
  return link_type == rtac::link_type || link_type == bare_bytes_link_type;
}

std::string link_type_name(int link_type) {
  return is_serial_link(link_type) ? "serial" : pcap_datalink_val_to_description_or_dlt(link_type);
}

std::unique_ptr<Packets> open_pcap_packets(File file, const std::string& name) {
  if (std::unique_ptr<Packets> plain = open_plain_pcap_packets(file, name)) {
    return plain;
  }
  return std::make_unique<PcapPackets>(std::move(file), name);
}

std::unique_ptr<Packets> open_live_packets(const std::string& name, std::optional<int> port) {
  return std::make_unique<PcapPackets>(name, port);
}

}  // namespace mewlink
