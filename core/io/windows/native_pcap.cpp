#include "core/io/capture/pcap/native_pcap.h"

#include <array>
#include <bit>

#include <pcap/pcap.h>

#include "core/io/capture/pcap/packets.h"
#include "core/io/windows/win32.h"

namespace mewlink {

bool is_network_interface(const std::string& /*name*/) {
  return false;
}

/// Here libpcap takes a handle, makes a stream of its own for it, and closes both.
pcap* native::open_pcap_file(File file, const std::string& name, std::span<char> /*buffer*/) {
  HANDLE copy = nullptr;
  DuplicateHandle(GetCurrentProcess(), win32::handle_of(file.get()), GetCurrentProcess(), &copy, 0,
                  FALSE, DUPLICATE_SAME_ACCESS);
  file.reset();
  SetFilePointerEx(copy, {}, nullptr, FILE_BEGIN);
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  pcap* opened = pcap_hopen_offline_with_tstamp_precision(std::bit_cast<std::intptr_t>(copy),
                                                          PCAP_TSTAMP_PRECISION_NANO, error.data());
  if (opened == nullptr) {
    fail("cannot read {}: {}.", name, error.data());
  }
  return opened;
}

pcap* native::open_interface(const std::string& /*name*/, std::optional<int> /*port*/) {
  fail(
      "on Windows, mewlink cannot capture from a network interface. Record with Wireshark, and "
      "open its file here.");
}

void native::wait_for_packets(pcap& /*listener*/, Duration /*timeout*/) {}

}  // namespace mewlink
