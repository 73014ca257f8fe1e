// Classic pcap files and network interfaces, through libpcap.

#include <algorithm>

#include <net/if.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <stdio_ext.h>

#include "core/io/capture/packets.h"
#include "core/io/capture/rtac_record.h"
#include "core/io/clock.h"
#include "core/io/linux/descriptor.h"
#include "core/text/error.h"

namespace mewlink {
namespace {

class PcapPackets final : public Packets {
 public:
  PcapPackets(File file, std::string name);
  PcapPackets(const std::string& interface, std::optional<int> port);

  int link_type() const override { return pcap_datalink(pcap_.get()); }
  std::optional<Packet> next() override;
  bool is_live() const override { return is_live_; }
  std::string cut_reason() const override { return cut_reason_; }

  std::optional<double> progress() const override {
    std::FILE* file = pcap_file(pcap_.get());
    return file != nullptr ? progress_in(file) : std::nullopt;
  }

 private:
  std::string name_;
  std::vector<char> file_buffer_;  // It must outlive the file.
  std::unique_ptr<pcap, void (*)(pcap*)> pcap_;
  bool is_live_ = false;
  std::int64_t records_ = 0;
  std::string cut_reason_;
};

PcapPackets::PcapPackets(File file, std::string name)
    : name_(std::move(name)), pcap_(nullptr, pcap_close) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  if (progress_in(file.get())) {
    // Larger reads save a tenth of the time. A pipe cannot change its buffer once it has been read.
    std::rewind(file.get());
    file_buffer_.resize(std::size_t{1} << 16);
    static_cast<void>(std::setvbuf(file.get(), file_buffer_.data(), _IOFBF, file_buffer_.size()));
  }
  __fsetlocking(file.get(), FSETLOCKING_BYCALLER);  // Locking would take a third of the time.
  pcap_.reset(pcap_fopen_offline_with_tstamp_precision(file.get(), PCAP_TSTAMP_PRECISION_NANO,
                                                       error.data()));
  if (!pcap_) {
    file.reset();
    fail("cannot read {}: {}.", name_, error.data());
  }
  std::ignore = file.release();  // libpcap closes it.
}

PcapPackets::PcapPackets(const std::string& interface, std::optional<int> port)
    : name_(interface), pcap_(nullptr, pcap_close), is_live_(true) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  pcap_.reset(pcap_create(interface.c_str(), error.data()));
  if (!pcap_) {
    fail("cannot listen on {}: {}.", interface, error.data());
  }
  pcap_set_promisc(pcap_.get(), 1);  // For a switch's mirror port.
  pcap_set_immediate_mode(pcap_.get(), 1);
  pcap_set_snaplen(pcap_.get(), 8192);
  pcap_set_buffer_size(pcap_.get(), 16 << 20);
  pcap_set_tstamp_precision(pcap_.get(), PCAP_TSTAMP_PRECISION_NANO);
  if (pcap_activate(pcap_.get()) < 0) {
    fail("cannot listen on {}: {}. Listening needs root, or the capability cap_net_raw.", interface,
         pcap_geterr(pcap_.get()));
  }
  const std::string wanted = port ? fmt::format("port {}", *port) : "tcp or udp";
  bpf_program filter{};
  const bool is_set =
      pcap_compile(pcap_.get(), &filter, wanted.c_str(), 1, PCAP_NETMASK_UNKNOWN) == 0 &&
      pcap_setfilter(pcap_.get(), &filter) == 0 &&
      pcap_setnonblock(pcap_.get(), 1, error.data()) == 0;
  pcap_freecode(&filter);
  if (!is_set) {
    fail("cannot listen on {}: {}.", interface, pcap_geterr(pcap_.get()));
  }
}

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
    wait_for(pcap_get_selectable_fd(pcap_.get()), POLLIN, 50ms);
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

bool is_network_interface(const std::string& name) {
  return name == "any" || if_nametoindex(name.c_str()) != 0;
}

std::unique_ptr<Packets> open_pcap_packets(File file, const std::string& name) {
  return std::make_unique<PcapPackets>(std::move(file), name);
}

std::unique_ptr<Packets> open_live_packets(const std::string& interface, std::optional<int> port) {
  return std::make_unique<PcapPackets>(interface, port);
}

}  // namespace mewlink
