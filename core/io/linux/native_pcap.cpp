#include "core/io/capture/pcap/native_pcap.h"

#include <array>

#include <net/if.h>
#include <pcap/pcap.h>
#include <stdio_ext.h>

#include "core/io/capture/pcap/packets.h"
#include "core/io/linux/descriptor.h"

namespace mewlink {

bool is_network_interface(const std::string& name) {
  return name == "any" || if_nametoindex(name.c_str()) != 0;
}

pcap* native::open_pcap_file(File file, const std::string& name, std::span<char> buffer) {
  if (progress_in(file.get())) {
    // Larger reads save a tenth of the time. A pipe cannot change its buffer once it has been read.
    std::rewind(file.get());
    static_cast<void>(std::setvbuf(file.get(), buffer.data(), _IOFBF, buffer.size()));
  }
  __fsetlocking(file.get(), FSETLOCKING_BYCALLER);  // Locking would take a third of the time.
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  pcap* opened = pcap_fopen_offline_with_tstamp_precision(file.get(), PCAP_TSTAMP_PRECISION_NANO,
                                                          error.data());
  if (opened == nullptr) {
    file.reset();
    fail("cannot read {}: {}.", name, error.data());
  }
  std::ignore = file.release();  // libpcap closes it.
  return opened;
}

pcap* native::open_interface(const std::string& name, std::optional<int> port) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  std::unique_ptr<pcap, decltype(&pcap_close)> listener(pcap_create(name.c_str(), error.data()),
                                                        pcap_close);
  if (!listener) {
    fail("cannot listen on {}: {}.", name, error.data());
  }
  pcap_set_promisc(listener.get(), 1);  // For a switch's mirror port.
  pcap_set_immediate_mode(listener.get(), 1);
  pcap_set_snaplen(listener.get(), 8192);
  pcap_set_buffer_size(listener.get(), 16 << 20);
  pcap_set_tstamp_precision(listener.get(), PCAP_TSTAMP_PRECISION_NANO);
  if (pcap_activate(listener.get()) < 0) {
    fail("cannot listen on {}: {}. Listening needs root, or the capability cap_net_raw.", name,
         pcap_geterr(listener.get()));
  }
  const std::string wanted = port ? fmt::format("port {}", *port) : "tcp or udp";
  bpf_program filter{};
  const bool is_set =
      pcap_compile(listener.get(), &filter, wanted.c_str(), 1, PCAP_NETMASK_UNKNOWN) == 0 &&
      pcap_setfilter(listener.get(), &filter) == 0 &&
      pcap_setnonblock(listener.get(), 1, error.data()) == 0;
  pcap_freecode(&filter);
  if (!is_set) {
    fail("cannot listen on {}: {}.", name, pcap_geterr(listener.get()));
  }
  return listener.release();
}

void native::wait_for_packets(pcap& listener, Duration timeout) {
  wait_for(pcap_get_selectable_fd(&listener), POLLIN, timeout);
}

}  // namespace mewlink
